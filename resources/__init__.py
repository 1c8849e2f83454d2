"""Bundled files: examples, life tables, presets, the icon and the manual."""

from pathlib import Path

FOLDER = Path(__file__).parent


def manual_folder() -> Path:
    """Builds carry `docs/` as `resources/help/`; a checkout reads it in place."""
    bundled = FOLDER / "help"
    return bundled if bundled.is_dir() else FOLDER.parent / "docs"
