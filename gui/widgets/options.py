"""Short ways to declare the options of a tab."""

from collections.abc import Mapping
from typing import Any

from gui.widgets.editors import CheckEdit, ChoiceEdit, NumberEdit, NumbersEdit, TextEdit
from gui.widgets.form import Option

FRACTION = "Type a fraction, or a percentage with its sign."


def number(field: str, words: str, tip: str = "", blank: str = "", **more: Any) -> Option:
    return Option(field, words, NumberEdit(blank), tip, **more)


def whole(field: str, words: str, tip: str = "", blank: str = "", **more: Any) -> Option:
    return Option(field, words, NumberEdit(blank, whole=True), tip, **more)


def fraction(field: str, words: str, tip: str = "", blank: str = "", **more: Any) -> Option:
    return number(field, words, f"{tip} {FRACTION}".strip(), blank, **more)


def numbers(field: str, words: str, tip: str = "", blank: str = "", **more: Any) -> Option:
    return Option(field, words, NumbersEdit(blank), tip, **more)


def choice(field: str, words: str, choices: Mapping[Any, str], tip: str = "", **more: Any) -> Option:
    return Option(field, words, ChoiceEdit(choices), tip, **more)


def check(field: str, words: str, tip: str = "", **more: Any) -> Option:
    return Option(field, words, CheckEdit(), tip, **more)


def seed() -> Option:
    return whole("seed", "Random seed", "The same seed gives the same result.")


def currency() -> Option:
    return Option("currency", "Currency", TextEdit(), "A sign or a code, such as £ or CHF.")


def named(names: list[str], blank: str) -> dict[str, str]:
    """Choices among the user's own names, led by what it means to choose none."""
    return {"": blank} | {name: name for name in names if name}
