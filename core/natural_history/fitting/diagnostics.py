"""Rank-normalised split R-hat and effective sample size, after Vehtari and others (2021).

Each function takes one quantity's draws, shaped (chains, steps).
"""

import numpy as np
from scipy.special import ndtri

from core.numerics import Floats

STUCK_R_HAT = 99.0  # Stands for the infinite R-hat of chains that never moved.


def r_hat(draws: Floats) -> float:
    """The worse of the bulk's and, from the distances to the median, the tails'."""
    halves = _split(draws)
    folded = np.abs(halves - np.median(halves))
    return max(_scale_reduction(_normal_scores(halves)), _scale_reduction(_normal_scores(folded)))


def bulk_ess(draws: Floats) -> float:
    return _effective_size(_normal_scores(_split(draws)))


def tail_ess(draws: Floats) -> float:
    """The lesser of the effective sizes for the 5% and the 95% quantile."""
    cuts = np.quantile(draws, [0.05, 0.95])
    return min(_effective_size((_split(draws) <= cut).astype(float)) for cut in cuts)


def _split(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Floats) -> Floats:
    """Ties, which every rejected move makes, share their mean rank."""
    _, which, ties = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (draws.size + 1 / 4)))[which].reshape(draws.shape)


def _variances(chains: Floats) -> tuple[float, float]:
    """Within the chains, and the estimate of the whole that also counts their disagreement."""
    within = float(chains.var(axis=1, ddof=1).mean())
    return within, within * (1 - 1 / chains.shape[1]) + float(chains.mean(axis=1).var(ddof=1))


def _scale_reduction(chains: Floats) -> float:
    within, whole = _variances(chains)
    return float(np.sqrt(whole / within)) if within * STUCK_R_HAT**2 > whole else STUCK_R_HAT


def _effective_size(chains: Floats) -> float:
    within, whole = _variances(chains)
    if whole == 0:
        return 1.0
    steps = chains.shape[1]
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * steps)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[:, :steps].mean(axis=0) / steps
    correlations = 1 - (within - covariances) / whole
    correlations[0] = 1
    # Geyer's rule: sum neighbouring pairs while they are positive, and never let them rise.
    pairs = correlations[: steps // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(chains.size / max(time, 1 / np.log10(chains.size)))
