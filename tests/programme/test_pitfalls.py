"""A comparison says when a strategy differs from the current one in more than was probably meant."""

from dataclasses import replace

import pytest

from core.presentation.programme.pitfalls import strategy_warnings
from core.programme import Strategy

TODAY = Strategy("Today", "fit-20", attendance=0.65, current=True)


def warned(**changes):
    return " ".join(strategy_warnings([TODAY, replace(TODAY, name="New", current=False, **changes)]))


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"start": 45}, "falls at 73, and that of “Today” at 74"),
        ({"start": 45, "stop": 75}, "falls at 75"),
        ({"every_months": 60}, "falls at 70"),
        ({"test": "fit-10", "attendance": 0.5}, "Attendance is 50% in “New”, but 65%"),
        ({"every_months": 2}, "If you meant years, give 24 months"),
    ],
)
def test_a_side_effect_is_named(changes, says):
    assert says in warned(**changes)


@pytest.mark.parametrize(
    "changes",
    [{"start": 46}, {"stop": 80}, {"start": 45, "stop": 85}, {"attendance": 0.8}, {"ages": (50, 60)}],
)
def test_a_change_that_is_plainly_meant_is_not(changes):
    assert warned(**changes) == ""
