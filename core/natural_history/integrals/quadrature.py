"""Gauss–Legendre nodes on cells, and product weights for a factor that is not smooth."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from core.numerics import Floats

NODES = 6  # The tests hold the likelihood's integrals to 1 part in 100,000 with six.


@cache
def unit_rule(order: int = NODES) -> tuple[Floats, Floats]:
    """Nodes and weights on 0..1. The nodes rise, and are symmetric about the middle."""
    nodes, weights = legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def cell_nodes(edges: Floats, order: int = NODES) -> tuple[Floats, Floats]:
    """Nodes and weights for each cell between the edges, both shaped (cells, order)."""
    nodes, weights = unit_rule(order)
    widths = np.diff(edges)[:, np.newaxis]
    return edges[:-1, np.newaxis] + widths * nodes, widths * weights


@cache
def _to_legendre(order: int) -> Floats:
    """The matrix that turns values at the unit nodes into Legendre coefficients."""
    return np.linalg.inv(legendre.legvander(2 * unit_rule(order)[0] - 1, order - 1))


@cache
def partial_integrals(order: int) -> Floats:
    """From values at the unit nodes to the integral from 0 up to each node."""
    integrated = legendre.legint(_to_legendre(order), lbnd=-1, scl=0.5)
    return legendre.legvander(2 * unit_rule(order)[0] - 1, order) @ integrated


def interpolation_weights(points: Floats, order: int = NODES) -> Floats:
    """Each unit node's share in the polynomial's value at points of 0..1: (*points.shape, order)."""
    powers = legendre.legvander(2 * points.ravel() - 1, order - 1)
    return (powers @ _to_legendre(order)).reshape(*points.shape, order)


def lag_zero_rule(halvings: int) -> tuple[Floats, Floats]:
    """For the integral on 0..1 of a smooth f times a Q that is rough at zero, where finer cells bunch.

    Returns `lags` and `spread`. `Q(lags) @ spread` takes the place of `Q(nodes) * weights` in the
    plain rule, so f is still needed at the unit nodes only.
    """
    lags, weights = (each.ravel() for each in cell_nodes(np.append(0, 0.5 ** np.arange(halvings, -1, -1))))
    return lags, weights[:, np.newaxis] * interpolation_weights(lags)
