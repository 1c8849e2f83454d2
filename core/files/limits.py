"""How much the reader accepts. Each limit is well above real use; `docs/importing.md` states them."""

MEGABYTE = 10**6

MAX_TEXT_BYTES = 300 * MEGABYTE
MAX_WORKBOOK_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_PACKING_RATIO = 300
MAX_SHEETS = 500
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_SHEET_CELLS = 12_000_000
MAX_TABLE_CELLS = 2_000_000
"""For a table that is held whole, which a line list never is."""

MAX_GROUPS = 50
MAX_PROBLEMS = 500
