"""xlsx and xlsm, read by calamine after a scan of the sheet's XML for what calamine would not survive
or would pass over: a vast extent, error values, and formulas with no stored value."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from xml.etree import ElementTree

from core.files import limits
from core.files.cells import NO_STORED_VALUE, column_index, column_letters, is_error
from core.files.sources.sheet import (
    Batches,
    RawRow,
    Sheet,
    check_extent,
    damaged,
    in_batches,
    place_of,
    unpacked,
    watched,
)
from core.progress import Progress, part_of

WORKBOOK_PART = "xl/workbook.xml"

_FILLED = rb"""["'][^<>]*(?<!/)>(?!</)"""
_FILLED_CELL = re.compile(rb""" r=["']([A-Za-z]+)(\d+)""" + _FILLED)
_ERROR = re.compile(
    rb"""( t=["']e["'][^<>]*>)(?:<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*</[\w:]+>))?(?:<[\w:]+>([^<]*))?"""
)
_NO_VALUE = re.compile(
    rb"<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*</[\w:]+>)\s*(<(?:\w+:)?v\s*/>|<(?:\w+:)?v></[\w:]+>)?\s*</(?:\w+:)?c>"
)
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,7})["']""")
_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr=["'](\d+))?""")


@dataclass
class _Scan:
    rows: int = 1
    columns: int = 1
    faults: dict[int, dict[int, str]] = field(default_factory=dict)


