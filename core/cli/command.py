"""What the subcommands share.

An analysis command is a module with `add_arguments(parser)` and `run(arguments, progress) -> Output`.
"""

import argparse
import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

from core.errors import InputError
from core.presentation.report import Report
from core.progress import Progress
from core.safe_write import same_file

EXPORTS = {"xlsx": "an Excel workbook", "pdf": "a PDF", "docx": "a Word document"}


class Display(Protocol):
    """The work that needs Qt, which `core` never imports. Commands find it in `arguments.display`."""

    def save_document(
        self, path: Path, kind: str, title: str, reports: Sequence[Report], progress: Progress
    ) -> None: ...

    def check_tabs(self) -> dict[str, str]:
        """Opens every tab off screen, and gives each one's problem, or an empty string."""


@dataclasses.dataclass(frozen=True)
class Output:
    """`json` may hold NumPy numbers, tuples and infinities. `warnings` is added to it from the report.

    `notes` say how the files were read, and are shown with the warnings. `chapters`, if any, are
    exported in the report's place.
    """

    report: Report
    json: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    chapters: tuple[Report, ...] = ()
    exit_code: int = 0

    def with_notes(self) -> "Output":
        return dataclasses.replace(self, report=self.report.warning_of(self.notes), notes=())


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    for kind, words in EXPORTS.items():
        parser.add_argument(f"--{kind}", metavar="FILE", type=Path, help=f"save the result as {words}")


def export(arguments: argparse.Namespace, output: Output, progress: Progress) -> None:
    reports = output.chapters or (output.report,)
    for kind in EXPORTS:
        if not (path := getattr(arguments, kind)):
            continue
        _refuse_to_replace_an_input(arguments, kind, path)
        if kind == "xlsx":
            from core.export.workbook import save_workbook

            save_workbook(path, output.report.title, reports, progress)
        else:
            arguments.display.save_document(path, kind, output.report.title, reports, progress)


def _refuse_to_replace_an_input(arguments: argparse.Namespace, kind: str, path: Path) -> None:
    for name, given in vars(arguments).items():
        for value in given if isinstance(given, list) else [given]:
            if name != kind and isinstance(value, str | Path) and same_file(value, path):
                raise InputError(f"{path} is also used by this command. Save under another name.", field=kind)
