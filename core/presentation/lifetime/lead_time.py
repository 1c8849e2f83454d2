"""The report of lead time."""

from core.natural_history import LeadTimeResult
from core.presentation.charts import GREY, Axis, Bars, Chart, Series
from core.presentation.formats import AS_GIVEN, Format
from core.presentation.inputs import option_inputs
from core.presentation.lifetime import words
from core.presentation.lifetime.estimates import SHARE, YEARS, Unit, interval_table
from core.presentation.report import Block, Column, KeyFigure, Report, Section, Table

_QUANTITIES = {
    "p_no_early_detection": ("Not found early", SHARE, "Diagnosed from symptoms: a lead time of zero"),
    "mean": ("Mean", YEARS, "In years, zeros included"),
    "sd": ("Standard deviation", YEARS, "In years, zeros included"),
    "median": ("Median", YEARS, "In years, zeros included"),
    "mode": ("Mode", YEARS, "The likeliest lead time, in years, of the cases found early"),
    "mean_if_detected": ("Mean if found early", YEARS, "In years, without the zeros"),
}
_MONTHS = Column("Months apart", AS_GIVEN)
_DENSITY = Unit("Density, per year", Format(2))
_MOST_BANDS = 2
_METHOD = (
    "Lead time runs from detection at an exam to when symptoms would have come. It is conditional on "
    "clinical disease between the first exam and the horizon, and is zero for an interval case (Wu and "
    f"Pérez, equations 6 to 10). {words.INTEGRALS}"
)


def present_lead_time(result: LeadTimeResult) -> Report:
    request, model = result.request, result.model
    summary: list[Block] = [_density_chart(result), _missed_chart(result), _summary(result)]
    sections = [Section("Lead time", tuple(summary))]
    if len(model) > 1:
        entries = [
            ([each.every_months], f"{label}, years" if unit is YEARS else label, unit, getattr(each, key))
            for each in result.schedules
            for key, (label, unit, _) in _QUANTITIES.items()
        ]
        sections.append(Section("Intervals", (interval_table("Intervals", [_MONTHS], entries),)))
    return Report(
        title="Lead time",
        headline=words.with_doubt(_headline(result), model),
        sections=tuple(sections),
        warnings=(*words.model_warnings(model), *_left_out(result)),
        assumptions=(
            "Everyone lives to the horizon and attends every exam. Cases that would surface after the "
            "horizon, or never, are not counted, which shortens the lead times shown.",
            words.PROGRESSION,
            words.EXTRAPOLATION,
        ),
        method=_METHOD,
        references=(words.CHAPTER,),
        inputs=(*words.model_inputs(model), *option_inputs(request)),
        data=(model,),
        key_figures=_key_figures(result),
        proviso="Lead time is time known, not time added to life.",
        basis=words.basis_of([model]),
    )


def _headline(result: LeadTimeResult) -> str:
    request, first = result.request, result.schedules[0]
    return (
        f"With exams {words.every(first.every_months)} from age {words.AGE(request.start)}, a case that "
        f"would surface by {words.AGE(request.horizon)} is found about {YEARS.phrase(first.mean, 'years')} "
        "sooner on average."
    )


def _key_figures(result: LeadTimeResult) -> tuple[KeyFigure, ...]:
    first = result.schedules[0]
    return (
        YEARS.figure("Years sooner, on average", first.mean),
        YEARS.figure("Years sooner, if found early", first.mean_if_detected),
        SHARE.figure("Not found early", first.p_no_early_detection),
    )


def _left_out(result: LeadTimeResult) -> tuple[str, ...]:
    if not result.draws_without_cases:
        return ()
    return (
        f"{result.draws_without_cases:,} of the {len(result.model):,} draws have almost no clinical cases at "
        "these ages and are left out.",
    )


def _density_chart(result: LeadTimeResult) -> Chart:
    longest = max(max(each.long_lead, each.leads[min(8, len(each.leads) - 1)]) for each in result.schedules)
    bands = len(result.schedules) if len(result.schedules) <= _MOST_BANDS else 1
    series: list[Series] = []
    for colour, each in enumerate(result.schedules):
        shown = each.leads <= 1.2 * longest
        name = f"{AS_GIVEN(each.every_months)} months"
        drawn = _DENSITY.curve(name, each.leads[shown], each.density.at(shown), colour % GREY)
        series += drawn if colour < bands else drawn[-1:]
    note = "The area under a curve is the chance of early detection."
    if len(result.model) > 1:
        note += " Bands are 95% intervals." if bands > 1 else " The band is the first curve’s 95% interval."
    return Chart(
        "Lead time of the cases found early",
        YEARS.axis("Lead time, years"),
        _DENSITY.axis(),
        tuple(series),
        note,
    )


def _missed_chart(result: LeadTimeResult) -> Chart:
    bars = []
    for place, each in enumerate(result.schedules):
        chance = [each.p_no_early_detection]
        bars.append(Bars("", [place], SHARE.values(chance), place % GREY, limits=SHARE.error_bars(chance)))
    months = tuple(AS_GIVEN(each.every_months) for each in result.schedules)
    return Chart(
        "Not found early",
        Axis("Months between exams", categories=months),
        SHARE.axis("Share of cases"),
        tuple(bars),
        "Cases that surface between exams gain no time.",
    )


def _summary(result: LeadTimeResult) -> Table:
    columns = [Column(label, unit.format, tip) for label, unit, tip in _QUANTITIES.values()]
    rows = [
        [each.every_months, *(unit.mean(getattr(each, key)) for key, (_, unit, _) in _QUANTITIES.items())]
        for each in result.schedules
    ]
    note = "In years. The mean, standard deviation and median count a case not found early as zero."
    return Table("Lead time", (_MONTHS, *columns), rows, note)
