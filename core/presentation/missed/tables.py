"""The tables of the report on repeated tests."""

from collections.abc import Mapping, Sequence

from core.missed.estimates import Fit
from core.missed.families import FAMILIES
from core.missed.repeated_tests import EVERYONE
from core.missed.request import METHODS
from core.missed.results import GroupResult, MissedResult, Share, aic_above_best
from core.missed.verdict import REMAINDER
from core.numerics import Interval
from core.presentation.formats import (
    AS_GIVEN,
    ONE_PLACE,
    P_VALUE,
    PERCENT,
    PRECISE_PERCENT,
    TWO_PLACES,
    WHOLE,
    Format,
)
from core.presentation.report import Cell, Column, Table, Value

_GROUP, _METHOD, _POSITIVES = Column("Group"), Column("Method"), Column("Positives", WHOLE)
_COEFFICIENT, _WEIGHT = Format(5), Format(0, percent=True)
_HEADINGS = {
    **METHODS,
    "ratio_regression": "Regression",
    "mixture": "Two binomials",
    "zero_class": "Zero class",
}
_HEADINGS["beta_binomial_moments"] = "By moments"


def ends(interval: Interval | None) -> tuple[Cell, Cell]:
    return interval or (None, None)


def limit_columns(shown: Format, tip: str = "") -> tuple[Column, Column]:
    return Column("Low", shown, tip), Column("High", shown, tip)


def summary(result: MissedResult) -> Table:
    rows: list[list[Cell]] = []
    for group in result.groups:
        name, is_case = group.name, group.name in result.diseased.names
        # With no total, the counts of people without the disease say next to nothing about the rest of them.
        never = [group.headline, *ends(group.plausible)] if is_case or result.screened else [None] * 3
        total = None if never[0] is None else group.found + (group.headline or 0.0)
        rows.append([name, "yes: these were missed" if is_case else "no", group.found, *never, total])
    if result.unlisted:
        rows.append(["Everyone else", "no", 0, result.unlisted, None, None, result.unlisted])
    limits = limit_columns(WHOLE, "The plausible range")
    columns = [_GROUP, Column("Disease"), Column("Positive", WHOLE), Column("Never positive", WHOLE), *limits]
    columns.append(Column("Total", WHOLE))
    note = "Low and High are the plausible range."
    if result.screened:
        columns.append(Column("Prevalence", PRECISE_PERCENT))
        rows = [[*row, row[-1] / result.screened if isinstance(row[-1], float) else None] for row in rows]
        rest = [each.name for each in result.groups if each.verdict and each.verdict.lead == REMAINDER]
        note += "".join(
            f" “{name}” takes the rest of the {WHOLE(result.screened)} screened." for name in rest
        )
    else:
        note += " Prevalence needs the total, over all groups, who were negative every time."
    if result.request.lost:
        note += " Positive includes each group’s share of those lost to follow-up."
    marked = tuple(row for row, group in enumerate(result.groups) if group.name in result.diseased.names)
    return Table("Everyone screened", tuple(columns), rows, note, marked)


def derived(result: MissedResult) -> Table:
    def cells(share: Share | None) -> list[Cell]:
        return [share.estimate, *share.range] if share else [None] * 3

    tip = "Its sensitivity in a group with the disease, and its false alarms in any other"
    columns = [_GROUP, Column("Ever positive", PERCENT, tip), *limit_columns(PERCENT)]
    groups = result.groups if result.screened else result.cases
    rows: list[list[Cell]] = [[group.name, *cells(group.kit_sensitivity)] for group in groups]
    if result.screened:
        columns += [Column("Prevalence", PRECISE_PERCENT), *limit_columns(PRECISE_PERCENT)]
        rows = [[*row, *cells(group.prevalence)] for row, group in zip(rows, groups, strict=True)]
    return Table(
        "Sensitivity and prevalence", tuple(columns), rows, "The limits follow from the plausible range."
    )


