"""Rewrites licences/Qt-third-party.txt from Qt's source, since Qt's wheels carry no notices.

python packaging/qt_notices.py QTBASE_SOURCE_FOLDER
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

SHIPPED_MODULES = ("qtcore", "qtgui", "qtwidgets", "qtdbus", "qtopengl", "qtprintsupport")
NOT_SHIPPED = re.compile(r"Android|WebAssembly|qjpeg")
NOTICES = Path(__file__).resolve().parent / "licences" / "Qt-third-party.txt"


def main(source: Path) -> None:
    parts = [f"Third-party code that Qt may hold, from the attribution files of {source.name}."]
    texts: dict[str, str] = {}
    for folder, entry in _entries(source):
        lines = [f"==== {entry['Name']} ({entry['LicenseId']})", *_listed(entry.get("Copyright"))]
        for path in _licence_files(source, folder, entry):
            text = path.read_text(encoding="utf-8").rstrip()
            lines.append(f"\nThe text is that under “{texts[text]}”." if text in texts else f"\n{text}")
            texts.setdefault(text, entry["Name"])
        parts.append("\n".join(lines))
    NOTICES.write_text("\n\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


def _entries(source: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted((source / "src").rglob("qt_attribution*.json")):
        for entry in _listed(json.loads(path.read_text(encoding="utf-8"), strict=False)):
            if entry["QDocModule"] in SHIPPED_MODULES and not NOT_SHIPPED.search(entry["QtUsage"]):
                yield path.parent, entry


def _licence_files(source: Path, folder: Path, entry: dict[str, Any]) -> list[Path]:
    own = [folder / name for name in _listed(entry.get("LicenseFiles") or entry.get("LicenseFile"))]
    standard = [source / "LICENSES" / f"{name}.txt" for name in re.split(" AND | OR ", entry["LicenseId"])]
    # FreeType's own file only points to its two licences.
    if "FTL" in entry["LicenseId"]:
        return standard[:1]
    return [*(folder / name for name in _listed(entry.get("CopyrightFile"))), *(own or standard)]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
