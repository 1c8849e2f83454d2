"""An age grid that gives each cell of onsets by itself, for callers that weight them in their own way."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.natural_history.integrals.age_grid import AgeGrid, Resolution
from core.natural_history.model import Model
from core.numerics import Floats
from core.progress import Progress


class CellGrid(AgeGrid):
    """Every age is the edge of a cell."""

    def __init__(self, ages: Floats, resolution: Resolution, progress: Progress) -> None:
        super().__init__(ages, ages, resolution, progress)

    def onset_density(self, model: Model) -> Floats:
        """Shaped (cells, NODES, draws)."""
        return self._onset_at_nodes(model)

    def cells_from_last(self, curves: Sequence[Floats]) -> Iterator[tuple[int, int, Floats]]:
        """Each cell, the index of the first age after it, and its nodes' weights at the ages from there on.

        The weights are shaped (ages, NODES, columns), with the curves' draws side by side.
        """
        kernel = self._weights.of(np.concatenate(curves, axis=-1))
        for cell in reversed(range(len(self.edges) - 1)):
            yield cell, int(self._first_age[cell + 1]), kernel[self._spans_of_cell[cell]]