def weights(groups: Sequence[GroupResult]) -> Table | None:
    rows: list[list[Cell]] = [
        [group.name, *(group.verdict.weights[family.key] for family in FAMILIES)]
        for group in groups
        if group.verdict and group.verdict.weights
    ]
    columns = (_GROUP, *(Column(family.label, _WEIGHT) for family in FAMILIES))
    return Table("Each model’s weight in the average", columns, rows) if rows else None


def implied(result: MissedResult) -> Table | None:
    if result.request.assumed_sensitivity is None:
        return None
    return Table(
        f"Missed if each test has a sensitivity of {PERCENT(result.request.assumed_sensitivity)}",
        (_GROUP, Column("Found", WHOLE), Column("Missed", TWO_PLACES)),
        [[group.name, group.found, group.implied_missed] for group in result.cases],
        "This takes a person’s tests to be independent, and everyone’s chance to be the same.",
    )


def group_sum(result: MissedResult) -> Table | None:
    total = result.group_sum
    if total is None:
        return None
    sums: dict[str, float] = {"Known total": total.known}
    sums |= {"Plausible ranges, low": total.plausible[0], "Plausible ranges, high": total.plausible[1]}
    sums |= {METHODS[key]: each for key, each in total.by_method.items()}
    return Table(
        "The groups’ sum against the known total",
        (Column("Sum of"), Column("Negative every time", WHOLE)),
        list(sums.items()),
        "Each group is estimated alone here. People who almost never test positive make these sums fall "
        "short.",
        marked=(0,),
    )


def estimates(groups: Sequence[GroupResult]) -> Table:
    rows: list[list[Cell]] = []
    marked = []
    for group in groups:
        for key, each in group.estimates.items():
            if group.verdict and key == group.verdict.lead:
                marked.append(len(rows))
            total = None if each.missed is None else group.found + each.missed
            remark = " ".join(filter(None, [each.reason, each.note]))
            rows.append([group.name, METHODS[key], each.missed, *ends(each.interval), total, remark])
    limits = limit_columns(ONE_PLACE, "95% interval, if the model holds")
    columns = (
        _GROUP,
        _METHOD,
        Column("Never positive", TWO_PLACES),
        *limits,
        Column("Total", ONE_PLACE),
        Column("Note"),
    )
    note = (
        "The average has its plausible range. Each other 95% interval holds only if its model does. Chao’s "
        "is an interval for a lower bound."
    )
    return Table("Every estimate, from each group’s own counts", columns, rows, note, tuple(marked))


def ratios(result: MissedResult) -> Table:
    keys = ["ratio_regression", *dict.fromkeys(result.request.curves)]
    rows: list[list[Cell]] = []
    sets = [(group.name, group.ratios, group.fits) for group in result.groups if group.observed]
    if len(sets) > 1 or result.pooled:
        sets.append((EVERYONE, result.pooled_ratios, result.pooled.fits if result.pooled else {}))
    for name, observed, fits in sets:
        seen: dict[int, list[Cell]] = {each.positives: [each.value, *each.interval] for each in observed}
        for x in range(result.table.tests):
            fitted = [fits[key].ratios[x] if key in fits else None for key in keys]
            rows.append([name, x, *seen.get(x, [None] * 3), *fitted])
    columns = (_GROUP, Column("x", WHOLE), Column("Ratio"), Column("Low"), Column("High"))
    note = "r(x) = (x + 1)/(m − x) × f(x + 1)/f(x), with 95% limits, and its fitted values."
    return Table("Ratios", (*columns, *(Column(_HEADINGS[key]) for key in keys)), rows, note)


def coefficients(result: MissedResult) -> Table:
    rows: list[list[Cell]] = []
    for group in result.groups:
        fit = group.fits.get("ratio_regression")
        values = fit.parameters if fit else {}
        predictions = [group.estimates[key].missed for key in ("ratio_regression", "ratio_regression_ht")]
        rows.append([group.name, values.get("α"), values.get("β"), len(group.ratios), *predictions])
    columns = (
        _GROUP,
        Column("Intercept α", _COEFFICIENT),
        Column("Slope β", _COEFFICIENT),
        Column("Ratios used", WHOLE),
        Column("From those positive once", TWO_PLACES),
        Column("Horvitz–Thompson", TWO_PLACES),
    )
    return Table("Ratio regression", columns, rows)


