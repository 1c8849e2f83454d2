"""Individual lives under a programme, drawn one event at a time and sharing no integral with the product.

Each life is lived twice, with and without screening, on the same random numbers.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from core.numerics import Flags, Floats, Indices
from core.programme import Strategy
from core.programme.projection import Projection


class Round(NamedTuple):
    """`followed` are those whose positive exam was followed up, whether or not they have cancer."""

    age: float
    invited: Flags
    examined: Flags
    false_alarms: Indices
    followed: Indices
    found: Indices


class SimulatedProgramme:
    """The first sex and first draw of a projection, from which it takes only parameters.

    An event that never comes is at infinity. `death` is from other causes.
    """

    def __init__(self, projection: Projection, people: int, seed: int) -> None:
        programme, one = projection.programme, projection.sexes[0]
        self.disease, self.request, self.people = programme.disease, programme.request, people
        self.inputs = {key: each.value for key, each in self.disease.inputs.items()}
        self.parameters = {name: float(column[0]) for name, column in one.population.model.draws.items()}
        self.log_powers = one.survival.log_powers
        self.random = np.random.default_rng(seed)

        table = programme.life_tables.for_sex(one.population.sex)
        alive = np.cumprod([1, *(1 - np.array(table.qx[:-1])), 0]) ** self.request.death_ratio
        self.death = np.interp(self.random.random(people), 1 - alive, np.arange(table.first_age, 121))
        self.onset = self._onsets()
        ill = np.flatnonzero(np.isfinite(self.onset))
        self.symptoms = self.onset.copy()
        self.symptoms[ill] += self._sojourns(one.population.model.families.sojourn, len(ill))
        self.found_at, self.prevented = np.full(people, np.inf), np.zeros(people, dtype=bool)

    def _onsets(self) -> Floats:
        """Where the cumulative hazard, summed over small steps, reaches an exponential draw."""
        p, step = self.parameters, 0.02
        middles = np.arange(step / 2, 120, step)
        if "w_max" in p:
            normal = np.exp(-((np.log(middles) - p["mu"]) ** 2) / (2 * p["sigma2"]))
            density = p["w_max"] * normal / (middles * np.sqrt(2 * np.pi * p["sigma2"]))
            hazard = density / (1 - step * (np.cumsum(density) - density / 2))
        elif "onset_rate" in p:
            hazard = p["onset_rate"] * (middles > p["onset_from"])
        else:
            knots = range(10, 101, 10)
            hazard = np.exp(np.interp(middles, knots, [p[f"log_hazard_{age}"] for age in knots]))
        cumulative = self.request.onset_ratio * step * np.cumsum(hazard)
        return np.interp(self.random.exponential(size=self.people), cumulative, middles + step / 2, 0, np.inf)

    def _sojourns(self, family: str, count: int) -> Floats:
        p, random = self.parameters, self.random
        draw = (
            np.exp(random.logistic(size=count)) if family == "loglogistic" else random.exponential(1, count)
        )
        return np.where(
            random.random(count) < p.get("psi", 0), np.inf, draw ** (1 / p.get("kappa", 1)) / p["rho"]
        )

    def _test_inputs(self, strategy: Strategy) -> tuple[Mapping[str, float], bool]:
        """Also gives whether the exam is itself the follow-up."""
        key = self.disease.test_key(strategy.test)
        own = {
            name.partition(".")[2]: each for name, each in self.inputs.items() if name.startswith(f"{key}.")
        }
        return own, self.disease.tests[key].is_follow_up

    def screen(self, strategy: Strategy, entry: Floats | float) -> Iterator[Round]:
        """Invites people from their age at `entry`. Sets `found_at` and `prevented` as it goes."""
        p, random, inputs = self.parameters, self.random, self.inputs
        test, is_follow_up = self._test_inputs(strategy)
        completion = 1 if is_follow_up else self.request.follow_up_completion
        ill = np.flatnonzero(np.isfinite(self.onset))
        onset = self.onset[ill]
        has_lesion = random.random(len(ill)) < inputs["precursor_share"]
        advanced_from = onset - has_lesion * random.exponential(inputs["advanced_years"], len(ill))
        small_from = advanced_from - has_lesion * random.exponential(inputs["small_years"], len(ill))

        leaves = np.minimum(self.symptoms, self.death)
        ever_attends = random.random(self.people) >= self.request.never_attend
        is_new = np.ones(self.people, dtype=bool)
        for age in strategy.exam_ages.tolist():
            invited = (leaves > age) & (entry <= age)
            examined = invited & ever_attends & (random.random(self.people, np.float32) < strategy.attendance)
            has_cancer = (self.onset <= age) & ~self.prevented

            luck = random.random(self.people, np.float32)
            positive = luck >= test["specificity"]
            if "first_specificity" in test:
                positive = np.where(is_new, luck >= test["first_specificity"], positive)
                is_new &= ~examined
            false_alarms = np.flatnonzero(examined & positive & ~has_cancer)

            logit = p["b0"] + p.get("b1", 0) * (age - p.get("mean_age", 0))
            seen = np.flatnonzero(examined[ill] & (small_from <= age) & ~self.prevented[ill])
            chance = np.select(
                [onset[seen] <= age, advanced_from[seen] <= age],
                [test.get("sensitivity", 1 / (1 + np.exp(-logit))), test["advanced_sensitivity"]],
                test["small_sensitivity"],
            )
            caught = ill[seen[(luck[ill[seen]] < chance) & (random.random(len(seen)) < completion)]]
            found, removed = caught[has_cancer[caught]], caught[~has_cancer[caught]]
            self.found_at[found], leaves[found] = age, age
            self.prevented[removed], leaves[removed] = True, self.death[removed]

            # Specificity is among all with no cancer, so the false alarms already hold the lesions found.
            followed = np.append(false_alarms[random.random(len(false_alarms)) < completion], found)
            yield Round(age, invited, examined, false_alarms, followed, found)

    def stages(self, mix: str, luck: Floats) -> Indices:
        shares = np.cumsum([getattr(stage, mix) for stage in self.disease.stages.stages])
        return np.searchsorted(shares[:-1], luck)

    def cancer_deaths(self, symptoms: Floats, stages: Indices, luck: Floats) -> Floats:
        """The clock starts at symptoms, whenever the cancer was found. `luck` is an exponential draw."""
        table, ages = self.disease.stages, symptoms.copy()
        hazard = luck / np.exp(np.interp(symptoms, (45, 60, 75, 90), self.log_powers))
        for place, stage in enumerate(table.stages):
            own = stages == place
            ages[own] += np.interp(
                hazard[own], -np.log([1, *stage.survival]), [0, *table.years], right=np.inf
            )
        return ages

    def benefits(self, strategy: Strategy) -> dict[str, Floats]:
        """Each measure as its mean and standard error, shaped (2, plain and discounted)."""
        request, inputs, start = self.request, self.inputs, self.request.cohort_age
        end, rate = start + (request.years or 200), np.log1p(request.discount)
        test, is_follow_up = self._test_inputs(strategy)
        cohort = np.minimum(self.symptoms, self.death) > start

        def worth(ages: Floats, happens: Flags | bool = True) -> Floats:
            counts = happens & (ages < end)
            return np.stack([counts, counts * np.exp(-rate * (np.clip(ages, start, end) - start))])

        def years_until(ages: Floats) -> Floats:
            years = np.clip(ages, start, end) - start
            return np.stack([years, -np.expm1(-rate * years) / rate])

        invitations, exams, alarms, followed = np.zeros((4, 2, self.people), np.float32)
        for each in self.screen(strategy, start):
            weight = worth(np.array([each.age])).astype(np.float32)
            invitations += weight * each.invited
            exams += weight * each.examined
            alarms[:, each.false_alarms] += weight
            followed[:, each.followed] += weight
        follow_ups = test["follow_ups"] * followed + is_follow_up * exams
        screening_cost = test["exam_cost"] * exams + inputs["follow_up_cost"] * follow_ups

        # The rest concerns only those who are diagnosed in one of their two lives.
        cases = np.flatnonzero(cohort & ((self.symptoms < self.death) | np.isfinite(self.found_at)))
        symptoms, death, found_at = self.symptoms[cases], self.death[cases], self.found_at[cases]
        surfaces, found, prevented = symptoms < death, np.isfinite(found_at), self.prevented[cases]
        stage_luck, shift_luck = self.random.random((2, len(cases)))
        survival_luck = self.random.exponential(size=len(cases))
        stage = self.stages("clinical", stage_luck)
        shifted = found & (shift_luck < inputs["real_shift"])
        new_stage = np.where(shifted, self.stages("screen", stage_luck), stage)
        dies = self.cancer_deaths(symptoms, stage, survival_luck)
        now_dies = np.where(prevented, np.inf, self.cancer_deaths(symptoms, new_stage, survival_luck))

        unscreened, late = worth(symptoms, surfaces), worth(symptoms, surfaces & ~found & ~prevented)
        diagnosed = late + worth(found_at)
        prices = np.array([inputs[f"treatment_cost.{each.name}"] for each in self.disease.stages.stages])
        gained = years_until(np.minimum(now_dies, death)) - years_until(np.minimum(dies, death))
        of_cases = {
            "cases_unscreened": unscreened,
            "cases_prevented": worth(symptoms, surfaces & prevented),
            "no_early_detection": late,
            "true_early_detection": worth(found_at, surfaces),
            "overdiagnosis": worth(found_at, ~surfaces),
            "deaths_unscreened": worth(dies, dies < death),
            "deaths_averted": worth(dies, dies < death) - worth(now_dies, now_dies < death),
            "life_years_gained": gained,
            "treatment_cost": prices[new_stage] * diagnosed - prices[stage] * unscreened,
        }

        qalys, cost = -inputs["false_alarm_loss"] * alarms, screening_cost.copy()
        qalys[:, cases] += inputs["utility"] * gained - inputs["diagnosis_loss"] * (diagnosed - unscreened)
        cost[:, cases] += of_cases["treatment_cost"]
        net_benefit = -cost
        if request.effect == "qalys":
            net_benefit += request.willingness_to_pay * qalys
        else:
            net_benefit[:, cases] += request.willingness_to_pay * gained
        of_everyone = {
            "invitations": invitations,
            "exams": exams,
            "false_alarms": alarms,
            "follow_ups": follow_ups,
            "screening_cost": screening_cost,
            "qalys_gained": qalys,
            "cost": cost,
            "net_benefit": net_benefit,
        }
        size = int(cohort.sum())
        return {name: _mean_and_error(values, size) for name, values in (of_cases | of_everyone).items()}


def _mean_and_error(values: Floats, size: int) -> Floats:
    """Over `size` people. Those who are not among the values count as zero."""
    mean = values.sum(axis=1, dtype=float) / size
    return np.stack([mean, np.sqrt((np.square(values).sum(axis=1, dtype=float) / size - mean**2) / size)])
