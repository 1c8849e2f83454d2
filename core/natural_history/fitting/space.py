"""The coordinates in which fitting works: each fitted parameter stretched onto the whole line."""

from collections.abc import Mapping

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.request import FitRequest, fitted_parameters
from core.natural_history.model import Model
from core.natural_history.model.families import ONSETS, Values
from core.numerics import Z_95, Floats, Interval


class Space:
    """A point has one coordinate a fitted parameter. Points are stacked along the first axis."""

    def __init__(self, request: FitRequest, fixed: Mapping[str, float], ages: Interval) -> None:
        """`ages` are those that the data cover."""
        self.families = request.families
        self.onset = ONSETS[self.families.onset]
        left_out = {*fixed, *self.onset.unfitted(ages)}
        self.parameters = tuple(
            each for each in fitted_parameters(self.families) if each.name not in left_out
        )
        self.names = [parameter.name for parameter in self.parameters]
        self._scales = [parameter.scale for parameter in self.parameters]
        self._fixed = {name: np.array([value]) for name, value in fixed.items()}
        for parameter in self.families.parameters:
            if parameter.fixed and parameter.name not in fixed:
                message = f"Fitting has no option that sets “{parameter.name}”. Choose another family."
                raise InputError(message)
        meanings = [parameter.familiar for parameter in self.parameters]
        self.low, self.high = np.sort([each.scale.to_line(np.array(each.limits)) for each in meanings]).T
        priors = zip(meanings, (p for p in request.priors_in_force if p.parameter in self.names), strict=True)
        likely = np.array([each.scale.to_line(np.array([prior.low, prior.high])) for each, prior in priors])
        self.prior_mean = likely.mean(axis=1)
        self.prior_sd = np.ptp(likely, axis=1) / (2 * Z_95)

    def __len__(self) -> int:
        return len(self.parameters)

    def values(self, points: Floats) -> Values:
        return {
            name: scale.from_line(column)
            for name, scale, column in zip(self.names, self._scales, points.T, strict=True)
        }

    def model(self, points: Floats) -> Model:
        return Model("Fit", self.families, {**self._fixed, **self.onset.completed(self.values(points))})

    def points(self, model: Model) -> Floats:
        pairs = zip(self.parameters, self._scales, strict=True)
        return np.column_stack([scale.to_line(model.draws[parameter.name]) for parameter, scale in pairs])

    def clip(self, points: Floats) -> Floats:
        return np.clip(points, self.low, self.high)

    def holds(self, points: Floats) -> np.ndarray:
        return np.asarray(((points >= self.low) & (points <= self.high)).all(axis=-1))

    def log_prior(self, points: Floats) -> Floats:
        """The normal density, before it is cut off at the limits."""
        standard = (points - self.prior_mean) / self.prior_sd
        return -0.5 * (standard**2).sum(axis=-1) - np.log(np.sqrt(2 * np.pi) * self.prior_sd).sum()

    def draw_prior(self, count: int, rng: np.random.Generator) -> Floats:
        """From the normal density, so a few may lie beyond the limits."""
        return self.prior_mean + self.prior_sd * rng.standard_normal((count, len(self)))
