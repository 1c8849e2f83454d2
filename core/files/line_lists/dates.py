"""The dates in a line list, as numbers of days. No message quotes one."""

import datetime
import re

from core.files.cells import Raw, column_letters, text_of
from core.files.decisions import Decision
from core.files.line_lists.records import ABSENT, Records, Whole
from core.files.numbers import BadCell
from core.files.options import DATE_ORDERS
from core.files.problems import asking
from core.files.words import is_unknown

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?: .*)?")
_NAMED_MONTH = re.compile(rf"(\d\d?)[-/ ]?({'|'.join(_MONTHS)})[a-z]*[-/ ]?(\d{{4}})", re.IGNORECASE)
_YEAR = re.compile(r"\d{4}")
_ORDER = Decision("date_order", "In which order are the dates?", DATE_ORDERS, option="date_order")


def read_days(records: Records, role: str) -> Whole:
    """Each row's date, or ABSENT. Only a birth may be a bare year."""
    order = _order(records, role)

    def parse(cell: Raw) -> int:
        # A workbook's date cell prints as an ISO date.
        text, parts = text_of(cell), (0, 0, 0)
        if match := _YEAR_FIRST.fullmatch(text):
            parts = int(match[1]), int(match[2]), int(match[3])
        elif match := _YEAR_LAST.fullmatch(text):
            day, month = (match[2], match[1]) if order == "mdy" else (match[1], match[2])
            parts = int(match[3]), int(month), int(day)
        elif match := _NAMED_MONTH.fullmatch(text):
            parts = int(match[3]), _MONTHS.index(match[2].lower()) + 1, int(match[1])
        elif role == "birth" and _YEAR.fullmatch(text):
            records.plan.note("A year of birth was taken as the middle of that year.")
            parts = int(text), 7, 2
        elif is_unknown(cell):
            return ABSENT
        try:
            return datetime.date(*parts).toordinal()
        except ValueError:
            form = f"{DATE_ORDERS[order].lower()} like the rest" if order else "year-month-day"
            raise BadCell(f"This date cannot be read. Write it as {form}, with a four-digit year.") from None

    return records.read_role(role, parse)


def _order(records: Records, role: str) -> str | None:
    """A number above 12 can only be a day."""
    plan, column = records.plan, records.plan.roles[role][0]
    matches = (_YEAR_LAST.fullmatch(text_of(cell)) for cell in records.distinct(column))
    pairs = [(int(match[1]), int(match[2])) for match in matches if match]
    if all(first == second for first, second in pairs):
        return None
    if plan.options.date_order:
        return plan.options.date_order
    day_first, day_second = (sum(pair[at] > 12 >= pair[1 - at] for pair in pairs) for at in (0, 1))
    if not (day_first or day_second):
        records.stop(asking(_ORDER, "These dates may be day/month/year or month/day/year. Say which."), role)
    order = "dmy" if day_first >= day_second else "mdy"
    where = f"column {column_letters(column)}{records.which}"
    plan.findings.assume(
        _ORDER,
        order,
        f"The dates in {where} were read as {DATE_ORDERS[order].lower()}, since some fit no other order.",
    )
    return order
