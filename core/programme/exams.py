"""What each exam of a series finds and prevents. Arrays have the draws on their last axis.

Everything is linear in one curve: how many cancers would have surfaced by each age. That curve is
tabulated once for the onsets after each exam age, and every series is a weighted sum of the tables.
"""

from typing import NamedTuple

import numpy as np

from core.natural_history.integrals.age_grid import DrawBlock, Resolution
from core.natural_history.integrals.cell_grid import CellGrid
from core.natural_history.integrals.cohort import check_some_are_well
from core.natural_history.integrals.quadrature import cell_nodes
from core.natural_history.model.life_table import LAST_AGE
from core.numerics import Floats, Indices
from core.programme.precursors import Precursors
from core.programme.survival import HORIZON_RAMP, Clock, Consequences, Survival
from core.progress import Progress

# A table has a row for each age, and in it those surfaced by then and the integral of that over age.
_SURFACED, _YEARS_SURFACED = 0, 1
_EVER = -1  # One more row holds all the onsets.
# Work grows as the square of the ages, so they thin out once only these shares outlive the last exam.
_STILL_ALIVE = (0.3, 0.01)


class Findings(NamedTuple):
    """At each exam, per person born who does not die of other causes.

    `found` and `prevented` are the consequences that those cancers would have had with no exam.
    """

    no_cancer: Floats
    preclinical: Floats
    found: Consequences
    prevented: Consequences


class ProgrammeGrid(CellGrid):
    """The exam ages and the birthdays, with a cancer's consequences as straight lines between them."""

    def __init__(
        self, exam_ages: Floats, survival: Survival, clock: Clock, resolution: Resolution, progress: Progress
    ) -> None:
        horizon = [clock.end, clock.end + HORIZON_RAMP] if clock.end + HORIZON_RAMP < LAST_AGE else []
        birthdays = np.arange(np.ceil(clock.start), LAST_AGE + 1, dtype=float)
        alive, at_last_exam = clock.life_table.survival(birthdays), clock.life_table.survival(exam_ages).min()
        years_apart = np.select([alive >= share * at_last_exam for share in _STILL_ALIVE], [1, 2], 4)
        birthdays = birthdays[birthdays % years_apart == 0]
        super().__init__(np.concatenate([[clock.start], exam_ages, birthdays, horizon]), resolution, progress)
        self.exams = np.unique(self.index(exam_ages))
        widths = np.diff(self.ages)
        at_ages = survival.consequences(self.ages, clock).stacked()
        midway = survival.consequences(self.ages[:-1] + widths / 2, clock).stacked()
        # The lines are raised by the area that their chords cut off, by Simpson's rule.
        cut_off = 2 / 3 * widths * (midway - (at_ages[:, :-1] + at_ages[:, 1:]) / 2)
        at_ages[:, :-1] += _with_previous(cut_off) / _with_previous(widths)
        self._values, self._slopes = at_ages, np.pad(np.diff(at_ages) / widths, ((0, 0), (0, 1)))
        self._slope_changes = np.diff(self._slopes)

    def consequences_from(self, first: int, table: Floats) -> Floats:
        """Of the cancers that surface after the age `first`, from a table's rows from there on. By parts."""
        years = table[:_EVER, _YEARS_SURFACED]
        return (
            self._slope_changes[:, first:] @ years[1:]
            + self._slopes[:, first, np.newaxis] * years[0]
            - self._values[:, first, np.newaxis] * table[0, _SURFACED]
        )


def _with_previous(values: Floats) -> Floats:
    sums = values.copy()
    sums[..., 1:] += values[..., :-1]
    return sums


