"""Sensitivity, onset and sojourn time as curves, each with its pointwise 95% band."""

import math
from collections.abc import Callable

import numpy as np

from core.natural_history.fitting.quantities import SOJOURN_YEARS, progressive_density, progressive_survival
from core.natural_history.fitting.result import Curves, FittedCurve, Inference
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Model
from core.natural_history.model.families import ONSETS, SENSITIVITIES, SOJOURNS, Family, Onset
from core.numerics import LEVEL, Floats, highest_density_interval

POINTS = 81
SMOOTHED_POINTS = 21
YEARS_SHOWN = (3, 30)


def charted_curves(inference: Inference, trial: Trial) -> Curves:
    ages = trial.table_ages
    longest = np.clip(np.ceil(4 * np.median(inference.model.median_sojourn)), *YEARS_SHOWN)
    years = np.linspace(0, longest, POINTS)[1:]
    return _curves(inference, np.linspace(ages[0], ages[-1], POINTS), years, _smooth_band)


def tabulated_curves(inference: Inference, trial: Trial) -> Curves:
    return _curves(inference, trial.table_ages, np.array(SOJOURN_YEARS), highest_density_interval)


def _smooth_band(values: Floats) -> tuple[Floats, Floats]:
    """Highest-density intervals, with the share left below them smoothed so that the edges are not ragged."""
    below = (values < highest_density_interval(values)[0]).sum(axis=0)
    window = np.hanning(SMOOTHED_POINTS)
    smoothed = np.convolve(np.pad(below, SMOOTHED_POINTS // 2, "edge"), window / window.sum(), "valid")
    first, ordered = smoothed.round().astype(int), np.sort(values, axis=0)
    points = np.arange(len(first))
    return ordered[first, points], ordered[first + math.ceil(LEVEL * len(values)) - 1, points]


def _curves(
    inference: Inference, ages: Floats, years: Floats, band: Callable[[Floats], tuple[Floats, Floats]]
) -> Curves:
    families = inference.model.families
    parts = (
        (Model.sensitivity, ages, SENSITIVITIES[families.sensitivity]),
        (Model.onset_density, ages, ONSETS[families.onset]),
        (progressive_survival, years, SOJOURNS[families.sojourn]),
        (progressive_density, years, SOJOURNS[families.sojourn]),
    )
    curves = []
    for curve, x, family in parts:
        values = curve(inference.model, x)
        if inference.region is None:
            low, high = band(values)
            middle, mean, sd = np.median(values, axis=0), values.mean(axis=0), values.std(axis=0, ddof=1)
            curves.append(FittedCurve(x, middle, low, high, mean, sd))
        else:
            boundary = curve(inference.region, x)
            best = values[0] if _has_estimates(inference, family) else None
            curves.append(FittedCurve(x, best, boundary.min(axis=0), boundary.max(axis=0)))
    return Curves(*curves)


def _has_estimates(inference: Inference, family: Family) -> bool:
    """Very different onset parameters can give one curve at the ages observed, unless those are one age."""
    own = [inference.parameters[each.name] for each in family.parameters if each.name in inference.parameters]
    if isinstance(family, Onset) and inference.summaries["onset_at_mean_age"].identified:
        return all(each.verdict != "one_age" for each in own)
    return all(each.identified for each in own)
