"""The integral that every projection is made of: ∫ w(x) K(u − x) dx over the onsets up to an age.

K is the sojourn's survival, its density or an integral of them. A cell of onset ages enters only
through w, and its distance from u only through K, so equal spans of lags share their weights. On a
regular lattice few spans differ, which is what makes it fast; off it the same code meets more of them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.natural_history.integrals.lags import LagPanels, ProductWeights
from core.natural_history.integrals.quadrature import NODES, cell_nodes
from core.natural_history.integrals.resolution import NARROWEST, lag_panels, onset_cells
from core.natural_history.model import Model
from core.numerics import Floats, Indices, keep_working_memory
from core.progress import CheckCancelled, Progress, part_of

Ticks = NDArray[np.int64]

# Ages are counted in ticks of about a quarter of a second, so that equal lags are exactly equal.
_TICKS_A_YEAR = 12 * 10_000 * 1024
_LAG_BITS = 35  # Holds 279 years of ticks; the bits above hold the cell's width.
_NUMBERS_IN_A_BLOCK = 4_000_000  # 32 MB.
_MOST_DRAWS_IN_A_BLOCK = 250  # More would save little overhead, and fall out of the cache.
_ROWS_BETWEEN_CHECKS = 8


def as_slice(indices: Indices) -> slice | Indices:
    """Evenly rising indices as a slice, which takes no copy."""
    steps = indices[1:] - indices[:-1]
    step = int(steps[0]) if len(steps) else 1
    if len(indices) and step > 0 and (steps == step).all():
        return slice(int(indices[0]), int(indices[-1]) + 1, step)
    return indices


def _to_ticks(ages: ArrayLike) -> Ticks:
    return np.rint(np.asarray(ages, dtype=float) * _TICKS_A_YEAR).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Resolution:
    """The cells that suit all the draws."""

    panels: LagPanels
    onset_edges: Floats


@dataclass(frozen=True)
class DrawBlock:
    """Some of a model's draws."""

    model: Model
    check_cancelled: CheckCancelled


