import itertools
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from core.frontier import convex_frontier, efficient

# Small whole numbers, so that ties are common and the arithmetic is exact.
options = st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), max_size=14)


def undominated(points):
    return [
        index
        for index, (cost, benefit) in enumerate(points)
        if points.index((cost, benefit)) == index
        and not any(c <= cost and b >= benefit and (c, b) != (cost, benefit) for c, b in points)
    ]


def columns(points):
    return [cost for cost, _ in points], [benefit for _, benefit in points]


@settings(max_examples=150)
@given(options)
def test_the_frontier_agrees_with_brute_force(points):
    assert efficient(*columns(points)).tolist() == sorted(undominated(points), key=points.__getitem__)


@settings(max_examples=150)
@given(options)
def test_the_convex_frontier_agrees_with_trying_every_blend(points):
    def beaten(cost, benefit):
        return any(
            c0 < cost < c1 and b0 * (c1 - cost) + b1 * (cost - c0) > benefit * (c1 - c0)
            for (c0, b0), (c1, b1) in itertools.permutations(points, 2)
        )

    expected = [index for index in undominated(points) if not beaten(*points[index])]
    assert convex_frontier(*columns(points)).tolist() == sorted(expected, key=points.__getitem__)


def test_options_that_are_not_finite_are_left_out():
    assert efficient([math.nan, 1, math.inf, 0, 2], [9, 1, 9, math.nan, 3]).tolist() == [1, 4]
