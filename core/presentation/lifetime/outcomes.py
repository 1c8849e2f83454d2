"""The report of lifetime outcomes."""

from collections.abc import Mapping

from core.natural_history import OutcomesResult
from core.natural_history.projections.outcomes import ScheduleOutcomes
from core.phrases import listed
from core.presentation.formats import AS_GIVEN
from core.presentation.inputs import option_inputs
from core.presentation.lifetime import words
from core.presentation.lifetime.estimates import EXAMS, PER_1000, SHARE, Unit, interval_table
from core.presentation.lifetime.outcome_charts import box_plot, comparison, detections_against_exams
from core.presentation.lifetime.words import MEANINGS, OUTCOMES, people
from core.presentation.report import Block, Cell, Column, Report, Section, Table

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
    )


def _headline(result: OutcomesResult) -> str:
    schedule = result.request.schedules[0]
    first, *others = [row for row in result.schedules if row.schedule == schedule]
    early, late, over = _three(first, first=True)
    since = (
        f" followed from age {words.AGE(first.cohort_age)} and" if first.cohort_age != schedule.start else ""
    )
    sentences = [
        f"Of 1,000 {people(first.sex)}{since} screened {words.schedule_words(schedule)}, {early} would have "
        f"a true early detection, {late} would be diagnosed from symptoms and {over} would be overdiagnosed."
    ]
    for row in others:
        sentences.append("For {} the figures are {}, {} and {}.".format(people(row.sex), *_three(row)))
    return " ".join([*sentences, *_indolence(result), words.NOT_LIVES_SAVED])


def _indolence(result: OutcomesResult) -> list[str]:
    """Overdiagnosis depends most on the indolent share, so a model without one must say so."""
    if all(each.model.families.indolent for each in result.populations):
        return []
    figures = [
        PER_1000.phrase(row.outcomes.overdiagnosis)
        + (f" for {people(row.sex)}" if len(result.populations) > 1 else "")
        for row in result.if_indolent
    ]
    if not figures:
        return ["That assumes that every case would surface in time."]
    return [f"That assumes no indolent share: with one fitted, overdiagnosis is {listed(figures)}."]


def _three(row: ScheduleOutcomes, first: bool = False) -> tuple[str, str, str]:
    found = row.outcomes
    early = PER_1000.phrase(found.true_early_detection, first=first)
    return early, PER_1000.phrase(found.no_early_detection), PER_1000.phrase(found.overdiagnosis)


def _sections(result: OutcomesResult) -> tuple[Section, ...]:
    charts = [
        *comparison(result, "true_early_detection", OUTCOMES["true_early_detection"]),
        *comparison(result, "no_early_detection", OUTCOMES["no_early_detection"]),
        *comparison(result, "overdiagnosis", OUTCOMES["overdiagnosis"]),
        *comparison(result, "exams", "Exams a person can expect", EXAMS),
        *(detections_against_exams(result) if len(result.request.schedules) > 1 else ()),
    ]
    shares = [
        *comparison(
            result, "true_early_detection_among_diagnosed", "True early detection among the diagnosed", SHARE
        ),
        *comparison(result, "overdiagnosis_among_detected", "Overdiagnosis among the screen-detected", SHARE),
    ]
    sections = [
        Section("Compare", tuple(charts)),
        Section("Per 1,000", tuple(_tables(result, "Outcomes per 1,000 people", _COUNTS))),
        Section(
            "Shares",
            (
                *shares,
                *_tables(result, "Among the diagnosed", _AMONG_DIAGNOSED),
                *_tables(result, "Among the screen-detected", _AMONG_DETECTED),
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
        "Each start age has its own cohort, alive and without symptoms at its first exam, as in Wu and "
        "Pérez. That flatters a late start, so compare start ages on one cohort."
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
