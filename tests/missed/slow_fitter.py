"""An independent, slow fitter: textbook formulas, a dense grid, then Nelder–Mead from its best points."""

from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.special import betaln, expit, gammaln, log_expit, logsumexp

_NODES = np.linspace(-9, 9, 901)
_ODDS = [-22, -17, -13, -10, -8, *np.arange(-6.5, 6, 0.4), 8, 14]
_AXES = {
    "binomial": [_ODDS],
    "beta_binomial": [np.arange(-18, 9, 0.5), np.arange(-6, 10, 0.5)],
    "logit_normal": [np.arange(-8, 5, 0.25), np.arange(-3, 3.1, 0.3)],
    "mixture": [[*np.arange(-7, 7.1, 0.7), 9, 11, 13, 16], _ODDS, _ODDS],
    "log_linear": [np.arange(-20, 20, 1.0), np.arange(-10, 10, 1.0)],
}
MODELS = tuple(_AXES)


def log_probabilities(model, point, tests):
    x = np.arange(tests + 1)
    choose = gammaln(tests + 1) - gammaln(x + 1) - gammaln(tests - x + 1)

    def binomial(odds):
        return choose + x * log_expit(odds) + (tests - x) * log_expit(-odds)

    if model == "binomial":
        return binomial(point[0])
    if model == "beta_binomial":
        a, b = np.exp(np.clip(point, -30, 12))
        return choose + betaln(x + a, tests - x + b) - betaln(a, b)
    if model == "logit_normal":
        sd = np.exp(min(point[1], 3.5))
        odds = point[0] * np.hypot(1.7, sd) + sd * _NODES[:, np.newaxis]
        weights = np.log(np.exp(-(_NODES**2) / 2) @ np.exp(binomial(odds)) + 1e-300)
    elif model == "mixture":
        share = expit(np.clip(point[0], -30, 30))
        return np.logaddexp(np.log(share) + binomial(point[1]), np.log1p(-share) + binomial(point[2]))
    else:
        weights = choose + point[0] * x + point[1] * gammaln(x + 1)
    return weights - np.logaddexp.reduce(weights)


@cache
def _grid(model, tests):
    points = np.array([p for p in product(*_AXES[model]) if model != "mixture" or p[1] <= p[2]])
    return points, np.array([log_probabilities(model, point, tests) for point in points])


def best_log_likelihood(model, counts, tests):
    """Counts one short of tests + 1 are zero-truncated."""
    counts = np.asarray(counts, float)
    points, table = _grid(model, tests)
    cells = slice(-len(counts), None)
    log_likelihoods = (table[:, cells] - logsumexp(table[:, cells], axis=1, keepdims=True)) @ counts

    def loss(point):
        logs = log_probabilities(model, point, tests)[cells]
        return -counts @ (logs - np.logaddexp.reduce(logs))

    regions = [np.ones(len(points), bool)]
    if model == "mixture":
        apart = points[:, 2] - points[:, 1] > 1.5
        regions += [apart & (abs(points[:, 0] - share) < 2) for share in (-4, 0, 4)]
    starts = points[sorted({np.where(region, log_likelihoods, -np.inf).argmax() for region in regions})]
    options = {"xatol": 1e-3, "fatol": 1e-5}
    simplex = np.vstack([np.zeros(points.shape[1]), 0.3 * np.eye(points.shape[1])])
    return -min(
        minimize(
            loss, start, method="Nelder-Mead", options=options | {"initial_simplex": start + simplex}
        ).fun
        for start in starts
    )


def profile_log_likelihood(model, seen, missed):
    constant = gammaln(sum(seen) + missed + 1) - gammaln(missed + 1)
    return constant + best_log_likelihood(model, [missed, *seen], len(seen))


def any_mixture_log_likelihood(seen, missed, floor, rounds=4000):
    """By the EM algorithm on an even grid of chances."""
    counts, chances = np.array([missed, *seen], float), np.linspace(max(floor, 1e-9), 1 - 1e-9, 181)
    table = np.exp([log_probabilities("binomial", [np.log(c / (1 - c))], len(seen)) for c in chances])
    weights = np.full(len(chances), 1 / len(chances))
    for _ in range(rounds):
        weights *= table @ (counts / (weights @ table)) / counts.sum()
    return gammaln(counts.sum() + 1) - gammaln(missed + 1) + counts @ np.log(weights @ table)