Fitted = tuple[str, Sequence[float], Mapping[str, Fit]]
"""A name, its counts and the fits to them."""


def comparison(title: str, sets: Sequence[Fitted], note: str = "") -> Table:
    rows: list[list[Cell]] = []
    marked = []
    for name, _, fits in sets:
        for key, above in aic_above_best(fits).items():
            fit = fits[key]
            if not above:
                marked.append(len(rows))
            numbers = [fit.aic, above, fit.chi_square, fit.degrees_of_freedom, fit.p_value]
            rows.append([name, METHODS[key], *numbers])
    columns = (
        _GROUP,
        _METHOD,
        Column("AIC", ONE_PLACE, "Lower is better"),
        Column("Above best", ONE_PLACE, "Within a few, the data hardly choose"),
        Column("χ²", TWO_PLACES, "Pearson’s, over every cell"),
        Column("df", WHOLE, "Degrees of freedom"),
        Column("p-value", P_VALUE, "Small means that the model does not fit"),
    )
    caveat = "A small p-value rejects the model; it is too small where fitted counts are below about 5."
    return Table(title, columns, rows, f"{caveat} {note}".strip(), tuple(marked))


def by_cell(title: str, sets: Sequence[Fitted], first: int, *, residuals: bool = False) -> Table:
    """Fitted counts or Pearson residuals, with a column for each method."""
    keys = [key for key in METHODS if any(key in fits for _, _, fits in sets)]
    rows: list[list[Cell]] = []
    for name, counts, fits in sets:
        values = {key: fit.residuals if residuals else fit.expected for key, fit in fits.items()}
        for cell, count in enumerate(counts):
            fitted = [values[key][cell] if key in values else None for key in keys]
            rows.append(
                [name, first + cell, Value(count, WHOLE if count == int(count) else ONE_PLACE), *fitted]
            )
    methods = (Column(_HEADINGS[key], TWO_PLACES if residuals else ONE_PLACE) for key in keys)
    return Table(title, (_GROUP, _POSITIVES, Column("Observed"), *methods), rows)


def parameters(title: str, sets: Sequence[Fitted]) -> Table:
    rows = [
        (name, METHODS[key], parameter, value)
        for name, _, fits in sets
        for key, fit in fits.items()
        for parameter, value in fit.parameters.items()
    ]
    return Table(title, (_GROUP, _METHOD, Column("Parameter"), Column("Estimate")), rows)


def floors(groups: Sequence[GroupResult]) -> Table:
    rows: list[list[Cell]] = []
    for group in groups:
        if group.any_mixture is None:
            continue
        for limit in reversed(group.any_mixture.limits):
            remark = "The counts rule this floor out." if limit.upper is None else ""
            rows.append([group.name, limit.floor, group.any_mixture.lower, limit.upper, remark])
    columns = (_GROUP, Column("Floor", AS_GIVEN), *limit_columns(ONE_PLACE), Column("Note"))
    note = "95% limits of the number missed. With no floor there is no upper limit."
    return Table("Limits over any mixture", columns, rows, note)


def validation(groups: Sequence[GroupResult]) -> Table:
    verdicts = {True: "yes", False: "no", None: None}
    rows: list[list[Cell]] = []
    marked = []
    for group in groups:
        known = group.known_zero or 0
        marked.append(len(rows))
        tried = [(METHODS[key], e.missed, e.interval, e.holds(known)) for key, e in group.estimates.items()]
        for name, missed, interval, holds in tried:
            error = None if missed is None else missed - known
            rows.append([group.name, name, known, missed, error, *ends(interval), verdicts[holds]])
    numbers = (Column("Known", WHOLE), Column("Estimate", TWO_PLACES), Column("Error", ONE_PLACE))
    columns = (_GROUP, _METHOD, *numbers, *limit_columns(ONE_PLACE), Column("Holds it"))
    note = "The known number was hidden from every method. The nearest here need not be the best elsewhere."
    return Table("How near each method comes", columns, rows, note, tuple(marked))
