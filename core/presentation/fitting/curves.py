"""Charts and tables of sensitivity, onset and sojourn time."""

from core.natural_history.fitting import FitResult
from core.natural_history.fitting.result import FittedCurve
from core.presentation.charts import Axis, Band, Chart, Guide, Line, Series
from core.presentation.fitting.estimates import PER_THOUSAND
from core.presentation.formats import AS_GIVEN, WHOLE, Format
from core.presentation.report import Cell, Column, Section, Table

AGE = Axis("Age, years", WHOLE)
YEARS = Axis("Years since onset", Format(1))
SHARE = Format(0, percent=True)
FIXED_PERCENT = Format(1, percent=True)
RATE = Format(3)
ONSET_LABEL = "Onsets per 1,000 people a year"


def curve_charts(result: FitResult) -> list[Chart]:
    curves, peak = result.curves, result.summaries.get("peak_onset_age")
    guides: list[Series] = []
    if (
        peak
        and peak.identified
        and peak.estimate
        and curves.onset.x[0] <= peak.estimate <= curves.onset.x[-1]
    ):
        guides.append(Guide(f"Peak at {WHOLE(peak.estimate)}", "x", peak.estimate))
    progressive = "Progressive cases only." if result.request.indolent else ""

    def chart(
        title: str, x: Axis, y: Axis, curve: FittedCurve, colour: int, factor: int = 1, note: str = ""
    ) -> Chart:
        series: list[Series] = [Band("95% band", curve.x, curve.low * factor, curve.high * factor, colour)]
        if curve.middle is None:
            note = f"No best curve is drawn, because the data cannot identify its parameters. {note}".strip()
        else:
            series.append(Line("Estimate", curve.x, curve.middle * factor, colour))
        return Chart(title, x, y, (*series, *(guides if curve is curves.onset else ())), note)

    found, still = Axis("Sensitivity", SHARE, limits=(0, 1)), Axis("Still preclinical", SHARE, limits=(0, 1))
    charts = [
        chart("Sensitivity by age", AGE, found, curves.sensitivity, 0),
        chart(
            "How long disease stays preclinical", YEARS, still, curves.sojourn_survival, 2, note=progressive
        ),
        chart(
            "Onset of preclinical disease by age",
            AGE,
            Axis(ONSET_LABEL, Format(2)),
            curves.onset,
            1,
            PER_THOUSAND,
        ),
    ]
    if result.sampling:  # a profile band is found for the survival curve only
        density = Axis("Density, per year", Format(2))
        charts.append(
            chart("Distribution of sojourn time", YEARS, density, curves.sojourn_density, 2, note=progressive)
        )
    return charts


def by_age_section(result: FitResult) -> Section:
    curves = result.tabulated
    youngest, oldest = result.facts.ages
    covered = f"The data cover ages {WHOLE(youngest)} to {WHOLE(oldest)}."
    chapter = " With the next table, this is Tables 2 and 3 of Wu and Pérez." if result.sampling else ""
    return Section(
        "By age",
        (
            _table(
                "Sensitivity at each age", "Age", curves.sensitivity, FIXED_PERCENT, note=covered + chapter
            ),
            _table(ONSET_LABEL, "Age", curves.onset, RATE, PER_THOUSAND),
            _table("Share still preclinical", YEARS.label, curves.sojourn_survival, FIXED_PERCENT),
        ),
    )


def _table(
    title: str, along: str, curve: FittedCurve, shown: Format, factor: int = 1, note: str = ""
) -> Table:
    columns = {"Estimate": curve.middle}
    if curve.mean is not None:
        columns = {"Median": curve.middle, "Mean": curve.mean, "SD": curve.sd}
    columns |= {"95% from": curve.low, "95% to": curve.high}
    rows: list[list[Cell]] = [
        [x, *(None if values is None else float(values[index] * factor) for values in columns.values())]
        for index, x in enumerate(curve.x.tolist())
    ]
    return Table(title, (Column(along, AS_GIVEN), *(Column(label, shown) for label in columns)), rows, note)
