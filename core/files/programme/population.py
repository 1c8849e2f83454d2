"""A population: the people of each age and sex."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import fmean

from core.files.cells import Raw, fold, text_of
from core.files.grid import Header
from core.files.layouts.body import wrong_total
from core.files.life.columns import title_texts
from core.files.numbers import Numbers
from core.files.plan import OpenPlan, Plan, Roles
from core.files.problems import Hinted
from core.files.programme import by_age
from core.files.programme.headings import heading_of, spaced
from core.files.words import COUNT, Words, is_in_thousands, is_share
from core.natural_history.model.life_table import BOTH_SEXES, SEXES
from core.programme.tables import AgeBand, PopulationBand, PopulationTable, people_problems

_POPULATION = Words(
    "population, pop, people, residents, inhabitants, bevölkerung, einwohner, habitants, población, "
    "popolazione, bevolking, inwoners, população"
)
_EVENTS = Words("cases, deaths, incidence, incidences, mortality")
_ROUNDING = 0.01


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    named = any(_POPULATION.within(heading_of(header, column)) for column in range(header.width))

    def role_of(column: int) -> str | None:
        own, heading = spaced(header.own(column)), heading_of(header, column)
        if is_share(heading) or _EVENTS.within(heading):
            return None
        is_people = _POPULATION.within(heading) if named else COUNT.heads(own)
        return "people" if is_people or by_age.says_only_whose(own) else None

    plan = by_age.recognised("population", header, given, role_of)
    if plan and "people" in plan.roles:
        # Under a bare “male” and “female”, fractions or a radix are more likely a life table's.
        cells = [text_of(cell) for cell in header.sample(plan.roles["people"][0])]
        is_life = (
            any(re.match(r"0[.,]", cell) for cell in cells)
            or fold("".join(cells[:1])).replace(" ", "") == "100000"
        )
        is_bare = by_age.says_only_whose(header.own(plan.roles["people"][0]))
        yield replace(plan, doubtful=is_bare and is_life and not named)


def read(plan: OpenPlan) -> PopulationTable:
    header, titles = plan.header, title_texts(plan.header)
    for column in plan.roles["people"]:
        if any(map(is_in_thousands, [*header.parts(column), *titles])):
            plan.stop(
                "The figures are in thousands. Give plain numbers, and correct the heading or title.",
                header.row,
                column,
            )
    lines = by_age.lines_of(plan)
    held = by_age.periods_in(plan, lines)
    plan.findings.years = by_age.years_of(held)
    periods = by_age.chosen_periods(plan, held, 1)
    series = by_age.series_in(plan, lines, periods)
    figures = by_age.bands_in(series)
    numbers = plan.numbers(figure.place for each in series.values() for figure in each.values())
    people = {}
    for band in figures:
        places = [each[band].place for each in series.values() if band in each]
        people[band] = fmean(plan.read(*place, partial(_people, numbers)) or 0 for place in places)
    plan.check()
    plan.note_thousands(numbers)
    for band, total in people.items():
        parts = [people.get(replace(band, sex=sex), -1) for sex in SEXES]
        if band.sex == BOTH_SEXES and min(parts) >= 0 and abs(total - sum(parts)) > 1 + _ROUNDING * total:
            plan.add(wrong_total(round(total), round(sum(parts))), *figures[band].place)
    kept: list[AgeBand] = by_age.without_sum_of_sexes(plan, people)
    bands = tuple(PopulationBand(band.sex, band.start, band.end, people[band]) for band in kept)
    for index, _, message in people_problems(bands):
        plan.add(message, *figures[kept[index]].place)
    plan.check()
    name = plan.grid.sheet.title
    if len(held) > 1:
        years = by_age.describe_periods(periods)
        name = f"{name}, {years}"
        what = "mean population" if len(periods) > 1 else "population"
        plan.note(Hinted(f"The {what} of {years} was used.", "--period"))
    return PopulationTable(name, bands)


def _people(numbers: Numbers, cell: Raw) -> float:
    """An estimate need not be whole, but a percentage is not a number of people."""
    is_count = isinstance(cell, str) and (numbers.decimal is None or "%" in cell)
    return numbers.count(cell) if is_count else numbers.real(cell, large=True)
