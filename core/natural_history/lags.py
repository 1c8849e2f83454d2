"""Curves of the time since onset, sampled once a draw, and their product weights on any span of lags.

Samples are shaped (panels, LAG_NODES, draws).
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.sparse import bsr_array

from core.natural_history.model import Model
from core.natural_history.quadrature import NODES, cell_nodes, interpolation_weights, to_legendre, unit_rule
from core.natural_history.resolution import LAG_NODES
from core.numerics import Floats
from core.progress import Progress

_EXACT_ORDER = (NODES + LAG_NODES) // 2
_PIECES_AT_ONCE = 4000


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
        return before[:, np.newaxis] + widths[..., np.newaxis] * (_partial_integrals() @ samples)

    def product_weights(self, lags: Floats, widths: Floats, progress: Progress) -> bsr_array:
        """Turns samples into NODES weights a span, for w at the nodes of an onset cell.

        The cell is `widths` long and ended `lags` ago, so its nodes run against the lags.
        """
        first = np.searchsorted(self.edges, lags, "right") - 1
        counts = np.searchsorted(self.edges, lags + widths, "left") - first
        starts = np.append(0, np.cumsum(counts))
        span = np.repeat(np.arange(len(lags)), counts)
        panel = first[span] + np.arange(len(span)) - starts[span]
        blocks = np.empty((len(span), NODES, LAG_NODES))
        for done in range(0, len(span), _PIECES_AT_ONCE):
            progress(done / len(span), "Preparing the integrals")
            part = slice(done, done + _PIECES_AT_ONCE)
            blocks[part] = self._pieces(lags[span[part]], widths[span[part]], panel[part])
        shape = (len(lags) * NODES, (len(self.edges) - 1) * LAG_NODES)
        return bsr_array((blocks, panel, starts), shape=shape).tocsr()

    def _pieces(self, lags: Floats, widths: Floats, panel: np.ndarray) -> Floats:
        """The integral of each onset polynomial times each lag polynomial, where span and panel meet."""
        lag, width, low, high = (
            each[:, np.newaxis] for each in (lags, widths, self.edges[panel], self.edges[panel + 1])
        )
        begin, end = np.maximum(lag, low), np.minimum(lag + width, high)
        nodes, weights = unit_rule(_EXACT_ORDER)
        points = begin + (end - begin) * nodes
        of_onset = interpolation_weights(1 - (points - lag) / width)
        of_lag = interpolation_weights((points - low) / (high - low), LAG_NODES)
        return (of_onset.transpose(0, 2, 1) * ((end - begin) * weights)[:, np.newaxis]) @ of_lag


@cache
def _partial_integrals() -> Floats:
    """From values at the unit nodes to the integral from 0 up to each node."""
    integrated = legendre.legint(to_legendre(LAG_NODES), lbnd=-1, scl=0.5)
    return legendre.legvander(2 * unit_rule(LAG_NODES)[0] - 1, LAG_NODES) @ integrated
