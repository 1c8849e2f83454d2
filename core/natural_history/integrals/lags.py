"""Curves of the time since onset, sampled once a draw, and their product weights on any span of lags.

Samples are shaped (panels, LAG_NODES, draws).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.natural_history.integrals import quadrature
from core.natural_history.integrals.quadrature import NODES, cell_nodes, interpolation_weights, unit_rule
from core.natural_history.integrals.resolution import LAG_NODES
from core.natural_history.model import Model
from core.numerics import Floats
from core.progress import Progress

_EXACT_ORDER = (NODES + LAG_NODES) // 2  # Exact for an onset polynomial times a lag polynomial.
_SPANS_IN_A_BAND = 96
_SHORT_LAG = 0.25  # Years. Half the panels lie below it, so the few spans there get a band of their own.


@dataclass(frozen=True, eq=False)
class LagPanels:
    edges: Floats

    def survival(self, model: Model) -> Floats:
        return np.moveaxis(model.sojourn_survival(cell_nodes(self.edges, LAG_NODES)[0]), 0, -1)

    def density(self, model: Model) -> Floats:
        """q may be infinite at zero, so each panel is levelled to hold exactly its fall in Q."""
        lags, weights = cell_nodes(self.edges, LAG_NODES)
        samples = model.sojourn_density(lags)
        lacking = -np.diff(model.sojourn_survival(self.edges)) - (samples * weights).sum(axis=-1)
        return np.moveaxis(samples + (lacking / np.diff(self.edges))[..., np.newaxis], 0, -1)

    def integral(self, samples: Floats) -> Floats:
        """Samples of the curve's integral from lag zero."""
        widths = np.diff(self.edges)[:, np.newaxis]
        whole = widths * (unit_rule(LAG_NODES)[1] @ samples)
        before = np.cumsum(whole, axis=0) - whole
        within = quadrature.partial_integrals(LAG_NODES) @ samples
        return before[:, np.newaxis] + widths[..., np.newaxis] * within


class ProductWeights:
    """Turns samples of a curve into NODES weights a span, for w at the nodes of an onset cell.

    The cell is `widths` long and ended `lags` ago, so its nodes run against the lags. Spans at
    similar lags meet only a few panels, and make one small dense matrix.
    """

    def __init__(self, panels: LagPanels, lags: Floats, widths: Floats, progress: Progress) -> None:
        self.spans = len(lags)
        self._bands = []
        by_lag = np.argsort(lags)
        short = np.searchsorted(lags[by_lag], _SHORT_LAG)
        cuts = np.union1d([short, self.spans], np.arange(0, self.spans, _SPANS_IN_A_BAND))
        for begin, end in pairwise(cuts):
            progress(0, "Preparing the integrals")
            spans = by_lag[begin:end]
            first = np.searchsorted(panels.edges, lags[spans[0]], "right") - 1
            last = np.searchsorted(panels.edges, (lags[spans] + widths[spans]).max())
            matrix = _band(panels.edges[first : last + 1], lags[spans], widths[spans])
            self._bands.append((spans, slice(first, last), matrix))

    def of(self, samples: Floats) -> Floats:
        """Shaped (spans, NODES, columns), from samples shaped (panels, LAG_NODES, columns)."""
        columns = samples.shape[-1]
        weights = np.empty((self.spans, NODES, columns))
        for spans, panels, matrix in self._bands:
            weights[spans] = (matrix @ samples[panels].reshape(-1, columns)).reshape(-1, NODES, columns)
        return weights


def _band(edges: Floats, lags: Floats, widths: Floats) -> Floats:
    """The integral of each onset polynomial times each lag polynomial, wherever a span meets a panel."""
    meets = (lags[:, np.newaxis] < edges[1:]) & ((lags + widths)[:, np.newaxis] > edges[:-1])
    span, panel = np.nonzero(meets)
    lag, width, low, high = (
        each[:, np.newaxis] for each in (lags[span], widths[span], edges[panel], edges[panel + 1])
    )
    begin, end = np.maximum(lag, low), np.minimum(lag + width, high)
    nodes, weights = unit_rule(_EXACT_ORDER)
    points = begin + (end - begin) * nodes
    of_onset = interpolation_weights(1 - (points - lag) / width) * ((end - begin) * weights)[..., np.newaxis]
    of_lag = interpolation_weights((points - low) / (high - low), LAG_NODES)
    matrix = np.zeros((len(lags), NODES, len(edges) - 1, LAG_NODES))
    matrix[span, :, panel] = of_onset.transpose(0, 2, 1) @ of_lag
    return matrix.reshape(len(lags) * NODES, -1)
