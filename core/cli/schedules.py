"""The command `schedules`: search the regular schedules."""

import argparse
from typing import Any

from core.cli import lifetime
from core.cli.command import Output, request_from
from core.natural_history import SearchRequest, search_schedules
from core.natural_history.projections.search import Option
from core.presentation.lifetime import present_search
from core.progress import Progress

_FLAGS: tuple[lifetime.Flag, ...] = (
    ("--max-exams", "max_exams", float, "E", "the most exams that a person may expect in a lifetime"),
    ("--budget", "budget", float, "COST", "the most that a person’s screening may be expected to cost"),
    ("--current-start", "current_start", float, "AGE", "the current schedule’s age at the first exam"),
    ("--current-stop", "current_stop", float, "AGE", "its stop age (default: none)"),
    ("--current-every", "current_every_months", float, "MONTHS", "its months between exams"),
    ("--start-from", "start_from", int, "AGE", "the earliest start to search"),
    ("--start-to", "start_to", int, "AGE", "the latest start"),
    ("--stop-from", "stop_from", int, "AGE", "the earliest stop"),
    ("--stop-to", "stop_to", int, "AGE", "the latest stop"),
    ("--every-from", "every_from", int, "MONTHS", "the shortest interval"),
    ("--every-to", "every_to", int, "MONTHS", "the longest interval"),
    ("--every-step", "every_step", int, "MONTHS", "the step between intervals"),
    lifetime.COHORT_AGE,
    lifetime.ATTENDANCE,
    ("--specificity", "specificity", float, "P", "the chance that a person with no disease tests negative"),
    ("--exam-cost", "exam_cost", float, "COST", "the cost of one exam"),
    ("--follow-up-cost", "follow_up_cost", float, "COST", "the cost of following up a positive exam"),
    ("--currency", "currency", str, "SIGN", "the currency’s sign or code"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lifetime.add_population_arguments(parser)
    lifetime.add_flags(parser, SearchRequest(), _FLAGS)


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    request = request_from(SearchRequest, arguments)
    result = search_schedules(lifetime.load_population(arguments), request, progress)
    named = {"best": result.best, "current": result.current, "better": result.better, "leaner": result.leaner}
    content = {
        **lifetime.population_json(result.population),
        "cohort_age": request.cohort_age,
        "searched": len(result.searched),
        "frontier": [_json(option) for option in result.frontier],
        **{name: option and _json(option) for name, option in named.items()},
        "unmet": result.unmet,
    }
    return Output(present_search(result), content)


def _json(option: Option) -> dict[str, Any]:
    schedule = option.schedule
    return {
        "start": schedule.start,
        "stop": schedule.stop and schedule.ages[-1],
        "every_months": schedule.every_months,
        **lifetime.estimates_json(option.measures),
        "change": option.change and lifetime.estimates_json(option.change),
        "chance_finds_more": option.chance_finds_more,
    }
