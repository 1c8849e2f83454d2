"""Individual lives, drawn one event at a time and sharing no integral with the product."""

import numpy as np


class SimulatedLives:
    """Ages of onset, symptoms and death for one parameter set. An event that never comes is at infinity."""

    def __init__(self, model, table, people, seed):
        self.random = np.random.default_rng(seed)
        self.p = {name: column[0] for name, column in model.draws.items()}
        self.onset = self._onsets(people)
        self.symptoms = self.onset + self._sojourns(model.families.sojourn, people)
        alive = np.cumprod([1, *(1 - np.array(table.qx[:-1])), 0])
        self.death = self.random.choice(120, people, p=-np.diff(alive)) + self.random.random(people)

    def _onsets(self, people):
        p = self.p
        if "onset_rate" in p:
            return p["onset_from"] + self.random.exponential(1 / p["onset_rate"], people)
        ages = self.random.lognormal(p["mu"], np.sqrt(p["sigma2"]), people)
        return np.where(self.random.random(people) < p["w_max"], ages, np.inf)

    def _sojourns(self, family, people):
        draw = (
            np.exp(self.random.logistic(size=people))
            if family == "loglogistic"
            else self.random.exponential(size=people)
        )
        years = draw ** (1 / self.p.get("kappa", 1)) / self.p["rho"]
        return np.where(self.random.random(people) < self.p.get("psi", 0), np.inf, years)

    def screen(self, ages, attendance=1.0, mortal=True):
        """Sets `detected` (an age), `exams` and `healthy_exams` for each person."""
        p, people = self.p, len(self.onset)
        self.detected = np.full(people, np.inf)
        self.exams, self.healthy_exams = np.zeros((2, people))
        leaves = np.minimum(self.symptoms, self.death) if mortal else self.symptoms
        for age in ages:
            comes = (leaves > age) & np.isinf(self.detected) & (self.random.random(people) < attendance)
            self.exams += comes
            self.healthy_exams += comes & (self.onset > age)
            sensitivity = 1 / (1 + np.exp(-p["b0"] - p.get("b1", 0) * (age - p.get("mean_age", 0))))
            ill = np.flatnonzero(comes & (self.onset <= age))
            self.detected[ill[self.random.random(len(ill)) < sensitivity]] = age
        return self

    def outcomes(self, cohort_age):
        """One value a person, for those alive and without symptoms at the cohort age."""
        cohort = np.minimum(self.symptoms, self.death) > cohort_age
        found, clinical = np.isfinite(self.detected), self.symptoms < self.death
        values = {
            "symptom_free": ~found & ~clinical,
            "no_early_detection": ~found & clinical,
            "true_early_detection": found & clinical,
            "overdiagnosis": found & ~clinical,
            "exams": self.exams,
            "healthy_exams": self.healthy_exams,
        }
        return {name: each[cohort] for name, each in values.items()}


def assert_agrees(expected, sample, what=""):
    """Within four standard errors of the sample's mean, which must itself be good to a tenth."""
    mean, error = np.mean(sample), np.std(sample) / np.sqrt(len(sample))
    assert error < 0.1 * mean, f"{what}: too few simulated cases to tell"
    assert abs(expected - mean) < 4 * error, f"{what}: {expected} against a simulated {mean} ± {error}"
