"""The sampler's posterior against brute force, on the simulated men: six parameters and 64 cases.

Brute force weighs plain draws of the prior by their likelihood, so it has no chains to get stuck.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from dataclasses import replace

import numpy as np

from core.files import load_example
from core.natural_history.fitting import FitRequest, fit_rounds
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.selection import select_trial

PRIOR_DRAWS, BATCHES = 100_000, 15
SEEDS = 5
LEVELS = np.array([0.025, 0.5, 0.975])
TOLERANCES = np.array([0.008, 0.03, 0.008])
REQUEST = FitRequest("bayes", cohort="men", compare_families=False)


def main() -> None:
    table, rng = load_example("simulated-trial"), np.random.default_rng(1)
    likelihood = Likelihood(select_trial(table, REQUEST), REQUEST)
    space = likelihood.space
    fits = [fit_rounds(table, replace(REQUEST, seed=seed)) for seed in range(SEEDS)]
    quantiles = np.quantile(np.vstack([space.points(fit.model) for fit in fits]), LEVELS, axis=0)
    below, total, squares = np.zeros(quantiles.shape), 0.0, 0.0
    for _ in range(BATCHES):
        points = space.draw_prior(PRIOR_DRAWS, rng)
        weights = np.exp(likelihood.within_limits(points) - fits[0].log_likelihood)
        below += np.tensordot(weights, points[:, np.newaxis] < quantiles, axes=1)
        total, squares = total + weights.sum(), squares + weights @ weights
    shares = below.T / total
    print(
        "| Parameter | "
        + " | ".join(f"Mass below the sampler's {level:.1%} point" for level in LEVELS)
        + " |"
    )
    print("|---|---|---|---|")
    for parameter, row in zip(space.parameters, shares, strict=True):
        print(f"| {parameter.name} | " + " | ".join(f"{share:.1%}" for share in row) + " |")
    print(f"\nEffective size of the brute force: {total**2 / squares:,.0f}")
    print(f"They agree: {'holds' if (np.abs(shares - LEVELS) < TOLERANCES).all() else 'FAILS'}")


if __name__ == "__main__":
    main()
