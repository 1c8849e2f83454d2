"""xlsx and xlsm, read by calamine after a scan of the sheet's XML for what calamine would not survive
or would pass over: a vast extent, error values, and formulas with no stored value.

The scan uses patterns, since an XML parser would take longer than calamine takes to read the sheet.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from core.files import limits
from core.files.cells import NO_STORED_VALUE, Raw, address, column_index, column_letters, is_error
from core.files.sources.sheet import (
    READING,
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
_STORED = re.compile(rb"<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*</[\w:]+>)\s*<(?:\w+:)?v>([^<]+)")
_VAST_NEGATIVE = re.compile(rb"v>-(?:\d{11}|[\d.]+[eE]\+?\d\d)")
"""Formatted as a date, it makes calamine panic and print a backtrace."""

_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,7})["']""")
_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr=["'](\d+))?""")


@dataclass
class _Scan:
    is_stale: bool
    """Whether the workbook asks to be recalculated when it is opened."""

    rows: int = 1
    columns: int = 1
    faults: dict[int, dict[int, str]] = field(default_factory=dict)
    zeros: list[tuple[int, int]] = field(default_factory=list)
    has_results: bool = False
    needs_openpyxl: bool = False


def xlsx_sheets(file: str, data: bytes, archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    _check_strings(file, archive, progress)
    parts, is_stale = _worksheet_parts(file, archive)
    notes: dict[str, list[str]] = {name: [] for name in parts}
    book = watched(partial(CalamineWorkbook.from_filelike, io.BytesIO(data)), file, len(data), progress)
    loaded: dict[str, tuple[Any, _Scan]] = {}

    def batches(name: str, progress: Progress) -> Batches:
        if name not in loaded:
            part, _ = parts[name]
            scan = _scan(_Scan(is_stale), file, name, archive, part, part_of(progress, 0, 0.25))
            notes[name] += _settle_zeros(scan)
            size = archive.getinfo(part).file_size
            cells = watched(partial(book.get_sheet_by_name, name), file, size, part_of(progress, 0.25, 1))
            loaded[name] = cells, scan
            progress = part_of(progress, 1, 1)
        cells, scan = loaded[name]
        rows = _rows(cells, scan, partial(_openpyxl_rows, file, data, name, progress))
        yield from in_batches(_with_faults(rows, scan) if scan.faults else rows, scan.rows, progress)

    return [
        Sheet(file, name, partial(batches, name), hidden, notes=notes[name])
        for name, (_, hidden) in parts.items()
    ]


def _check_strings(file: str, archive: zipfile.ZipFile, progress: Progress) -> None:
    """calamine trusts the stated number of shared strings, and reserves memory for them."""
    for part in archive.infolist():
        if part.filename.lower().endswith(("sharedstrings.xml", "styles.xml")):
            for index, chunk in enumerate(unpacked(archive, part.filename, part_of(progress, 0, 0))):
                stated = None if index else re.search(rb"""uniqueCount=["'](\d{1,30})""", chunk)
                if stated and int(stated[1]) > max(part.file_size, 100_000):
                    raise damaged(file)


def _worksheet_parts(file: str, archive: zipfile.ZipFile) -> tuple[dict[str, tuple[str, bool]], bool]:
    """Each worksheet's part in the archive and whether it is hidden; and whether the results are stale."""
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
    return parts, any(each.get("fullCalcOnLoad") in ("1", "true") for each in elements(WORKBOOK_PART))


def _scan(
    scan: _Scan, file: str, name: str, archive: zipfile.ZipFile, part: str, progress: Progress
) -> _Scan:
    rest, size = b"", archive.getinfo(part).file_size
    for chunk in unpacked(archive, part, progress):
        text = rest + chunk
        cut = text.rfind(b"row>") + 4
        if cut < 4 and len(text) > 20 * limits.MEGABYTE:
            raise damaged(file)
        text, rest = (text[:cut], text[cut:]) if cut >= 4 else (b"", text)
        _measure(scan, text)
        _find_faults(scan, text)
        scan.needs_openpyxl |= b"-" in text and bool(_VAST_NEGATIVE.search(text))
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
    def places(tag: bytes) -> list[tuple[int, int]]:
        return [(int(row) - 1, column_index(letters.decode())) for letters, row in _REFERENCE.findall(tag)]

    def mark(tag: bytes, fault: str) -> None:
        for row, column in places(tag):
            scan.faults.setdefault(row, {})[column] = fault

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
        for match in _STORED.finditer(text) if scan.is_stale else ():
            if match[1].strip(b"0."):
                scan.has_results = True
            else:
                scan.zeros += places(text[text.rfind(b"<", 0, match.start()) : match.start()])


def _settle_zeros(scan: _Scan) -> list[str]:
    """A script that cannot calculate stores 0 for every formula, and asks for a recalculation."""
    if scan.zeros and scan.has_results:
        cell = address(*scan.zeros[0])
        return [f"The workbook asks to be recalculated. Check the formulas that give 0, as in cell {cell}."]
    for row, column in scan.zeros:
        scan.faults.setdefault(row, {})[column] = NO_STORED_VALUE
    return []


def _rows(cells: Any, scan: _Scan, slowly: Callable[[], Iterator[list[Raw]]]) -> Iterator[list[Raw]]:
    """calamine loses a whole row to one impossible date, so openpyxl takes over from there."""
    done = 0
    if cells.start and not scan.needs_openpyxl:
        # calamine drops empty leading columns, which would shift every address.
        indent = [""] * cells.start[1]
        try:
            for row in cells.iter_rows():
                yield indent + row if indent else row
                done += 1
        except (GeneratorExit, KeyboardInterrupt):
            raise
        except BaseException:  # A Rust panic is no Exception.
            scan.needs_openpyxl = True
    if scan.needs_openpyxl:
        yield from islice(slowly(), done, scan.rows)


def _openpyxl_rows(file: str, data: bytes, name: str, progress: Progress) -> Iterator[list[Raw]]:
    from openpyxl import load_workbook

    # It warns of the impossible date, which it gives as an error value.
    warnings.filterwarnings("ignore", module="openpyxl")
    load = partial(load_workbook, io.BytesIO(data), read_only=True, data_only=True)
    sheet = watched(load, file, len(data), progress)[name]
    sheet.reset_dimensions()
    for row in sheet.values:
        progress(0, READING)
        yield ["" if cell is None else cell for cell in row]


def _with_faults(rows: Iterator[list[Raw]], scan: _Scan) -> Iterator[RawRow]:
    for index in range(max(scan.faults) + 1):
        row = next(rows, [])
        for column, fault in scan.faults.get(index, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = fault
        yield row
    yield from rows
