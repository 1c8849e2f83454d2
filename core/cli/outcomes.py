"""The command `outcomes`: lifetime outcomes under regular schedules."""

import argparse
from typing import Any

from core.cli import lifetime
from core.cli.command import Output
from core.cli.flags import add_flags, request_from
from core.errors import InputError
from core.natural_history import OutcomesRequest, OutcomesResult, Population, lifetime_outcomes
from core.natural_history.model.life_table import SEXES
from core.presentation.lifetime import present_outcomes
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lifetime.add_population_arguments(parser)
    add_flags(parser, OutcomesRequest)
    parser.add_argument("--beside", metavar="MODEL", help="the other sex’s model, to show both side by side")


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    request = request_from(OutcomesRequest, arguments)
    populations = [
        lifetime.load_population(arguments),
        *([_other_sex(arguments)] if arguments.beside else []),
    ]
    result = lifetime_outcomes(populations, request, progress)
    first, *beside = (_json(result, each) for each in result.populations)
    return Output(present_outcomes(result), {**first, "beside": beside[0] if beside else None})


def _other_sex(arguments: argparse.Namespace) -> Population:
    if arguments.sex is None:
        raise InputError("Say with --sex whose model comes first.", field="beside")
    sex = next(each for each in SEXES if each != arguments.sex)
    return lifetime.load_population(
        argparse.Namespace(**{**vars(arguments), "model": arguments.beside, "sex": sex})
    )


def _json(result: OutcomesResult, population: Population) -> dict[str, Any]:
    schedules = [
        {
            "start": row.schedule.start,
            "every_months": row.schedule.every_months,
            "stop": row.schedule.stop,
            "last_exam": row.schedule.stop and row.schedule.last_age,
            "cohort_age": row.cohort_age,
            **lifetime.estimates_json(row.outcomes),
            "on_one_cohort": {
                "cohort_age": result.request.common_cohort_age,
                **lifetime.estimates_json(row.on_common_cohort),
            },
        }
        for row in result.schedules
        if row.sex == population.sex
    ]
    if_indolent = (
        lifetime.estimates_json(row.outcomes) for row in result.if_indolent if row.sex == population.sex
    )
    return {
        **lifetime.population_json(population),
        "schedules": schedules,
        "if_indolent": next(if_indolent, None),
    }
