"""The rules: at least k positives in n tests, once or twice over."""

import re
from dataclasses import dataclass

from core.errors import InputError

_RULE = re.compile(r"\s*(\d{1,3})\s*(?:of|/)\s*(\d{1,3})[\s,]*(repeat|repeated|[x×]2)?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Rule:
    """Positive if at least `threshold` of `tests` tests are.

    With `repeat`, a positive sequence is run again, and both must be positive.
    """

    tests: int
    threshold: int
    repeat: bool = False

    def __str__(self) -> str:
        return f"{self.threshold} of {self.tests}" + (" repeated" if self.repeat else "")

    @property
    def most_tests(self) -> int:
        """The most that any one person takes."""
        return 2 * self.tests if self.repeat else self.tests


def all_rules(longest: int, repeats: bool) -> tuple[Rule, ...]:
    """Single sequences by length and then threshold, then their repeats. Every array is in this order."""
    return tuple(
        Rule(tests, threshold, repeat)
        for repeat in ((False, True) if repeats else (False,))
        for tests in range(1, longest + 1)
        for threshold in range(1, tests + 1)
    )


def parse_rule(text: str, field: str) -> Rule:
    found = _RULE.fullmatch(text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise InputError(f"“{text}” is not a rule. Write it like “4 of 6” or “4 of 6 repeated”.", field=field)
    return Rule(int(found[2]), int(found[1]), bool(found[3]))
