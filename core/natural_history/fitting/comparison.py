"""Compares every combination of families by AIC."""

from dataclasses import replace
from itertools import product

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.findings import age_parameters
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.optimiser import maximise, starting_points
from core.natural_history.fitting.request import FitRequest, fitted_parameters
from core.natural_history.fitting.result import FamilyFit
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Families
from core.natural_history.model.families import ONSETS, SENSITIVITIES, SOJOURNS
from core.phrases import listed
from core.progress import Progress, ProgressMeter, part_of

STARTS, BORROWED_STARTS = 3, 2
Coordinates = dict[str, float]  # By the parameter's name.


def compare_families(
    trial: Trial, request: FitRequest, own_best: Coordinates, own_maximum: float | None, progress: Progress
) -> tuple[FamilyFit, ...]:
    """All with the request's choice about an indolent share, and the request's own with the other."""
    chosen = request.families
    onsets = [key for key, each in ONSETS.items() if each.is_compared or key == chosen.onset]
    rivals = [Families(*keys, chosen.indolent) for keys in product(SENSITIVITIES, onsets, SOJOURNS)]
    rivals.append(replace(chosen, indolent=not chosen.indolent))
    rivals.sort(key=lambda families: len(fitted_parameters(families)))
    maxima: list[Coordinates] = []
    fits = []
    for index, families in enumerate(rivals):
        try:
            likelihood = Likelihood(trial, replace(request.with_families(families), priors=()))
        except InputError as error:
            fits.append(FamilyFit(families, len(fitted_parameters(families)), None, str(error)))
            continue
        count, unidentified = (
            len(likelihood.space),
            age_parameters(likelihood.space.parameters, families, trial),
        )
        share = part_of(progress, index / len(rivals), (index + 1) / len(rivals))
        likelihood.meter = ProgressMeter(share, "Comparing families", 60 * STARTS * count)
        log_likelihood, point = _fit(likelihood, maxima, own_best, np.random.default_rng(request.seed))
        maxima.append(point)
        count = round(likelihood.effective_parameters(np.array([*point.values()])))
        if families == chosen and own_maximum is not None:
            log_likelihood = max(log_likelihood, own_maximum)
        reason = f"One entry age cannot identify {listed(unidentified)}." if unidentified else ""
        fits.append(FamilyFit(families, count, log_likelihood, reason))
    return tuple(sorted(fits, key=lambda fit: np.inf if fit.aic is None else fit.aic))


def _fit(
    likelihood: Likelihood, simpler: list[Coordinates], own_best: Coordinates, rng: np.random.Generator
) -> tuple[float, Coordinates]:
    """Also starts from the chosen families' best, and from that of the simpler ones that these contain."""
    space = likelihood.space
    centre = dict(zip(space.names, space.prior_mean.tolist(), strict=True))
    borrowed = [list((centre | point).values()) for point in simpler if point.keys() <= centre.keys()]
    chosen = [own_best.get(name, value) for name, value in centre.items()]
    starts = np.vstack([starting_points(likelihood, STARTS, rng), chosen, *borrowed[-BORROWED_STARTS:]])
    maxima, _ = maximise(likelihood, starts, 1e-2, 20)
    maxima, _ = maximise(likelihood, maxima[:1], 1e-4, 100)
    return float(likelihood.of_data(maxima[:1])[0]), dict(zip(space.names, maxima[0].tolist(), strict=True))
