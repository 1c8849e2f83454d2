"""Finds cells on which every draw's onset and sojourn curves are as good as polynomials.

It looks only at the curves, so it serves any family.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from core.errors import InputError
from core.natural_history.integrals.quadrature import NODES
from core.natural_history.model import Model
from core.numerics import Flags, Floats
from core.progress import Progress

LAG_NODES = 12
_FIRST_LAGS = np.array([0, *4.0 ** np.arange(-10, 4), 128])  # Bunched toward zero, where Q is rough.
_WIDEST_ONSET_CELL = 8
_TOLERANCE = 1e-8
_NEGLIGIBLE = 1e-12
NARROWEST = 2.0**-22  # Years: about 30 of the ticks in which ages are counted.
_MOST_CELLS = 800  # Only a curve that is nearly a step needs more.
_DRAWS_AT_ONCE = 250


def lag_panels(model: Model, progress: Progress) -> Floats:
    """Edges between which Q is a polynomial through LAG_NODES points."""
    return _refine(model, _FIRST_LAGS, _rough_sojourn, "sojourn time", progress)


def onset_cells(model: Model, until: float, progress: Progress) -> Floats:
    """Edges, from the first age of onset, between which w is a polynomial through NODES points."""
    first = min(model.first_onset_age, until)
    regular = np.arange(0, until, _WIDEST_ONSET_CELL, dtype=float)
    edges = np.unique([first, *regular[regular > first], until])
    return _refine(model, edges, _rough_onset, "age of onset", progress) if first < until else edges


def _refine(
    model: Model, edges: Floats, rough: Callable[[Model, Floats], Flags], what: str, progress: Progress
) -> Floats:
    """Halves the rough cells until none is left."""
    for first in range(0, len(model), _DRAWS_AT_ONCE):
        part = model.take(slice(first, first + _DRAWS_AT_ONCE))
        while True:
            progress(first / len(model), "Preparing the integrals")
            halve = rough(part, edges) & (np.diff(edges) > NARROWEST)
            if not halve.any():
                break
            edges = np.union1d(edges, (edges[:-1] + edges[1:])[halve] / 2)
            if len(edges) > _MOST_CELLS:
                raise InputError(
                    f"{model.name}: the {what} has almost no spread in some draws, so the integrals "
                    "cannot be trusted. Check the parameters, or fit a simpler family."
                )
    return edges


def _rough_sojourn(model: Model, edges: Floats) -> Flags:
    """Errors count against the time spent preclinical, up to a year, and matter less on a short panel."""
    values, error = _truncation_error(model.sojourn_survival, edges, LAG_NODES)
    widths = np.diff(edges)
    scale = np.clip(values[:, :, -1] @ widths, _NEGLIGIBLE, 1)[:, np.newaxis]
    return (error * np.minimum(widths, 1) / scale).max(axis=0) > _TOLERANCE


def _rough_onset(model: Model, edges: Floats) -> Flags:
    """Judged on the cumulative curve, where no narrow peak can hide between the points."""
    values, error = _truncation_error(model.onset_cumulative, edges, NODES + 2)
    scale = np.maximum(values[:, -1, -1:], _NEGLIGIBLE)
    return (error / scale).max(axis=0) > _TOLERANCE


def _truncation_error(curve: Callable[[Floats], Floats], edges: Floats, degree: int) -> tuple[Floats, Floats]:
    """The curve on each cell, both ends included, and the size of its last two Chebyshev terms."""
    points, last_terms = _chebyshev_probe(degree)
    values = curve(edges[:-1, np.newaxis] + np.diff(edges)[:, np.newaxis] * points)
    terms = np.abs(values.reshape(-1, degree + 1) @ last_terms)
    return values, (terms[:, 0] + terms[:, 1]).reshape(values.shape[:2])


@cache
def _chebyshev_probe(degree: int) -> tuple[Floats, Floats]:
    points = chebyshev.chebpts2(degree + 1)
    return (points + 1) / 2, np.linalg.inv(chebyshev.chebvander(points, degree))[-2:].T
