"""Turns what exams find into benefits, harms and costs, per person invited."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from core.natural_history.projections.estimates import Estimate
from core.natural_history.projections.rating import ByMeasure, ScheduleMeasures
from core.numerics import Floats
from core.programme.disease import TREATMENT_COST
from core.programme.exams import ScreenedLives
from core.programme.request import Programme
from core.programme.survival import Clock
from core.programme.uncertainty import InputDraws

PLAIN, DISCOUNTED = 0, 1


@dataclass(frozen=True)
class Benefits(ScheduleMeasures):
    """Per person invited, against no screening. `cost` is that of screening and the change in treatment."""

    deaths_unscreened: Estimate
    deaths_averted: Estimate
    life_years_gained: Estimate
    qalys_gained: Estimate
    cases_unscreened: Estimate
    cases_prevented: Estimate
    treatment_cost: Estimate
    net_benefit: Estimate
    discounted: "Benefits | None" = None

    @classmethod
    def of(cls, draws: ByMeasure) -> "Benefits":
        plain, discounted = (
            dict(zip(NAMES, Estimate.of_each([draws[prefix + name] for name in NAMES]), strict=True))
            for prefix in ("", "discounted_")
        )
        return cls(**plain, discounted=cls(**discounted, discounted=None))


NAMES = tuple(field.name for field in fields(Benefits) if field.name != "discounted")


def by_measure(rows: Floats) -> ByMeasure:
    """Names the first two axes of a stack shaped (NAMES, plain and discounted, …)."""
    named = dict(zip(NAMES, rows[:, PLAIN], strict=True))
    return named | {f"discounted_{name}": row for name, row in zip(NAMES, rows[:, DISCOUNTED], strict=True)}


class Offer(NamedTuple):
    """Invitations to a test, and the positions of the exams after which totals are wanted."""

    ages: Floats
    test: str
    attendance: float
    stops: Sequence[int] = (-1,)


class Ledger:
    """For one block of draws, whose `inputs` it is given."""

    def __init__(self, programme: Programme, lives: ScreenedLives, clock: Clock, inputs: InputDraws) -> None:
        self._programme, self._lives, self._clock, self._inputs = programme, lives, clock, inputs
        self._cohort_size = clock.life_table.survival(clock.start) * lives.undiagnosed[0]
        stages = programme.disease.stages.stages
        costs = np.array([inputs[f"{TREATMENT_COST}.{stage.name}"] for stage in stages])
        clinical, screen = np.array([(stage.clinical, stage.screen) for stage in stages]).T @ costs
        self._clinical_cost, self._screen_cost = (
            clinical,
            clinical + inputs["real_shift"] * (screen - clinical),
        )

    def totals(self, offer: Offer) -> Floats:
        """Shaped (NAMES, plain and discounted, stops, draws)."""
        lives, inputs, request = self._lives, self._inputs, self._programme.request
        lives.check_cancelled()
        counts = self._counts(offer)
        attending = (1 - request.never_attend) / self._cohort_size
        totals = {name: _running(each, offer.stops) * attending for name, each in counts.items()}
        staying_away = _running(
            self._weights(offer) * lives.undiagnosed[lives.grid.index(offer.ages)], offer.stops
        )
        totals["invitations"] += staying_away * request.never_attend / self._cohort_size
        totals["cases_unscreened"] = lives.unscreened.cases[:, np.newaxis] / self._cohort_size
        totals["deaths_unscreened"] = lives.unscreened.deaths[:, np.newaxis] / self._cohort_size

        diagnosed = totals["true_early_detection"] + totals["overdiagnosis"]
        forestalled = totals.pop("clinical_cases_found") + totals["cases_prevented"]
        totals["no_early_detection"] = totals["cases_unscreened"] - forestalled
        totals["qalys_gained"] = (
            inputs["utility"] * totals["life_years_gained"]
            - inputs["false_alarm_loss"] * totals["false_alarms"]
            - inputs["diagnosis_loss"] * (diagnosed - forestalled)
        )
        exam_cost = inputs[f"{offer.test}.exam_cost"]
        totals["screening_cost"] = (
            exam_cost * totals["exams"] + inputs["follow_up_cost"] * totals["follow_ups"]
        )
        totals["treatment_cost"] = self._screen_cost * diagnosed - self._clinical_cost * forestalled
        totals["cost"] = totals["screening_cost"] + totals["treatment_cost"]
        totals["net_benefit"] = (
            request.willingness_to_pay * totals[f"{request.effect}_gained"] - totals["cost"]
        )
        return np.stack(np.broadcast_arrays(*(totals[name] for name in NAMES)))

    def _weights(self, offer: Offer) -> Floats:
        """What an event at each exam counts for. One beyond the horizon counts for nothing."""
        return np.where(offer.ages < self._clock.end - 1e-9, self._clock.weights(offer.ages), 0)[
            ..., np.newaxis
        ]

    def _counts(self, offer: Offer) -> ByMeasure:
        """At each exam, per person born who ever attends."""
        lives, test = self._lives, self._programme.disease.tests[offer.test]
        prefix = f"{offer.test}."
        own = {key.removeprefix(prefix): each for key, each in self._inputs.items() if key.startswith(prefix)}
        indices, attendance = lives.grid.index(offer.ages), offer.attendance
        completion = 1.0 if test.is_follow_up else self._programme.request.follow_up_completion
        sensitivity = own["sensitivity"] if "sensitivity" in own else lives.model.sensitivity(offer.ages).T
        finds = np.broadcast_to(attendance * completion * sensitivity, (len(indices), len(lives.model)))
        removes = attendance * completion * np.stack([own["advanced_sensitivity"], own["small_sensitivity"]])
        no_cancer, preclinical, found, prevented = lives.screen(indices, finds, removes)

        weights = self._weights(offer)
        alive = self._clock.life_table.survival(offer.ages)[:, np.newaxis]
        detected = finds * preclinical
        early = np.clip(found.surfaces / np.maximum(alive, 1e-300), 0, detected)
        alarms = attendance * (1 - own["specificity"]) * no_cancer
        if "first_specificity" in own:
            first_time = attendance * (1 - attendance) ** np.arange(len(indices))[:, np.newaxis]
            alarms += (
                first_time * lives.never_had_cancer(indices) * (own["specificity"] - own["first_specificity"])
            )
        exams = attendance * (no_cancer + preclinical)
        follow_ups = own["follow_ups"] * (completion * alarms + detected) + (
            exams if test.is_follow_up else 0
        )
        real = self._inputs["real_shift"]
        return {
            "invitations": weights * (no_cancer + preclinical),
            "exams": weights * exams,
            "false_alarms": weights * alarms,
            "follow_ups": weights * follow_ups,
            "true_early_detection": weights * early,
            "overdiagnosis": weights * (detected - early),
            "clinical_cases_found": found.cases,
            "cases_prevented": prevented.cases,
            "deaths_averted": real * found.deaths_by_shift + prevented.deaths,
            "life_years_gained": real * found.years_by_shift + prevented.years_lost,
        }


def _running(by_exam: Floats, stops: Sequence[int]) -> Floats:
    if tuple(stops) == (-1,):
        return by_exam.sum(axis=1, keepdims=True)
    return np.cumsum(by_exam, axis=1)[:, list(stops)]
