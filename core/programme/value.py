"""Value for money: the frontier of cost against effect, and the chance that each strategy is the best buy."""

from typing import Literal, NamedTuple

import numpy as np

from core.frontier import convex_frontier, efficient
from core.numerics import Floats


class ValueForMoney(NamedTuple):
    """`icer` is the cost of each unit more than the efficient choice before it, if there is one."""

    standing: Literal["efficient", "extendedly_dominated", "dominated"]
    icer: float | None = None


def value_for_money(cost: Floats, effect: Floats) -> list[ValueForMoney]:
    """No screening, which costs and gains nothing, is always among the choices."""
    cost, effect = np.append(0, cost), np.append(0, effect)
    values = [ValueForMoney("dominated")] * len(cost)
    for place in efficient(cost, effect):
        values[place] = ValueForMoney("extendedly_dominated")
    corners = convex_frontier(cost, effect)
    ratios = np.diff(cost[corners]) / np.diff(effect[corners])
    for place, ratio in zip(corners, [None, *ratios.tolist()], strict=True):
        values[place] = ValueForMoney("efficient", ratio)
    return values[1:]


def chance_best(cost: Floats, effect: Floats, willingness: Floats) -> Floats:
    """From arrays shaped (strategies, draws). A row for no screening, then one for each strategy."""
    cost, effect = (np.pad(each, ((1, 0), (0, 0))) for each in (cost, effect))
    winners = [(price * effect - cost).argmax(axis=0) for price in willingness]
    return np.array([np.bincount(each, minlength=len(cost)) for each in winners]).T / cost.shape[1]
