"""Lifetime outcomes and lead time by plain scalar quadrature, from the chapter's equations."""

import math
from functools import cache
from itertools import pairwise

from scipy.integrate import quad


class QuadLifetime:
    """Outcomes of one parameter set. No integral is taken twice, even by different schedules."""

    def __init__(self, scalar, table):
        self.model = scalar
        self.alive = [1.0]
        for chance in table.qx[:-1]:
            self.alive.append(self.alive[-1] * (1 - chance))
        self.alive.append(0.0)
        self.preclinical = cache(scalar.preclinical)
        self.years_preclinical = cache(self._years_preclinical)
        self.years_clinical = cache(self._years_clinical)

    def _years_preclinical(self, low, high, begin, end):
        preclinical = self.model.preclinical
        return quad(lambda age: preclinical(low, high, age), begin, end, **self.model.tolerance)[0]

    def _years_clinical(self, begin, end):
        return quad(self._surfaced, begin, end, **self.model.tolerance)[0]

    def _surfaced(self, age):
        return self.model.W(age) - self.model.preclinical(0.0, age, age)

    def _dying(self, age):
        return self.alive[int(age)] - self.alive[int(age) + 1]

    def _survival(self, age):
        return self.alive[int(age)] - (age - int(age)) * self._dying(age)

    def outcomes(self, exams, cohort_age=None, attendance=1.0):
        """Symptom-free, no early detection, true early detection and overdiagnosis."""
        cohort_age = exams[0] if cohort_age is None else cohort_age
        spans = list(pairwise([0.0, *exams]))
        missed, detected, overdiagnosed = [], 0.0, 0.0
        for age, following in pairwise([*exams, 120]):
            missed.append(1.0)
            chance = attendance * self.model.beta(age)
            pool = sum(m * self.preclinical(*span, age) for m, span in zip(missed, spans, strict=False))
            detected += self._survival(age) * chance * pool
            missed = [share * (1 - chance) for share in missed]
            for begin, end in _years(age, following):
                overdiagnosed += self._dying(begin) * sum(
                    (1 - m) * self.years_preclinical(*span, begin, end)
                    for m, span in zip(missed, spans, strict=False)
                )
        before = self._surfaced(cohort_age)
        clinical = sum(
            self._dying(begin) * (self.years_clinical(begin, end) - before * (end - begin))
            for begin, end in _years(cohort_age, 120)
        )
        size, early = self._survival(cohort_age) * (1 - before), detected - overdiagnosed
        return (
            1 - (clinical + overdiagnosed) / size,
            (clinical - early) / size,
            early / size,
            overdiagnosed / size,
        )


def _years(begin, end):
    return pairwise([begin, *range(math.floor(begin) + 1, math.ceil(end)), end])


def clinical_chance(scalar, start, horizon):
    """P(D = 1) of equation 6."""
    onsets = scalar.W(horizon) - scalar.W(start)
    return onsets + scalar.preclinical(0.0, start, start) - scalar.preclinical(0.0, horizon, horizon)


def lead_time_density(scalar, exams, horizon, lead):
    """Equation 8, divided by P(D = 1)."""
    total = 0.0
    for count, age in enumerate(exams, 1):
        if age + lead <= horizon:
            for low, high, missed in scalar.missed_shares(exams[:count]):
                found = scalar.integral(
                    lambda x, u=age + lead: scalar.w(x) * scalar.q(u - x), low, high, age + lead
                )
                total += scalar.beta(age) * missed * found
    return total / clinical_chance(scalar, exams[0], horizon)


def lead_time_beyond(scalar, exams, horizon, lead):
    """The chance of a lead time longer than `lead`."""
    total = sum(
        scalar.beta(age)
        * (scalar.undetected(exams[:count], age + lead) - scalar.undetected(exams[:count], horizon))
        for count, age in enumerate(exams, 1)
        if age + lead < horizon
    )
    return total / clinical_chance(scalar, exams[0], horizon)
