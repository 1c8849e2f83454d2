"""The charts of the report on repeated tests."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

from core.missed.count_models import COUNT_MODELS
from core.missed.estimates import Fit, MissedEstimate
from core.missed.regression import Ratio
from core.missed.request import AVERAGE, METHODS
from core.missed.results import CompleteResult, GroupResult, MissedResult
from core.presentation.charts import GREY, Axis, Bars, Chart, Guide, Line, Points, Series
from core.presentation.formats import GIVEN_PERCENT, ONE_PLACE, TWO_PLACES, WHOLE

COLOURS = {
    "ratio_regression": 1,
    **dict(zip((model.key for model in COUNT_MODELS), cycle((6, 2, 3, 4, 5, 7, 0)))),
    "beta_binomial_moments": GREY,
}
_SHORT_NAMES = {
    **METHODS,
    AVERAGE: "Average",
    "ratio_regression": "Regression",
    "ratio_regression_ht": "Regression, H–T",
    "chao": "Chao’s bound",
    "mixture": "Two binomials",
}
_POSITIVES = Axis("Positive tests, x", WHOLE, whole_numbers=True)
_RATIO = Axis("Ratio r(x)", log=True)
_ROOM = 1000.0  # How far beyond the observed ratios a fitted curve is followed.
_MAX_FITS = 4


def ratio_plot(group: GroupResult, result: MissedResult) -> Chart:
    series: list[Series] = []
    if sum(bool(each.observed) for each in result.groups) > 1 and result.pooled_ratios:
        x, y = [r.positives for r in result.pooled_ratios], [r.value for r in result.pooled_ratios]
        series.append(Points("All groups", x, y, GREY, "square", hollow=True))
    series += _curves(group.fits, result.request.curves, group.ratios)
    if fit := group.fits.get("ratio_regression"):
        colour = COLOURS["ratio_regression"]
        series.append(Line("Regression", range(1, len(fit.ratios)), fit.ratios[1:], colour))
        series.append(Line("", [0, 1], fit.ratios[:2], colour, dashed=True))
        series.append(Points("Extended to zero", [0], fit.ratios[:1], colour, "diamond", hollow=True))
    note = "Flat means that everyone has the same chance. The lower the line at zero, the more were missed."
    if group.ratios:
        series.append(_ratio_points(group.ratios))
    else:
        note = "No two neighbouring counts are both above zero, so this group has no ratios."
    return Chart(f"Ratio plot: {group.name}", _POSITIVES, _RATIO, tuple(series), note)


def complete_ratio_plot(complete: CompleteResult, curves: Sequence[str]) -> Chart:
    series = (
        *_curves(complete.fits, [*curves, "ratio_regression"], complete.ratios),
        _ratio_points(complete.ratios),
    )
    note = "The zero count is known here, so the ratio at zero is observed."
    return Chart(f"Ratio plot, complete counts: {complete.name}", _POSITIVES, _RATIO, series, note)


def _ratio_points(ratios: Sequence[Ratio]) -> Points:
    x, y = [each.positives for each in ratios], [each.value for each in ratios]
    return Points("Observed, 95% limits", x, y, y_limits=[each.interval for each in ratios])


def _curves(fits: Mapping[str, Fit], keys: Sequence[str], ratios: Sequence[Ratio]) -> list[Series]:
    """A fit on the boundary has ratios of nearly zero or infinity, which would flatten all else."""
    values = [each.value for each in ratios] or [1.0]
    low, high = min(values) / _ROOM, max(values) * _ROOM
    lines: list[Series] = []
    for key in dict.fromkeys(keys):
        shown = [(x, y) for x, y in enumerate(fits[key].ratios if key in fits else ()) if low <= y <= high]
        if shown:
            x, y = zip(*shown, strict=True)
            lines.append(Line(_SHORT_NAMES[key], x, y, COLOURS[key], thin=key != "ratio_regression"))
    return lines


def forest_plot(group: GroupResult) -> Chart | None:
    if group.verdict is None:
        return None
    verdict = group.verdict
    rows = {key: each for key, each in group.estimates.items() if each.missed is not None or each.interval}
    names = [_SHORT_NAMES[key] for key in rows]
    axis = _missed_axis(group, list(rows.values()))
    least, most = axis.limits or (0.0, math.inf)
    low, high = (min(max(end, least), most) for end in verdict.uncapped)
    series: list[Series] = [Guide("Plausible range", "x", low, high, colour=5)]
    if group.known_zero is not None:
        series.append(Guide("Known number", "x", max(group.known_zero, least), colour=2))
    backing = verdict.supported
    kinds = (
        ("Headline", [verdict.lead], 1, False),
        ("In the average", backing, 0, False),
        ("Other", [key for key in rows if key != verdict.lead and key not in backing], GREY, True),
    )
    for name, keys, colour, hollow in kinds:
        placed = [(row, each) for row, (key, each) in enumerate(rows.items()) if key in keys]
        finite = [(row, each) for row, each in placed if each.missed is not None]
        if finite:
            x = [max(each.missed or 0.0, least) for _, each in finite]
            limits = [each.interval or (at, at) for (_, each), at in zip(finite, x, strict=True)]
            limits = [(max(start, least), max(end, least)) for start, end in limits]
            series.append(Points(name, x, [row for row, _ in finite], colour, hollow=hollow, x_limits=limits))
        for row, each in placed:
            if each.missed is None and each.interval:
                series.append(Line("", [max(each.interval[0], least), most], [row, row], colour, dashed=True))
    if group.implied_missed is not None:
        at = max(group.implied_missed, least)
        series.append(Points("", [at], [len(names)], GREY, "triangle"))
        names.append("Assumed sensitivity")
    note = "Each 95% interval holds only if its model does."
    if any(each.missed is None for each in rows.values()):
        note += " A dashed line has no finite estimate."
    return Chart(
        f"Every estimate: {group.name}", axis, Axis("", categories=tuple(names)), tuple(series), note
    )


def _missed_axis(group: GroupResult, estimates: Sequence[MissedEstimate]) -> Axis:
    """Linear, unless one far limit would crowd the estimates into a corner."""
    points = sorted(each.missed for each in estimates if each.missed is not None)
    ends = [end for each in estimates for end in each.interval or ()]
    shown = [*points, *ends, *(group.plausible or ()), group.known_zero or 0, group.implied_missed or 0]
    top = max(1.0, *(each for each in shown if math.isfinite(each)))
    middle = points[len(points) // 2] if points else top
    if top <= 15 * max(middle, 1.0):
        return Axis("People missed", ONE_PLACE if top < 10 else WHOLE, limits=(0.0, top * 1.08))
    return Axis(
        "People missed", log=True, limits=(max(min(shown[: len(points) + len(ends)]), 0.2) / 2, top * 2)
    )


def fit_charts(
    name: str, counts: Sequence[float], fits: Mapping[str, Fit], first: int
) -> tuple[Chart, Chart]:
    """Observed against fitted counts, and the residuals, of the regression and the best models."""
    ranked = sorted((key for key in fits if key != "ratio_regression"), key=lambda key: fits[key].aic)
    keys = [key for key in ("ratio_regression", *ranked) if key in fits][:_MAX_FITS]
    x = range(first, first + len(counts))
    log = max(counts) > 100 * max(1.0, min(counts)) and min(counts) > 0
    observed: Series = Points("Observed", x, counts) if log else Bars("Observed", x, counts, GREY)
    lines = (Line(_SHORT_NAMES[key], x, fits[key].expected, COLOURS[key]) for key in keys)
    residuals = (Line(_SHORT_NAMES[key], x, fits[key].residuals, COLOURS[key]) for key in keys)
    people = Axis("People", log=log, limits=(min(counts) / 3, max(counts) * 3) if log else None)
    return (
        Chart(
            f"Observed and fitted: {name}",
            _POSITIVES,
            people,
            (observed, *lines),
            "The regression and the best-fitting models. The tables hold them all.",
        ),
        Chart(
            f"Residuals: {name}",
            _POSITIVES,
            Axis("Pearson residual", TWO_PLACES),
            (Guide("", "y", -2, 2), *residuals),
            "A model that fits keeps nearly all its residuals in the shaded strip.",
        ),
    )


def floor_chart(group: GroupResult) -> Chart | None:
    if group.any_mixture is None:
        return None
    limits = [(each.floor, each.upper) for each in group.any_mixture.limits if each.upper is not None]
    if not limits:
        return None
    x, y = zip(*limits, strict=True)
    series: list[Series] = [
        Line("", x, y),
        Points("Most missed", x, y, labels=[WHOLE(each) for each in y], annotate=True),
    ]
    if group.headline is not None and group.plausible:
        series.insert(0, Guide("Plausible range", "y", *group.plausible, colour=5))
        series.append(Guide("Estimate", "y", group.headline, colour=1))
    return Chart(
        f"If some cases are nearly undetectable: {group.name}",
        Axis("Lowest chance that one test finds a case", GIVEN_PERCENT, log=True),
        Axis("People missed", WHOLE),
        tuple(series),
        "The most that can have been missed if no case is harder to find than this. The range allows for a "
        "few that are.",
    )
