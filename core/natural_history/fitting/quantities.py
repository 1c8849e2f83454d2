"""The numbers that a fit reports besides its parameters, each as a function of a model's draws."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Model
from core.natural_history.model.families import LOG, LOGIT, ONSETS, SOJOURNS, Scale
from core.numerics import Floats, Interval

SUMMARY_LABELS = {
    "sensitivity_at_mean_age": "Sensitivity at the mean entry age",
    "median_sojourn": "Median sojourn time, years",
    "mean_sojourn": "Mean sojourn time, years",
    "onset_at_mean_age": "Onsets per 1,000 a year at the mean entry age",
    "peak_onset_age": "Age of peak onset",
}
SOJOURN_YEARS = (0.5, 1.0, 2.0, 5.0, 10.0)


@dataclass(frozen=True)
class Quantity:
    """A value beyond `ends` is as good as the least or the greatest that `scale` allows."""

    of: Callable[[Model], Floats]
    scale: Scale
    ends: Interval

    def on_line(self, model: Model) -> Floats:
        return np.asarray(self.scale.to_line(np.clip(self.of(model), *self.ends)))


def _share(of: Callable[[Model], Floats]) -> Quantity:
    return Quantity(of, LOGIT, (0.00011, 0.99998))


def _years(of: Callable[[Model], Floats]) -> Quantity:
    return Quantity(of, LOG, (0.01, 200))


def sensitivity_at(age: float) -> Quantity:
    return _share(lambda model: model.sensitivity(np.array(age)))


def onset_at(age: float) -> Quantity:
    return Quantity(lambda model: model.onset_density(np.array(age)), LOG, (1e-12, 1))


def progressive_survival(model: Model, years: Floats) -> Floats:
    return SOJOURNS[model.families.sojourn].survival(model.against(years), years)


def progressive_density(model: Model, years: Floats) -> Floats:
    return SOJOURNS[model.families.sojourn].density(model.against(years), years)


def summary_quantities(example: Model, mean_age: float) -> dict[str, Quantity]:
    sojourn, onset = SOJOURNS[example.families.sojourn], ONSETS[example.families.onset]
    quantities = {
        "sensitivity_at_mean_age": sensitivity_at(mean_age),
        "median_sojourn": _years(lambda model: model.median_sojourn),
        "mean_sojourn": _years(lambda model: sojourn.mean(model.draws)),
        "onset_at_mean_age": onset_at(mean_age),
    }
    if onset.peak_age(example.draws) is not None:
        quantities["peak_onset_age"] = Quantity(lambda m: np.asarray(onset.peak_age(m.draws)), LOG, (5, 150))
    return quantities


def curve_quantities(trial: Trial) -> list[Quantity]:
    """The points at which the curves are tabulated."""
    ages = trial.table_ages.tolist()

    def survival_at(years: float) -> Quantity:
        return _share(lambda model: progressive_survival(model, np.array(years)))

    return [*map(sensitivity_at, ages), *map(onset_at, ages), *map(survival_at, SOJOURN_YEARS)]
