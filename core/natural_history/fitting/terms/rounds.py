"""Rounds, as periods in which each person still undiagnosed is screen-detected, surfaces, or neither."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.natural_history.fitting.probabilities import RoundDesign
from core.natural_history.fitting.terms import LEAST_CHANCE
from core.natural_history.model import Model
from core.numerics import Floats, Indices

AGES_A_BLOCK = 96  # Bounds the memory.


class Period(NamedTuple):
    """It ends so many years after entry. One that does not start with an exam goes on from the last."""

    end: float
    has_exam: bool


class Observed(NamedTuple):
    """The counts of one period. `cell` is its round and entry age in the trial's tables."""

    at_risk: int
    screen_detected: int
    interval_cases: int | None
    cell: tuple[int, int]


@dataclass(frozen=True)
class Entrants:
    """People who entered at one age. A period that the table does not hold has None."""

    age: float
    periods: tuple[Period, ...]
    observed: tuple[Observed | None, ...]


class _Block:
    """Entry ages that share a pattern of periods. Arrays are shaped (periods, entry ages)."""

    def __init__(
        self, periods: Sequence[Period], members: Sequence[Entrants], jump_age: float | None
    ) -> None:
        self.no_exam = [place for place, period in enumerate(periods) if not period.has_exam]
        times = np.array([0, *(period.end for period in periods)])
        self.design = RoundDesign(np.array([each.age for each in members]), times, jump_age, self.no_exam)
        self.counts = np.zeros((3, len(periods), len(members)))
        self.cells: Indices = np.zeros((2, len(periods), len(members)), dtype=np.intp)
        self.unknown: list[tuple[int, int]] = []
        for column, entrants in enumerate(members):
            for place, seen in enumerate(entrants.observed):
                if seen:
                    cases = seen.screen_detected, seen.interval_cases or 0
                    self.counts[:, place, column] = *cases, seen.at_risk - sum(cases)
                    self.cells[:, place, column] = seen.cell
                    if seen.interval_cases is None:
                        self.unknown.append((place, column))

    def chances(self, model: Model, divided: bool) -> Floats:
        """Shaped (draws, 3, periods, entry ages): screen-detected, interval case, neither."""
        each = self.design.chances(model)
        at_risk = each.undiagnosed if divided else np.ones_like(each.undiagnosed)
        for place in [] if divided else self.no_exam:
            before = np.s_[:, place - 1]
            at_risk[:, place] = at_risk[before] - each.screen_detected[before] - each.interval_case[before]
        share = 1 / np.maximum(at_risk, 1e-12)
        chances = np.empty((len(model), *self.counts.shape))
        detected, between, neither = chances.swapaxes(0, 1)
        np.multiply(each.screen_detected, share, out=detected)
        np.multiply(each.interval_case, share, out=between)
        if self.unknown:
            between[:, *np.transpose(self.unknown)] = 0
        neither[:] = 1 - detected - between
        # Absurd parameters round a chance to 0 or just outside 0..1, and must still rank last.
        is_absurd = chances.min() < 0
        np.clip(chances, LEAST_CHANCE, 1, out=chances)
        if is_absurd:
            # Once clipped they may sum to more than 1, which would beat every real model.
            chances /= chances.sum(axis=1, keepdims=True)
        return chances


class RoundsTerm:
    def __init__(
        self, entrants: Sequence[Entrants], shape: tuple[int, ...], jump_age: float | None, divided: bool
    ) -> None:
        """`shape` is that of the trial's tables."""
        self._blocks, self._shape, self._divided = list(_blocks(entrants, jump_age)), shape, divided
        self.size = sum(block.design.size for block in self._blocks)
        self.counts = np.concatenate([block.counts.ravel() for block in self._blocks])
        self._at_risk = np.concatenate(
            [np.tile(block.counts.sum(axis=0).ravel(), 3) for block in self._blocks]
        )

    def log_chances(self, model: Model) -> Floats:
        parts = [block.chances(model, self._divided).reshape(len(model), -1) for block in self._blocks]
        chances = parts[0] if len(parts) == 1 else np.hstack(parts)
        return np.log(chances, out=chances)

    def information_weights(self, log_chances: Floats) -> Floats:
        # Expected counts alone understate the curvature wherever the model expects far too few cases.
        return (np.exp(log_chances) * self._at_risk + self.counts) / 2

    def expected_cases(self, model: Model) -> Floats:
        expected = np.zeros((*self._shape, len(model), 2))
        for block in self._blocks:
            cases = block.chances(model, self._divided)[:, :2] * block.counts.sum(axis=0)
            np.add.at(expected, tuple(block.cells), cases.transpose(2, 3, 0, 1))
        return expected.transpose(2, 3, 0, 1)


def _blocks(entrants: Sequence[Entrants], jump_age: float | None) -> Iterator[_Block]:
    """A pattern that is the start of a longer one shares its integrals."""
    patterns = sorted(dict.fromkeys(each.periods for each in entrants), key=len, reverse=True)
    sharing = defaultdict(list)
    for each in sorted(entrants, key=lambda each: each.age):
        sharing[next(long for long in patterns if long[: len(each.periods)] == each.periods)].append(each)
    for periods, members in sharing.items():
        for part in np.array_split(np.arange(len(members)), -(-len(members) // AGES_A_BLOCK)):
            yield _Block(periods, [members[place] for place in part], jump_age)
