"""What the commands that project from a model share."""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

from core.cli.reading import add_life_table_arguments, add_model_arguments, load_life_tables, load_model
from core.errors import InputError
from core.natural_history import Population
from core.natural_history.projections.estimates import Estimate

Flag = tuple[str, str, Callable[[str], Any], str, str]
"""The flag, the request field that it sets, its type, its placeholder and its help."""

ATTENDANCE: Flag = ("--attendance", "attendance", float, "P", "the chance that an invitation is taken up")
COHORT_AGE: Flag = (
    "--cohort-age",
    "cohort_age",
    float,
    "AGE",
    "the age at which the one cohort is alive and without symptoms",
)


def add_flags(parser: argparse.ArgumentParser, defaults: object, flags: Iterable[Flag]) -> None:
    """The help shows each default, which stays in the request."""
    for flag, field, kind, placeholder, about in flags:
        default = getattr(defaults, field, None)
        shown = ",".join(map(str, default)) if isinstance(default, tuple) else default
        ending = "" if shown in (None, "") else f" (default: {shown})"
        parser.add_argument(flag, dest=field, type=kind, metavar=placeholder, help=about + ending)


def add_population_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add_life_table_arguments(parser)


def load_population(arguments: argparse.Namespace) -> Population:
    model, tables = load_model(arguments), load_life_tables(arguments)
    if arguments.sex is None and len(tables.by_sex) > 1:
        raise InputError(
            f"{tables.name} has a table for each sex. Add --sex male or --sex female.", field="sex"
        )
    sex = arguments.sex or next(iter(tables.by_sex))
    return Population(sex, model, tables.for_sex(sex))


def population_json(population: Population) -> dict[str, Any]:
    table = population.life_table
    return {
        "sex": population.sex,
        "model": population.model.name,
        "draws": len(population.model),
        "life_table": table.name,
        "life_expectancy": table.life_expectancy,
    }


def estimates_json(holder: Any) -> dict[str, Any]:
    """The means of a dataclass's estimates, and their `intervals`, which are null for one draw."""
    values = {field.name: getattr(holder, field.name) for field in fields(holder)}
    estimates = {name: each for name, each in values.items() if isinstance(each, Estimate)}
    intervals = {name: each.interval for name, each in estimates.items()}
    means = {name: each.mean for name, each in estimates.items()}
    return {**means, "intervals": intervals if any(intervals.values()) else None}
