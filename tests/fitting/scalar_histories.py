"""The likelihood of individual histories by scalar quadrature, one person at a time."""

import math
from itertools import pairwise

from core.natural_history.histories import Ending


def log_chance(model, negatives, end, ending):
    """For a `ScalarModel`, given no diagnosis by the first exam."""
    curve, total = model.q if ending == Ending.CLINICAL else model.Q, 0.0
    for place, (low, high) in enumerate(pairwise([0.0, *negatives, end])):
        missed = math.prod(1 - model.beta(age) for age in negatives[place:])
        total += missed * model.integral(lambda x: model.w(x) * curve(end - x), low, high, end)
    if ending == Ending.SCREEN_DETECTED:
        total *= model.beta(end)
    elif ending != Ending.CLINICAL:
        total += 1 - model.W(end)
    first = [*negatives, end][0]
    return math.log(total / (1 - model.W(first) + model.preclinical(0, first, first)))


def scalar_log_likelihood(model, histories):
    people = zip(
        histories.first_negative, histories.negatives, histories.end_ages, histories.endings, strict=True
    )
    ages = histories.negative_ages.tolist()
    return sum(
        log_chance(model, ages[first : first + count], end, ending) for first, count, end, ending in people
    )
