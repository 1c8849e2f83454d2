"""Gathers the licence of everything that a build holds."""

import re
import shutil
import sys
import sysconfig
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from linux import owning_package
from trimming import Entry, is_system_library

ROOT = Path(__file__).resolve().parent.parent
DISTRIBUTIONS = (
    *("PySide6-Essentials", "shiboken6", "pyqtgraph", "colorama", "numpy", "scipy", "openpyxl", "et-xmlfile"),
    *("python-calamine", "xlrd", "python-docx", "lxml", "typing-extensions", "pyinstaller"),
)
LICENCE_FILE = re.compile(r"\.dist-info/.*(licen[cs]e|copying|notice)", re.IGNORECASE)


def collect(folder: Path, binaries: Sequence[Entry]) -> None:
    shutil.copytree(ROOT / "packaging" / "licences", folder, dirs_exist_ok=True)
    shutil.copyfile(ROOT / "LICENSE", folder / "Screenlens.txt")
    shutil.copyfile(ROOT / "docs" / "licences.md", folder / "README.md")
    for name in DISTRIBUTIONS:
        (folder / f"{name}.txt").write_bytes(_licence_of(metadata.distribution(name)))
    for python in (Path(sys.base_prefix, "LICENSE.txt"), Path(sysconfig.get_path("stdlib"), "LICENSE.txt")):
        if python.exists():
            shutil.copyfile(python, folder / "Python.txt")
    for _, source, _ in binaries:
        package = owning_package(source) if is_system_library(source) else None
        if package and (terms := Path("/usr/share/doc", package, "copyright")).exists():
            shutil.copyfile(terms, folder / f"{package}.txt")


def _licence_of(distribution: metadata.Distribution) -> bytes:
    about = distribution.metadata
    stated = about.get_all("License-Expression") or about.get_all("License") or [""]
    texts = [file.read_binary() for file in distribution.files or () if LICENCE_FILE.search(file.as_posix())]
    return b"\n\n".join([f"{about['Name']} {distribution.version}\n{stated[0]}".encode(), *texts])
