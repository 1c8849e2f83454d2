"""The formulas for two tests whose positives alone are verified (Chu and Nie 2008).

`cells` hold both, first only and second only along the last axis, and the classes along the one before.
Leading axes are draws.
"""

import numpy as np

from core.missed.likelihood import TINY
from core.numerics import Floats


def weights(model: str, cells: Floats, added: float | Floats) -> Floats:
    """What each class's share is in proportion to. `added` goes on the count positive on both."""
    both, first, second = np.moveaxis(cells, -1, 0)
    product = (both + first) * (both + second) if model == "theta" else first * second
    return product / np.maximum(both + added, TINY)


def formula_cases(model: str, cells: Floats, neither: Floats, added: float | Floats) -> Floats:
    """Each class's total. `neither` has a last axis of one; the θ model's may fall below those seen."""
    seen, weight = cells.sum(axis=-1), weights(model, cells, added)
    if model == "independence":
        return seen + weight
    share = weight / np.maximum(weight.sum(axis=-1, keepdims=True), TINY)
    if model == "alpha":
        return seen + neither * share
    return (seen.sum(axis=-1, keepdims=True) + neither) * share


def possible_cases(model: str, cells: Floats, neither: Floats, added: float | Floats) -> Floats:
    """As the formula, but a class below those seen is held there and the others share the rest."""
    cases, seen = formula_cases(model, cells, neither, added), cells.sum(axis=-1)
    if model != "theta":
        return cases
    everyone, held = cases.sum(axis=-1, keepdims=True), np.zeros(cases.shape, dtype=bool)
    while (below := (cases < seen) & ~held).any():
        held |= below
        rest = everyone - (seen * held).sum(axis=-1, keepdims=True)
        free = np.maximum((cases * ~held).sum(axis=-1, keepdims=True), TINY)
        cases = np.where(held, seen, cases * ~held / free * rest)
    return cases


def prevalence_gradient(model: str, cells: Floats, neither: float, added: float) -> Floats:
    """A row for each class: the slope of its prevalence in each count, with `neither` last."""
    counts = np.append(cells, neither)
    slopes = np.empty((len(cells), len(counts)))
    own = np.eye(len(cells))[..., np.newaxis]
    both, first, second = cells.T
    weight, below = weights(model, cells, added), both + added
    partners = (both + second, both + first) if model == "theta" else (second, first)
    of_both = sum(partners) - weight if model == "theta" else -weight
    of_weight = np.stack([of_both, *partners], axis=-1) / below[:, np.newaxis]
    if model == "independence":
        slopes[:, :-1], slopes[:, -1] = (own * (1 + of_weight)).reshape(len(cells), -1), 0
    else:
        share = weight / weight.sum()
        of_share = (own - share[:, np.newaxis, np.newaxis]) * of_weight / weight.sum()
        direct = own if model == "alpha" else share[:, np.newaxis, np.newaxis]
        shared = neither if model == "alpha" else counts.sum()
        slopes[:, :-1], slopes[:, -1] = (direct + shared * of_share).reshape(len(cells), -1), share
    prevalence = formula_cases(model, cells, np.array([neither]), added) / counts.sum()
    return (slopes - prevalence[:, np.newaxis]) / counts.sum()


def delta_errors(gradient: Floats, cells: Floats, neither: float) -> Floats:
    """Standard errors by the multinomial delta method."""
    counts = np.append(cells, neither)
    centred = gradient - (gradient @ counts / counts.sum())[:, np.newaxis]
    return np.sqrt(centred**2 @ counts)
