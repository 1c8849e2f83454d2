"""Places a number of exams among candidate ages so that they find the most cases early.

An exam's yield depends on the earlier exams, less on each one further back. Dynamic programming that
remembers two of them is exact for up to three exams and a close start for more; a local search on the
exact objective finishes the job. A plan is a rising array of positions among the candidates.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.natural_history.integrals.cohort import DYING, PRECLINICAL, lives
from core.natural_history.model import Population
from core.numerics import Floats, Indices
from core.progress import CheckCancelled, Progress, part_of

EXACT_UP_TO = 3
_DRAWS_FOR_LOCAL_SEARCH = 64  # Few suffice, as its finalists are judged again on all the draws.
_NUMBERS_AT_ONCE = 2_000_000  # Bounds the memory, and the wait for Cancel.
_DOING = "Placing the exams"


@dataclass(frozen=True, eq=False)
class _Objective:
    """`pool[j, i]`: what a perfect first exam at age j would find early, among the onsets before age i.

    `chance[j]` is that an invitation at age j finds a case. The last axis of each is the draws.
    """

    pool: Floats
    chance: Floats

    def of(self, plans: Indices, check_cancelled: CheckCancelled) -> Floats:
        """The true early detections of each plan, summed over the draws."""
        rows = max(_NUMBERS_AT_ONCE // (plans.shape[1] ** 2 * self.chance.shape[1]), 8)
        parts = []
        for first in range(0, len(plans), rows):
            check_cancelled()
            parts.append(self._of(plans[first : first + rows]))
        return np.concatenate(parts)

    def _of(self, plans: Indices) -> Floats:
        chance = self.chance[plans]
        latest = chance.copy()  # That each earlier exam is the latest which would have found a case.
        total = np.zeros(len(plans))
        for exam, ages in enumerate(plans.T):
            earlier = self.pool[ages[:, np.newaxis], plans[:, :exam]]
            left = self.pool[ages, ages] - np.einsum("pid,pid->pd", latest[:, :exam], earlier)
            total += np.einsum("pd,pd->p", chance[:, exam], left)
            latest[:, :exam] *= 1 - chance[:, exam, np.newaxis]
        return total

    def add_gains(self, gains: Floats, check_cancelled: CheckCancelled) -> None:
        """`gains[k, j, i]` is for an exam at k after ones at j and i. A repeated index means no exam."""
        for k, chance in enumerate(self.chance):
            check_cancelled()
            alone = chance @ self.pool[k, k]
            lost = chance * self.chance[:k] * self.pool[k, :k]
            after_one = alone - lost.sum(axis=1)
            after_two = after_one[:, np.newaxis] - (1 - self.chance[:k]) @ lost.T
            np.fill_diagonal(after_two, after_one)
            gains[k, :k, :k] += after_two
            gains[k, k, k] += alone


@dataclass(frozen=True, eq=False)
class Candidates:
    population: Population
    ages: Floats
    cohort_age: float
    attendance: float

    def place(self, count: int, progress: Progress) -> tuple[list[Indices], Indices]:
        """A few finalists, to be judged on all the draws, and the best evenly spaced plan."""
        size = len(self.ages)
        even = even_plans(size, count)
        even_yield, gains = np.zeros(len(even)), np.zeros((size, size, size))
        for objective, check_cancelled in self._objectives(part_of(progress, 0, 0.6)):
            even_yield += objective.of(even, check_cancelled)
            objective.add_gains(gains, check_cancelled)
        best_even = even[np.argmax(even_yield)]
        planned = _plan_by_last_two(gains, count, partial(progress, 0.6, _DOING))
        if count <= EXACT_UP_TO:
            return [planned], best_even
        few = self._with_fewer_draws(part_of(progress, 0.7, 0.7))
        check_cancelled = partial(progress, 0.8, _DOING)
        value = partial(few.of, check_cancelled=check_cancelled)
        improved = [local_search(value, start, size) for start in (planned, best_even)]
        return [planned, *improved], best_even

    def _objectives(self, progress: Progress) -> Iterator[tuple[_Objective, CheckCancelled]]:
        size = len(self.ages)
        for block in lives(self.population, np.append(self.ages, self.cohort_age), progress, size**2):
            indices = block.grid.index(self.ages)
            alive = block.grid.alive[indices, np.newaxis]
            pool = np.zeros((size, size, len(block.model)))
            for i, (_, row) in enumerate(block.rows(set(indices.tolist()))):
                pool[i:, i] = alive[i:] * row[indices[i:], PRECLINICAL] - row[indices[i:], DYING]
            pool /= block.cohorts([self.cohort_age])[0].size
            yield _Objective(pool, block.chances(self.attendance)[indices]), block.check_cancelled

    def _with_fewer_draws(self, progress: Progress) -> _Objective:
        population = replace(self.population, model=self.population.model.thinned(_DRAWS_FOR_LOCAL_SEARCH))
        parts = [each for each, _ in replace(self, population=population)._objectives(progress)]
        pool = np.concatenate([each.pool for each in parts], axis=-1)
        return _Objective(pool, np.concatenate([each.chance for each in parts], axis=-1))


def even_plans(size: int, count: int) -> Indices:
    gaps = range(1, (size - 1) // (count - 1) + 1) if count > 1 else [1]
    return np.array(
        [first + gap * np.arange(count) for gap in gaps for first in range(size - gap * (count - 1))]
    )


def _plan_by_last_two(gains: Floats, count: int, check_cancelled: CheckCancelled) -> Indices:
    """`best[k, j]` is the most that the exams so far can find if the last two are at j and k."""
    size = len(gains)
    best = np.full((size, size), -np.inf)
    np.fill_diagonal(best, np.einsum("kkk->k", gains))
    choices = []
    for _ in range(count - 1):
        following, choice = np.full((size, size), -np.inf), np.zeros((size, size), dtype=np.intp)
        for k in range(1, size):
            totals = best[:k, :k] + gains[k, :k, :k]
            following[k, :k], choice[k, :k] = totals.max(axis=1), totals.argmax(axis=1)
        best = following
        choices.append(choice)
        check_cancelled()
    backwards = list(np.unravel_index(np.argmax(best), best.shape))
    for choice in reversed(choices):
        backwards.append(choice[backwards[-2], backwards[-1]])
    return np.array(backwards[:count][::-1])


def local_search(objective: Callable[[Indices], Floats], plan: Indices, size: int) -> Indices:
    """Takes the best small move until none helps. Jumps are tried only when shifts fail."""
    value = objective(plan[np.newaxis])[0]
    while True:
        for moves in (_shifts, _jumps):
            near = moves(plan, size)
            near = near[(np.diff(near) > 0).all(axis=1) & (near[:, 0] >= 0) & (near[:, -1] < size)]
            values = objective(np.vstack([plan, near]))[1:]
            if len(near) and values.max() > value + 1e-12 * abs(value):
                plan, value = near[np.argmax(values)], values.max()
                break
        else:
            return plan


def _shifts(plan: Indices, size: int) -> Indices:
    """Each run of neighbouring exams, one step earlier or later."""
    first, last = (each[:, np.newaxis] for each in np.triu_indices(len(plan)))
    runs = (first <= np.arange(len(plan))) & (np.arange(len(plan)) <= last)
    return np.vstack([plan - runs, plan + runs])


def _jumps(plan: Indices, size: int) -> Indices:
    """Each exam, moved to the middle of another gap or beyond either end."""
    middles = (np.append(-1, plan) + np.append(plan, size)) // 2
    others = [np.delete(plan, exam) for exam in range(len(plan))]
    return np.sort([np.append(rest, middle) for rest in others for middle in middles])
