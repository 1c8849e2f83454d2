"""Speed, memory and responsiveness of importing large line lists, and of refusing oversized files.

Each case runs in a process of its own, so that its peak memory is its own. The people are invented.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import psutil

from core.errors import Cancelled, InputError
from core.files import read_table
from core.files.cells import column_letters

HEADER = ("person_id", "age", "centre", *(f"test_{number}" for number in range(1, 7)), "status")
MEGABYTE = 10**6
SHEET = "xl/worksheets/sheet1.xml"
STRINGS = "xl/sharedStrings.xml"
NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'

Figures = dict[str, float]


def people(count: int) -> Iterator[tuple[str | int, ...]]:
    chance = random.Random(1)
    yield HEADER
    for number in range(count):
        status, rate = chance.choices([("healthy", 0.02), ("polyps", 0.2), ("cancer", 0.5)], [95, 4, 1])[0]
        results = ["pos" if chance.random() < rate else "neg" for _ in range(6)]
        yield f"P{number:08}", 50 + number % 25, number % 9, *results, status if "pos" in results else ""


def write_csv(path: Path, count: int) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(",".join(map(str, row)) + "\n" for row in people(count))
    return path


def write_xlsx(path: Path, count: int) -> Path:
    """With shared strings, as Excel writes them and openpyxl does not."""
    strings: dict[str, int] = {}

    def cell(name: str, value: str | int) -> str:
        if isinstance(value, int):
            return f'<c r="{name}"><v>{value}</v></c>'
        return f'<c r="{name}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>' if value else ""

    letters = [column_letters(column) for column in range(len(HEADER))]
    rows = "".join(
        f'<row r="{n}">{"".join(cell(f"{c}{n}", v) for c, v in zip(letters, row, strict=True))}</row>'
        for n, row in enumerate(people(count), 1)
    )
    return _workbook(path, rows, "".join(f"<si><t>{text}</t></si>" for text in strings), f"A1:J{count + 1}")


def _workbook(path: Path, rows: str, strings: str = "", extent: str = "A1") -> Path:
    from openpyxl import Workbook

    Workbook().save(path)
    with zipfile.ZipFile(path) as blank:
        parts = {name: blank.read(name).decode() for name in blank.namelist()}
    parts[SHEET] = (
        f'<worksheet {NAMESPACE}><dimension ref="{extent}"/><sheetData>{rows}</sheetData></worksheet>'
    )
    parts[STRINGS] = f"<sst {NAMESPACE}>{strings}</sst>"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    declared = f'<Override PartName="/{STRINGS}" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", declared)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def oversized(folder: Path) -> dict[str, Path]:
    long, large, packed, ods = (folder / name for name in ("long.csv", "large.csv", "packed.xlsx", "a.ods"))
    long.write_bytes(b"id,test_1,test_2,status\n" + b"12345678,pos,neg,healthy\n" * 6_000_000)
    with large.open("wb") as file:
        file.truncate(1000 * MEGABYTE)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive, archive.open(SHEET, "w") as part:
        for _ in range(600):
            part.write(b" " * MEGABYTE)
    cell = (
        '<table:table-cell table:number-columns-repeated="16384" office:value-type="float" office:value="1"/>'
    )
    row = f'<table:table-row table:number-rows-repeated="1048576">{cell}</table:table-row>'
    with zipfile.ZipFile(ods, "w") as archive:
        archive.writestr("content.xml", f"<table:table>{row}</table:table>")
    table = folder / "table.csv"
    table.write_bytes(b"status,1,2,3,4,5,6\n" + b"group,11,22,33,44,55,66\n" * 2_000_000)
    far = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    return {
        "a CSV of 6 million rows": long,
        "a CSV of 1 GB": large,
        "a table of counts with 2 million rows": table,
        "an xlsx that unpacks to 600 MB": packed,
        "an xlsx with a cell at XFD1048576": _workbook(folder / "far.xlsx", far),
        "an ods of 17 billion repeated cells": ods,
    }


def _import(path: str) -> Figures:
    calls = [time.perf_counter()]
    refused = True
    with suppress(InputError):
        read_table(path, "counts", progress=lambda done, doing: calls.append(time.perf_counter()))
        refused = False
    return {"refused": refused, "silence": max((b - a for a, b in pairwise(calls)), default=0)}


def _cancelled(path: str) -> Figures:
    due = time.perf_counter() + 0.8

    def cancel(done: float, doing: str) -> None:
        if time.perf_counter() > due:
            raise Cancelled

    with suppress(Cancelled):
        read_table(path, "counts", progress=cancel)
    return {"delay": time.perf_counter() - due}


def _openpyxl(path: str) -> Figures:
    """Its fastest way: read-only, values only, and nothing done with them."""
    from openpyxl import load_workbook

    return {"rows": sum(1 for _ in load_workbook(path, read_only=True).worksheets[0].values)}


CASES: dict[str, Callable[[str], Figures]] = {
    "import": _import,
    "cancelled": _cancelled,
    "openpyxl": _openpyxl,
}


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / MEGABYTE
    memory = psutil.Process().memory_info()
    return float(getattr(memory, "peak_wset", memory.rss)) / MEGABYTE


def measured(case: str, path: Path) -> Figures:
    command = [sys.executable, "-m", "benchmarks.import_speed", case, str(path)]
    figures: Figures = json.loads(subprocess.check_output(command))
    return figures


def report(name: str, figure: str, target: str = "", holds: bool | None = None) -> bool:
    print(
        f"| {name} | {figure} | {target} | {'' if holds is None else 'yes' if holds else 'NO'} |", flush=True
    )
    return holds is not False


def results(folder: Path) -> Iterator[bool]:
    workbook, million = write_xlsx(folder / "list.xlsx", 200_000), write_csv(folder / "list.csv", 1_000_000)
    ours, theirs = measured("import", workbook), measured("openpyxl", workbook)
    ratio = theirs["cpu"] / ours["cpu"]
    figure = f"{ours['cpu']:.1f} s against {theirs['cpu']:.1f} s: {ratio:.1f} times, in {ours['peak']:.0f} MB"
    yield report("200,000 × 10 xlsx against openpyxl", figure, "5 times", ratio >= 5 and not ours["refused"])
    # One short run is at the mercy of the machine, so each size takes the quickest of three.
    sizes = (million, write_csv(folder / "tenth.csv", 100_000))
    runs = [[measured("import", path) for path in sizes] for _ in range(3)]
    whole, tenth = (min(each, key=lambda run: run["cpu"]) for each in zip(*runs, strict=True))
    figure = f"{whole['cpu']:.1f} s, {whole['peak']:.0f} MB"
    yield report("1,000,000 × 10 CSV", figure, "300 MB", whole["peak"] < 300 and not whole["refused"])
    growth = whole["cpu"] / tenth["cpu"]
    yield report("Ten times the rows", f"{growth:.1f} times the time", "12 times", growth <= 12)
    for name, path, run in (("xlsx", workbook, ours), ("CSV", million, whole)):
        yield report(f"Longest wait for progress, {name}", f"{1000 * run['silence']:.0f} ms")
        delay = measured("cancelled", path)["delay"]
        yield report(f"Cancel takes effect, {name}", f"{1000 * delay:.0f} ms", "500 ms", delay < 0.5)
    for name, path in oversized(folder).items():
        run = measured("import", path)
        holds = bool(run["refused"]) and run["cpu"] < 2 and run["peak"] < 300
        yield report(f"Refusing {name}", f"{run['cpu']:.2f} s, {run['peak']:.0f} MB", "2 s, 300 MB", holds)


def main() -> int:
    if len(sys.argv) == 3:
        start = time.process_time()
        figures = CASES[sys.argv[1]](sys.argv[2])
        print(json.dumps({**figures, "cpu": time.process_time() - start, "peak": _peak_megabytes()}))
        return 0
    print("| Case (seconds are processor time) | Measured | Target | Holds |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        outcomes = list(results(Path(folder)))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
