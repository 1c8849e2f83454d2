"""The tables of a fit's estimates and priors."""

from collections.abc import Iterator

from core.natural_history.fitting import FitResult
from core.natural_history.fitting.quantities import SUMMARY_LABELS
from core.natural_history.fitting.result import FittedValue
from core.presentation.formats import AS_GIVEN, ONE_PLACE, PERCENT, SIGNIFICANT, TWO_PLACES, Format
from core.presentation.inputs import GIVEN_PERCENT
from core.presentation.report import Block, Cell, Column, Section, Table, Value

PER_THOUSAND = 1000
_SHOWN = {"sensitivity_at_mean_age": PERCENT, "peak_onset_age": ONE_PLACE}
_LIMITS = (Column("Estimate"), Column("95% from"), Column("95% to"))


def estimates_section(result: FitResult) -> Section:
    blocks: list[Block] = [_parameter_table(result)]
    if result.sampling:
        blocks.append(_prior_table(result))
    return Section("Parameters", tuple(blocks))


def _numbers(estimate: FittedValue) -> tuple[float | None, ...]:
    return (estimate.estimate, *(estimate.interval or (None, None)))


def _noted(title: str, columns: tuple[Column, ...], rows: list[tuple[Cell, ...]], note: str) -> Table:
    """Each row ends with its remark. The column is left out when there are none."""
    if any(row[-1] for row in rows):
        return Table(title, (*columns, Column("Note")), rows, note)
    return Table(title, columns, [row[:-1] for row in rows], note)


def summary_cells(key: str, estimate: FittedValue) -> list[Value]:
    """The estimate and its limits."""
    factor, shown = PER_THOUSAND if key == "onset_at_mean_age" else 1, _SHOWN.get(key, TWO_PLACES)
    return [Value(number and number * factor, shown) for number in _numbers(estimate)]


def _summary_rows(result: FitResult) -> Iterator[tuple[Cell, ...]]:
    for key, estimate in result.summaries.items():
        yield SUMMARY_LABELS[key], *summary_cells(key, estimate), estimate.reason
    if result.chance_rising is not None:
        label = "Chance that sensitivity rises with age"
        yield label, Value(result.chance_rising, PERCENT), "", "", ""


def summary_table(result: FitResult) -> Table:
    note = f"The mean entry age is {ONE_PLACE(result.facts.mean_age)}."
    if result.request.indolent:
        note += " Sojourn times are of the progressive cases."
    return _noted("In brief", (Column("Quantity"), *_LIMITS), list(_summary_rows(result)), note)


def _parameter_table(result: FitResult) -> Table:
    rows: list[tuple[Cell, ...]] = []
    # A posterior's shortest interval depends on the scale, so no quantity is given on two.
    in_brief = ("b0",) if result.model.families.sojourn == "weibull" else ("b0", "rho")
    for parameter in (each for each in result.fitted if each.name not in in_brief):
        found, shown = (
            result.parameters[parameter.name],
            PERCENT if parameter.familiar.is_share else SIGNIFICANT,
        )
        estimate = None if found.estimate is None else float(parameter.to_familiar(found.estimate))
        limits = sorted(parameter.to_familiar(found.interval).tolist()) if found.interval else [None, None]
        rows.append(
            (parameter.familiar.label, *(Value(each, shown) for each in (estimate, *limits)), found.reason)
        )
    note = f"The log-likelihood at the estimate, without constants, is {Format(3)(result.log_likelihood)}."
    return _noted("Other parameters", (Column("Parameter"), *_LIMITS), rows, note)


def _prior_table(result: FitResult) -> Table:
    rows = []
    for prior in result.priors:
        shown = GIVEN_PERCENT if prior.is_share else AS_GIVEN
        rows.append((prior.label, Value(prior.low, shown), Value(prior.high, shown)))
    return Table(
        "Priors",
        (Column("Parameter"), *_LIMITS[1:]),
        rows,
        "What was believed before seeing the data. Each prior is normal on a log or log-odds scale.",
    )
