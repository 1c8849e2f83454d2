"""A high-risk group, such as smokers: its hazards of onset and of other deaths are multiples of the usual."""

from dataclasses import dataclass, fields, replace

import numpy as np

from core.natural_history.model import Model, Population
from core.numerics import Floats


@dataclass(frozen=True, eq=False)
class _RiskGroupModel(Model):
    onset_ratio: float = 1.0

    def onset_density(self, ages: Floats) -> Floats:
        return self.onset_ratio * self._spared(ages) ** (self.onset_ratio - 1) * super().onset_density(ages)

    def onset_cumulative(self, ages: Floats) -> Floats:
        return 1 - self._spared(ages) ** self.onset_ratio

    def _spared(self, ages: Floats) -> Floats:
        return np.maximum(1 - super().onset_cumulative(ages), 1e-300)


def _with_raised_onset(model: Model, ratio: float) -> Model:
    kept = {each.name: getattr(model, each.name) for each in fields(Model)}
    kept["if_indolent"] = model.if_indolent and _with_raised_onset(model.if_indolent, ratio)
    return _RiskGroupModel(**kept, onset_ratio=ratio)


def at_higher_risk(population: Population, onset_ratio: float, death_ratio: float) -> Population:
    model, table = population.model, population.life_table
    if onset_ratio != 1:
        model = _with_raised_onset(model, onset_ratio)
    if death_ratio != 1:
        table = replace(table, qx=tuple(1 - (1 - chance) ** death_ratio for chance in table.qx))
    return Population(population.sex, model, table)
