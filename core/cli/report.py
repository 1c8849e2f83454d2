"""`screenlens report`: the report of a saved project."""

import argparse
from pathlib import Path

from core.cli.command import EXPORTS, Output
from core.presentation.report import Report, Section
from core.progress import Progress
from core.project.chapters import project_chapters
from core.project.file import open_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="a .screenlens file")


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    chapters = project_chapters(open_project(arguments.project), progress)
    saved = [str(path) for kind in EXPORTS if (path := getattr(arguments, kind))]
    summary = Report(
        arguments.project.stem,
        f"The report is in {', '.join(saved)}."
        if saved
        else "Add --pdf, --docx or --xlsx FILE for the full report.",
        tuple(Section(chapter.title, (chapter.headline,)) for chapter in chapters),
        warnings=tuple(f"{chapter.title}: {warning}" for chapter in chapters for warning in chapter.warnings),
    )
    answers = [{"title": c.title, "headline": c.headline, "warnings": c.warnings} for c in chapters]
    return Output(summary, {"chapters": answers}, chapters=chapters)
