"""The shapes that sensitivity, onset and sojourn time may take. A new family is one class here:
a subclass with a `key` registers itself.

Methods take the parameters as a mapping of arrays and broadcast them against ages or durations.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit, gamma, logit, ndtr

from core.numerics import Floats, Interval

Values = Mapping[str, Floats]
SMALLEST = 1e-12  # As a lower bound, it means “above 0”.


@dataclass(frozen=True)
class Scale:
    """A one-to-one map between some numbers and the whole real line, on which fitting works."""

    to_line: Callable[[Any], Any]
    from_line: Callable[[Any], Any]


LINEAR = Scale(np.positive, np.positive)
LOG = Scale(np.log, np.exp)
LOGIT = Scale(logit, expit)


@dataclass(frozen=True)
class Meaning:
    """A fitted parameter as users think of it: a sensitivity, say, for its log-odds.

    `scale` maps that number to the parameter's own point on the line. The default prior is normal
    on the line, with `likely` as its central 95%. No fit goes beyond `limits`.
    """

    label: str
    scale: Scale
    likely: Interval
    limits: Interval

    @property
    def is_share(self) -> bool:
        return self.scale is LOGIT


@dataclass(frozen=True)
class Parameter:
    """A model's column. Values must lie from `low` to `high`. A `fixed` one is set, never fitted.

    `needs_ages` marks one that describes a change with age, which one entry age cannot identify.
    """

    name: str
    label: str
    low: float = -np.inf
    high: float = np.inf
    fixed: bool = False
    meaning: Meaning | None = None
    needs_ages: bool = False

    @property
    def scale(self) -> Scale:
        """Follows from the bounds."""
        low, high = (0.0 if self.low == SMALLEST else self.low), self.high
        if np.isfinite(low) and np.isfinite(high):
            return Scale(lambda x: logit((x - low) / (high - low)), lambda z: low + (high - low) * expit(z))
        if np.isfinite(low):
            return Scale(lambda x: np.log(x - low), lambda z: low + np.exp(z))
        if np.isfinite(high):
            return Scale(lambda x: -np.log(high - x), lambda z: high - np.exp(-z))
        return LINEAR

    @property
    def familiar(self) -> Meaning:
        """One with no meaning of its own stands for itself, and gets a vague prior."""
        if self.meaning:
            return self.meaning
        lowest, low, high, highest = (float(self.scale.from_line(z)) for z in (-10, -4, 4, 10))
        return Meaning(self.label, self.scale, (low, high), (lowest, highest))

    def to_familiar(self, values: Any) -> Any:
        with np.errstate(divide="ignore", over="ignore"):
            return self.familiar.scale.from_line(self.scale.to_line(np.asarray(values, dtype=float)))

    def from_familiar(self, values: Any) -> Any:
        """What has no counterpart, such as a negative time, gives NaN."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.scale.from_line(self.familiar.scale.to_line(np.asarray(values, dtype=float)))

    def problem(self, value: float) -> str | None:
        """Why the value cannot be used, if it cannot."""
        if math.isfinite(value) and self.low <= value <= self.high:
            return None
        low = " above 0" if self.low == SMALLEST else f" from {self.low:g}" if self.low > -np.inf else ""
        high = f" up to {self.high:g}" if self.high < np.inf else ""
        return f"{self.name} is {value:g}. Give a number{low}{high}."


SENSITIVITIES: dict[str, "Sensitivity"] = {}
ONSETS: dict[str, "Onset"] = {}
SOJOURNS: dict[str, "Sojourn"] = {}


class Family(ABC):
    key: ClassVar[str]
    label: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    registry: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        if "key" in vars(cls):
            cls.registry[cls.key] = cls()


class Sensitivity(Family):
    registry = SENSITIVITIES

    @abstractmethod
    def at(self, p: Values, age: Floats) -> Floats:
        """β(t): the chance that an exam finds preclinical disease."""


class Onset(Family):
    registry = ONSETS
    starts_smoothly: ClassVar[bool] = False
    """True spares fitting the work of breaking its integrals at `first_age`."""
    is_compared: ClassVar[bool] = True
    """False leaves it out of the comparison by AIC, unless it is the chosen family."""

    @abstractmethod
    def density(self, p: Values, age: Floats) -> Floats:
        """w(t): the density of entering the preclinical state."""

    @abstractmethod
    def cumulative(self, p: Values, age: Floats) -> Floats:
        """The integral of w from birth."""

    def first_age(self, p: Values) -> float:
        """The age before which w is zero. It may jump there, so integrals break there."""
        return 0.0

    def unfitted(self, ages: Interval) -> Collection[str]:
        """The parameters that data of these ages say nothing about. `completed` supplies them."""
        return ()

    def completed(self, p: Values) -> Values:
        return p

    def roughness(self, p: Values) -> Floats | None:
        """Standard normal scores, shaped (draws, scores), of a prior that even maximum likelihood needs."""
        return None

    def peak_age(self, p: Values) -> Floats | None:
        """For a row of draws, the age at which w is highest. None if the family has no peak."""
        ages = np.arange(0.5, 200)
        densities = self.density({name: column[:, np.newaxis] for name, column in p.items()}, ages)
        top = np.clip(densities.argmax(axis=1), 1, len(ages) - 2)
        before, at, after = (densities[np.arange(len(top)), top + shift] for shift in (-1, 0, 1))
        curvature = np.maximum(2 * at - before - after, 1e-300)
        return ages[top] + np.clip((after - before) / 2, -curvature, curvature) / curvature


