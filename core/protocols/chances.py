"""How one kind of person fares under every rule.

A person's tests are built up one at a time. Independent tests, a subset of tests already taken
(hypergeometric thinning) and further tests beyond those differ only in the chance that the next
one is positive, so all three share one recursion.
"""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logit, softmax

from core.numerics import Floats
from core.protocols.rules import all_rules

NextPositive = Callable[[int], Floats]
"""From the number of tests taken, the chance that the next is positive: a row a person, and either
one column or a column for each number of positives so far."""


class RuleChances(NamedTuple):
    """The last axis runs over the rules.

    `negative` is summed apart from `positive`, so that it keeps its digits when it is tiny.
    """

    positive: Floats
    negative: Floats
    tests_in_full: Floats
    tests_stopping_early: Floats


def independent_chances(per_test: Floats, longest: int, repeats: bool) -> RuleChances:
    """Cornell's formulas, with a row for each chance of a positive test."""
    single = _one_sequence(lambda taken: per_test[:, np.newaxis], len(per_test), longest)
    return _with_repeats(single, single) if repeats else single


def chances_by_positives(
    tests: int, mixing: tuple[Floats, Floats], longest: int, repeats: bool
) -> Iterator[RuleChances]:
    """For people known to have had 0, 1, 2… positives in `tests` exchangeable tests.

    Their first tests are drawn from those without replacement. Any further test, and any second
    sequence, uses one chance a person, from the `mixing` chances and weights updated by their result.
    """
    per_test, weights = mixing
    second = independent_chances(per_test, longest, repeats=False) if repeats else None
    # Kept off 0 and 1, so that a result that the mixture rules out goes to its nearest chance.
    inside = np.clip(per_test, 1e-15, 1 - 1e-15)
    for positives in range(tests + 1):
        updated = softmax(np.log(weights) + positives * logit(inside) + tests * np.log1p(-inside))
        # Within the counted tests a person's chance plays no part, so one row serves for all.
        people = len(per_test) if longest > tests else 1
        first = _one_sequence(functools.partial(_next_after, positives, tests, per_test), people, longest)
        if second is None:
            yield _averaged(first, updated if people > 1 else np.ones(1))
        elif people > 1:
            yield _averaged(_with_repeats(first, second), updated)
        else:
            yield _with_repeats(_averaged(first, np.ones(1)), _averaged(second, updated))


def _next_after(positives: int, tests: int, per_test: Floats, taken: int) -> Floats:
    if taken >= tests:
        return per_test[:, np.newaxis]
    return np.clip((positives - np.arange(taken + 1)) / (tests - taken), 0, 1)[np.newaxis]


def _averaged(chances: RuleChances, weights: Floats) -> RuleChances:
    return RuleChances(*(weights @ each for each in chances))


def _one_sequence(next_positive: NextPositive, people: int, longest: int) -> RuleChances:
    lengths, unsettled = _stopping_table(longest)
    pmf = np.ones((people, 1))  # pmf[:, y] is the chance of y positives so far
    pmfs, positive, negative = [], [], []
    for taken in range(longest):
        pmfs.append(pmf)
        chance = next_positive(taken)
        longer = np.zeros((people, taken + 2))
        longer[:, :-1] = pmf * (1 - chance)
        longer[:, 1:] += pmf * chance
        pmf = longer
        positive.append(np.cumsum(pmf[:, :0:-1], axis=1)[:, ::-1])
        negative.append(np.cumsum(pmf[:, :-1], axis=1))
    return RuleChances(
        np.hstack(positive),
        np.hstack(negative),
        np.broadcast_to(lengths, (people, len(lengths))),
        np.hstack(pmfs) @ unsettled,
    )


@functools.lru_cache(maxsize=2)
def _stopping_table(longest: int) -> tuple[Floats, Floats]:
    """Each rule's length, and whether it needs another test after y positives in j tests.

    The rows run over j and then y. The chances of those states add up to the expected number of tests.
    """
    tests, threshold = np.array([(rule.tests, rule.threshold) for rule in all_rules(longest, False)]).T
    taken, positives = (each[:, np.newaxis] for each in np.tril_indices(longest))
    unsettled = (positives < threshold) & (taken - positives <= tests - threshold)
    return tests.astype(float), unsettled.astype(float)


def _with_repeats(first: RuleChances, second: RuleChances) -> RuleChances:
    """The single rules, then each with a second sequence for those who were positive."""
    repeated = RuleChances(
        first.positive * second.positive,
        first.negative + first.positive * second.negative,
        first.tests_in_full + first.positive * second.tests_in_full,
        first.tests_stopping_early + first.positive * second.tests_stopping_early,
    )
    return RuleChances(*(np.hstack(pair) for pair in zip(first, repeated, strict=True)))
