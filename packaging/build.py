"""Builds the program and this platform's packages, with checksums, in dist/."""

import argparse
import hashlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"
sys.path.insert(0, str(ROOT))

import linux  # noqa: E402
import windows  # noqa: E402

from core import __version__  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program-only", action="store_true", help="stop after dist/screenlens/")
    parser.add_argument(
        "--windows-program", type=Path, metavar="FOLDER", help="package a program frozen under Wine"
    )
    options = parser.parse_args()
    DIST.mkdir(exist_ok=True)
    if options.windows_program:
        _write_checksums(windows.packages(options.windows_program.resolve(), DIST), "windows")
        return
    subprocess.run(
        [
            sys.executable,
            "-m",
            "PyInstaller",
            "--noconfirm",
            "--clean",
            "--log-level=WARN",
            "pyinstaller.spec",
        ],
        cwd=ROOT,
        check=True,
    )
    if not options.program_only:
        systems = {"win32": ("windows", windows.packages), "darwin": ("macos", _macos_packages)}
        system, package = systems.get(sys.platform, ("linux", linux.packages))
        _write_checksums(package(DIST / "screenlens", DIST), system)


def _macos_packages(program: Path, out: Path) -> list[Path]:
    """Unlike Python's zip, ditto keeps the bundle's links."""
    archive = out / f"screenlens-{__version__}-macos.zip"
    subprocess.run(
        ["ditto", "-c", "-k", "--keepParent", program.with_name("Screenlens.app"), archive], check=True
    )
    return [archive]


def _write_checksums(files: list[Path], system: str) -> None:
    lines = "".join(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in files)
    (DIST / f"screenlens-{__version__}-{system}.sha256").write_text(lines, newline="\n")
    print(lines, end="")


if __name__ == "__main__":
    main()
