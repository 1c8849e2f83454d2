"""The report of uneven schedules."""

from collections.abc import Iterator

from core.natural_history import ExamAgesResult
from core.natural_history.projections.exam_ages import ExamPlan
from core.presentation.charts import Axis, Chart, Line, Points, Series
from core.presentation.formats import WHOLE
from core.presentation.inputs import option_inputs
from core.presentation.lifetime import words
from core.presentation.lifetime.estimates import EXAMS, PER_1000, estimate_columns, interval_table
from core.presentation.lifetime.words import AGE, MEANINGS, OUTCOMES
from core.presentation.report import Block, Column, KeyFigure, Report, Section, Table

Plans = dict[str, ExamPlan]

_NO_PRICE = "The best ages count early detections only, and set no price on overdiagnosis."
_METHOD = (
    "The outcomes are those of Wu and Pérez, for any exam ages, on one cohort. Exams are placed to give "
    "the most cases found early on average over the draws: by dynamic programming, which is exact for "
    "up to three exams, then by a local search that also starts from the best evenly spaced plan, so that "
    f"the result is never worse than that. {words.INTEGRALS}"
)


def present_exam_ages(result: ExamAgesResult) -> Report:
    named = {"Best ages": result.best, "Best even spacing": result.even, "Your ages": result.given}
    plans = {name: plan for name, plan in named.items() if plan}
    note = words.one_cohort_note(result.request.cohort_age)
    overview: list[Block] = [
        _timeline(plans),
        _yield_chart(plans, note),
        _summary(plans, note),
        *_gains(result),
    ]
    if len(result.population.model) > 1:
        entries = [
            ([name], label, PER_1000, getattr(plan.outcomes, key))
            for name, plan in plans.items()
            for key, label in OUTCOMES.items()
        ]
        overview.append(interval_table("Intervals, per 1,000 people", [Column("Plan")], entries))
    answer = words.with_doubt(_headline(result), result.population.model)
    return Report(
        title="Exam ages",
        headline=f"{words.FAVOURS_OLD_AGES} {answer}" if result.best else answer,
        sections=(Section("Plans", tuple(overview)), Section("Exam by exam", (_by_exam(plans),))),
        warnings=words.warnings_of([result.population], _warnings(result)),
        assumptions=(
            *words.lifetime_assumptions(result.request.attendance),
            *([_NO_PRICE] if result.best else []),
        ),
        method=_METHOD,
        references=(words.CHAPTER,),
        inputs=(
            *words.population_inputs([result.population]),
            *option_inputs(result.request, without=["test"], rank_by="Early detections"),
        ),
        data=words.data_of([result.population]),
        key_figures=tuple(_key_figures(result)),
        proviso="" if result.best else words.NOT_LIVES_SAVED,
        basis=words.population_basis([result.population]),
    )


def _headline(result: ExamAgesResult) -> str:
    plan = result.best or result.given
    assert plan is not None
    found = PER_1000.phrase(plan.outcomes.true_early_detection, "cases found early")
    found += f" per 1,000 {words.people(result.population.sex)}"
    if result.best is None:
        return f"With {words.exams_at(plan.ages)} there would be about {found}."
    return (
        f"The most detections{'' if result.proven_best else ' found'} come from {words.exams_at(plan.ages)}."
    )


def _key_figures(result: ExamAgesResult) -> Iterator[KeyFigure]:
    plan = result.best or result.given
    assert plan is not None
    yield PER_1000.figure("Found early, per 1,000", plan.outcomes.true_early_detection)
    if not result.population.model.if_indolent:  # Otherwise it would be quoted without its warning.
        yield PER_1000.figure("Overdiagnosed, per 1,000", plan.outcomes.overdiagnosis)
    for label, gain in (("your ages", result.gain_over_given), ("even spacing", result.gain_over_even)):
        if gain:
            yield PER_1000.change_figure(f"Found early, against {label}", gain)


def _warnings(result: ExamAgesResult) -> list[str]:
    if result.best is None:
        return []
    candidates, ages = result.request.candidates, result.best.ages
    ends = [AGE(end) for end in dict.fromkeys((candidates[0], candidates[-1])) if end in (ages[0], ages[-1])]
    reached = f"The best plan reaches the end of the ages allowed ({' and '.join(ends)})"
    return [f"{reached}: a wider range may find more."] if ends else []


def _timeline(plans: Plans) -> Chart:
    series = tuple(
        Points("", plan.ages, [row] * len(plan.ages), row, labels=[f"Age {AGE(age)}" for age in plan.ages])
        for row, plan in enumerate(plans.values())
    )
    note = " ".join(f"{name}: {', '.join(map(AGE, plan.ages))}." for name, plan in plans.items())
    return Chart("When the exams fall", Axis("Age", AGE), Axis("Plan", categories=tuple(plans)), series, note)


def _yield_chart(plans: Plans, note: str) -> Chart:
    series: list[Series] = []
    for colour, (name, plan) in enumerate(plans.items()):
        found = PER_1000.values(plan.early_by_exam)
        limits = PER_1000.error_bars(plan.early_by_exam) if colour == 0 else []
        series += [
            Line("", plan.ages, found, colour, thin=True),
            Points(name, plan.ages, found, colour, y_limits=limits),
        ]
    return Chart("Cases found early at each exam", Axis("Age", AGE), PER_1000.axis(), tuple(series), note)


def _summary(plans: Plans, note: str) -> Table:
    columns = (
        Column("Plan"),
        Column("Exams offered", WHOLE),
        Column("Exams a person", EXAMS.format, MEANINGS["exams"]),
        *(Column(label, PER_1000.format, MEANINGS[key]) for key, label in OUTCOMES.items()),
    )
    rows = [
        [
            name,
            len(plan.ages),
            plan.outcomes.exams.mean,
            *(PER_1000.mean(getattr(plan.outcomes, key)) for key in OUTCOMES),
        ]
        for name, plan in plans.items()
    ]
    return Table("Outcomes per 1,000 people", columns, rows, note, marked=(0,) if len(plans) > 1 else ())


def _gains(result: ExamAgesResult) -> list[Table]:
    uncertain = len(result.population.model) > 1
    gains = {"Best even spacing": result.gain_over_even, "Your ages": result.gain_over_given}
    rows = [[name, *PER_1000.cells(gain, uncertain)] for name, gain in gains.items() if gain]
    columns = (Column("Against"), *estimate_columns("Found early per 1,000", uncertain))
    return [Table("What the best ages gain", columns, rows)] if rows else []


def _by_exam(plans: Plans) -> Table:
    uncertain = any(plan.early_by_exam[0].interval for plan in plans.values())
    columns = (
        Column("Plan"),
        Column("Exam", WHOLE),
        Column("Age", AGE),
        *estimate_columns(OUTCOMES["true_early_detection"], uncertain),
        *estimate_columns(OUTCOMES["overdiagnosis"], uncertain),
    )
    rows = [
        [name, number, age, *PER_1000.cells(early, uncertain), *PER_1000.cells(over, uncertain)]
        for name, plan in plans.items()
        for number, (age, early, over) in enumerate(
            zip(plan.ages, plan.early_by_exam, plan.overdiagnosed_by_exam, strict=True), 1
        )
    ]
    return Table("What each exam finds, per 1,000 people", columns, rows)
