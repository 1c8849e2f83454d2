"""The efficient frontier, which protocols and schedules share."""

import numpy as np
from numpy.typing import ArrayLike

from core.numerics import Indices


def efficient(cost: ArrayLike, benefit: ArrayLike) -> Indices:
    """The undominated options, by rising cost and so by rising benefit.

    An option is dominated if another costs no more and gives no less. Of exact twins the first
    stands. An option whose cost or benefit is not finite is left out.
    """
    costs, benefits = np.asarray(cost, dtype=float), np.asarray(benefit, dtype=float)
    usable = np.flatnonzero(np.isfinite(costs) & np.isfinite(benefits))
    order = usable[np.lexsort((-benefits[usable], costs[usable]))]
    best_cheaper = np.maximum.accumulate(np.concatenate(([-np.inf], benefits[order])))[:-1]
    return order[benefits[order] > best_cheaper]


def convex_frontier(cost: ArrayLike, benefit: ArrayLike) -> Indices:
    """The undominated options that no blend of two others beats, by rising cost.

    Along them the cost of each extra unit of benefit never falls, as incremental ratios require.
    """
    costs, benefits = np.asarray(cost, dtype=float), np.asarray(benefit, dtype=float)
    kept: list[int] = []
    for option in efficient(costs, benefits):
        while len(kept) > 1:
            first, middle = kept[-2:]
            # The two ratios, cross-multiplied: no division by a tiny gain.
            step_in = (costs[middle] - costs[first]) * (benefits[option] - benefits[middle])
            step_out = (costs[option] - costs[middle]) * (benefits[middle] - benefits[first])
            if step_in <= step_out:
                break
            kept.pop()
        kept.append(option)
    return np.array(kept, dtype=np.intp)
