"""The natural-history model in plain `math`, sharing no code with the product.

With `scipy.integrate.quad` it is the tests' reference and the benchmarks' baseline.
"""

import math
from itertools import pairwise

from scipy.integrate import quad

TIGHT = {"epsabs": 1e-15, "epsrel": 1e-10, "limit": 200}


class ScalarModel:
    """One parameter set. The families follow from the names given, except Weibull, which is asked for.

    `beta`, `w`, `W`, `Q` and `q` are the chapter's curves; `Q` and `q` allow for an indolent share.
    `tolerance` goes to quad: leave it out for the baseline, pass TIGHT for a reference.
    """

    def __init__(self, parameters, sojourn="loglogistic", tolerance=None):
        p = {name: float(value) for name, value in parameters.items()}
        self.beta = _sensitivity(p["b0"], p.get("b1", 0.0), p.get("mean_age", 0.0))
        self.w, self.W = _onset(p)
        self.first_age = p.get("onset_from", 0.0)
        self.Q, self.q = _sojourn(p, sojourn if "kappa" in p else "weibull")
        self.tolerance = tolerance or {}
        # A reference must not step over a narrow peak of onset or a sudden fall of Q.
        spread = [math.exp(p["mu"] + k * math.sqrt(p["sigma2"])) for k in (-5, 0, 5)] if "mu" in p else []
        spread += list(range(10, 101, 10)) if "log_hazard_10" in p else []
        self._onset_marks = spread if tolerance else []
        self._lag_marks = [k / p["rho"] for k in (1, 4, 40)] if tolerance else []

    @classmethod
    def of(cls, model, draw=0, tolerance=None):
        """From one draw of a product `Model`."""
        parameters = {name: column[draw] for name, column in model.draws.items()}
        return cls(parameters, model.families.sojourn, tolerance)

    def integral(self, integrand, low, high, lag_from=None):
        """Over onset ages. `lag_from` is the age from which the integrand measures the sojourn."""
        low = max(low, self.first_age)
        if high <= low:
            return 0.0
        marks = self._onset_marks + [lag_from - lag for lag in self._lag_marks if lag_from is not None]
        inside = [mark for mark in marks if low < mark < high]
        return quad(integrand, low, high, points=inside or None, **self.tolerance)[0]

    def preclinical(self, low, high, age):
        """The chance of onset between `low` and `high` and no symptoms yet at `age`."""
        w, survival = self.w, self.Q
        return self.integral(lambda x: w(x) * survival(age - x), low, high, age)

    def missed_shares(self, exams, attendance=1.0):
        """(low, high, M) for the spans of onset up to the last exam, M being over the exams before it."""
        spans, missed = [], 1.0
        for index, (low, high) in reversed(list(enumerate(pairwise([0.0, *exams])))):
            if index < len(exams) - 1:
                missed *= 1 - attendance * self.beta(high)
            spans.append((low, high, missed))
        return spans

    def undetected(self, exams, age, attendance=1.0):
        """U_j(age), where exam j is the last of `exams`."""
        spans = self.missed_shares(exams, attendance)
        return sum(missed * self.preclinical(low, high, age) for low, high, missed in spans)


def _sensitivity(b0, b1, mean_age):
    return lambda age: 1 / (1 + math.exp(-b0 - b1 * (age - mean_age)))


def _onset(p):
    return _lognormal_onset(p) if "mu" in p else _constant_onset(p) if "onset_rate" in p else _free_onset(p)


def _free_onset(p):
    knots = list(range(10, 101, 10))
    logs = [p[f"log_hazard_{age}"] for age in knots]

    def hazard(age):
        place = min(max(age / 10 - 1, 0), 9)
        below = min(int(place), 8)
        return math.exp(logs[below] + (place - below) * (logs[below + 1] - logs[below]))

    by_decade = [quad(hazard, age - 10, age)[0] for age in range(10, 131, 10)]

    def spared(age):
        return math.exp(-sum(by_decade[: int(age // 10)]) - quad(hazard, age // 10 * 10, age)[0])

    return lambda age: hazard(age) * spared(age), lambda age: 1 - spared(age)


def _lognormal_onset(p):
    mu, twice_variance, ceiling = p["mu"], 2 * p["sigma2"], p["w_max"]
    height = ceiling / math.sqrt(math.pi * twice_variance)

    def density(age):
        return height / age * math.exp(-((math.log(age) - mu) ** 2) / twice_variance)

    def cumulative(age):
        return ceiling / 2 * math.erfc((mu - math.log(age)) / math.sqrt(twice_variance)) if age else 0.0

    return density, cumulative


def _constant_onset(p):
    rate, first = p["onset_rate"], p["onset_from"]
    return (
        lambda age: rate * math.exp(-rate * (age - first)) if age >= first else 0.0,
        lambda age: -math.expm1(-rate * max(age - first, 0)),
    )


def _sojourn(p, family):
    kappa, rho, psi = p.get("kappa", 1.0), p["rho"], p.get("psi", 0.0)

    def loglogistic(z):
        return 1 / (1 + (rho * z) ** kappa)

    def weibull(z):
        return math.exp(-((rho * z) ** kappa))

    survival, power = (loglogistic, 2) if family == "loglogistic" else (weibull, 1)

    def density(z):
        return (1 - psi) * kappa * rho * (rho * z) ** (kappa - 1) * survival(z) ** power

    return (lambda z: psi + (1 - psi) * survival(z)) if psi else survival, density