def xlsx_sheets(file: str, data: bytes, archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    _check_strings(file, archive, progress)
    parts = _worksheet_parts(file, archive)
    book = watched(partial(CalamineWorkbook.from_filelike, io.BytesIO(data)), file, len(data), progress)
    loaded: dict[str, tuple[Any, _Scan]] = {}

    def batches(name: str, progress: Progress) -> Batches:
        if name not in loaded:
            part, _ = parts[name]
            scan = _scan(file, name, archive, part, part_of(progress, 0, 0.25))
            size = archive.getinfo(part).file_size
            cells = watched(partial(book.get_sheet_by_name, name), file, size, part_of(progress, 0.25, 1))
            loaded[name] = cells, scan
            progress = part_of(progress, 1, 1)
        cells, scan = loaded[name]
        yield from in_batches(_rows(cells, scan), scan.rows, progress)

    return [Sheet(file, name, partial(batches, name), hidden) for name, (_, hidden) in parts.items()]


def _check_strings(file: str, archive: zipfile.ZipFile, progress: Progress) -> None:
    """calamine trusts the stated number of shared strings, and reserves memory for them."""
    for part in archive.infolist():
        if part.filename.lower().endswith(("sharedstrings.xml", "styles.xml")):
            for index, chunk in enumerate(unpacked(archive, part.filename, part_of(progress, 0, 0))):
                stated = None if index else re.search(rb"""uniqueCount=["'](\d{1,30})""", chunk)
                if stated and int(stated[1]) > max(part.file_size, 100_000):
                    raise damaged(file)


def _worksheet_parts(file: str, archive: zipfile.ZipFile) -> dict[str, tuple[str, bool]]:
    """Each worksheet's part in the archive, and whether it is hidden."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def elements(part: str) -> Iterator[ElementTree.Element]:
        if archive.getinfo(names[part]).file_size > 10 * limits.MEGABYTE:
            raise damaged(file)
        return ElementTree.fromstring(archive.read(names[part])).iter()

    targets = {
        link.get("Id"): posixpath.join("/xl", link.get("Target", "").removeprefix("xl/"))
        for link in elements("xl/_rels/workbook.xml.rels")
        if link.get("Type", "").endswith("/worksheet")
    }
    parts = {}
    for sheet in elements(WORKBOOK_PART):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if sheet.tag.rpartition("}")[2] == "sheet" and link in targets:
            part = names[posixpath.normpath(targets[link]).lstrip("/").lower()]
            parts[sheet.get("name", "")] = part, sheet.get("state", "visible") != "visible"
    return parts


def _scan(file: str, name: str, archive: zipfile.ZipFile, part: str, progress: Progress) -> _Scan:
    scan, rest, size = _Scan(), b"", archive.getinfo(part).file_size
    for chunk in unpacked(archive, part, progress):
        text = rest + chunk
        cut = text.rfind(b"row>") + 4
        if cut < 4 and len(text) > 20 * limits.MEGABYTE:
            raise damaged(file)
        text, rest = (text[:cut], text[cut:]) if cut >= 4 else (b"", text)
        _measure(scan, text)
        _find_faults(scan, text)
        check_extent(place_of(file, name), scan.rows, scan.columns, size)
    return scan


def _measure(scan: _Scan, text: bytes) -> None:
    """Looks only for cells beyond those seen, since visiting each one would double the time."""
    last = _FILLED_CELL.findall(text, max(0, len(text) - 2000)) or _FILLED_CELL.findall(text)
    if not last:
        _measure_unaddressed(scan, text)
        return
    position, (letters, digits) = 0, last[-1]
    while True:
        scan.rows = max(scan.rows, int(digits[:12]))
        scan.columns = max(scan.columns, column_index(letters[:5].decode()) + 1)
        if scan.columns > limits.MAX_COLUMNS or scan.rows > limits.MAX_SHEET_CELLS:
            return
        beyond = _beyond(scan.columns, len(str(scan.rows))).search(text, position)
        if not beyond:
            return
        position, (letters, digits) = beyond.end(), _FILLED_CELL.findall(beyond[0])[0]


def _beyond(columns: int, row_digits: int) -> re.Pattern[bytes]:
    """Matches a filled cell further right, or with a longer row number."""
    seen = column_letters(columns - 1)
    wider = [f"[A-Z]{{{len(seen) + 1},}}"] + [
        f"{seen[:index]}[{chr(ord(letter) + 1)}-Z]{'[A-Z]' * (len(seen) - index - 1)}"
        for index, letter in enumerate(seen)
        if letter != "Z"
    ]
    usual = rf"[A-{seen if len(seen) == 1 else 'Z'}]\d{{1,{row_digits}}}+\""
    further = rf"(?:{'|'.join(wider)})\d+|[A-Z]+\d{{{row_digits + 1},}}"
    return re.compile(rf""" r=["'](?!{usual})(?:{further})""".encode() + _FILLED)


def _measure_unaddressed(scan: _Scan, text: bytes) -> None:
    """Some programs leave out the cells' addresses, and let their order place them."""
    for row in text.split(b"row>"):
        if (start := _ROW.search(row + b"row>")) and (b"v>" in row or b"is>" in row):
            scan.rows = max(scan.rows + 1, int((start[1] or b"0")[:12]))
            scan.columns = max(scan.columns, len(re.findall(rb"<(?:\w+:)?c\b", row)))


def _find_faults(scan: _Scan, text: bytes) -> None:
    def mark(tag: bytes, fault: str) -> None:
        if cell := _REFERENCE.search(tag):
            scan.faults.setdefault(int(cell[2]) - 1, {})[column_index(cell[1].decode())] = fault

    if b'"e"' in text or b"'" in text:
        for match in _ERROR.finditer(text):
            shown = (match[2] or b"").decode(errors="replace")
            tag = text[text.rfind(b"<", 0, match.start()) : match.end(1)]
            mark(tag, shown if is_error(shown) else "#N/A")
    if b"f" in text:
        for match in _NO_VALUE.finditer(text):
            tag = text[text.rfind(b"<", 0, match.start()) : match.start()]
            # A formula that gives "" is stored as an empty string, and is truly blank.
            if not (match[1] and b'"str"' in tag):
                mark(tag, NO_STORED_VALUE)


def _rows(cells: Any, scan: _Scan) -> Iterator[RawRow]:
    """calamine drops empty leading columns, which would shift every address."""
    indent = [""] * cells.start[1] if cells.start else []
    rows = cells.iter_rows() if cells.start else iter(())
    if indent:
        rows = (indent + row for row in rows)
    if not scan.faults:
        yield from rows
        return
    height = max(cells.end[0] if cells.start else 0, *scan.faults) + 1
    for index in range(height):
        row: list[Any] = next(rows, [])
        for column, fault in scan.faults.get(index, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = fault
        yield row
