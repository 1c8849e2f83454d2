"""Individual histories. Each one's chance is that with no screening, less what its exams would have found.

Given the sensitivities, that is linear in the lattice's table. So people who stayed well, and were
examined as often and at about the same ages, share one averaged row of weights. Every case has its own.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from core.natural_history.fitting.probabilities import Unscreened
from core.natural_history.fitting.terms import LEAST_CHANCE
from core.natural_history.fitting.terms.lattice import Lattice, Stencil
from core.natural_history.histories import Ending, Histories
from core.natural_history.model import Model
from core.numerics import Floats, Indices
from core.progress import CheckCancelled

PEOPLE_AT_ONCE = 25_000  # Bounds the memory, and the wait for Cancel.
FEWEST_TO_GROUP = 1_000  # Fewer are quick enough one by one.
# A group's last exams lie within so many years of age, and its follow-ups since between two of these.
GROUP_YEARS, GROUP_LAGS = 3, (0.1, 0.5, 1.25, 2.5, 5)
MOST_CHECKED = 200  # Of the exams of one round and entry age. Their mean chance serves for all.


class _Paths(NamedTuple):
    """Histories, or their beginnings: so many of the negative exams from `first` on, then an end."""

    first: Indices
    negatives: Indices
    end_ages: Floats

    def take(self, which: np.ndarray) -> "_Paths":
        return _Paths(*(column[which] for column in self))


class _Groups:
    """The mean chance of one ending, among the paths that share a key and their number of exams."""

    def __init__(
        self,
        people: "HistoryRows",
        paths: _Paths,
        ending: Ending,
        keys: Indices,
        check_cancelled: CheckCancelled,
    ) -> None:
        lattice = self._lattice = people.lattice
        self._check_cancelled = check_cancelled
        # Those with the most exams come first, so that each exam back from the last has a leading slice.
        order = keys - paths.negatives * (keys.max(initial=0) + 1)
        _, members, group, self.sizes = np.unique(
            order, return_index=True, return_inverse=True, return_counts=True
        )
        self.keys, ends = keys[members], paths.end_ages
        unscreened: dict[Ending, Callable[[Floats], Stencil]] = {
            Ending.WELL: lattice.undiagnosed,
            Ending.CLINICAL: lattice.incidence,
            Ending.SCREEN_DETECTED: lambda ages: lattice.preclinical(ages, np.zeros_like(ages)),
        }
        self.unscreened = self._averaged(group, unscreened[ending], ends)
        self._found_at = self._ages(group, ends) if ending == Ending.SCREEN_DETECTED else None
        self._exams: list[tuple[Indices, Any]] = []
        findable = lattice.surfacing if ending == Ending.CLINICAL else lattice.preclinical
        for back in range(paths.negatives.max(initial=0), 0, -1):
            had = np.flatnonzero(paths.negatives >= back)
            ages = people.negative_ages[paths.first[had] + paths.negatives[had] - back]
            rows = self._averaged(group[had], findable, ages, ends[had] - ages)
            self._exams.append((self._ages(group[had], ages), rows))
        self.size = len(members) + sum(len(ages) for ages, _ in self._exams)

    def chances(self, table: Floats, sensitivity: Floats) -> Floats:
        """Shaped (groups, draws). `sensitivity` has a row for each tenth of a year of the lattice."""
        found = np.zeros((len(self.sizes), table.shape[1]))
        for ages, rows in self._exams:
            still_there = rows @ table
            still_there -= found[: len(ages)]
            still_there *= sensitivity[ages]
            found[: len(ages)] += still_there
        chances = self.unscreened @ table - found
        return chances if self._found_at is None else chances * sensitivity[self._found_at]

    def _ages(self, group: Indices, ages: Floats) -> Indices:
        means = np.bincount(group, ages) / self.sizes[: group.max(initial=-1) + 1]
        return np.rint(10 * (means - self._lattice.ages[0])).astype(np.intp)

    def _averaged(self, group: Indices, stencil: Callable[..., Stencil], *columns: Floats) -> Any:
        """A sparse matrix. Its module loads here, to spare the window's start."""
        from scipy.sparse import csr_array

        total = csr_array((group.max(initial=-1) + 1, self._lattice.rows))
        for first in range(0, len(group), PEOPLE_AT_ONCE):
            self._check_cancelled()
            part = slice(first, first + PEOPLE_AT_ONCE)
            rows, weights = stencil(*(column[part] for column in columns))
            shares = weights / self.sizes[group[part], np.newaxis]
            places = np.repeat(group[part], rows.shape[1]), rows.ravel()
            total += csr_array((shares.ravel(), places), shape=total.shape)
        return total


