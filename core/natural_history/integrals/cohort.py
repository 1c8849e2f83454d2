"""What series of exams find in a population that also dies of other causes.

Arrays have the draws on their last axis.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.natural_history.integrals.age_grid import AgeGrid, DrawBlock, Pool, Resolution, blocks
from core.natural_history.integrals.missed_cases import MissedCases
from core.natural_history.integrals.quadrature import unit_rule
from core.natural_history.integrals.tail import Tail
from core.natural_history.model import Model, Population
from core.natural_history.model.life_table import LAST_AGE, LifeTable
from core.numerics import Floats, Indices
from core.progress import CheckCancelled, Progress

_SURVIVAL, _YEARS_LIVED = 0, 1  # The curves that the grid integrates: Q, and its integral.
PRECLINICAL, DYING = 0, 1  # The curves that `Lives.rows` makes of them.


class Cohort(NamedTuple):
    """Per person born: alive and without symptoms at an age, and then clinical before death if unscreened."""

    size: Floats
    clinical: Floats


class Yields(NamedTuple):
    """What exams yield per person born. These name the first axis of every stack of yields or totals."""

    true_early_detection: Floats
    overdiagnosis: Floats
    exams: Floats
    healthy_exams: Floats


class LifeGrid(AgeGrid):
    """The given ages and each birthday after them, so that the density of death is flat on every cell."""

    def __init__(self, table: LifeTable, ages: Floats, resolution: Resolution, progress: Progress) -> None:
        stops = np.append(ages, np.arange(np.ceil(ages.min()), LAST_AGE + 1))
        super().__init__(stops, stops, resolution, progress)
        years = np.floor(self.ages)
        self.alive = table.survival(self.ages)
        # The density of death from each age to the next, and by how much it falls at each age.
        self.dying = table.survival(years) - table.survival(years + 1)
        self.falls = -np.diff(self.dying, prepend=0)
        self._birthdays = np.flatnonzero(self.ages == years)
        later = self._birthdays > np.arange(len(years))[:, np.newaxis]
        self._later_falls = self.falls[self._birthdays] * later
        self._missed_cases: dict[float, MissedCases] = {}

    def missed_cases(self, tail: Tail, check_cancelled: CheckCancelled) -> MissedCases:
        """Prepared once for all the blocks whose tails start together."""
        if tail.start not in self._missed_cases:
            self._missed_cases[tail.start] = MissedCases(self, tail, check_cancelled)
        return self._missed_cases[tail.start]

    def deaths_from(self, first: int, years_lived: Floats) -> Floats:
        """The deaths in a state from each age on, given the running years that immortals would spend in it.

        Summed by parts, since the density of death changes only on birthdays.
        """
        passed = np.searchsorted(self._birthdays, first)
        deaths = self._later_falls[first:, passed:] @ years_lived[self._birthdays[passed:]]
        deaths -= years_lived[first:] * self.dying[first:, np.newaxis]
        return deaths


class Lives:
    """One block of draws on a grid. `cohorts` works once `rows`, `screen` or `totals` has been run."""

    def __init__(self, grid: LifeGrid, block: DrawBlock) -> None:
        self.grid, self._block = grid, block
        self.model, self.check_cancelled = block.model, block.check_cancelled
        self._onsets_at_edges = block.model.onset_cumulative(grid.edges).T
        self._edge_of_age = np.searchsorted(grid.edges, grid.ages)
        self._onsets = self._onsets_at_edges[self._edge_of_age]
        self._unscreened = np.empty((len(grid.ages), 2, len(block.model)))

    @cached_property
    def _onset_density(self) -> Floats:
        return np.ascontiguousarray(self.grid._onset_at_nodes(self.model))

    def _curves(self) -> list[Floats]:
        survival = self.grid.panels.survival(self.model)
        return [survival, self.grid.panels.integral(survival)]

    def rows(self, wanted: set[int]) -> Iterator[tuple[int, Floats]]:
        """Like `AgeGrid.rows`. The curves: being preclinical at u, and dying after u while still so."""
        grid = self.grid
        buffer = np.zeros_like(self._unscreened)
        for first, row in grid.rows(self._block, self._curves()):
            self._unscreened[first] = row[first]
            if first in wanted:
                buffer[first:, PRECLINICAL] = row[first:, _SURVIVAL]
                buffer[first:, DYING] = grid.deaths_from(first, row[:, _YEARS_LIVED])
                yield first, buffer

    def chances(self, attendance: float) -> Floats:
        """That an invitation at each age finds a preclinical case."""
        return np.ascontiguousarray(attendance * self.model.sensitivity(self.grid.ages).T)

    def screen(self, series: Sequence[Indices], attendance: float) -> list[Floats]:
        """What each exam of each series yields, stacked in the shape (Yields, exams, draws)."""
        chances = self.chances(attendance)
        for_both_curves = np.stack([chances, chances], axis=1)
        met: list[Floats] = [np.empty((len(each), *for_both_curves.shape[1:])) for each in series]
        due: dict[int, list[tuple[Pool, int, Floats]]] = defaultdict(list)
        for indices, record in zip(series, met, strict=True):
            pool = Pool(indices)
            for exam, index in enumerate(indices.tolist()):
                due[index].append((pool, exam, record))
        for index, row in self.rows(set(due)):
            self.check_cancelled()
            for pool, exam, record in due[index]:
                cases = pool.left(exam, row)
                record[exam] = cases[0]
                cases *= for_both_curves[index]
                pool.take(cases)
        return [
            np.stack(self._yields(each, cases, chances[each], attendance))
            for each, cases in zip(series, met, strict=True)
        ]

    def _yields(self, indices: Indices, met: Floats, chances: Floats, attendance: float) -> Yields:
        alive = self.grid.alive[indices, np.newaxis]
        preclinical = alive * np.maximum(met[:, PRECLINICAL], 0)
        harmless = np.minimum(np.maximum(met[:, DYING], 0), preclinical)
        healthy = alive * (1 - self._onsets[indices])
        early, overdiagnosed = chances * (preclinical - harmless), chances * harmless
        return Yields(early, overdiagnosed, attendance * (healthy + preclinical), attendance * healthy)

    def totals(self, series: Sequence[Indices], attendance: float) -> list[Floats]:
        """What each whole series yields, shaped (Yields, 1, draws). Much faster than summing `screen`.

        Overdiagnosis needs no exam followed to the end of life: it is the deaths while preclinical that
        would happen unscreened, less those that still happen among the cases that the exams miss.
        """
        grid, curves = self.grid, self._curves()
        invited = np.zeros((len(grid.ages), len(series) + 1))  # The last series has no exams.
        for place, indices in enumerate(series):
            invited[indices, place] = 1
        tail = Tail.of(self.model, grid.panels, curves[_SURVIVAL])
        stretches = grid.missed_cases(tail, self.check_cancelled).follow(
            self._onset_density, curves, tail, self.chances(attendance), invited
        )
        attending = attendance * invited * grid.alive[:, np.newaxis]
        preclinical_exams, detected, deaths = np.zeros((3, len(series) + 1, len(self.model)))
        for ages, found, cases in stretches:
            self.check_cancelled()
            self._unscreened[ages] = cases[..., -1]
            preclinical, years_lived = cases[:, _SURVIVAL], cases[:, _YEARS_LIVED]
            preclinical_exams += np.einsum("as,ads->sd", attending[ages], preclinical)
            detected += _sum_over_ages(grid.alive[ages], found * preclinical)
            # As in `deaths_from`, but an exam also takes its cases' past years out of the running years.
            deaths += _sum_over_ages(grid.falls[ages], years_lived)
            deaths += _sum_over_ages(grid.dying[ages], found * years_lived)
        detected = np.maximum(detected, 0)
        overdiagnosed = np.clip(deaths[-1] - deaths, 0, detected)
        healthy_exams = attending.T @ (1 - self._onsets)
        exams = healthy_exams + preclinical_exams
        totals = np.stack(Yields(detected - overdiagnosed, overdiagnosed, exams, healthy_exams))
        return [totals[:, [place]] for place in range(len(series))]

    def cohorts(self, ages: Sequence[float]) -> list[Cohort]:
        grid, model = self.grid, self.model
        nodes, weights = unit_rule()
        widths = np.diff(grid.edges)[:, np.newaxis]
        # The years lived since onset within each cell: by the earlier onsets, and by the cell's own.
        own = widths**2 * ((weights * (1 - nodes)) @ self._onset_density)
        cells = widths * self._onsets_at_edges[:-1] + own
        since_onset = np.cumsum(np.vstack([np.zeros(len(model)), cells]), axis=0)
        since_symptoms = since_onset[self._edge_of_age] - self._unscreened[:, _YEARS_LIVED]
        deaths = grid.deaths_from(0, since_symptoms)
        return [self._cohort(index, deaths[index]) for index in grid.index(ages)]

    def _cohort(self, index: int, deaths_after_symptoms: Floats) -> Cohort:
        alive, surfaced = self.grid.alive[index], self._onsets[index] - self._unscreened[index, _SURVIVAL]
        check_some_are_well(self.model, 1 - surfaced, self.grid.ages[index])
        return Cohort(alive * (1 - surfaced), np.maximum(deaths_after_symptoms - alive * surfaced, 0))


def _sum_over_ages(weights: Floats, values: Floats) -> Floats:
    """(series, draws), from values shaped (ages, draws, series)."""
    return (weights @ values.reshape(len(weights), -1)).reshape(values.shape[1:]).T


def check_some_are_well(model: Model, undiagnosed: Floats, age: float) -> None:
    """A chance that is conditional on almost nobody would be rounding error."""
    if undiagnosed.min() < 1e-5:
        raise InputError(
            f"{model.name}: almost nobody is still undiagnosed at age {age:g}. "
            "Check the onset parameters, or choose a younger age."
        )


def lives(population: Population, ages: Floats, progress: Progress, held: int = 0) -> Iterator[Lives]:
    """The population's draws in blocks, on a grid that holds the ages."""
    build = partial(LifeGrid, population.life_table, ages)
    for grid, block in blocks(population.model, LAST_AGE, build, progress, held):
        yield Lives(grid, block)
