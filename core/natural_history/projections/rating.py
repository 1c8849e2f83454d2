"""How the search and the placement of exams see a schedule: as measures, one of which is the objective."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.natural_history.integrals.cohort import Cohort
from core.natural_history.model import Population
from core.natural_history.projections.estimates import Estimate
from core.natural_history.projections.projection import Chances, ExamSeries, project, totals_by_block
from core.natural_history.projections.search_request import SearchRequest
from core.numerics import Floats
from core.progress import Progress

ByMeasure = dict[str, Floats]


@dataclass(frozen=True)
class ScheduleMeasures:
    """Per person of the cohort, over a lifetime. `screening_cost` is that of the exams and follow-ups."""

    exams: Estimate
    true_early_detection: Estimate
    overdiagnosis: Estimate
    no_early_detection: Estimate
    false_alarms: Estimate
    cost: Estimate
    invitations: Estimate
    follow_ups: Estimate
    screening_cost: Estimate


class Rater(Protocol):
    """Works out the measures of series of exams, with a row for each stop of each series."""

    @property
    def population(self) -> Population: ...

    @property
    def objective(self) -> str:
        """The measure of which more is better."""

    def means(self, series: Sequence[ExamSeries], progress: Progress) -> ByMeasure: ...

    def draws(self, series: Sequence[ExamSeries], progress: Progress) -> ByMeasure: ...

    def summary(self, draws: ByMeasure) -> ScheduleMeasures:
        """From one row of `draws`."""


@dataclass(frozen=True)
class DetectionRater:
    """For a model with no survival, which can only count early detections."""

    population: Population
    request: SearchRequest
    objective = "true_early_detection"

    def means(self, series: Sequence[ExamSeries], progress: Progress) -> ByMeasure:
        request, sums = self.request, ByMeasure()
        by_block = totals_by_block(
            self.population, series, [request.cohort_age], request.attendance, progress
        )
        for totals, (cohort,) in by_block:
            for name, values in self._measures(totals, cohort).items():
                sums[name] = sums.get(name, 0) + values.sum(axis=-1)
        return {name: total / len(self.population.model) for name, total in sums.items()}

    def draws(self, series: Sequence[ExamSeries], progress: Progress) -> ByMeasure:
        request = self.request
        totals, (cohort,) = project(
            self.population, series, [request.cohort_age], request.attendance, progress
        )
        return self._measures(totals, cohort)

    def summary(self, draws: ByMeasure) -> ScheduleMeasures:
        return ScheduleMeasures(**{name: Estimate.of(values) for name, values in draws.items()})

    def _measures(self, totals: Sequence[Floats], cohort: Cohort) -> ByMeasure:
        """Every positive exam, true or false, is followed up."""
        request, chances = self.request, Chances.of(np.concatenate(totals, axis=1), cohort)
        false_alarms = (1 - request.specificity) * chances.healthy_exams
        follow_ups = false_alarms + chances.true_early_detection + chances.overdiagnosis
        cost = request.exam_cost * chances.exams + request.follow_up_cost * follow_ups
        return {
            "exams": chances.exams,
            "true_early_detection": chances.true_early_detection,
            "overdiagnosis": chances.overdiagnosis,
            "no_early_detection": chances.no_early_detection,
            "false_alarms": false_alarms,
            "cost": cost,
            "invitations": chances.exams / request.attendance,
            "follow_ups": follow_ups,
            "screening_cost": cost,
        }