class AgeGrid:
    """`ages` are the ages u. The integrals can be read at each of the `stops`, which are among them."""

    def __init__(self, stops: Floats, others: Floats, resolution: Resolution, progress: Progress) -> None:
        stop_ticks, onset_ticks = _to_ticks(stops), _to_ticks(resolution.onset_edges)
        edges = np.union1d(stop_ticks, onset_ticks[onset_ticks < stop_ticks.max()])
        self._ticks = np.union1d(stop_ticks, _to_ticks(others))
        self.panels = resolution.panels
        self.ages = self._ticks / _TICKS_A_YEAR
        self.edges = edges / _TICKS_A_YEAR
        self._is_stop = np.isin(edges, stop_ticks)
        self._first_age = np.searchsorted(self._ticks, edges)
        self._share_spans(edges, progress)

    def _share_spans(self, edges: Ticks, progress: Progress) -> None:
        widths, kinds = np.unique(np.diff(edges), return_inverse=True)
        keys = [
            (np.int64(kind) << _LAG_BITS) + self._ticks[first:] - end
            for kind, first, end in zip(kinds, self._first_age[1:], edges[1:], strict=True)
        ]
        spans = np.sort(np.concatenate([np.zeros(0, np.int64), *keys]))
        spans = spans[np.diff(spans, prepend=-1) > 0]
        progress(0, "Preparing the integrals")
        self._spans_of_cell = [as_slice(np.searchsorted(spans, each)) for each in keys]
        lags = spans & ((1 << _LAG_BITS) - 1)
        self._weights = ProductWeights(
            self.panels, lags / _TICKS_A_YEAR, widths[spans >> _LAG_BITS] / _TICKS_A_YEAR, progress
        )

    def weights_from(
        self, cells: Sequence[slice], check_cancelled: CheckCancelled
    ) -> tuple[ProductWeights, list[Indices]]:
        """Weights for only the spans from some cells to each age, and which spans each age has."""
        edges = _to_ticks(self.edges)
        widths, kinds = np.unique(np.diff(edges), return_inverse=True)
        # Falling keys, so that the spans rise with the cells and can be a slice.
        cell_keys = edges[1:] - (kinds.astype(np.int64) << _LAG_BITS)
        keys = [cell_keys[each] - age for each, age in zip(cells, self._ticks, strict=True)]
        spans = np.unique(np.concatenate(keys))
        lags, widths = -spans & ((1 << _LAG_BITS) - 1), widths[-spans >> _LAG_BITS]
        weights = ProductWeights(
            self.panels, lags / _TICKS_A_YEAR, widths / _TICKS_A_YEAR, lambda *_: check_cancelled()
        )
        return weights, [np.searchsorted(spans, each) for each in keys]

    def index(self, ages: ArrayLike) -> Indices:
        return np.searchsorted(self._ticks, _to_ticks(ages))

    def draws_at_once(self, held: int) -> int:
        """How many fit in little memory, if the caller holds `held` numbers a draw."""
        numbers = 2 * NODES * self._weights.spans + held + 1
        return int(np.clip(_NUMBERS_IN_A_BLOCK // numbers, 1, _MOST_DRAWS_IN_A_BLOCK))

    def _onset_at_nodes(self, model: Model) -> Floats:
        """w, shaped (cells, NODES, draws). A spike that no cell could resolve is spread over its cell."""
        density, widths = model.onset_density(cell_nodes(self.edges)[0]), np.diff(self.edges)
        spikes = np.flatnonzero(widths < 2 * NARROWEST)
        mass = model.onset_cumulative(self.edges[spikes + 1]) - model.onset_cumulative(self.edges[spikes])
        density[:, spikes] = (mass / widths[spikes])[..., np.newaxis]
        return np.moveaxis(density, 0, -1)

    def rows(self, block: DrawBlock, curves: Sequence[Floats]) -> Iterator[tuple[int, Floats]]:
        """For each stop a, its index and the integrals, shaped (ages, curves, draws) and valid for u ≥ a.

        `curves` are samples on `panels`. The array is reused for the next row.
        """
        columns = len(curves) * len(block.model)
        kernel = self._weights.of(np.concatenate(curves, axis=-1))
        onset = self._onset_at_nodes(block.model)
        onset = np.concatenate([onset] * len(curves), axis=-1, out=np.empty((*onset.shape[:2], columns)))
        totals = np.zeros((len(self.ages), columns))
        for edge, first in enumerate(self._first_age.tolist()):
            if edge % _ROWS_BETWEEN_CHECKS == 0:
                block.check_cancelled()
            if edge:
                spans = kernel[self._spans_of_cell[edge - 1]]
                totals[first:] += np.einsum("snc,nc->sc", spans, onset[edge - 1])
            if self._is_stop[edge]:
                yield first, totals.reshape(len(self.ages), len(curves), -1)


GridT = TypeVar("GridT", bound=AgeGrid)


def blocks(
    model: Model,
    until: float,
    build: Callable[[Resolution, Progress], GridT],
    progress: Progress,
    held: int = 0,
) -> Iterator[tuple[GridT, DrawBlock]]:
    """Every draw once, always in the same order, with a grid for onsets up to age `until`.

    Onset may jump at its first age, so draws that differ in that get grids of their own.
    """
    keep_working_memory(_NUMBERS_IN_A_BLOCK)
    done = 0
    for group in model.by_first_onset_age():
        preparing = part_of(progress, done / len(model), done / len(model))
        resolution = Resolution(LagPanels(lag_panels(group, preparing)), onset_cells(group, until, preparing))
        grid = build(resolution, preparing)
        size = grid.draws_at_once(held)
        for first in range(0, len(group), size):
            part = group.take(slice(first, first + size))
            yield grid, DrawBlock(part, partial(progress, done / len(model), "Working through the draws"))
            done += len(part)


class Pool:
    """The preclinical cases that a series of exams has left, followed to the ages at `indices`."""

    def __init__(self, indices: Indices) -> None:
        self._indices = indices
        self._picks = as_slice(indices)
        self._taken: Floats | None = None

    def left(self, position: int, row: Floats) -> Floats:
        """What is left of a row, at the ages from `indices[position]` on."""
        if self._taken is None:
            self._taken = np.zeros((len(self._indices), *row.shape[1:]))
        if isinstance(self._picks, slice):
            return row[self._picks][position:] - self._taken[position:]
        return row[self._indices[position:]] - self._taken[position:]

    def take(self, found: Floats) -> None:
        """Removes an exam's share of what `left` gave."""
        assert self._taken is not None
        self._taken[-len(found) :] += found
