"""A request's options as rows of the Inputs table."""

from collections.abc import Collection
from dataclasses import astuple
from typing import Any

from core.options import Option, Request, options_of
from core.options.kinds import Choice, ChoiceList, Number, NumberList, RangeList, Switch, as_numbers
from core.presentation.formats import AS_GIVEN, GIVEN_PERCENT, span
from core.presentation.report import Cell, Value

InputRow = tuple[str, Cell]


def option_inputs(request: Request, *, without: Collection[str] = (), **found: Cell) -> list[InputRow]:
    """`found` are the values that the analysis settled on, such as the group that it chose.

    The seed is left to the report, which knows whether anything was random.
    """
    return [
        (option.label, found[name] if name in found else _cell(option, getattr(request, name)))
        for name, option in options_of(type(request)).items()
        if option.applies(request) and name not in (*without, "seed")
    ]


def _cell(option: Option, value: Any) -> Cell:
    match option.kind:
        case _ if value is None:
            return option.blank
        case Switch():
            return "yes" if value else "no"
        case Number(percent=percent):
            return Value(value, GIVEN_PERCENT if percent else AS_GIVEN)
        case NumberList(each):
            text = ", ".join(map(GIVEN_PERCENT if each.percent else AS_GIVEN, as_numbers(value)))
        case Choice(labels=labels):
            text = labels.get(value, value)
        case ChoiceList(each):
            text = ", ".join(each.labels.get(key, key) for key in value)
        case RangeList(rows=rows):
            text = "; ".join(
                f"{rows()[key].label}: {span(low, high, AS_GIVEN)}" for key, low, high in map(astuple, value)
            )
        case _:
            text = value
    return text or option.blank
