"""The trinomial likelihood of a trial, for batches of parameter sets."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.probabilities import RoundDesign, jump_age
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.space import Space
from core.natural_history.fitting.trial import Trial
from core.numerics import Floats, keep_working_memory
from core.progress import ProgressMeter, no_progress

AGES_A_BLOCK = 96
NUMBERS_A_BATCH = 560_000  # Bounds the memory, and the wait for Cancel.
LEAST_CHANCE = 1e-150  # Keeps every logarithm finite.
CASES = slice(2)  # Of the three outcomes: screen-detected and interval cases, without those who were neither.


@dataclass(frozen=True)
class _EntryAgeBlock:
    columns: slice | np.ndarray
    rounds: int
    design: RoundDesign


class Likelihood:
    def __init__(self, trial: Trial, request: FitRequest) -> None:
        self.trial = trial
        self.space = Space(request, trial.fixed_values(request))
        self.meter = ProgressMeter(no_progress, "", 1)  # Counts parameter sets. Each stage sets its own.
        self._divided = not request.undivided
        typical = self.space.model(self.space.prior_mean[np.newaxis])
        _check_first_onset(trial, typical.first_onset_age)
        self._blocks = list(_blocks(trial, jump_age(typical)))
        self.size = sum(block.design.size for block in self._blocks)
        self.batch = int(np.clip(NUMBERS_A_BATCH // self.size, 1, 512))
        keep_working_memory(2_000_000)
        no_case = trial.screened - trial.screen_detected - trial.interval_cases
        self.counts = np.stack([trial.screen_detected, trial.interval_cases, no_case])

    def chances(self, points: Floats) -> Floats:
        """Shaped (points, 3, rounds, entry ages): screen-detected, interval case, neither."""
        return np.concatenate([self._chances(batch) for batch in self._batches(points)])

    def __call__(self, points: Floats) -> Floats:
        """The log-likelihood of each point, without constants."""
        logs = (np.log(self._chances(batch)).reshape(len(batch), -1) for batch in self._batches(points))
        return np.concatenate([each @ self.counts.ravel() for each in logs])

    def within_limits(self, points: Floats) -> Floats:
        """The log-likelihood, or minus infinity beyond the parameters' limits."""
        values = np.full(len(points), -np.inf)
        if (inside := self.space.holds(points)).any():
            values[inside] = self(points[inside])
        return values

    def _batches(self, points: Floats) -> Iterator[Floats]:
        for start in range(0, len(points), self.batch):
            batch = points[start : start + self.batch]
            self.meter.add(len(batch))
            yield batch

    def _chances(self, points: Floats) -> Floats:
        model = self.space.model(points)
        chances = np.zeros((len(points), *self.counts.shape))
        detected, between, neither = chances.swapaxes(0, 1)
        for block in self._blocks:
            each = block.design.chances(model)
            share = 1 / np.maximum(each.undiagnosed, 1e-12) if self._divided else 1.0
            detected[:, : block.rounds, block.columns] = each.screen_detected * share
            between[:, : block.rounds, block.columns] = each.interval_case * share
        neither[:] = 1 - detected - between
        # Absurd parameters round a chance to 0 or just outside 0..1, and must still rank last.
        is_absurd = chances.min() < 0
        np.clip(chances, LEAST_CHANCE, 1, out=chances)
        if is_absurd:
            # Once clipped they may sum to more than 1, which would beat every real model.
            chances /= chances.sum(axis=1, keepdims=True)
        return chances


def _blocks(trial: Trial, jump: float | None) -> Iterator[_EntryAgeBlock]:
    """Entry ages that share a pattern of exams. A last follow-up of its own length splits them."""
    lengths = trial.last_rounds
    if trial.follow_up == trial.every:
        lengths = np.full_like(lengths, lengths.max())
    for rounds in np.unique(lengths).tolist():
        members = np.flatnonzero(lengths == rounds)
        for columns in np.array_split(members, -(-len(members) // AGES_A_BLOCK)):
            design = RoundDesign(trial.entry_ages[columns], trial.times(rounds), jump)
            unbroken = columns[-1] - columns[0] + 1 == len(columns)
            yield _EntryAgeBlock(slice(columns[0], columns[-1] + 1) if unbroken else columns, rounds, design)


def _check_first_onset(trial: Trial, first_age: float) -> None:
    """A case before the earliest onset would make every parameter set impossible."""
    numbers = np.arange(1, len(trial.screened) + 1)[:, np.newaxis]
    exams = trial.entry_ages + (numbers - 1) * trial.every
    ends = exams + np.where(numbers == trial.last_rounds, trial.follow_up, trial.every)
    youngest = np.concatenate([exams[trial.screen_detected > 0], ends[trial.interval_cases > 0]]).min()
    if youngest <= first_age:
        raise InputError(
            f"The table has a case by age {youngest:g}, but onset is set to start at {first_age:g}. "
            f"Give an earliest age of onset below {youngest:g}.",
            field="onset_from",
        )
