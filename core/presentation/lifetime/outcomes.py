"""The report of lifetime outcomes."""

from collections.abc import Mapping

from core.natural_history import OutcomesResult
from core.natural_history.projections.outcomes import ScheduleOutcomes
from core.phrases import listed
from core.presentation.formats import AS_GIVEN, GIVEN_PERCENT
from core.presentation.inputs import option_inputs
from core.presentation.lifetime import words
from core.presentation.lifetime.estimates import EXAMS, PER_1000, SHARE, Unit, interval_table
from core.presentation.lifetime.outcome_charts import (
    box_plot,
    comparison,
    detections_against_exams,
    one_schedule,
)
from core.presentation.lifetime.words import MEANINGS, OUTCOMES, people
from core.presentation.report import Block, Cell, Column, KeyFigure, Report, Section, Table

Quantities = Mapping[str, tuple[str, Unit]]

_COUNTS: Quantities = {
    **{key: (label, PER_1000) for key, label in OUTCOMES.items()},
    "exams": ("Exams a person", EXAMS),
}
_AMONG_DIAGNOSED: Quantities = {
    f"{key}_among_diagnosed": (OUTCOMES[key], SHARE) for key in list(OUTCOMES)[1:]
}
_AMONG_DETECTED: Quantities = {f"{key}_among_detected": (OUTCOMES[key], SHARE) for key in list(OUTCOMES)[2:]}
_KEYS = (Column("Who"), Column("Start age", AS_GIVEN), Column("Months apart", AS_GIVEN))
_METHOD = (
    "Each person alive and without symptoms at the cohort age ends in one of four outcomes (Wu and Pérez, "
    "equations 11 to 19). Every exam before death takes place, up to and including the stop age. "
    f"{words.INTEGRALS}"
)


def present_outcomes(result: OutcomesResult) -> Report:
    return Report(
        title="Lifetime outcomes",
        headline=words.with_doubt(_headline(result), *(each.model for each in result.populations)),
        sections=_sections(result),
        warnings=words.warnings_of(result.populations),
        assumptions=words.lifetime_assumptions(result.request.attendance),
        method=_METHOD,
        references=(words.CHAPTER,),
        inputs=(*words.population_inputs(result.populations), *option_inputs(result.request)),
        data=words.data_of(result.populations),
        key_figures=_key_figures(result),
        proviso=_proviso(result),
        basis=words.population_basis(result.populations),
    )


def _first_schedule(result: OutcomesResult) -> list[ScheduleOutcomes]:
    return [row for row in result.schedules if row.schedule == result.request.schedules[0]]


def _headline(result: OutcomesResult) -> str:
    row, *_ = _first_schedule(result)
    early, over = (
        PER_1000.text(each) for each in (row.outcomes.true_early_detection, row.outcomes.overdiagnosis)
    )
    since = (
        f" followed from age {words.AGE(row.cohort_age)} and" if row.cohort_age != row.schedule.start else ""
    )
    schedule, attendance = words.schedule_words(row.schedule), result.request.attendance
    how = (
        f"screened {schedule}"
        if attendance == 1
        else f"invited {schedule}, with {GIVEN_PERCENT(attendance)} attending"
    )
    answer = (
        f"Of 1,000 {people(row.sex)}{since} {how}, about {early} would have their cancer found early and "
        f"{over} would be overdiagnosed."
    )
    # Overdiagnosis depends most on the indolent share, so a fit without one must say so here.
    figures = [
        PER_1000.with_range(each.outcomes.overdiagnosis)
        + (f" for {people(each.sex)}" if len(result.populations) > 1 else "")
        for each in result.if_indolent
    ]
    if figures:
        return (
            f"{answer} That assumes no indolent share: with one fitted, overdiagnosis is {listed(figures)}."
        )
    return answer


def _key_figures(result: OutcomesResult) -> tuple[KeyFigure, ...]:
    rows = _first_schedule(result)
    if len(rows) > 1:
        return tuple(
            PER_1000.figure(f"{people(row.sex).capitalize()} {label}", getattr(row.outcomes, key))
            for row in rows
            for key, label in (("true_early_detection", "found early"), ("overdiagnosis", "overdiagnosed"))
        )
    found = rows[0].outcomes
    return (
        *(PER_1000.figure(OUTCOMES[key], getattr(found, key)) for key in words.DIAGNOSED),
        SHARE.figure("Overdiagnosed, of those found", found.overdiagnosis_among_detected),
    )


