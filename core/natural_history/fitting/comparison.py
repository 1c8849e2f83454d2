"""Compares every combination of families by AIC."""

from dataclasses import replace
from itertools import product

import numpy as np

from core.errors import InputError
from core.natural_history.families import ONSETS, SENSITIVITIES, SOJOURNS
from core.natural_history.fitting.climb import climb, starting_points
from core.natural_history.fitting.findings import age_parameters, listed
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.pace import Pace
from core.natural_history.fitting.request import FitRequest, fitted_parameters
from core.natural_history.fitting.result import FamilyFit
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Families
from core.progress import Progress, part_of

STARTS = 10


def compare_families(
    trial: Trial, request: FitRequest, own_maximum: float | None, progress: Progress
) -> tuple[FamilyFit, ...]:
    """All with the request's choice about an indolent share, and the request's own with the other."""
    chosen = request.families
    rivals = [Families(*keys, chosen.indolent) for keys in product(SENSITIVITIES, ONSETS, SOJOURNS)]
    rivals.append(replace(chosen, indolent=not chosen.indolent))
    fits = []
    for index, families in enumerate(rivals):
        if families == chosen and own_maximum is not None:
            fits.append(FamilyFit(families, len(fitted_parameters(families)), own_maximum))
        else:
            share = part_of(progress, index / len(rivals), (index + 1) / len(rivals))
            fits.append(_fit(trial, replace(request.with_families(families), priors=()), share))
    for index, fit in enumerate(fits):
        if not fit.reason and (names := age_parameters(fit.families, trial)):
            fits[index] = replace(fit, reason=f"One entry age cannot identify {listed(names)}.")
    return tuple(sorted(fits, key=lambda fit: np.inf if fit.aic is None else fit.aic))


def _fit(trial: Trial, request: FitRequest, progress: Progress) -> FamilyFit:
    count = len(fitted_parameters(request.families))
    try:
        likelihood = Likelihood(trial, request)
    except InputError as error:
        return FamilyFit(request.families, count, None, str(error))
    likelihood.tally = Pace(progress, "Comparing families", 40 * STARTS * count)
    starts = starting_points(likelihood, STARTS, np.random.default_rng(request.seed))
    summits, _ = climb(likelihood, starts, 1e-3, 30)
    _, heights = climb(likelihood, summits[:2], 1e-5, 100)
    return FamilyFit(request.families, count, float(heights[0]))
