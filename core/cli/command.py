"""What the subcommands share.

An analysis command is a module with `add_arguments(parser)` and `run(arguments, progress) -> Output`.
A flag's `dest` is the name of the request field that it sets, so that errors can name the flag.
"""

import argparse
import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from core.presentation.report import Report

Request = TypeVar("Request")


@dataclasses.dataclass(frozen=True)
class Output:
    """`json` may hold NumPy numbers, tuples and infinities. `warnings` is added to it from the report.

    `notes` say how the files were read, and are shown with the warnings.
    """

    report: Report
    json: Mapping[str, Any]
    notes: tuple[str, ...] = ()


def request_from(kind: type[Request], arguments: argparse.Namespace, **given: Any) -> Request:
    """A request from the flags that were used, so that defaults stand in one place: the request."""
    names = [field.name for field in dataclasses.fields(kind)]  # type: ignore[arg-type]
    flags = {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    return kind(**(flags | given))


def number_list(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a list of numbers, such as 12,24") from None
