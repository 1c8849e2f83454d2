"""How well the model matches the counts, and how other families would."""

from collections.abc import Sequence

import numpy as np

from core.natural_history.fitting import FitResult
from core.natural_history.fitting.result import BackgroundCheck, GroupCheck
from core.natural_history.model.families import ONSETS, SENSITIVITIES, SOJOURNS
from core.presentation.charts import Axis, Bars, Chart, Points, Series
from core.presentation.formats import ONE_PLACE, P_VALUE, TWO_PLACES, WHOLE
from core.presentation.report import Cell, Column, Section, Table
from core.programme.tables import PER_PERSON_YEARS

CASE_LABELS = {"screen_detected": "Screen-detected", "interval_cases": "Interval cases"}
BAR_COLOURS = {"screen_detected": 5, "interval_cases": 4}
BAR_WIDTH = 0.36


def fit_check_section(result: FitResult) -> Section:
    check = result.check
    groupings = (("Round", check.by_round), ("Entry age", check.by_age))
    charts = [_chart(along, groups) for along, groups in groupings]
    tables = [_table(along, groups) for along, groups in groupings]
    return Section(
        "Fit check", (*charts, *map(_background_chart, check.backgrounds), _verdict(result), *tables)
    )


def _background_chart(check: BackgroundCheck) -> Chart:
    observed, predicted = (PER_PERSON_YEARS * np.array(each) for each in (check.observed, check.predicted))
    return Chart(
        "Incidence with no screening",
        Axis("Age", WHOLE),
        Axis("Per 100,000 a year", WHOLE, limits=(0, 1.1 * max(*observed, *predicted))),
        (
            Points("Observed", check.ages, observed, 1),
            Points("Predicted", check.ages, predicted, 0, hollow=True),
        ),
        f"{check.name}. The attenders’ risk is fitted as {TWO_PLACES(check.attenders_risk)} times theirs.",
    )


def _verdict(result: FitResult) -> str:
    p_value = result.check.p_value
    if p_value is None:
        return "There are no more counts than parameters, so a close match here shows nothing."
    name = "Posterior predictive check" if result.sampling else "Check by simulation at the estimate"
    finding = (
        "stray further from the model than chance explains" if p_value < 0.05 else "agree with the model"
    )
    return (
        f"{name}: the counts {finding} (p = {P_VALUE(p_value)}). The p-value is the share of simulated "
        "repeats of the trial that stray at least as far. It errs on the model’s side."
    )


def _chart(along: str, groups: Sequence[GroupCheck]) -> Chart:
    series: list[Series] = []
    for colour, (key, label) in enumerate(CASE_LABELS.items()):
        counts = [getattr(group, key) for group in groups]
        places = np.arange(len(groups)) + (colour - 0.5) * BAR_WIDTH
        series.append(Bars(label, places, [each.observed for each in counts], BAR_COLOURS[key], BAR_WIDTH))
        predicted, limits = [each.predicted for each in counts], [each.interval for each in counts]
        series.append(Points("" if colour else "Predicted, 95% range", places, predicted, 0, y_limits=limits))
    x = Axis(along, categories=tuple(group.label for group in groups))
    series.sort(key=lambda each: isinstance(each, Points))
    return Chart(f"Observed and predicted cases by {along.lower()}", x, Axis("Cases", WHOLE), tuple(series))


def _table(along: str, groups: Sequence[GroupCheck]) -> Table:
    columns = [Column(along)]
    rows: list[list[Cell]] = [[group.label] for group in groups]
    for key, label in CASE_LABELS.items():
        columns += [Column(label, WHOLE), Column("Predicted", ONE_PLACE)]
        columns += [Column("95% from", WHOLE), Column("95% to", WHOLE)]
        for row, group in zip(rows, groups, strict=True):
            count = getattr(group, key)
            row += [count.observed, count.predicted, *count.interval]
    return Table(f"Cases by {along.lower()}", tuple(columns), rows)


def comparison_section(result: FitResult) -> Section:
    fits = result.comparison
    least = fits[0].aic
    rows: list[list[Cell]] = [
        [
            SENSITIVITIES[fit.families.sensitivity].label,
            ONSETS[fit.families.onset].label,
            SOJOURNS[fit.families.sojourn].label + (", indolent share" if fit.families.indolent else ""),
            fit.parameters,
            fit.log_likelihood,
            fit.aic,
            None if fit.aic is None or least is None else fit.aic - least,
        ]
        for fit in fits
    ]
    columns = [Column("Sensitivity"), Column("Onset"), Column("Sojourn time"), Column("Parameters", WHOLE)]
    columns += [Column("Log-likelihood", TWO_PLACES), Column("AIC", ONE_PLACE), Column("ΔAIC", ONE_PLACE)]
    if any(fit.reason for fit in fits):
        columns.append(Column("Note"))
        rows = [[*row, fit.reason] for row, fit in zip(rows, fits, strict=True)]
    note = (
        "Each is fitted by maximum likelihood, and the chosen families are in bold. A lower AIC is better. "
        "The data cannot choose between families within 2 of each other, whose projections may still differ."
    )
    chosen = tuple(index for index, fit in enumerate(fits) if fit.families == result.request.families)
    return Section("Families", (Table("Families compared by AIC", tuple(columns), rows, note, chosen),))
