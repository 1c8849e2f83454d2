"""The checked tables from which missed cases are estimated."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.errors import InputError

MAX_TESTS = 100
MAX_COUNT = 10**12

# From the surest sign of disease to the weakest.
_DISEASE_WORDS = (
    r"cancer|carcinoma|malignan|melanoma|sarcoma|lymphoma|leuka?emia|\bcrc\b|invasive",
    r"tumou?r|disease|\bcases?\b|\bill\b|\bsick\b|\binfected|\baffected",
    r"neoplas|adenoma|dysplasia|\bdcis\b|\bcin ?\d|lesion|polyp|abnormal|positive",
)
_DENIAL = re.compile(
    r"\b(no|not|without|free|negative|absent|healthy|normal|benign|controls?|false)\b"
    r"|\bnon|\bno(cancer|disease)|\bundiseased|free\b"
)
_PRECURSOR = re.compile(r"\bpre ?(cancer|malignan|invasive)")


@dataclass(frozen=True)
class Group:
    """People of one verified status. `counts[0]` were positive once, `counts[1]` twice, and so on."""

    name: str
    counts: tuple[int, ...]
    known_zero: int | None = None

    def __post_init__(self) -> None:
        _check_counts(self.name, (*self.counts, self.known_zero or 0))

    @property
    def observed(self) -> int:
        return sum(self.counts)


@dataclass(frozen=True)
class CountTable:
    """Groups who took the same number of tests, and how many in all were negative every time."""

    groups: tuple[Group, ...]
    all_negative: int | None = None

    def __post_init__(self) -> None:
        _check_names([group.name for group in self.groups])
        _check_counts("total", (self.all_negative or 0,))
        if any(len(group.counts) != self.tests for group in self.groups):
            raise InputError("The groups differ in their number of tests. Give each the same columns.")
        if not 1 <= self.tests <= MAX_TESTS:
            raise InputError(f"The table has {self.tests} tests a person. Give from 1 to {MAX_TESTS}.")

    @property
    def tests(self) -> int:
        return len(self.groups[0].counts)


@dataclass(frozen=True)
class TwoTestClass:
    """People of one verified status, by which of two tests were positive."""

    name: str
    both: int
    first_only: int
    second_only: int
    known_neither: int | None = None

    def __post_init__(self) -> None:
        _check_counts(self.name, (self.both, self.first_only, self.second_only, self.known_neither or 0))

    @property
    def observed(self) -> int:
        return self.both + self.first_only + self.second_only


@dataclass(frozen=True)
class TwoTestTable:
    """The classes, and how many in all were negative on both tests."""

    classes: tuple[TwoTestClass, ...]
    neither: int | None = None

    def __post_init__(self) -> None:
        _check_names([each.name for each in self.classes])
        _check_counts("total", (self.neither or 0,))


def total_negative(given: int | None, by_group: Sequence[int | None]) -> int | None:
    """The table's own total or else, if each group's is known, their sum."""
    return sum(filter(None, by_group)) if given is None and None not in by_group else given


def likely_diseased(names: Sequence[str]) -> str | None:
    """The name that most suggests disease, the last of equals. “No cancer” suggests none."""
    plain = {name: re.sub(r"[\W_]+", " ", name.casefold()) for name in names}
    candidates = {name: _PRECURSOR.sub("lesion ", text) for name, text in plain.items()}
    for words in _DISEASE_WORDS:
        for name, text in reversed(candidates.items()):
            if re.search(words, text) and not _DENIAL.search(text):
                return name
    return None


def choose_focus(names: Sequence[str], wanted: str) -> str:
    """The group that a headline speaks of: the one asked for, else the likely disease, else the last."""
    if not wanted:
        return likely_diseased(names) or names[-1]
    if wanted in names:
        return wanted
    alike = [name for name in names if name.casefold() == wanted.casefold()]
    if len(alike) != 1:
        raise InputError(f"No group is named “{wanted}”. Choose one of: {', '.join(names)}.", field="focus")
    return alike[0]


def _check_counts(name: str, counts: Iterable[int]) -> None:
    for count in counts:
        if not 0 <= count <= MAX_COUNT or count != int(count):
            raise InputError(f"“{name}” has a count of {count}. Give a whole number from 0 to {MAX_COUNT:,}.")


def _check_names(names: Sequence[str]) -> None:
    if not names:
        raise InputError("The table has no groups. Add a row for each verified status, such as “cancer”.")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"Two groups are named “{name}”. Rename one, or add them together.")
