"""Histories as a project keeps them."""

import base64
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from core.errors import InputError
from core.natural_history.histories import Histories
from core.natural_history.model.life_table import LAST_AGE
from core.plain_data import from_plain

_MOST_BYTES = 8 * 5_000_000  # As many numbers as the reader takes rows.
_ARRAYS = {
    **dict.fromkeys(("start_ages", "negative_ages", "end_ages"), np.float64),
    **dict.fromkeys(("negatives", "endings", "cohort_of"), np.intp),
}


@lru_cache(maxsize=2)
def histories_to_plain(histories: Histories) -> dict[str, Any]:
    """For JSON. An array is packed, since writing a million numbers out as text would stall the window."""
    packed = {name: getattr(histories, name).astype("<f8").tobytes() for name in _ARRAYS}
    arrays = {name: base64.b64encode(zlib.compress(each, 1)).decode() for name, each in packed.items()}
    return {**arrays, "cohorts": list(histories.cohorts), "notes": list(histories.notes)}


def histories_from_plain(stored: Mapping[str, Any]) -> Histories:
    try:
        packed = {
            name: zlib.decompressobj().decompress(base64.b64decode(stored[name]), _MOST_BYTES)
            for name in _ARRAYS
        }
        numbers = {name: np.frombuffer(each, "<f8") for name, each in packed.items()}
        if not all((np.abs(each) <= len(numbers["endings"]) + LAST_AGE).all() for each in numbers.values()):
            raise ValueError("Not an age or a count.")
        arrays: dict[str, Any] = {name: numbers[name].astype(kind) for name, kind in _ARRAYS.items()}
        texts = {name: from_plain(tuple[str, ...], stored[name], name) for name in ("cohorts", "notes")}
    except (LookupError, TypeError, ValueError, zlib.error) as error:
        raise InputError("The histories cannot be read.") from error
    return Histories(**arrays, **texts)
