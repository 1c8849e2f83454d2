"""Parses the command line, runs one subcommand and prints its result."""

import argparse
import importlib
import json
import math
import sys
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from core.errors import InputError

ANALYSES = {
    "missed": "estimate the cases missed by repeated tests",
    "two-tests": "estimate the cases missed by two different tests",
    "protocols": "compare k-of-n testing rules",
    "fit": "fit a natural-history model to screening rounds",
    "lead-time": "the time gained by screening",
    "outcomes": "lifetime outcomes under regular schedules",
    "schedules": "search for the best regular schedule",
    "exam-ages": "evaluate or optimise uneven exam ages",
    "history": "one person's risk after negative exams",
}
COMMANDS = ANALYSES
BAD_INPUT = 2


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message}. See “{self.prog} --help”.\n")


def run(argv: Sequence[str]) -> int:
    from core.export.text import report_text
    from core.progress import no_progress

    name = argv[0]
    module = importlib.import_module(f"core.cli.{name.replace('-', '_')}")
    parser = Parser(prog=f"screenlens {name}", description=COMMANDS[name])
    module.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    arguments = parser.parse_args(argv[1:])
    try:
        output = module.run(arguments, no_progress)
    except InputError as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return BAD_INPUT
    warnings = (*output.notes, *output.report.warnings)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(_plain({**output.json, "warnings": warnings}), indent=2, allow_nan=False))
    else:
        print(report_text(output.report))
    return 0


def _plain(value: Any) -> Any:
    """JSON has no infinity: what is unbounded or cannot be estimated is null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