class ScreenedLives:
    """One block of draws. `unscreened` are the consequences of all cancers after the grid's first age."""

    def __init__(self, grid: ProgrammeGrid, block: DrawBlock, precursors: Precursors | None) -> None:
        self.grid, self.model, self._precursors = grid, block.model, precursors
        self.check_cancelled = block.check_cancelled
        self._after: dict[int, Floats] = {}
        self._all = self._tabulate()
        self.unscreened = Consequences.unstacked(grid.consequences_from(0, self._all))
        self.undiagnosed = 1 - self._all[:_EVER, _SURFACED]
        check_some_are_well(self.model, self.undiagnosed[0], grid.ages[0])
        self._preventable = {
            index: np.stack([grid.consequences_from(index, table) for table in tables[1:]])
            for index, tables in self._after.items()
            if precursors
        }

    def _tabulate(self) -> Floats:
        """Keeps, for each exam age, the table of the later onsets, and returns that of all onsets.

        With precursors it keeps two more: those onsets whose lesion is advanced at that age, and small.
        """
        grid, draws = self.grid, len(self.model)
        nodes, weights = cell_nodes(grid.edges)
        onsets = grid.onset_density(self.model)[:, np.newaxis]
        exam_edges = np.searchsorted(grid.edges, grid.ages[grid.exams])
        exam_before = np.searchsorted(exam_edges, np.arange(len(nodes)), "right") - 1
        by_cell = list(onsets)
        if self._precursors:
            # Each onset looks straight back to the exam before it. None can remove those before the first.
            reached, exam_ages = slice(exam_edges[0], None), grid.edges[exam_edges]
            since = self._precursors.looking_back(
                nodes[reached] - exam_ages[exam_before[reached], np.newaxis]
            )
            phases = np.stack([since.still_advanced, since.advanced_was_small], axis=1)
            by_cell[reached] = np.concatenate([onsets[reached], onsets[reached] * phases], axis=1)
            across = self._precursors.looking_back(np.diff(exam_ages))

        surfaced = 1 - grid.panels.survival(self.model)
        tables = np.zeros((len(by_cell[-1]), len(grid.ages) + 1, 2, draws))
        for cell, first, kernel in grid.cells_from_last([surfaced, grid.panels.integral(surfaced)]):
            self.check_cancelled()
            own, exam = by_cell[cell], exam_before[cell]
            added = np.einsum("snc,knc->ksc", kernel, np.concatenate([own, own], axis=-1))
            tables[: len(own), first:_EVER] += added.reshape(len(own), -1, 2, draws)
            tables[: len(own), _EVER] += (weights[cell] @ own)[:, np.newaxis]
            if cell != exam_edges[exam]:
                continue
            later = tables[:, grid.exams[exam] :]
            self._after[grid.exams[exam]] = later.copy()
            if self._precursors and exam:
                _, advanced, small = later
                small *= across.still_small[exam - 1]
                small += advanced * across.advanced_was_small[exam - 1]
                advanced *= across.still_advanced[exam - 1]
        return tables[0]

    def screen(self, indices: Indices, finds: Floats, removes: Floats) -> Findings:
        """`finds` is the chance, at each exam, that a cancer is found; `removes` that a precursor is."""
        grid, draws = self.grid, len(self.model)
        if self._precursors:
            already, now = self._precursors.removals(grid.ages[indices], removes)
        onsets_left, preclinical = np.empty((2, len(indices), draws))
        found, prevented = np.zeros((2, len(self.unscreened.stacked()), len(indices), draws))
        left = self._all.copy()  # The cancers that no exam so far has found or prevented.
        for exam, index in enumerate(indices.tolist()):
            after, later = self._after[index], left[index:]
            begun = later - after[0]
            if self._precursors:
                begun += np.einsum("kucd,kd->ucd", after[1:], already[exam])
                later -= np.einsum("kucd,kd->ucd", after[1:], now[exam])
                prevented[:, exam] = np.einsum("kmd,kd->md", self._preventable[index], now[exam])
            onsets_left[exam] = begun[_EVER, _SURFACED]
            preclinical[exam] = onsets_left[exam] - begun[0, _SURFACED]
            begun *= finds[exam]
            later -= begun
            found[:, exam] = grid.consequences_from(index, begun)
        taken = finds * onsets_left
        no_cancer = 1 - onsets_left - (np.cumsum(taken, axis=0) - taken)
        return Findings(
            no_cancer, np.maximum(preclinical, 0), *map(Consequences.unstacked, (found, prevented))
        )

    def never_had_cancer(self, indices: Indices) -> Floats:
        """With no screening."""
        return 1 - self.model.onset_cumulative(self.grid.ages[indices]).T
