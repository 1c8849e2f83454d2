"""The ratio plot, the regression through it, and Chao's lower bound."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.missed.estimates import Fit, MissedEstimate, judge_fit, widened_to
from core.missed.likelihood import MAX_MISSED_PER_FOUND, TINY, log_choose, normalised
from core.missed.request import MissedRequest
from core.numerics import TAILS, Z_95, Floats, Interval
from core.progress import CheckCancelled

KEYS = ("ratio_regression", "ratio_regression_ht")
NO_FINITE_ESTIMATE = "No finite estimate: it implies over a million missed for each one found."
_NONE_POSITIVE_ONCE = "It scales up those positive once, and there are none."
_SAMPLES_AT_ONCE = 2000  # Bounds the memory, and the wait for Cancel.


@dataclass(frozen=True)
class Ratio:
    """r_x = (x+1)/(m−x) · f_{x+1}/f_x, with 95% limits."""

    positives: int
    value: float
    interval: Interval


def observed_ratios(counts: Floats) -> tuple[Ratio, ...]:
    """The ratios of the neighbours in f_0..f_m that are both above zero."""
    tests, ratios = len(counts) - 1, []
    for x in range(tests):
        if counts[x] > 0 and counts[x + 1] > 0:
            value = float((x + 1) / (tests - x) * counts[x + 1] / counts[x])
            margin = math.exp(Z_95 * math.sqrt(1 / counts[x] + 1 / counts[x + 1]))
            ratios.append(Ratio(x, value, (value / margin, value * margin)))
    return tuple(ratios)


def fit_regression(counts: Floats, request: MissedRequest, *, truncated: bool) -> Fit | str:
    """The fit to f_0..f_m, where a truncated f_0 is zero, or the reason why there is none."""
    coefficients, identified = _least_squares(counts[np.newaxis], request)
    if not identified[0]:
        pairs, needed = len(observed_ratios(counts)), coefficients.shape[1]
        if pairs >= needed:
            return "Not identifiable: at this power the term is the same as the constant."
        needs = "two ratios" if needed == 2 else "one ratio"
        return f"Not identifiable: it needs {needs} of neighbouring counts above zero, and has {pairs}."
    log_weights = _log_weights(coefficients, len(counts) - 1, request)[0]
    parameters = dict(zip("αβ", coefficients[0], strict=False))
    return judge_fit(counts[1:] if truncated else counts, log_weights, parameters)


def regression_estimates(
    seen: Floats, request: MissedRequest, check_cancelled: CheckCancelled
) -> tuple[dict[str, MissedEstimate], Fit | None]:
    """Both predictions of the zero count, from the counts of 1..m positives."""
    counts = np.concatenate([[0.0], seen])
    fit = fit_regression(counts, request, truncated=True)
    if isinstance(fit, str):
        return dict.fromkeys(KEYS, MissedEstimate(None, reason=fit)), None
    dropped = len(seen) - 1 - len(observed_ratios(counts))
    note = f"Dropped {dropped} of {len(seen) - 1} pairs, for a zero count." if dropped else ""
    estimates = {}
    for key, predicted in _predictions(counts[np.newaxis], request).items():
        missed = float(predicted[0])
        if key == "ratio_regression" and not seen[0]:
            estimates[key] = MissedEstimate(None, reason=_NONE_POSITIVE_ONCE)
        elif missed > MAX_MISSED_PER_FOUND * seen.sum():
            estimates[key] = MissedEstimate(None, reason=NO_FINITE_ESTIMATE)
        else:
            estimate = _bootstrap(key, missed, seen, request, check_cancelled)
            estimates[key] = replace(estimate, note=f"{note} {estimate.note}".strip())
    return estimates, fit


def chao_bound(seen: Floats) -> MissedEstimate:
    """With the variance and the log-transformed interval that go with it."""
    once, twice, factor = float(seen[0]), float(seen[1]), (len(seen) - 1) / len(seen)
    if twice:
        ratio, note = once / twice, ""
        missed = factor * once * ratio / 2
        variance = missed + factor**2 * twice * (ratio**3 + ratio**4 / 4)
    else:
        note = "Bias-corrected form, as nobody was positive twice."
        missed = factor * once * max(once - 1, 0) / 2
        total = float(seen.sum()) + missed
        variance = missed + factor**2 * (once * (2 * once - 1) ** 2 - once**4 / total) / 4
    if not missed:
        return MissedEstimate(0.0, note=f"{note} A bound of zero says nothing, and has no interval.".strip())
    margin = math.exp(Z_95 * math.sqrt(math.log1p(variance / missed**2)))
    return MissedEstimate(missed, (missed / margin, missed * margin), note=note)


def _design(tests: int, request: MissedRequest) -> Floats:
    x = np.arange(float(tests))
    terms = {"log": [np.log1p(x)], "linear": [x], "power": [(x + 1) ** request.power], "constant": []}
    return np.array([np.ones(tests), *terms[request.terms]])


def _least_squares(counts: Floats, request: MissedRequest) -> tuple[Floats, np.ndarray]:
    """Coefficients for each row of f_0..f_m, and whether its design has full rank."""
    tests = counts.shape[1] - 1
    design = _design(tests, request)
    usable = (counts[:, :-1] > 0) & (counts[:, 1:] > 0)
    safe = np.where(counts > 0, counts, 1.0)
    log_ratios = np.diff(np.log(safe) - log_choose(tests), axis=1)
    columns = np.stack(np.broadcast_arrays(log_ratios, *design)) * usable
    behind = safe[:, :-1].copy()
    if request.full_covariance:
        # Neighbours share a count, with covariance −1/f. This recurrence is its Cholesky factor.
        for x in range(1, tests):
            carried = behind[:, x - 1] * usable[:, x - 1]
            behind[:, x] += carried
            columns[:, :, x] += columns[:, :, x - 1] * carried / behind[:, x]
    response, constant, *others = columns * np.sqrt(usable / (1 / behind + 1 / safe[:, 1:]))

    def along(column: Floats, direction: Floats) -> Floats:
        return (column * direction).sum(axis=1) / np.maximum((direction**2).sum(axis=1), TINY)

    identified, level = usable.sum(axis=1) >= len(design), along(response, constant)
    if not others:
        return level[:, np.newaxis], identified
    centre = along(others[0], constant)
    centred = others[0] - centre[:, np.newaxis] * constant
    slope = along(response - level[:, np.newaxis] * constant, centred)
    return np.stack([level - slope * centre, slope], axis=1), identified & (np.ptp(design[1]) > 1e-9)


def _log_weights(coefficients: Floats, tests: int, request: MissedRequest) -> Floats:
    log_ratios = coefficients @ _design(tests, request)
    return log_choose(tests) + np.pad(log_ratios.cumsum(axis=1), ((0, 0), (1, 0)))


def _predictions(counts: Floats, request: MissedRequest) -> dict[str, Floats]:
    """The zero count for each row; NaN where the regression is not identifiable."""
    coefficients, identified = _least_squares(counts, request)
    log_weights = _log_weights(coefficients, counts.shape[1] - 1, request)
    per_single = -log_weights[:, 1]
    per_found = per_single + normalised(log_weights[:, 1:])[:, 0]
    predicted = (
        counts[:, 1] * np.exp(np.minimum(per_single, 200)),
        counts.sum(axis=1) * np.exp(np.minimum(per_found, 200)),
    )
    return {key: np.where(identified, each, np.nan) for key, each in zip(KEYS, predicted, strict=True)}


def _bootstrap(
    key: str, missed: float, seen: Floats, request: MissedRequest, check_cancelled: CheckCancelled
) -> MissedEstimate:
    """Percentiles of the estimated total over multinomial samples of (f̂_0, f_1..f_m), less those seen."""
    if not request.bootstrap:
        return MissedEstimate(missed)
    generator, observed = np.random.default_rng(request.seed), float(seen.sum())
    people = min(round(observed + missed), 2**53)
    parts = []
    for done in range(0, request.bootstrap, _SAMPLES_AT_ONCE):
        check_cancelled()
        found = generator.binomial(people, observed / people, min(_SAMPLES_AT_ONCE, request.bootstrap - done))
        samples = np.pad(generator.multinomial(found, seen / observed), ((0, 0), (1, 0))).astype(float)
        parts.append(found + _predictions(samples, request)[key])
    totals = np.concatenate(parts)
    totals = totals[~np.isnan(totals)]
    failed = 1 - len(totals) / request.bootstrap
    if failed > 0.5:
        return MissedEstimate(missed, note="No interval: most bootstrap samples could not be fitted.")
    low, high = np.maximum(np.quantile(totals, TAILS) - observed, 0)
    note = f"{failed:.0%} of the bootstrap samples could not be fitted." if failed >= 0.01 else ""
    upper = math.inf if high > MAX_MISSED_PER_FOUND * observed else high
    return MissedEstimate(missed, widened_to(missed, low, upper), note=note)
