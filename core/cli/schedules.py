"""The command `schedules`: search the regular schedules."""

import argparse
from typing import Any

from core.cli import lifetime
from core.cli.command import Output
from core.cli.flags import add_flags, request_from
from core.natural_history import SearchRequest, search_schedules
from core.natural_history.projections.search import RatedSchedule
from core.presentation.lifetime import present_search
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lifetime.add_population_arguments(parser)
    add_flags(parser, SearchRequest)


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


def _json(option: RatedSchedule) -> dict[str, Any]:
    schedule = option.schedule
    return {
        "start": schedule.start,
        "stop": schedule.stop and schedule.ages[-1],
        "every_months": schedule.every_months,
        **lifetime.estimates_json(option.measures),
        "change": option.change and lifetime.estimates_json(option.change),
        "chance_finds_more": option.chance_finds_more,
    }
