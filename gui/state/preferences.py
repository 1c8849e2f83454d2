"""What is remembered for a user between starts, and where."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def user_folder() -> Path:
    """Holds preferences, autosaves and the error log. SCREENLENS_HOME moves it, as for a portable copy."""
    standard = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("SCREENLENS_HOME") or Path(standard, "Screenlens"))


def preferences() -> QSettings:
    return QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)
