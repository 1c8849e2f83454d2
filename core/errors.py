"""The two ways an analysis stops without a result, and the checks that requests share."""

import math
from collections.abc import Collection


class InputError(ValueError):
    """Something the user can mend. The message names the place and the remedy.

    `field` is the request field at fault, so that the window can mark its box and the command line
    can name its flag.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def check_range(
    field: str, label: str, value: float, low: float, high: float, *, exclusive: bool = False
) -> None:
    """Refuse a number outside low..high, or NaN."""
    inside = low < value < high if exclusive else low <= value <= high
    if not (inside and math.isfinite(value)):
        wanted = f"above {low:,g} and below {high:,g}" if exclusive else f"from {low:,g} to {high:,g}"
        shown = value if isinstance(value, int) else f"{value:,g}"
        raise InputError(f"{label} is {shown}. Give a number {wanted}.", field=field)


def check_choice(field: str, label: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{label} is “{value}”. Choose one of: {', '.join(choices)}.", field=field)
