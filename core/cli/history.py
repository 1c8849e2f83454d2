"""The command `history`: one person's outlook after negative exams."""

import argparse
from typing import Any

from core.cli import lifetime
from core.cli.command import Output, number_list, request_from
from core.natural_history import HistoryRequest, screening_history
from core.natural_history.projections.history import Due
from core.presentation.lifetime import present_history
from core.progress import Progress

_FLAGS: tuple[lifetime.Flag, ...] = (
    ("--past-exams", "past_exams", number_list, "AGES", "the ages at past negative exams, such as 56,58"),
    ("--due-by", "due_by", str, "risk|share", "which limit decides when the next exam is due"),
    ("--risk-limit", "risk_limit", float, "P", "the limit on the person’s chance of a clinical case"),
    ("--share-limit", "share_limit", float, "P", "the limit on the share of cases that would have surfaced"),
    ("--years-ahead", "years_ahead", int, "YEARS", "how far to look ahead"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lifetime.add_population_arguments(parser)
    parser.add_argument("--age", type=float, required=True, help="the person’s age now")
    lifetime.add_flags(parser, HistoryRequest(), _FLAGS)


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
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
        "years_interval": due.interval,
        **lifetime.estimates_json(due),
    }
