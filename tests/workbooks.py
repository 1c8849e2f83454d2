"""Makes and reads workbooks with openpyxl, apart from the product's own reader."""

import openpyxl

SYDNEY = [
    ["status", 0, 1, 2, 3, 4, 5, 6],
    ["healthy", "?", 1123, 264, 103, 35, 25, 17],
    ["polyps", "?", 772, 245, 108, 72, 45, 69],
    ["cancer", "?", 46, 27, 26, 33, 39, 57],
    ["total", 46553, 1941, 536, 237, 140, 109, 143],
]


def write_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def all_cells(path):
    return [
        c
        for sheet in openpyxl.load_workbook(path)
        for row in sheet.iter_rows()
        for c in row
        if c.value is not None
    ]


def holds_number(path, number, within):
    return any(isinstance(c.value, int | float) and abs(c.value - number) <= within for c in all_cells(path))
