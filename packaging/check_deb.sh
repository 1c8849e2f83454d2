#!/usr/bin/env bash
# Installs the .deb in a clean Debian root with no Python, runs its self-test, opens a real window,
# and traces both for network sockets. Run it as root after `packaging/build.py`.
# Needs Debian's debootstrap, xvfb, xdotool and strace.
set -euo pipefail
cd "$(dirname "$0")/.."
[ -n "${DISPLAY:-}" ] || exec xvfb-run -a -s "-screen 0 1366x768x24 -ac" bash packaging/check_deb.sh

root=${WORK:-$PWD/build/debian}
holds() { if "${@:2}" >/dev/null; then echo "ok: $1"; else echo "FAILED: $1"; exit 1; fi; }
absent() { ! "$@"; }
inside() { unshare --mount sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$root" "$@"; }
traced() { inside strace -f -qq -e trace=network -o "/tmp/$1.trace" env -i HOME=/root LANG=C.UTF-8 DISPLAY="$DISPLAY" "${@:2}"; }

# The root takes its packages from wherever this machine does.
read -r mirror suite < <(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Origin: Debian' 'Label: Debian' | head -1)
rm -rf "$root"
debootstrap --variant=minbase --include=strace,ca-certificates "$suite" "$root" "$mirror" >/dev/null
cp /etc/apt/apt.conf.d/*prox* "$root/etc/apt/apt.conf.d/" 2>/dev/null || true
cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs/"
cp "$(ls -t dist/screenlens_*.deb | head -1)" "$root/tmp/screenlens.deb"

holds "installs with its declared dependencies" inside env DEBIAN_FRONTEND=noninteractive sh -c \
  'apt-get update && apt-get install -y --no-install-recommends /tmp/screenlens.deb'
holds "the root has no Python" absent compgen -G "$root/usr/bin/python*"
holds "passes its self-test" traced self-test /usr/bin/screenlens self-test --record /tmp/record.txt

traced window /usr/bin/timeout 20 /usr/bin/screenlens --example sydney &
holds "opens a real window" timeout 18 xdotool search --sync --name "^Untitled.*Screenlens$"
wait
holds "the trace saw the window reach the display" grep -q X11-unix "$root/tmp/window.trace"
holds "opens no network socket" absent grep -E 'AF_INET|AF_PACKET' "$root"/tmp/{self-test,window}.trace
holds "uninstalls" inside apt-get purge -y screenlens
holds "leaves nothing behind" test ! -e "$root/opt/screenlens"
