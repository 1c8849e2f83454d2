"""The shape of the lead-time distribution: its density, median and mode."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.natural_history.integrals.age_grid import AgeGrid, DrawBlock, Pool, blocks
from core.natural_history.model import Model
from core.numerics import Floats
from core.progress import Progress

_STEPS_A_DOUBLING = 16
_STEPS_IN_A_MEDIAN = 8
_MOST_PAIRS = 1_000_000  # Of an exam and a later age, which set the cost of the grid.
_SAME_AGE = 1e-7  # Years: forgives rounding error at the horizon.


@dataclass(frozen=True, eq=False)
class LeadCurve:
    """At each of the `leads`, shaped (leads, draws) and per person born.

    An exam drops out where its lead would pass the horizon, so the density steps down there:
    `density` is its value up to each lead and `density_after` its value just beyond. Between two leads
    the density is the parabola with those ends and the right area.
    """

    leads: Floats
    beyond: Floats
    density: Floats
    density_after: Floats

    def _parabolas(self) -> tuple[Floats, Floats, Floats]:
        """The terms of a + b·t + c·t², with t from 0 to 1 on each step."""
        left, right = self.density_after[:-1], self.density[1:]
        average = -np.diff(self.beyond, axis=0) / np.diff(self.leads)[:, np.newaxis]
        curvature = 3 * (left + right) - 6 * average
        return left, right - left - curvature, curvature

    def _lead_at(self, step: np.ndarray, within: Floats) -> Floats:
        return self.leads[step] + within * np.diff(self.leads)[step]

    def mode(self) -> Floats:
        a, b, c = self._parabolas()
        vertex = np.divide(-b, 2 * c, out=(b + c > 0).astype(float), where=c < 0).clip(0, 1)
        step = np.argmax(a + vertex * (b + vertex * c), axis=0)
        return self._lead_at(step, vertex[step, np.arange(len(step))])

    def lead_exceeded_by(self, people: Floats) -> Floats:
        """The lead that this many exceed, or zero if fewer have any."""
        step = np.clip((self.beyond > people).sum(axis=0) - 1, 0, len(self.leads) - 2)
        draws = np.arange(len(step))
        a, b, c = (term[step, draws] for term in self._parabolas())
        area = (self.beyond[step, draws] - people) / np.diff(self.leads)[step]
        within = np.zeros(len(step))
        for width in 0.5 ** np.arange(1, 25):
            trial = within + width
            within = np.where(trial * (a + trial * (b / 2 + trial * c / 3)) < area, trial, within)
        return self._lead_at(step, within)


def lead_curve(model: Model, exams: Floats, interval: float, horizon: float, progress: Progress) -> LeadCurve:
    leads = _leads(model, exams, interval, horizon)
    reached = [age + leads[age + leads < horizon + _SAME_AGE] for age in exams]
    ages = np.append(np.concatenate(reached), horizon)
    parts = [
        _block_curve(grid, block, exams, reached)
        for grid, block in blocks(model, horizon, partial(AgeGrid, exams, ages), progress, len(ages) // 2)
    ]
    return LeadCurve(leads, *np.maximum(np.concatenate(parts, axis=-1), 0))


def _leads(model: Model, exams: Floats, interval: float, horizon: float) -> Floats:
    """Close together at first, then ever wider, and in step with the exams so that they share ages."""
    wanted = np.clip(np.median(model.median_sojourn) / _STEPS_IN_A_MEDIAN, 1 / 500, 1 / 8)
    halvings = min(np.ceil(np.log2(interval / wanted)), np.floor(np.log2(_MOST_PAIRS / len(exams) ** 2)))
    counts = np.arange(2 * _STEPS_A_DOUBLING)
    later = counts[_STEPS_A_DOUBLING:] * 2 ** np.arange(1, 14)[:, np.newaxis]
    regular = np.append(counts, later) * interval / 2 ** max(halvings, 0)
    drops = horizon - exams
    clear = np.abs(regular[:, np.newaxis] - drops).min(axis=1) > 1e-5
    return np.union1d(regular[(clear | (regular == 0)) & (regular < drops[0])], drops)


def _block_curve(grid: AgeGrid, block: DrawBlock, exams: Floats, reached: list[Floats]) -> Floats:
    model = block.model
    curve = np.zeros((3, len(reached[0]), len(model)))
    beyond, density, density_after = curve
    pool = Pool(np.arange(len(grid.ages)))
    rows = grid.rows(block, [grid.panels.survival(model), grid.panels.density(model)])
    for (first, row), chance, ages in zip(rows, model.sensitivity(exams).T, reached, strict=True):
        found = pool.left(first, row)
        found *= chance
        pool.take(found)
        preclinical, surfacing = found[grid.index(ages) - first].swapaxes(0, 1)
        preclinical_at_horizon, _ = found[-1]
        beyond[: len(ages)] += preclinical - preclinical_at_horizon
        density[: len(ages)] += surfacing
        density_after[: len(ages) - 1] += surfacing[:-1]
    return curve
