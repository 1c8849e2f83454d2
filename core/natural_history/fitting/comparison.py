"""Compares every combination of families by AIC."""

from dataclasses import replace
from itertools import product

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.climb import climb, starting_points
from core.natural_history.fitting.findings import age_parameters
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.pace import Pace
from core.natural_history.fitting.request import FitRequest, fitted_parameters
from core.natural_history.fitting.result import FamilyFit
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Families
from core.natural_history.model.families import ONSETS, SENSITIVITIES, SOJOURNS
from core.phrases import listed
from core.progress import Progress, part_of

STARTS, BORROWED_STARTS = 8, 4
Summit = dict[str, float]
"""Each parameter's coordinate, by name."""


def compare_families(
    trial: Trial, request: FitRequest, own_maximum: float | None, progress: Progress
) -> tuple[FamilyFit, ...]:
    """All with the request's choice about an indolent share, and the request's own with the other."""
    chosen = request.families
    rivals = [Families(*keys, chosen.indolent) for keys in product(SENSITIVITIES, ONSETS, SOJOURNS)]
    rivals.append(replace(chosen, indolent=not chosen.indolent))
    rivals.sort(key=lambda families: len(fitted_parameters(families)))
    summits: list[Summit] = []
    fits = []
    for index, families in enumerate(rivals):
        count, unidentified = len(fitted_parameters(families)), age_parameters(families, trial)
        try:
            likelihood = Likelihood(trial, replace(request.with_families(families), priors=()))
        except InputError as error:
            fits.append(FamilyFit(families, count, None, str(error)))
            continue
        share = part_of(progress, index / len(rivals), (index + 1) / len(rivals))
        likelihood.tally = Pace(share, "Comparing families", 30 * STARTS * count)
        height, summit = _maximise(likelihood, summits, np.random.default_rng(request.seed))
        summits.append(summit)
        if families == chosen and own_maximum is not None:
            height = max(height, own_maximum)
        reason = f"One entry age cannot identify {listed(unidentified)}." if unidentified else ""
        fits.append(FamilyFit(families, count, height, reason))
    return tuple(sorted(fits, key=lambda fit: np.inf if fit.aic is None else fit.aic))


def _maximise(
    likelihood: Likelihood, simpler: list[Summit], rng: np.random.Generator
) -> tuple[float, Summit]:
    """Also starts from the summits of the simpler families that these contain."""
    space = likelihood.space
    names = [parameter.name for parameter in space.parameters]
    centre = dict(zip(names, space.prior_mean.tolist(), strict=True))
    borrowed = [list((centre | summit).values()) for summit in simpler if summit.keys() <= centre.keys()]
    starts = np.vstack([starting_points(likelihood, STARTS, rng), *borrowed[-BORROWED_STARTS:]])
    summits, _ = climb(likelihood, starts, 1e-3, 30)
    summits, heights = climb(likelihood, summits[:2], 1e-5, 100)
    return float(heights[0]), dict(zip(names, summits[0].tolist(), strict=True))
