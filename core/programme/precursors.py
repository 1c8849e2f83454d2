"""Removable precursors. Looking back from a cancer's onset: an advanced phase, and before it a small one."""

from typing import NamedTuple

import numpy as np

from core.numerics import Floats

_SAME_RATE = 1e-12  # Stands for a difference of zero, by which the passage would divide.


class LookingBack(NamedTuple):
    """The chances that a lesion was, some years earlier, in the same phase or the one before."""

    still_advanced: Floats
    advanced_was_small: Floats
    still_small: Floats


class Precursors(NamedTuple):
    """The share of onsets that have one, and the phases' mean years, for each draw."""

    share: Floats
    advanced_years: Floats
    small_years: Floats

    def looking_back(self, years: Floats) -> LookingBack:
        """The draws become the last axis."""
        years = years[..., np.newaxis]
        advanced, small = np.exp(-years / self.advanced_years), np.exp(-years / self.small_years)
        gap = np.maximum(np.abs(1 / self.advanced_years - 1 / self.small_years), _SAME_RATE)
        passage = np.maximum(advanced, small) * -np.expm1(-gap * years) / (gap * self.advanced_years)
        return LookingBack(advanced, passage, small)

    def removals(self, ages: Floats, chances: Floats) -> tuple[Floats, Floats]:
        """The share of future cancers that earlier exams have removed, and that each exam removes.

        `chances` are that an invitation removes an advanced and a small lesion. Both results are shaped
        (exams, 2, draws), by the phase that the lesion would be in at that exam.
        """
        back = self.looking_back(np.diff(ages))
        already, now = np.zeros((2, len(ages), 2, len(self.share)))
        for exam in range(len(ages)):
            if exam:
                advanced, small = already[exam - 1] + now[exam - 1]
                gap = exam - 1
                already[exam] = (
                    back.still_advanced[gap] * advanced + back.advanced_was_small[gap] * small,
                    back.still_small[gap] * small,
                )
            now[exam] = chances * (self.share - already[exam])
        return already, now
