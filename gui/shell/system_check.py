"""What Qt needs from Linux. Without it Qt aborts, with a message that names no remedy.

This imports only the standard library, so that set-up can use it before anything is installed.
"""

import ctypes
import os
import sys

# Each library, and the Debian or Ubuntu package that holds it.
TO_DRAW = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
}
FOR_A_WINDOW = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
FONT_PACKAGE = "fonts-dejavu-core"


def missing_packages(window: bool) -> list[str]:
    if sys.platform != "linux":
        return []
    needed = TO_DRAW | FOR_A_WINDOW if window else TO_DRAW
    missing = [package for library, package in needed.items() if not _loads(library)]
    return [*missing, FONT_PACKAGE] if missing else []


def install_advice(packages: list[str]) -> str:
    line = f"sudo apt-get update && sudo apt-get install -y {' '.join(packages)}"
    return f"Qt needs some system libraries. On Debian or Ubuntu, run:\n  {line}"


def obstacle(platform: str | None) -> str:
    """Why Qt cannot start on this platform, if it cannot."""
    if sys.platform != "linux":
        return ""
    platform = platform or os.environ.get("QT_QPA_PLATFORM")
    if not (platform or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "There is no display for the window. “screenlens --help” lists the commands that need none."
    packages = missing_packages(window=platform in (None, "xcb"))
    return install_advice(packages) if packages else ""


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
