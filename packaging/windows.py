"""The Windows packages: an installer and a portable zip. NSIS also runs on Linux."""

import os
import shutil
import subprocess
from pathlib import Path

from branding import render_icon

from core import __version__

HERE = Path(__file__).resolve().parent


def packages(program: Path, out: Path) -> list[Path]:
    for executable in program.glob("*.exe"):
        _sign(executable)
    archive = shutil.make_archive(
        str(out / f"screenlens-{__version__}-windows"), "zip", program.parent, program.name
    )
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not makensis:
        raise SystemExit("The installer needs NSIS 3. Install it, and run this again.")
    installer = out / f"screenlens-{__version__}-setup.exe"
    icon = render_icon(HERE.parent / "build" / "screenlens.ico")
    defines = {"VERSION": __version__, "PROGRAM": program, "INSTALLER": installer, "ICON": icon}
    subprocess.run(
        [makensis, "-V2", *(f"-D{k}={v}" for k, v in defines.items()), HERE / "installer.nsi"], check=True
    )
    _sign(installer)
    return [Path(archive), installer]


def _sign(path: Path) -> None:
    """Optional. SCREENLENS_SIGN holds a command, which is run with the file added to it."""
    if command := os.environ.get("SCREENLENS_SIGN"):
        subprocess.run(f'{command} "{path}"', shell=True, check=True)
