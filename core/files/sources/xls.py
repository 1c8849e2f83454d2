"""Excel 97–2003 workbooks, read by xlrd: calamine gives their error values as blanks."""

import datetime
import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from core.files.sources.sheet import Batches, RawRow, Sheet, in_batches, locked, watched
from core.progress import Progress


def xls_sheets(file: str, data: bytes, progress: Progress) -> list[Sheet]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise locked(file)

    def load() -> Any:
        try:
            return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
        except xlrd.XLRDError as error:
            raise locked(file) if "encrypted" in str(error) else error from None

    book = watched(load, file, 20 * len(data), progress)

    def rows(sheet: Any) -> Iterator[RawRow]:
        for index in range(sheet.nrows):
            row = sheet.row_values(index)
            for column, kind in enumerate(sheet.row_types(index)):
                if kind == xlrd.XL_CELL_ERROR:
                    row[column] = xlrd.error_text_from_code.get(row[column], "#N/A")
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    row[column] = bool(row[column])
                elif kind == xlrd.XL_CELL_DATE:
                    row[column] = _date(row[column], book.datemode)
            yield row

    def batches(sheet: Any, progress: Progress) -> Batches:
        return in_batches(rows(sheet), sheet.nrows, progress)

    return [Sheet(file, each.name, partial(batches, each), bool(each.visibility)) for each in book.sheets()]


def _date(days: float, from_1904: bool) -> datetime.date:
    epoch = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    return epoch + datetime.timedelta(days=int(days) if 0 <= days < 2e6 else 0)
