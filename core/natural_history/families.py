"""The shapes that sensitivity, onset and sojourn time may take. A new family is one class here.

Methods take the parameters as a mapping of arrays and broadcast them against ages or durations.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import expit, gamma, ndtr

from core.numerics import Floats

Values = Mapping[str, Floats]
SMALLEST = 1e-12


@dataclass(frozen=True)
class Parameter:
    """A model's column. Values must lie from `low` to `high`. A `fixed` one is set, never fitted."""

    name: str
    label: str
    low: float = -np.inf
    high: float = np.inf
    fixed: bool = False

    def problem(self, value: float) -> str | None:
        """Why the value cannot be used, if it cannot."""
        if np.isfinite(value) and self.low <= value <= self.high:
            return None
        low = " above 0" if self.low == SMALLEST else f" from {self.low:g}" if self.low > -np.inf else ""
        high = f" up to {self.high:g}" if self.high < np.inf else ""
        return f"{self.name} is {value:g}. Give a number{low}{high}."


class Family(ABC):
    key: ClassVar[str]
    label: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]


class Sensitivity(Family):
    @abstractmethod
    def at(self, p: Values, age: Floats) -> Floats:
        """β(t): the chance that an exam finds preclinical disease."""


class Onset(Family):
    @abstractmethod
    def density(self, p: Values, age: Floats) -> Floats:
        """w(t): the density of entering the preclinical state."""

    @abstractmethod
    def cumulative(self, p: Values, age: Floats) -> Floats:
        """The integral of w from birth."""

    def first_age(self, p: Values) -> float:
        """The age before which w is zero. It may jump there, so integrals break there."""
        return 0.0


class Sojourn(Family):
    """The time that a progressive case stays preclinical."""

    @abstractmethod
    def survival(self, p: Values, years: Floats) -> Floats:
        """Q(z), for z ≥ 0."""

    @abstractmethod
    def density(self, p: Values, years: Floats) -> Floats:
        """q(z), for z > 0."""

    @abstractmethod
    def median(self, p: Values) -> Floats: ...

    @abstractmethod
    def mean(self, p: Values) -> Floats: ...


class LogisticSensitivity(Sensitivity):
    key, label = "logistic", "Changes with age (logistic)"
    parameters = (
        Parameter("b0", "Log-odds of sensitivity"),
        Parameter("b1", "Change in log-odds per year of age"),
        Parameter("mean_age", "Mean entry age", 0, 120, fixed=True),
    )

    def at(self, p: Values, age: Floats) -> Floats:
        return expit(p["b0"] + p["b1"] * (age - p["mean_age"]))


class ConstantSensitivity(Sensitivity):
    key, label = "constant", "Constant"
    parameters = (Parameter("b0", "Log-odds of sensitivity"),)

    def at(self, p: Values, age: Floats) -> Floats:
        return expit(p["b0"]) * np.ones_like(age)


class LognormalOnset(Onset):
    key, label = "lognormal", "Peaks with age (lognormal)"
    parameters = (
        Parameter("mu", "Mean of log onset age"),
        Parameter("sigma2", "Variance of log onset age", SMALLEST),
        Parameter("w_max", "Lifetime ceiling of onset", SMALLEST, 1, fixed=True),
    )

    def density(self, p: Values, age: Floats) -> Floats:
        age = np.maximum(age, SMALLEST)
        height = p["w_max"] / np.sqrt(2 * np.pi * p["sigma2"])
        return height / age * np.exp((np.log(age) - p["mu"]) ** 2 * (-0.5 / p["sigma2"]))

    def cumulative(self, p: Values, age: Floats) -> Floats:
        return p["w_max"] * ndtr((np.log(np.maximum(age, SMALLEST)) - p["mu"]) / np.sqrt(p["sigma2"]))


class ConstantOnset(Onset):
    key, label = "constant", "Constant rate from an age"
    parameters = (
        Parameter("onset_rate", "Onsets per person-year", SMALLEST),
        Parameter("onset_from", "Earliest age of onset", 0, 120, fixed=True),
    )

    def density(self, p: Values, age: Floats) -> Floats:
        since = age - p["onset_from"]
        return (since >= 0) * p["onset_rate"] * np.exp(-p["onset_rate"] * np.maximum(since, 0))

    def cumulative(self, p: Values, age: Floats) -> Floats:
        return -np.expm1(-p["onset_rate"] * np.maximum(age - p["onset_from"], 0))

    def first_age(self, p: Values) -> float:
        return float(np.min(p["onset_from"]))


KAPPA = Parameter("kappa", "Shape of the sojourn time", SMALLEST)
RHO = Parameter("rho", "Sojourn rate per year", SMALLEST)
PSI = Parameter("psi", "Indolent share", 0, 1)


def _scaled_power(p: Values, years: Floats) -> Floats:
    """(ρz)^κ, capped so that it cannot overflow."""
    return np.exp(np.minimum(p["kappa"] * (np.log(p["rho"]) + np.log(np.maximum(years, 1e-300))), 300))


class LogLogisticSojourn(Sojourn):
    key, label = "loglogistic", "Log-logistic"
    parameters = (KAPPA, RHO)

    def survival(self, p: Values, years: Floats) -> Floats:
        return 1 / (1 + _scaled_power(p, years))

    def density(self, p: Values, years: Floats) -> Floats:
        power = _scaled_power(p, years)
        return p["kappa"] / years * power / (1 + power) ** 2

    def median(self, p: Values) -> Floats:
        return 1 / p["rho"]

    def mean(self, p: Values) -> Floats:
        angle = np.pi / np.maximum(p["kappa"], 1)
        return np.where(p["kappa"] > 1, angle / np.sin(angle) / p["rho"], np.inf)


class ExponentialSojourn(Sojourn):
    key, label = "exponential", "Exponential"
    parameters = (RHO,)

    def survival(self, p: Values, years: Floats) -> Floats:
        return np.exp(-p["rho"] * years)

    def density(self, p: Values, years: Floats) -> Floats:
        return p["rho"] * self.survival(p, years)

    def median(self, p: Values) -> Floats:
        return np.log(2) / p["rho"]

    def mean(self, p: Values) -> Floats:
        return 1 / p["rho"]


class WeibullSojourn(Sojourn):
    key, label = "weibull", "Weibull"
    parameters = (KAPPA, RHO)

    def survival(self, p: Values, years: Floats) -> Floats:
        return np.exp(-_scaled_power(p, years))

    def density(self, p: Values, years: Floats) -> Floats:
        power = _scaled_power(p, years)
        return p["kappa"] / years * power * np.exp(-power)

    def median(self, p: Values) -> Floats:
        return np.log(2) ** (1 / p["kappa"]) / p["rho"]

    def mean(self, p: Values) -> Floats:
        return gamma(1 + 1 / p["kappa"]) / p["rho"]


SENSITIVITIES: dict[str, Sensitivity] = {f.key: f for f in (LogisticSensitivity(), ConstantSensitivity())}
ONSETS: dict[str, Onset] = {f.key: f for f in (LognormalOnset(), ConstantOnset())}
SOJOURNS: dict[str, Sojourn] = {
    f.key: f for f in (LogLogisticSojourn(), ExponentialSojourn(), WeibullSojourn())
}
