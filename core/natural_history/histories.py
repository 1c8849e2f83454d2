"""Individual screening histories, as ages alone: no identifier, no date, and not in the file's order."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.errors import InputError
from core.natural_history.model.life_table import LAST_AGE
from core.natural_history.rounds import MOST_ROUNDS, YOUNGEST_ENTRY
from core.numerics import Floats, Indices


class Ending(IntEnum):
    """WELL is the end of follow-up. OPEN is a history whose last record is a negative exam."""

    WELL = 0
    SCREEN_DETECTED = 1
    CLINICAL = 2
    OPEN = 3


@dataclass(frozen=True, eq=False)
class Histories:
    """Each array has an entry a person, but `negative_ages`: their negative exams, person after person.

    A history starts at the first exam or, for someone never examined, on entry to a control arm.
    `cohort_of` indexes `cohorts`, and `notes` say what the import decided or left out.
    """

    start_ages: Floats
    negatives: Indices
    negative_ages: Floats
    end_ages: Floats
    endings: Indices
    cohort_of: Indices
    cohorts: tuple[str, ...] = ("",)
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        negative_ages: Sequence[Sequence[float]],
        end_ages: ArrayLike,
        endings: ArrayLike,
    ) -> "Histories":
        """One cohort of people who all had an exam, from a list of each one's negative exams."""
        ends = np.array(end_ages, dtype=float)
        starts = np.array(
            [ages[0] if len(ages) else end for ages, end in zip(negative_ages, ends, strict=True)]
        )
        counts = np.array([len(ages) for ages in negative_ages], dtype=np.intp)
        flat = np.array([age for ages in negative_ages for age in ages], dtype=float)
        return cls(starts, counts, flat, ends, np.array(endings, dtype=np.intp), np.zeros_like(counts))

    def __post_init__(self) -> None:
        by_person = (self.start_ages, self.negatives, self.end_ages, self.endings, self.cohort_of)
        if not len(self):
            raise InputError("There are no histories. Add a row for each exam and diagnosis.")
        if {len(each) for each in by_person} != {len(self)} or self.negatives.sum() != len(
            self.negative_ages
        ):
            raise InputError("The histories’ lists differ in length. Give each person an entry in each.")
        if self.negatives.min() < 0 or self.exams.max() > MOST_ROUNDS:
            raise InputError(f"A history has {self.exams.max()} exams. Give from 0 to {MOST_ROUNDS}.")
        if not (
            np.isin(self.endings, list(Ending)) & np.isin(self.cohort_of, range(len(self.cohorts)))
        ).all():
            raise InputError("A history has an unknown ending or cohort. Correct it.")
        person = np.repeat(np.arange(len(self)), self.negatives)
        in_order = (
            ((self.start_ages >= YOUNGEST_ENTRY) & (self.start_ages <= self.end_ages)).all()
            and (self.end_ages <= LAST_AGE).all()
            and (self.start_ages[person] <= self.negative_ages).all()
            and (self.negative_ages <= self.end_ages[person]).all()
            and (np.diff(self.negative_ages)[np.diff(person) == 0] >= 0).all()
        )
        if not in_order:
            raise InputError(f"Give each history’s ages in order, from {YOUNGEST_ENTRY} to {LAST_AGE}.")

    def __len__(self) -> int:
        return len(self.endings)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Histories) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    @cached_property
    def _digest(self) -> bytes:
        """The window compares histories after every keystroke."""
        digest = hashlib.sha256(repr((self.cohorts, self.notes)).encode())
        for column in (self.start_ages, self.negative_ages, self.end_ages):
            digest.update(column.astype(float).tobytes())
        for counts in (self.negatives, self.endings, self.cohort_of):
            digest.update(counts.astype(np.int64).tobytes())
        return digest.digest()

    @property
    def exams(self) -> Indices:
        return self.negatives + (self.endings == Ending.SCREEN_DETECTED)

    @property
    def first_negative(self) -> Indices:
        """Where each person's exams begin in `negative_ages`."""
        return np.cumsum(self.negatives) - self.negatives

    def take(self, people: Indices) -> "Histories":
        counts = self.negatives[people]
        shifts = self.first_negative[people] - (np.cumsum(counts) - counts)
        return replace(
            self,
            start_ages=self.start_ages[people],
            negatives=counts,
            negative_ages=self.negative_ages[np.repeat(shifts, counts) + np.arange(counts.sum())],
            end_ages=self.end_ages[people],
            endings=self.endings[people],
            cohort_of=self.cohort_of[people],
        )

    def in_age_order(self) -> "Histories":
        """A row's place in a file could identify someone."""
        return self.take(np.lexsort((self.endings, self.negatives, self.end_ages, self.start_ages)))