class HistoryRows:
    """The rows of weights, which serve for any families. No history may be OPEN, or lack an exam."""

    def __init__(self, histories: Histories, entry_columns: Indices, check_cancelled: CheckCancelled) -> None:
        """`entry_columns` give each person's entry age in the trial's tables."""
        starts, ends = histories.start_ages, histories.end_ages
        self.lattice = Lattice(starts.min(), ends.max(), (ends - starts).max())
        self.negative_ages = histories.negative_ages
        everyone = _Paths(histories.first_negative, histories.negatives, ends)

        def groups(paths: _Paths, ending: Ending, keys: Indices) -> _Groups:
            return _Groups(self, paths, ending, keys, check_cancelled)

        well = everyone.take(histories.endings == Ending.WELL)
        self.well = groups(well, Ending.WELL, self._similar(well))
        cases = {
            each: everyone.take(histories.endings == each)
            for each in (Ending.SCREEN_DETECTED, Ending.CLINICAL)
        }
        self.cases = [groups(paths, ending, np.arange(len(paths.first))) for ending, paths in cases.items()]
        self.at_starts, self.at_well_ends = self._summed(starts), self._summed(well.end_ages)

        exams, next_ages, cells = self._checked_exams(histories, entry_columns)
        after = _Paths(exams.first, exams.negatives + 1, next_ages)
        was_negative = np.isfinite(next_ages)
        self.before_exam = groups(exams, Ending.WELL, cells)
        self.found_at_exam = groups(exams, Ending.SCREEN_DETECTED, cells)
        just_after = after._replace(end_ages=exams.end_ages)
        self.after_exam = groups(just_after.take(was_negative), Ending.WELL, cells[was_negative])
        self.before_next = groups(after.take(was_negative), Ending.WELL, cells[was_negative])

    def _similar(self, paths: _Paths) -> Indices:
        if len(paths.first) < FEWEST_TO_GROUP:
            return np.arange(len(paths.first))
        last = self.negative_ages[paths.first + paths.negatives - 1]
        lag_class = np.searchsorted(GROUP_LAGS, paths.end_ages - last)
        return (last // GROUP_YEARS).astype(np.intp) * (len(GROUP_LAGS) + 1) + lag_class

    def _summed(self, ages: Floats) -> Floats:
        """The weights that sum, over these ages, anything known at the lattice's."""
        rows, weights = self.lattice.undiagnosed(ages)
        places = rows.ravel() - self.lattice.first_undiagnosed_row
        return np.bincount(places, weights.ravel(), len(self.lattice.ages)).astype(float)

    def _checked_exams(self, histories: Histories, entry_columns: Indices) -> tuple[_Paths, Floats, Indices]:
        """The path up to each exam, the age at the next record if it was negative, and its cell."""
        parts = []
        ages = np.append(self.negative_ages, [0, 0])
        for before in range(histories.exams.max()):
            people = np.flatnonzero(histories.exams > before)
            people = people[np.argsort(entry_columns[people], kind="stable")]
            _, firsts, sizes = np.unique(entry_columns[people], return_index=True, return_counts=True)
            strides = -(-sizes // MOST_CHECKED)
            people = people[
                (np.arange(len(people)) - np.repeat(firsts, sizes)) % np.repeat(strides, sizes) == 0
            ]
            first, left = histories.first_negative[people], histories.negatives[people] - before
            ends = histories.end_ages[people]
            now = np.where(left > 0, ages[first + before], ends)
            following = np.select([left > 1, left > 0], [ages[first + before + 1], ends], np.nan)
            cells = before * (entry_columns.max() + 1) + entry_columns[people]
            parts.append((first, np.full(len(people), before), now, following, cells))
        first, negatives, now, following, cells = map(np.concatenate, zip(*parts, strict=True))
        return _Paths(first, negatives, now), following, cells


class HistoriesTerm:
    def __init__(
        self, rows: HistoryRows, screened: Floats, negative: Floats, jump_age: float | None, divided: bool
    ) -> None:
        """`screened` and `negative` count the exams by round and entry age."""
        self._rows, self._screened, self._negative, self._divided = rows, screened, negative, divided
        self._unscreened = Unscreened(rows.lattice.ages, rows.lattice.lags, jump_age)
        self._tenths = rows.lattice.ages[0] + np.arange(10 * len(rows.lattice.ages)) / 10
        self.counts: Floats = np.ones(1 + sum(len(each.sizes) for each in rows.cases))
        self.size = self._unscreened.size + sum(each.size for each in (rows.well, *rows.cases))

    def log_chances(self, model: Model) -> Floats:
        """That of all who stayed well, and then each case's."""
        rows, (table, sensitivity) = self._rows, self._tables(model)
        log_undiagnosed = _log(table[rows.lattice.first_undiagnosed_row :])
        # Only the small chance that the exams would have found something is taken at the group's mean.
        unfound = rows.well.chances(table, sensitivity) / np.maximum(
            rows.well.unscreened @ table, LEAST_CHANCE
        )
        well = rows.at_well_ends @ log_undiagnosed + rows.well.sizes @ _log(np.minimum(unfound, 1))
        if self._divided:
            well -= rows.at_starts @ log_undiagnosed
        logs = np.vstack([well, *(_log(each.chances(table, sensitivity)) for each in rows.cases)])
        # Where nearly nobody is left undiagnosed, rounding could give a history a chance above 1.
        logs[0, log_undiagnosed.min(axis=0) < np.log(1e-6)] = np.log(LEAST_CHANCE) * self._screened.sum()
        return logs.T

    def information_weights(self, log_chances: Floats) -> Floats:
        """As for any rare events, the cases hold the information."""
        return np.broadcast_to(np.append(0, self.counts[1:]), log_chances.shape)

    def expected_cases(self, model: Model) -> Floats:
        """Each exam's chance of a detection, and the hazard of symptoms from then until the next record."""
        rows, tables = self._rows, self._tables(model)
        before, found, after, later = (
            np.maximum(each.chances(*tables), LEAST_CHANCE)
            for each in (rows.before_exam, rows.found_at_exam, rows.after_exam, rows.before_next)
        )
        chances = np.zeros((2, self._screened.size, len(model)))
        chances[0, rows.before_exam.keys] = found / before
        chances[1, rows.after_exam.keys] = np.maximum(np.log(after / later), 0)
        by_cell = np.moveaxis(chances, -1, 0).reshape(len(model), 2, *self._screened.shape)
        return by_cell * np.stack([self._screened, self._negative])

    def _tables(self, model: Model) -> tuple[Floats, Floats]:
        sensitivity = np.ascontiguousarray(model.sensitivity(self._tenths).T)
        return self._rows.lattice.table(self._unscreened, model), sensitivity


def _log(chances: Floats) -> Floats:
    return np.log(np.maximum(chances, LEAST_CHANCE))