class Sojourn(Family):
    """The time that a progressive case stays preclinical."""

    registry = SOJOURNS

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


B0 = Parameter(
    "b0",
    "Log-odds of sensitivity",
    meaning=Meaning("Sensitivity at the mean entry age", LOGIT, (0.1, 0.99), (0.0001, 0.99999)),
)
_ODDS_PER_DECADE = Scale(lambda ratio: np.log(ratio) / 10, lambda slope: np.exp(10 * slope))


class LogisticSensitivity(Sensitivity):
    key, label = "logistic", "Changes with age (logistic)"
    parameters = (
        B0,
        Parameter(
            "b1",
            "Change in log-odds per year of age",
            meaning=Meaning(
                "Odds ratio of detection per 10 years", _ODDS_PER_DECADE, (0.05, 20), (1e-5, 1e5)
            ),
            needs_ages=True,
        ),
        Parameter("mean_age", "Mean entry age", 0, 120, fixed=True),
    )

    def at(self, p: Values, age: Floats) -> Floats:
        # Several times as fast as expit, which is not vectorised.
        return 1 / (1 + np.exp(np.minimum(p["b1"] * (p["mean_age"] - age) - p["b0"], 700)))


class ConstantSensitivity(Sensitivity):
    key, label = "constant", "Constant"
    parameters = (B0,)

    def at(self, p: Values, age: Floats) -> Floats:
        return expit(p["b0"]) * np.ones_like(age)


class LognormalOnset(Onset):
    key, label = "lognormal", "Peaks with age (lognormal)"
    starts_smoothly = True
    parameters = (
        Parameter(
            "mu",
            "Mean of log onset age",
            meaning=Meaning("Median age at onset", LOG, (35, 140), (5, 2000)),
            needs_ages=True,
        ),
        Parameter(
            "sigma2",
            "Variance of log onset age",
            SMALLEST,
            meaning=Meaning("Variance of log onset age", LOG, (0.02, 2), (0.002, 50)),
            needs_ages=True,
        ),
        Parameter(
            "w_max",
            "Lifetime ceiling of onset",
            SMALLEST,
            1,
            meaning=Meaning("Lifetime ceiling of onset", LOGIT, (0.01, 0.9), (0.00001, 0.9999)),
            needs_ages=True,
        ),
    )

    def density(self, p: Values, age: Floats) -> Floats:
        age = np.maximum(age, SMALLEST)
        scale = p["w_max"] / np.sqrt(2 * np.pi * p["sigma2"])
        log_age = np.log(age)
        # In place, since this is a sixth of a fit's time.
        exponent = log_age - p["mu"]
        exponent *= exponent
        exponent *= -0.5 / p["sigma2"]
        exponent -= log_age
        return scale * np.exp(exponent)

    def cumulative(self, p: Values, age: Floats) -> Floats:
        return p["w_max"] * ndtr((np.log(np.maximum(age, SMALLEST)) - p["mu"]) / np.sqrt(p["sigma2"]))

    def peak_age(self, p: Values) -> Floats:
        return np.exp(p["mu"] - p["sigma2"])


PER_THOUSAND = Scale(lambda count: np.log(count / 1000), lambda z: 1000 * np.exp(z))


class ConstantOnset(Onset):
    key, label = "constant", "Constant rate from an age"
    parameters = (
        Parameter(
            "onset_rate",
            "Onsets per person-year",
            SMALLEST,
            meaning=Meaning("Onsets per 1,000 people a year", PER_THOUSAND, (0.02, 50), (0.00001, 500)),
        ),
        Parameter("onset_from", "Earliest age of onset", 0, 120, fixed=True),
    )

    def density(self, p: Values, age: Floats) -> Floats:
        since = age - p["onset_from"]
        return np.where(since >= 0, p["onset_rate"] * np.exp(-p["onset_rate"] * np.maximum(since, 0)), 0)

    def cumulative(self, p: Values, age: Floats) -> Floats:
        return -np.expm1(-p["onset_rate"] * np.maximum(age - p["onset_from"], 0))

    def first_age(self, p: Values) -> float:
        return float(np.min(p["onset_from"]))

    def peak_age(self, p: Values) -> None:
        return None


_RECIPROCAL = Scale(lambda years: -np.log(years), lambda z: np.exp(-z))
KAPPA = Parameter(
    "kappa",
    "Shape of the sojourn time",
    SMALLEST,
    meaning=Meaning("Shape of the sojourn time", LOG, (0.5, 5), (0.1, 20)),
)
RHO = Parameter(
    "rho",
    "Sojourn rate per year",
    SMALLEST,
    meaning=Meaning("Typical sojourn in years", _RECIPROCAL, (0.25, 20), (0.005, 1000)),
)
PSI = Parameter(
    "psi", "Indolent share", 0, 1, meaning=Meaning("Indolent share", LOGIT, (0.005, 0.7), (0.000001, 0.9999))
)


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
