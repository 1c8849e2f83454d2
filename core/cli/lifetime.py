"""What the commands that project from a model share."""

import argparse
from typing import Any

from core.cli.reading import add_life_table_arguments, add_model_arguments, load_life_tables, load_model
from core.errors import InputError
from core.natural_history import Population
from core.natural_history.projections.estimates import Estimate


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


def estimates_json(holder: object) -> dict[str, Any]:
    """The means of a dataclass's estimates, and their `intervals`, which are null for one draw."""
    values = vars(holder)
    estimates = {name: each for name, each in values.items() if isinstance(each, Estimate)}
    intervals = {name: each.interval for name, each in estimates.items()}
    means = {name: each.mean for name, each in estimates.items()}
    return {**means, "intervals": intervals if any(intervals.values()) else None}
