"""Gives each series of a life table its sex, where its own heading does not."""

from collections import Counter
from dataclasses import replace

from core.files.cells import column_letters, fold
from core.files.life.completion import remaining_years
from core.files.life.curve import (
    functions_in,
)
from core.files.life.labels import (
    FUNCTIONS,
    LETTERS,
    latest,
    sex_letters,
)
from core.files.life.series import LifeSeries, of_sheet
from core.files.life.sexes import UNUSED, key_for, sex_of_file, whose, whose_each
from core.files.plan import Findings
from core.files.problems import Hinted
from core.natural_history.model.life_table import BOTH_SEXES, SEXES, LifeTable


def with_sexes(series: list[LifeSeries], findings: Findings) -> list[LifeSeries]:
    """Settles whose the figures of the year wanted are, if they name no sex and have rivals."""
    _read_sheet_letters(series)
    usable = [each for each in series if each.meaning.measure in FUNCTIONS]
    periods = {each.meaning.period for each in usable if each.meaning.period}
    year = findings.options.year or (latest(periods).last if periods else None)
    current = [each for each in series if not each.meaning.period or each.meaning.period.last == year]
    named = {each.meaning.sex for each in current if each.meaning.measure in FUNCTIONS} - {None}
    blocks = _unnamed_blocks(current)
    if findings.files == 1 and named >= set(SEXES):
        return series
    has_rivals = findings.files > 1 or len(blocks) > 1 or any(each.meaning.sex for each in usable)
    # Asked for the sex that the file lacks, the reader has nothing to assume.
    unused = None if named and findings.options.sex not in (None, *named) else UNUSED
    for index, own in enumerate(blocks):
        plan, sheet = own[0][0].plan, own[0][0].plan.grid.sheet
        if len(own) > 1 or any(each.plan is plan and each.meaning.sex for each in usable):
            names = [plan.grid.column_name(block[0].column) for block in own]
            places = {name.replace(" ", "-"): f"in {name}{of_sheet(plan)}" for name in names}
            if any(each.meaning.sex for each in usable):
                sexes = [whose(plan, key, place, unused) for key, place in places.items()]
            else:
                sexes = whose_each(plan, places)
        elif sex := sex_of_file(plan):
            sexes = [sex]
        elif findings.files > 1:
            sexes = [whose(plan, key_for("file", sheet.title), "in this file, which names no sex")]
        elif has_rivals:
            assumed = unused if index or named & set(SEXES) else BOTH_SEXES
            sexes = [whose(plan, key_for("sheet", sheet.name), f"in the sheet “{sheet.name}”", assumed)]
        else:
            continue
        for block, sex in zip(own, sexes, strict=True):
            for each in block:
                # A table for either sex is one that names none.
                each.meaning = replace(each.meaning, sex=None if sex == BOTH_SEXES and len(own) == 1 else sex)
    return [each for each in series if each.meaning.sex != UNUSED]


def _read_sheet_letters(series: list[LifeSeries]) -> None:
    """What a sheet named M holds shows only beside the other sheets."""
    plans = {id(each.plan): each.plan for each in series}.values()
    letters = sex_letters(label for plan in plans for label in (plan.grid.sheet.name, *plan.header.headings))
    for each in series:
        name = fold(each.plan.grid.sheet.name)
        if name in letters and each.meaning.sex == LETTERS[name]:
            each.meaning = replace(each.meaning, sex=letters[name])


def _unnamed_blocks(series: list[LifeSeries]) -> list[list[list[LifeSeries]]]:
    """For each sheet, its series that name no sex. A function's second column belongs to a second block."""
    sheets: dict[int, dict[int, list[LifeSeries]]] = {}
    seen: Counter[object] = Counter()
    for each in series:
        if each.meaning.sex is None:
            slot = id(each.plan), each.meaning.measure, each.meaning.period
            sheets.setdefault(id(each.plan), {}).setdefault(seen[slot], []).append(each)
            seen[slot] += 1
    found = []
    for blocks in sheets.values():
        best = functions_in(blocks[0])[:1]
        if own := [block for block in blocks.values() if best and best[0] in functions_in(block)]:
            found.append(own)
    return found


def note_swapped_sexes(chosen: dict[str, LifeSeries], tables: dict[str, LifeTable]) -> None:
    """A letter or code may mean either: M and V are man and vrouw in Dutch, mujer and varón in Spanish."""
    if set(tables) != set(SEXES) or tables["male"].first_age != tables["female"].first_age:
        return
    if remaining_years(list(tables["male"].qx)) > remaining_years(list(tables["female"].qx)) + 1:
        men, women = chosen["male"], chosen["female"]
        note = "As the life table was read, men outlive women. Check that the sexes are not swapped."
        flags = (
            f"--column male_{women.meaning.measure}={column_letters(women.column)} "
            f"--column female_{men.meaning.measure}={column_letters(men.column)}"
        )
        are_columns = men.plan is women.plan and men.column != women.column and not men.plan.grid.flipped
        men.plan.note(Hinted(note, flags) if are_columns else note)
