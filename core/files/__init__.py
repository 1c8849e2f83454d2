"""The one reader for every kind of table. `docs/importing.md` describes what it accepts."""

from core.files.bundled import load_bundled_life_tables, load_example, load_preset
from core.files.canonical import blank_rows, table_rows
from core.files.catalogue import BUNDLED_LIFE_TABLES, EXAMPLES, PRESETS
from core.files.kinds import KINDS, Kind, kind_of
from core.files.options import Cells, Imported, PastedText, ReadOptions
from core.files.preview import Preview, preview
from core.files.problems import Problem, TableError
from core.files.reader import read_table
from core.files.writing import save_model, write_template

__all__ = [
    "BUNDLED_LIFE_TABLES",
    "EXAMPLES",
    "KINDS",
    "PRESETS",
    "Cells",
    "Imported",
    "Kind",
    "PastedText",
    "Preview",
    "Problem",
    "ReadOptions",
    "TableError",
    "blank_rows",
    "kind_of",
    "load_bundled_life_tables",
    "load_example",
    "load_preset",
    "preview",
    "read_table",
    "save_model",
    "table_rows",
    "write_template",
]