def _proviso(result: OutcomesResult) -> str:
    if result.if_indolent or all(each.model.families.indolent for each in result.populations):
        return words.NOT_LIVES_SAVED
    return f"{words.NOT_LIVES_SAVED} This assumes that every case would surface in time."


def _sections(result: OutcomesResult) -> tuple[Section, ...]:
    charts = [
        *comparison(result, "true_early_detection", OUTCOMES["true_early_detection"]),
        *comparison(result, "overdiagnosis", OUTCOMES["overdiagnosis"]),
    ]
    more = [
        *comparison(result, "no_early_detection", OUTCOMES["no_early_detection"]),
        *comparison(result, "exams", "Exams a person can expect", EXAMS),
        *detections_against_exams(result),
    ]
    if len(result.request.schedules) == 1:
        charts, more = [one_schedule(result)], []
    shares = [
        *comparison(result, "true_early_detection_among_diagnosed", "Found early, of the diagnosed", SHARE),
        *comparison(
            result, "overdiagnosis_among_detected", "Overdiagnosed, of those found at an exam", SHARE
        ),
    ]
    sections = [
        Section("Per 1,000", (*charts, *_tables(result, "Outcomes per 1,000 people", _COUNTS))),
        *([Section("More charts", tuple(more))] if more else ()),
        Section(
            "Shares",
            (
                *shares,
                *_tables(result, "Among the diagnosed", _AMONG_DIAGNOSED),
                *_tables(result, "Among those found at an exam", _AMONG_DETECTED),
            ),
        ),
    ]
    if any(len(each.model) > 1 for each in result.populations):
        sections.append(Section("Uncertainty", _uncertainty(result)))
    return tuple(sections)


def _views(result: OutcomesResult) -> list[tuple[str, str, str]]:
    """The field to read, a title's ending and a caption, for each cohort convention that differs."""
    age = result.request.common_cohort_age
    if all(row.cohort_age == age for row in result.schedules):
        return [("outcomes", "", f"Of people {words.cohort_words(age)}.")]
    own = (
        "Each start age has its own cohort, alive and without symptoms at its first exam. "
        "That flatters a late start, so compare start ages on one cohort."
    )
    return [
        ("outcomes", ", each start age its own cohort", own),
        ("on_common_cohort", ", on one cohort", words.one_cohort_note(age)),
    ]


def _key(row: ScheduleOutcomes) -> list[Cell]:
    return [people(row.sex).capitalize(), row.schedule.start, row.schedule.every_months]


def _tables(result: OutcomesResult, title: str, quantities: Quantities) -> list[Table]:
    columns = [
        Column(label, unit.format, MEANINGS[key.partition("_among")[0]])
        for key, (label, unit) in quantities.items()
    ]
    tables = []
    for view, ending, note in _views(result):
        rows = [
            [
                *_key(row),
                *(unit.mean(getattr(getattr(row, view), key)) for key, (_, unit) in quantities.items()),
            ]
            for row in result.schedules
        ]
        tables.append(Table(title + ending, (*_KEYS, *columns), rows, note))
    return tables


def _uncertainty(result: OutcomesResult) -> tuple[Block, ...]:
    blocks: list[Block] = [box_plot(result, key, label) for key, label in OUTCOMES.items()]
    for key, (label, unit) in _AMONG_DETECTED.items():
        blocks.append(box_plot(result, key, f"{label} among the screen-detected", unit))
    named = [
        (key, label + (" per 1,000" if unit is PER_1000 else among), unit)
        for quantities, among in (
            (_COUNTS, ""),
            (_AMONG_DIAGNOSED, " among the diagnosed"),
            (_AMONG_DETECTED, " among the screen-detected"),
        )
        for key, (label, unit) in quantities.items()
    ]
    for view, ending, note in _views(result):
        entries = [
            (_key(row), label, unit, getattr(getattr(row, view), key))
            for row in result.schedules
            for key, label, unit in named
        ]
        blocks.append(interval_table(f"Intervals{ending}", _KEYS, entries, note))
    return tuple(blocks)
