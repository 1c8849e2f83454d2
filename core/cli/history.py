"""The command `history`: one person's outlook after negative exams."""

import argparse
from typing import Any

from core.cli import lifetime
from core.cli.command import Output
from core.cli.flags import add_flags, request_from
from core.errors import InputError
from core.natural_history import HistoryRequest, screening_history
from core.natural_history.projections.history import Due
from core.presentation.lifetime import present_history
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lifetime.add_population_arguments(parser)
    add_flags(parser, HistoryRequest, no_default=["age"])


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    if arguments.age is None:
        raise InputError("Give the person’s age now.", field="age")
    request = request_from(HistoryRequest, arguments)
    result = screening_history(lifetime.load_population(arguments), request, progress)
    curves = zip(result.years, result.risk.mean, result.share.mean, result.preclinical.mean, strict=True)
    content = {
        **lifetime.population_json(result.population),
        "age": request.age,
        **lifetime.estimates_json(result),
        "due_by": request.due_by,
        "due": {"risk": _json(result.due_by_risk), "share": _json(result.due_by_share)},
        "outlook": [dict(zip(("years", "risk", "share", "preclinical"), row, strict=True)) for row in curves],
    }
    return Output(present_history(result), content)


def _json(due: Due) -> dict[str, Any]:
    return {
        "limit": due.limit,
        "years": due.years,
        "after_stop": due.after_stop,
        "years_interval": due.interval,
        **lifetime.estimates_json(due),
    }
