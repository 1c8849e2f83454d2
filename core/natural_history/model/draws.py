"""A natural-history model: three families, and one or many draws of their parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.errors import InputError, check_choice
from core.natural_history.model.caveats import CaveatKind, caveat_kind
from core.natural_history.model.families import ONSETS, PSI, SENSITIVITIES, SOJOURNS, Parameter, Values
from core.natural_history.model.origin import Origin
from core.numerics import Floats


@dataclass(frozen=True)
class Families:
    """The families by key. An `indolent` model has a share ψ of cases that never surface."""

    sensitivity: str = "logistic"
    onset: str = "lognormal"
    sojourn: str = "loglogistic"
    indolent: bool = False

    def __post_init__(self) -> None:
        check_choice("sensitivity", "The sensitivity family", self.sensitivity, SENSITIVITIES)
        check_choice("onset", "The onset family", self.onset, ONSETS)
        check_choice("sojourn", "The sojourn family", self.sojourn, SOJOURNS)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (
            *SENSITIVITIES[self.sensitivity].parameters,
            *ONSETS[self.onset].parameters,
            *SOJOURNS[self.sojourn].parameters,
            *((PSI,) if self.indolent else ()),
        )


@dataclass(frozen=True, eq=False)
class Model:
    """`draws` holds one array a parameter, all of one length. A number serves as one draw.

    `caveats` (a preset has no uncertainty; a fit did not converge) go into every result that uses
    the model. A fit with no indolent share carries `if_indolent`, the same fit with one, since
    overdiagnosis depends on little else. The curves return an array of shape (draws, *points.shape).
    """

    name: str
    families: Families
    draws: Mapping[str, Floats]
    caveats: tuple[str, ...] = ()
    if_indolent: "Model | None" = None
    origin: Origin = field(default_factory=Origin)

    def __post_init__(self) -> None:
        columns = [self._checked(parameter) for parameter in self.families.parameters]
        if len({len(column) for column in columns} - {1}) > 1 or min(map(len, columns)) == 0:
            raise InputError(f"{self.name}: the parameters differ in their number of draws. Fill the gaps.")
        names = [parameter.name for parameter in self.families.parameters]
        count = max(map(len, columns))
        whole = (column if len(column) == count else column.repeat(count) for column in columns)
        object.__setattr__(self, "draws", dict(zip(names, whole, strict=True)))

    def _checked(self, parameter: Parameter) -> Floats:
        if parameter.name not in self.draws:
            raise InputError(f"{self.name}: “{parameter.name}” is missing. Add it.", field=parameter.name)
        column = np.array(self.draws[parameter.name], dtype=float, ndmin=1)
        extremes = (float(column.min()), float(column.max())) if column.size else ()
        if problem := next(filter(None, map(parameter.problem, extremes)), None):
            raise InputError(f"{self.name}: {problem}", field=parameter.name)
        return column

    def __len__(self) -> int:
        return len(next(iter(self.draws.values())))

    def has_caveat(self, kind: CaveatKind) -> bool:
        return kind in map(caveat_kind, self.caveats)

    def take(self, which: slice | np.ndarray) -> "Model":
        return replace(self, draws={name: column[which] for name, column in self.draws.items()})

    def against(self, points: Floats) -> Values:
        """The draws, shaped to broadcast against the points."""
        shape = (-1,) + (1,) * np.ndim(points)
        return {name: column.reshape(shape) for name, column in self.draws.items()}

    def sensitivity(self, ages: Floats) -> Floats:
        return SENSITIVITIES[self.families.sensitivity].at(self.against(ages), ages)

    def onset_density(self, ages: Floats) -> Floats:
        return ONSETS[self.families.onset].density(self.against(ages), ages)

    def onset_cumulative(self, ages: Floats) -> Floats:
        return ONSETS[self.families.onset].cumulative(self.against(ages), ages)

    @property
    def first_onset_age(self) -> float:
        return ONSETS[self.families.onset].first_age(self.draws)

    def by_first_onset_age(self) -> list["Model"]:
        """The draws, split so that onset begins at one age in each part."""
        onset = ONSETS[self.families.onset]
        latest = onset.first_age({name: column.max() for name, column in self.draws.items()})
        if latest == self.first_onset_age:
            return [self]
        draws = ({name: column[i] for name, column in self.draws.items()} for i in range(len(self)))
        ages = np.array([onset.first_age(draw) for draw in draws])
        return [self.take(ages == age) for age in np.unique(ages)]

    def in_block_order(self) -> "Model":
        """The draws in the order in which the integrals take them, for whatever must keep in step."""
        groups = self.by_first_onset_age()
        return replace(
            self, draws={name: np.concatenate([g.draws[name] for g in groups]) for name in self.draws}
        )

    def thinned(self, most: int) -> "Model":
        """At most that many draws, evenly spaced, with a caveat if some are left out."""
        if len(self) <= most:
            return self
        caveat = f"{self.name} has {len(self):,} draws. This result uses {most:,} of them, evenly spaced."
        kept = self.take(np.arange(most) * len(self) // most)
        return replace(kept, caveats=(*self.caveats, caveat))

    @property
    def median_sojourn(self) -> Floats:
        """Of the progressive cases, for each draw."""
        return SOJOURNS[self.families.sojourn].median(self.draws)

    def sojourn_survival(self, years: Floats) -> Floats:
        """Q*(z): the chance of still being preclinical, indolent cases included."""
        values = self.against(years)
        progressive = SOJOURNS[self.families.sojourn].survival(values, years)
        return values["psi"] + (1 - values["psi"]) * progressive if self.families.indolent else progressive

    def sojourn_density(self, years: Floats) -> Floats:
        values = self.against(years)
        progressive = SOJOURNS[self.families.sojourn].density(values, years)
        return (1 - values["psi"]) * progressive if self.families.indolent else progressive
