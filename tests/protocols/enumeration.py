"""The slow, plain answer: every sequence of results, one by one."""

import itertools
import math


def tests_until_settled(results, threshold):
    """Settled means that every way of going on gives the same verdict."""
    for taken in range(len(results) + 1):
        so_far = sum(results[:taken])
        if (so_far >= threshold) == (so_far + len(results) - taken >= threshold):
            return taken
    raise AssertionError("a whole sequence is always settled")


def enumerate_rule(rule, chance_of):
    """The chance of a positive, and the expected tests in full and stopping early.

    `chance_of` gives the chance of a sequence of results.
    """
    positive = in_full = early = 0.0
    for results in itertools.product((0, 1), repeat=rule.most_tests):
        chance = chance_of(results)
        first, second = results[: rule.tests], results[rule.tests :]
        passed = sum(first) >= rule.threshold
        taken = [first, second] if rule.repeat and passed else [first]
        positive += chance * all(sum(each) >= rule.threshold for each in taken)
        in_full += chance * rule.tests * len(taken)
        early += chance * sum(tests_until_settled(each, rule.threshold) for each in taken)
    return positive, in_full, early


def mixture(chances, weights):
    return lambda results: sum(
        weight * math.prod(chance if result else 1 - chance for result in results)
        for chance, weight in zip(chances, weights, strict=True)
    )
