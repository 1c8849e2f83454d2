"""The flags and loaders through which every command reads its files."""

import argparse
from dataclasses import fields, replace
from pathlib import Path

from core.errors import InputError
from core.files import Imported, ReadOptions, load_bundled_life_tables, load_preset, read_table
from core.files.catalogue import BUNDLED_LIFE_TABLES, PRESETS, catalogue_key
from core.files.kinds import KINDS, Kind
from core.natural_history.model import Model
from core.natural_history.model.life_table import SEXES, LifeTables
from core.progress import Progress, no_progress

_NAMED_MARKS = {"comma": ",", "point": ".", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}


def add_table_arguments(parser: argparse.ArgumentParser, kind: Kind, *, flag: str | None = None) -> None:
    about = f"a table of {KINDS[kind].label.lower()}, or a line list: xlsx, xlsm, xls, ods, CSV or TSV"
    if flag:
        parser.add_argument(flag, dest="file", metavar="FILE", help=about)
    else:
        parser.add_argument("file", metavar="FILE", help=about)
    if kind == "counts":
        parser.add_argument(
            "--tests", type=int, metavar="M", help="tests a person, if the file does not show them all"
        )
    _add_reading_flags(parser, ", ".join(KINDS[kind].layouts))


def load_table(arguments: argparse.Namespace, kind: Kind, progress: Progress = no_progress) -> Imported:
    tests = arguments.tests if kind == "counts" else None
    return read_table(arguments.file, kind, replace(_options(arguments), tests=tests), progress)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help=f"a preset ({', '.join(PRESETS)}), or a file with a row for each draw"
    )
    parser.add_argument("--model-sheet", metavar="NAME", help="the sheet that holds the model")
    _add_reading_flags(parser, "wide, long, transposed")


def load_model(arguments: argparse.Namespace) -> Model:
    """The reading flags describe the model's file, unless the life table is a file too."""
    if _is_bundled(arguments.model, "preset", tuple(PRESETS)):
        return load_preset(arguments.model)
    life_tables = getattr(arguments, "life_table", None) or ()
    options = _options(arguments)
    if any(catalogue_key(name) not in BUNDLED_LIFE_TABLES for name in life_tables):
        options = ReadOptions()
    imported = read_table(
        arguments.model, "model", replace(options, sheet=arguments.model_sheet or options.sheet)
    )
    model: Model = imported.table
    return replace(model, caveats=(*model.caveats, *imported.notes))


def add_life_table_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--life-table",
        action="append",
        required=True,
        metavar="TABLE",
        help=f"{', '.join(BUNDLED_LIFE_TABLES)} or a file; repeat the flag if the sexes have a file each",
    )
    parser.add_argument("--sex", type=str.lower, choices=SEXES, help="whose life table to use")
    parser.add_argument("--year", type=int, help="the year, in a file of many (default: the latest)")
    _add_reading_flags(parser, "wide, long, transposed")


def load_life_tables(arguments: argparse.Namespace) -> LifeTables:
    names = arguments.life_table
    if len(names) == 1 and _is_bundled(names[0], "bundled life table", tuple(BUNDLED_LIFE_TABLES)):
        if arguments.year is not None and not names[0].endswith(str(arguments.year)):
            raise InputError(f"{names[0]} holds no table for {arguments.year}. Give a file.", field="year")
        return load_bundled_life_tables(names[0])
    options = replace(_options(arguments), year=arguments.year, sex=arguments.sex)
    return read_table(names, "life_table", options).table


def _is_bundled(name: str, what: str, keys: tuple[str, ...]) -> bool:
    if catalogue_key(name) in keys:
        return True
    if name.replace("-", "").replace("_", "").isalnum() and len(name) < 100 and not Path(name).exists():
        raise InputError(f"“{name}” is neither a file nor a {what}. Give a file, or {' or '.join(keys)}.")
    return False


def _add_reading_flags(parser: argparse.ArgumentParser, layouts: str) -> None:
    """Once only, though a command may read both a model and a life table."""
    if parser.get_default("columns") is not None:
        return
    group = parser.add_argument_group("reading the file, if it is not recognised as it stands")
    group.add_argument("--sheet", metavar="NAME", help="the sheet to read, by name or number")
    group.add_argument("--header-row", type=_row_index, metavar="N", help="the last row of the header")
    group.add_argument("--layout", help=f"one of: {layouts}")
    group.add_argument(
        "--column",
        dest="columns",
        action="append",
        default=[],
        type=_role_and_column,
        metavar="ROLE=COLUMN",
        help="a column’s role, such as status=Diagnosis or ignore=F; may be repeated",
    )
    group.add_argument("--decimal", type=_mark, metavar="MARK", help="the decimal mark: point or comma")
    group.add_argument("--delimiter", type=_mark, metavar="MARK", help="comma, semicolon, tab or space")
    group.add_argument("--encoding", metavar="NAME", help="a text file’s encoding, such as cp1250")


def _options(arguments: argparse.Namespace) -> ReadOptions:
    names = {field.name for field in fields(ReadOptions)} - {"columns", "tests", "year", "sex"}
    return ReadOptions(columns=tuple(arguments.columns), **{name: getattr(arguments, name) for name in names})


def _row_index(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= len(text.lstrip("0")) <= 5):
        raise argparse.ArgumentTypeError(f"“{text}” is not a row number, such as 3")
    return int(text) - 1


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    if not column:
        raise argparse.ArgumentTypeError(f"“{text}” is not a role and a column, such as status=Diagnosis")
    return role.strip().lower().replace("-", "_"), column


def _mark(text: str) -> str:
    return _NAMED_MARKS.get(text.lower(), text)
