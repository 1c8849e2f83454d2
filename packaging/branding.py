"""The icon and the version, in the forms that each system wants."""

import sys
from pathlib import Path
from typing import Any

from core import __version__
from resources import FOLDER

ICON = FOLDER / "icon.svg"


def platform_icon(folder: Path) -> str | None:
    """Linux takes the SVG from the desktop entry."""
    suffix = {"win32": "ico", "darwin": "icns"}.get(sys.platform)
    return suffix and str(render_icon(folder / f"screenlens.{suffix}"))


def render_icon(path: Path) -> Path:
    from PySide6.QtCore import Qt
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    path.parent.mkdir(parents=True, exist_ok=True)
    if not image.save(str(path)):
        raise OSError(f"Qt could not write {path}")
    return path


def windows_version(program: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*(int(part) for part in __version__.split(".")), 0)
    strings = {
        "ProductName": "Screenlens",
        "FileDescription": "Screenlens",
        "ProductVersion": __version__,
        "FileVersion": __version__,
        "OriginalFilename": f"{program}.exe",
        "LegalCopyright": "The Screenlens authors, MIT licence",
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in strings.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])
