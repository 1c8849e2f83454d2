"""Lists of words as they read in a sentence."""

from collections.abc import Iterable

MOST_NAMED = 6


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """“A, B and C”, cut short if there are many."""
    items = list(words)
    if len(items) > MOST_NAMED:
        items[MOST_NAMED - 1 :] = [f"{len(items) - MOST_NAMED + 1} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def listed_names(names: Iterable[str]) -> str:
    """Users' own names, each in quotation marks."""
    return listed(f"“{name}”" for name in names)
