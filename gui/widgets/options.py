"""The control and the tooltip that an option's declaration calls for."""

from collections.abc import Mapping
from typing import Any

from core.options import Option
from core.options.kinds import Choice, ChoiceList, Number, NumberList, RangeList, Switch
from gui.widgets.editors import (
    CheckEdit,
    ChecksEdit,
    ChoiceEdit,
    NumberEdit,
    NumbersEdit,
    PercentEdit,
    TextEdit,
)
from gui.widgets.ranges_edit import RangesEdit


def editor_for(option: Option, default: object) -> Any:
    match option.kind:
        case Switch():
            return CheckEdit()
        case Number(percent=True) as kind:
            return PercentEdit(option.blank, kind)
        case Number(whole=whole, index=index):
            return NumberEdit(option.blank, whole, first=1 if index else 0)
        case NumberList():
            return NumbersEdit(option.blank)
        case Choice(labels=labels):
            return ChoiceEdit(with_blank(option, default, labels))
        case ChoiceList(each):
            return ChecksEdit(each.labels)
        case RangeList(make, rows):
            return RangesEdit(make, rows())
    return TextEdit(option.blank)


def with_blank(option: Option, default: object, choices: Mapping[Any, str]) -> dict[Any, str]:
    """A single choice is led by what it means to choose none."""
    if isinstance(option.kind, Choice) and option.blank:
        return {default: option.blank.capitalize(), **choices}
    return dict(choices)


def tip_for(option: Option) -> str:
    return " ".join(filter(None, [option.symbol and f"{option.symbol}.", option.help]))
