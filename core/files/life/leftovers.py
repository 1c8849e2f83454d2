"""Names the columns and sheets of a life table's file that were not used."""

from collections.abc import Sequence

from core.files.cells import column_letters
from core.files.decisions import which_sheet
from core.files.life.columns import LABELS, age_columns
from core.files.life.labels import measure_of
from core.files.life.series import LifeSeries, of_sheet
from core.files.plan import OpenPlan
from core.files.problems import Hinted
from core.files.unused import note_unused, unused_columns
from core.phrases import listed_names


def note_leftovers(
    plans: Sequence[OpenPlan], series: list[LifeSeries], chosen: dict[str, LifeSeries]
) -> None:
    """Other periods of the same sexes have a note of their own."""
    keys = {(each.meaning.sex, each.meaning.measure) for each in chosen.values()}
    periods = {each.meaning.period for each in chosen.values()}
    other_years = [
        each
        for each in series
        if each.meaning.period
        and each.meaning.period not in periods
        and (each.meaning.sex, each.meaning.measure) in keys
    ]
    expectancies = [each for each in series if each.meaning.measure == "ex"]
    read = [*chosen.values(), *other_years, *expectancies]
    unread = []
    for plan in plans:
        if any(each.plan is plan for each in chosen.values()):
            used = {
                each.column + entry.shift
                for each in read
                if each.plan is plan
                for entry in (each.rows[0], *each.rows[-120:])
            }
            used |= {*age_columns(plan), *(column for role in LABELS for column in plan.roles.get(role, ()))}
            note_unused(
                plan, used, (of_sheet(plan) or f" of {plan.grid.sheet.file}") if len(plans) > 1 else ""
            )
            _note_possible_sex(plan, unused_columns(plan, used), chosen)
        elif not any(each.plan is plan for each in other_years):
            unread.append(plan.grid.sheet.name or plan.grid.sheet.file)
    if unread:
        sheet = next(iter(chosen.values())).plan.grid.sheet
        note = f"The life table is from {sheet.place}. Not used: {listed_names(unread)}."
        plans[0].findings.assume(which_sheet([sheet.name, *unread]), sheet.name, note)


def _note_possible_sex(plan: OpenPlan, unused: list[int], chosen: dict[str, LifeSeries]) -> None:
    """Beside a lone column that names no sex, one whose heading means nothing may be the other sex's."""
    series, *others = chosen.values()
    unknown = [column for column in unused if not any(map(measure_of, plan.header.parts(column)))]
    if len(unknown) == 1 and not others and series.meaning.sex is None and not plan.grid.flipped:
        own, other, measure = (
            column_letters(series.column),
            column_letters(unknown[0]),
            series.meaning.measure,
        )
        note = f"Column {own} names no sex, so it serves for either. If column {other} is a sex’s, say which."
        plan.note(Hinted(note, f"--column male_{measure}={own} --column female_{measure}={other}"))
