"""The cases that each series of exams has missed so far, followed through the ages of a grid.

This is ∫ w(x) M(x, u) K(u − x) dx, where M is the chance of being missed by every exam between x and u,
and K is Q or its integral. Recent onsets are followed cell by cell. The earlier ones are in the sojourn's
`Tail`, where they are pooled, so the work grows with the number of ages and not with its square.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.natural_history.integrals.age_grid import AgeGrid, as_slice
from core.natural_history.integrals.quadrature import interpolation_weights, unit_rule
from core.natural_history.integrals.tail import Tail
from core.numerics import Floats, Indices
from core.progress import CheckCancelled

_AGES_IN_A_STRETCH = 12  # Fewer means pooling more often; more means following more cells one by one.
_LEAST_MISS = 1e-18  # Stands in for a perfect exam, so that a stretch's product of misses can divide.
_ORDER = 40  # Enough for the fastest exponential across the widest onset cell.


@dataclass(frozen=True, eq=False)
class _Stretch:
    """Neighbouring `ages`, and the cells that are `pooled` just before the first of them.

    `arrivals` holds, for each cell that ends since the stretch before, how many of the ages precede its end.
    `entry` turns w at the nodes of a cell into what it adds to the pool. `decay` is of the pool since the
    stretch before, and `ahead` turns the pool into both curves at each age.
    """

    ages: slice
    arrivals: Indices
    pooled: slice
    entry: Floats
    decay: Floats
    ahead: Floats


class MissedCases:
    """For a grid whose ages are all stops, and for any tail with the start and rates of this one."""

    def __init__(self, grid: AgeGrid, tail: Tail, check_cancelled: CheckCancelled) -> None:
        ends = grid.edges[1:]
        next_age = np.searchsorted(grid.ages, ends)
        widths, kinds = np.unique(np.diff(grid.edges), return_inverse=True)
        whole_cells = _whole_cells(widths, tail.rates)
        self._stretches: list[_Stretch] = []
        self._recent: list[slice] = []  # For each age, the cells before it that are not yet pooled.
        pooled, previous = slice(0, 0), grid.ages[0]
        for first in range(0, len(grid.ages), _AGES_IN_A_STRETCH):
            own = slice(first, min(first + _AGES_IN_A_STRETCH, len(grid.ages)))
            ages, now = grid.ages[own], grid.ages[first]
            pooled = slice(pooled.stop, int(np.searchsorted(ends, now - tail.start, "right")))
            since_entry = tail.decay(now - tail.start - ends[pooled])
            stretch = _Stretch(
                own,
                arrivals=next_age[(next_age >= first) & (next_age < own.stop)] - first,
                pooled=pooled,
                entry=whole_cells[kinds[pooled]] * since_entry[:, np.newaxis],
                decay=tail.decay(now - previous),
                ahead=(tail.decay(ages - now)[:, np.newaxis] * tail.factors).reshape(-1, len(tail.rates)),
            )
            self._stretches.append(stretch)
            self._recent += [
                slice(pooled.stop, last) for last in np.searchsorted(ends, ages, "right").tolist()
            ]
            previous = now
        self._weights, spans = grid.weights_from(self._recent, check_cancelled)
        self._spans = [as_slice(each) for each in spans]

    def follow(
        self, onset: Floats, curves: list[Floats], tail: Tail, chances: Floats, invited: Floats
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """For each stretch: its ages, the chances of finding a case, and the cases just before any exam.

        Those are shaped (ages, draws, series) and (ages, the two curves, draws, series).
        `onset` is w, shaped (cells, NODES, draws), and `curves` are the samples of both.
        `chances` are shaped (ages, draws), and `invited` (ages, series) is one at an exam and else zero.
        """
        shape = chances.shape[1], invited.shape[1]
        kernel = np.stack([self._weights.of(each) for each in curves])
        amplitudes = np.ascontiguousarray(tail.amplitudes.T)
        pool = np.zeros((len(tail.rates), *shape))
        missed = np.ones((0, *shape))  # M up to the start of the stretch, for each cell not yet pooled.
        for stretch in self._stretches:
            found = np.einsum("ad,as->ads", chances[stretch.ages], invited[stretch.ages])
            so_far = _missed_so_far(found)
            # M is a ratio of two such products, so one matrix product a draw serves every age and series.
            missed = np.concatenate([missed, 1 / so_far[stretch.arrivals]])
            entering = onset[stretch.pooled].swapaxes(1, 2) @ stretch.entry
            entering *= amplitudes
            pool *= stretch.decay[:, np.newaxis, np.newaxis]
            pool += _sum_over_cells(entering.transpose(1, 2, 0), missed[: len(entering)])
            missed = missed[len(entering) :]
            cases = _sum_over_cells(self._by_cell(stretch, onset, kernel), missed)
            cases += (stretch.ahead @ pool.reshape(len(pool), -1)).reshape(cases.shape)
            cases = cases.reshape(-1, 2, *shape)
            cases *= so_far[:-1, np.newaxis]
            yield stretch.ages, found, cases
            missed *= so_far[-1]
            pool *= so_far[-1]

    def _by_cell(self, stretch: _Stretch, onset: Floats, kernel: Floats) -> Floats:
        """∫ w(x) K(u − x) dx over each recent cell, shaped (draws, ages × curves, cells)."""
        recent, draws = self._recent[stretch.ages], onset.shape[-1]
        most = recent[-1].stop - recent[-1].start
        integrals = np.zeros((len(recent), 2, most, draws))
        for row, cells, spans in zip(integrals, recent, self._spans[stretch.ages], strict=True):
            np.einsum("kcnd,cnd->kcd", kernel[:, spans], onset[cells], out=row[:, : cells.stop - cells.start])
        return integrals.reshape(-1, draws).T.copy().reshape(draws, 2 * len(recent), most)


def _missed_so_far(found: Floats) -> Floats:
    """The chance of being missed at all the ages before each, and at all of them. `cumprod` is slower."""
    so_far = np.ones((len(found) + 1, *found.shape[1:]))
    for age, miss in enumerate(np.maximum(1 - found, _LEAST_MISS)):
        np.multiply(so_far[age], miss, out=so_far[age + 1])
    return so_far


def _sum_over_cells(values: Floats, missed: Floats) -> Floats:
    """(rows, draws, series), from values (draws, rows, cells) and their weights (cells, draws, series)."""
    sums = np.empty((values.shape[1], *missed.shape[1:]))
    np.matmul(values, missed.swapaxes(0, 1), out=sums.swapaxes(0, 1))
    return sums


def _whole_cells(widths: Floats, rates: Floats) -> Floats:
    """Weights for ∫ w(x) exp(−rate × (end − x)) dx over each cell, shaped (cells, NODES, rates)."""
    nodes, weights = unit_rule(_ORDER)
    decays = np.exp(-np.multiply.outer(np.outer(widths, 1 - nodes), rates))
    return widths[:, np.newaxis, np.newaxis] * ((interpolation_weights(nodes).T * weights) @ decays)
