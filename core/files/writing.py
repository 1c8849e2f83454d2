"""Writes model files and blank templates."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from core.files.canonical import TableRow, blank_rows, table_rows
from core.files.cells import store_exactly
from core.files.kinds import KINDS, Kind
from core.files.options import FilePath
from core.natural_history.model import Model
from core.safe_write import replacing

_INSTRUCTIONS: dict[Kind, tuple[str, ...]] = {
    "counts": (
        "Give a row for each verified status, such as cancer, and a column for each number of positives.",
        "Add or remove columns so that the last is the number of tests that each person took.",
        "Each cell is a number of people. Type 0 for nobody.",
        "Column 0 is those who were negative every time. Leave ? where they were not verified.",
        "The total row is optional. In its column 0, give everyone who was negative every time.",
    ),
    "two_tests": (
        "Give a row for each verified status, such as cancer.",
        "Count the people who were positive on both tests, on the first only and on the second only.",
        "Leave ? under “neither” where those who were negative on both tests were not verified.",
        "In the total row, under “neither”, give everyone who was negative on both.",
    ),
    "rounds": (
        "Give a row for each entry age and round, and number the rounds from 1.",
        "The entry age is the age at the first round: years, such as 55, or a band, such as 50–59.",
        "“screened” is the people examined in the round, and “screen_detected” the cases found in it.",
        "“interval_cases” is the cases that surfaced between that round and the next. Type ? if not known.",
        "To split them by year since the exam, use columns headed interval_year_1, interval_year_2…",
        "To keep several cohorts in one table, add a column headed “cohort”.",
    ),
    "histories": (
        "Give a row for each event, in any order, with the person’s identifier and exact age, such as 52.4.",
        "The event is negative, screen-detected, clinical (found from symptoms) or end (of follow-up).",
        "For someone in a control arm who was never examined, give entry and then clinical or end.",
        "Columns headed “date” and “date of birth” may replace the age. A “cohort” column is optional.",
        "Only ages are kept: no identifier or date reaches a project or a report.",
    ),
    "life_table": (
        "qx is the chance, from 0 to 1, that someone of that age dies within a year.",
        "Fill in one sex or both. Leave the oldest ages empty if you lack them: the table is extended.",
        "A life table from a statistics agency can usually be imported as it is.",
    ),
    "model": (
        "Give one row of parameters, or a row for each posterior draw.",
        "Sensitivity is logistic in age: b0 is its log-odds at mean_age, and b1 their change each year.",
        "The age at onset is lognormal, with mu and sigma2, and w_max is the lifetime ceiling of onset.",
        "The sojourn time is log-logistic, with shape kappa and rate rho.",
        "For other families, add columns headed sensitivity, onset and sojourn. Add psi for indolent cases.",
    ),
    "stages": (
        "Give a row for each stage, with fractions such as 0.25, or percentages with their % sign.",
        "“clinical” is its share of the cases found from symptoms, and “screen” of those found at an exam.",
        "Each of those two columns adds up to 1.",
        "survival_5 is the share who have not died of the cancer 5 years after diagnosis. Any years will do.",
    ),
    "rates": (
        "Give new cases and, if known, deaths from the cancer, per 100,000 people a year.",
        "Use any bands of ages, with no gap. Delete the rows that you do not need.",
        "A registry’s own download can often be imported as it is.",
    ),
    "population": (
        "Give the number of people of each sex and age: single years, or bands with no gap.",
        "Write “both” for the sexes together. Delete the rows that you do not need.",
    ),
    "strategies": (
        "Give a row for each strategy, with its start age, stop age and months between exams.",
        "Leave the stop age empty to screen for life. For uneven exams give only their ages: 50 51 53.",
        "The test and the attendance, such as 65%, are optional. Write yes beside the current strategy.",
    ),
}


def save_model(model: Model, path: FilePath) -> None:
    """As a workbook if the name ends in .xlsx, and otherwise as CSV. No digit is lost."""
    rows = table_rows(model)
    if Path(path).suffix.lower() == ".xlsx":
        _write_workbook({KINDS["model"].label: rows}, path)
        return
    text = io.StringIO()
    csv.writer(text, delimiter="\t" if Path(path).suffix.lower() == ".tsv" else ",").writerows(rows)
    # Excel needs the byte-order mark to show accents, but other programs stumble on it.
    encoding = "utf-8" if text.getvalue().isascii() else "utf-8-sig"
    with replacing(Path(path)) as handle:
        handle.write(text.getvalue().encode(encoding))


def write_template(kind: Kind, path: FilePath) -> None:
    """A blank workbook for one kind of table, with a sheet of instructions."""
    label = KINDS[kind].label
    steps = (f"Fill in the sheet “{label}”, save the workbook, and import it.", *_INSTRUCTIONS[kind])
    instructions: list[TableRow] = [[line] for line in ("How to use this template", *steps)]
    text_columns = {"life_table": 0, "model": 0, "rates": 2, "population": 2}.get(kind, 1)
    _write_workbook({label: blank_rows(kind), "Instructions": instructions}, path, text_columns)


def _write_workbook(sheets: Mapping[str, Sequence[TableRow]], path: FilePath, text_columns: int = 0) -> None:
    """The first `text_columns` are formatted as text, so that Excel leaves 50-59 or 007 as typed."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column)
                store_exactly(cell, value, stand_in="")
                if column <= text_columns:
                    cell.number_format = "@"
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            style = sheet.column_dimensions[cell.column_letter]
            style.width = 110 if len(rows[0]) == 1 else 16
            style.number_format = "@" if cell.column <= text_columns else "General"
    with replacing(Path(path)) as handle:
        book.save(handle)
