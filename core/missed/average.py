"""The number missed, averaged over families of count models."""

import math
from functools import partial

import numpy as np
from scipy.special import betainc, expit, logsumexp, softmax

from core.missed.estimates import MissedEstimate
from core.missed.families import FAMILIES
from core.numerics import Floats
from core.progress import CheckCancelled

# 98%, leaning upwards: 95% holds too few of the truths that the families only resemble, most of them high.
LEVELS = (0.012, 0.5, 0.992)
EVIDENCE_POWER = 0.5  # The full evidence starves a family that fits a little worse, and may yet be right.
MOST_EVIDENCE = 5000  # People. No family is exactly true, so a larger study must not make one certain.
_SLICES = 1000  # Of the posterior, equally likely: several lie beyond each limit.
_HALVINGS = 11  # Then a line is exact enough. SciPy's root finders take 0.3 s to import.
_NEGLIGIBLE = 1e-10  # A point with less weight is not worth sorting.
_LARGEST_STUDY = 1e6  # Beyond this the chance variation in the number missed is too small to matter.


def average_missed(
    seen: Floats, fewest: float, check_cancelled: CheckCancelled
) -> tuple[MissedEstimate, dict[str, float]]:
    """The posterior median and 98% range from the counts of 1..m positives, and each family's weight.

    `fewest` is the lower limit over every mixture, which no prior may overrule.
    """
    if not seen[1:].any():
        reason = "Nobody was positive more than once, so the counts set no upper limit."
        return MissedEstimate(None, (fewest, math.inf), reason), {}
    found, posteriors = float(seen.sum()), []
    for family in FAMILIES:
        check_cancelled()
        posteriors.append(family.posterior(seen / (1 + found / MOST_EVIDENCE)))
    log_evidence = np.array([logsumexp(each.log_weights) for each in posteriors])
    weights = softmax(EVIDENCE_POWER * log_evidence + np.log([family.prior_weight for family in FAMILIES]))
    log_odds = _equally_likely(
        np.concatenate([each.log_odds for each in posteriors]),
        np.concatenate([w * softmax(each.log_weights) for w, each in zip(weights, posteriors, strict=True)]),
    )
    low, missed, high = map(partial(_quantile, found, log_odds), LEVELS)
    note = ""
    if missed < fewest:
        rise = (found + fewest) / (found + missed)
        low, high = ((found + end) * rise - found for end in (low, high))
        missed, note = fewest, "Raised to the fewest that any mixture allows, since the families give fewer."
    estimate = MissedEstimate(missed, (max(low - 0.5, 0.0), max(high, missed)), note=note)
    return estimate, {family.key: float(each) for family, each in zip(FAMILIES, weights, strict=True)}


def _equally_likely(values: Floats, weights: Floats) -> Floats:
    values, weights = values[weights > _NEGLIGIBLE], weights[weights > _NEGLIGIBLE]
    order = values.argsort()
    below = weights[order].cumsum() - weights[order] / 2
    return np.interp((np.arange(_SLICES) + 0.5) / _SLICES, below, values[order])


def _quantile(found: float, log_odds: Floats, level: float) -> float:
    """Given the odds, the number missed is negative binomial. Its steps are smoothed, each over ±½."""
    size, chances = min(found, _LARGEST_STUDY), expit(-log_odds)

    def excess(position: float) -> float:
        return float(betainc(size, math.expm1(position) + 0.5, chances).mean()) - level

    low, high = 0.0, float(np.logaddexp(0, math.log(size) + log_odds[-1])) + 4
    below, above = excess(low), 1 - level
    if below >= 0:
        return 0.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if (there := excess(middle)) < 0:
            low, below = middle, there
        else:
            high, above = middle, there
    return math.expm1(low + (high - low) * below / (below - above)) * found / size
