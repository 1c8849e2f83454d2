"""The Linux packages: a .deb and a portable archive."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from core import __version__
from gui.shell.system_check import FONT_PACKAGE, FOR_A_WINDOW, TO_DRAW
from resources import FOLDER

HERE = Path(__file__).resolve().parent
# The domain is reserved, so no stranger gets the mail.
MAINTAINER = "Screenlens project <maintainers@screenlens.invalid>"
CONTROL = """Package: screenlens
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {kilobytes}
Depends: {depends}
Section: science
Priority: optional
Description: missed cases, protocols and lifetime outcomes of cancer screening
 An offline desktop application for the epidemiologists who run screening programmes.
"""


def packages(program: Path, out: Path) -> list[Path]:
    archive = shutil.make_archive(
        str(out / f"screenlens-{__version__}-linux"), "gztar", program.parent, program.name
    )
    if not shutil.which("dpkg-deb"):
        print("No .deb was built, since dpkg-deb is not installed.")
        return [Path(archive)]
    return [Path(archive), _deb(program, out)]


def maintainer() -> str:
    given = os.environ.get("SCREENLENS_MAINTAINER") or MAINTAINER
    if not re.fullmatch(r"[^\s<>,][^\n<>,]* <[^\s<>@]+@[^\s<>@]+>", given):
        raise SystemExit(
            f"SCREENLENS_MAINTAINER is “{given}”. Give a name and an address, as in “{MAINTAINER}”."
        )
    return given


def owning_package(library: str) -> str | None:
    if not shutil.which("dpkg-query"):
        return None
    # Where /lib is a link to /usr/lib, dpkg knows a file by only one of its two paths.
    pattern = "*" + str(Path(library).resolve()).removeprefix("/usr")
    found = subprocess.run(["dpkg-query", "-S", pattern], capture_output=True, text=True, check=False)
    return found.stdout.partition(":")[0] or None


def _deb(program: Path, out: Path) -> Path:
    architecture = _output("dpkg", "--print-architecture").strip()
    deb = out / f"screenlens_{__version__}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder, "root")
        shutil.copytree(program, root / "opt/screenlens", symlinks=True)
        for source, target in (
            (HERE / "screenlens.desktop", "usr/share/applications/screenlens.desktop"),
            (HERE / "screenlens-mime.xml", "usr/share/mime/packages/screenlens.xml"),
            (FOLDER / "icon.svg", "usr/share/icons/hicolor/scalable/apps/screenlens.svg"),
            (HERE.parent / "LICENSE", "usr/share/doc/screenlens/copyright"),
        ):
            (root / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, root / target)
        (root / "usr/bin").mkdir()
        (root / "usr/bin/screenlens").symlink_to("/opt/screenlens/screenlens")
        (root / "DEBIAN").mkdir()
        kilobytes = _output("du", "-sk", root).split()[0]
        depends = ", ".join(_dependencies(program))
        (root / "DEBIAN/control").write_text(
            CONTROL.format(
                version=__version__,
                maintainer=maintainer(),
                architecture=architecture,
                kilobytes=kilobytes,
                depends=depends,
            )
        )
        _output("dpkg-deb", "--root-owner-group", "-Zgzip", "--build", root, deb)
    return deb


def _dependencies(program: Path) -> list[str]:
    """Read from the binaries: every library that they link to and that the folder does not hold."""
    files = [path for path in program.rglob("*") if path.is_file()]
    headers = _output("objdump", "-p", *(path for path in files if _is_elf(path)))
    linked = set(re.findall(r"NEEDED\s+(\S+)", headers)) | TO_DRAW.keys() | FOR_A_WINDOW.keys()
    installed = dict(re.findall(r"(\S+) \(.*\) => (\S+)", _output("/sbin/ldconfig", "-p"))[::-1])
    names = {FONT_PACKAGE}
    for library in linked - {path.name for path in files}:
        if library not in installed or not (package := owning_package(installed[library])):
            raise SystemExit(
                f"The program needs {library}, which no installed package holds. Install it first."
            )
        names.add(package)
    glibc = max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", headers))
    return [f"libc6 (>= 2.{glibc})", *sorted(names - {"libc6"})]


def _is_elf(path: Path) -> bool:
    with path.open("rb") as handle:
        return handle.read(4) == b"\x7fELF"


def _output(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
