"""What a project adds to a bundled disease: its own strategies, inputs, stages and rates."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from core.files.diseases import load_disease
from core.natural_history import Model
from core.options import Request, option
from core.options.kinds import NAME, Switch
from core.programme import Disease, Input, Strategy
from core.programme.strategy import StrategyTable
from core.programme.tables import RateTable, StageTable

NO_DISEASE = ""
bundled_disease = cache(load_disease)


@dataclass(frozen=True)
class DiseaseChoice(Request):
    """With no disease, a model is used alone. It has survival only once the user gives it stages."""

    disease: str = option("bowel", "Disease", NAME)
    own_model: bool = option(
        False,
        "Use the project’s model",
        Switch(),
        "Onset and sojourn time come from a model, such as one that you fitted, and the rest from the "
        "disease.",
        applies=lambda choice: choice.disease != NO_DISEASE,
    )

    @property
    def uses_model(self) -> bool:
        return self.own_model or self.disease == NO_DISEASE


@dataclass(frozen=True)
class DiseasePlan:
    """None leaves the disease's own. Each disease has a plan, so that choosing another loses nothing."""

    strategies: tuple[Strategy, ...] | None = None
    inputs: Mapping[str, Input] = field(default_factory=dict)
    stages: StageTable | None = None
    rates: RateTable | None = None
    rates_screened: bool | None = None

    def __post_init__(self) -> None:
        StrategyTable(self.strategies or ())

    def disease(self, choice: DiseaseChoice, model: Model) -> Disease | None:
        if choice.disease != NO_DISEASE:
            disease = bundled_disease(choice.disease)
            disease = disease.with_stages(self.stages) if self.stages else disease
            disease = disease.with_model(model) if choice.own_model else disease
        elif self.stages:
            disease = replace(Disease.of_model(model, self.stages), strategies=(Strategy(current=True),))
        else:
            return None
        if self.rates:
            disease = replace(disease, rates=self.rates, rates_screened=self.rates_screened)
        if self.strategies is not None:
            disease = replace(disease, strategies=self.strategies)
        kinds = disease.input_kinds
        return disease.with_inputs({key: each for key, each in self.inputs.items() if key in kinds})

    def with_rates(self, rates: RateTable, screened: bool | None) -> "DiseasePlan":
        """Incidence and deaths may come in two files, in either order. New incidence replaces the old."""
        if self.rates and not (rates.has_incidence and self.rates.has_incidence):
            rates, screened = (
                self.rates.merged(rates),
                screened if rates.has_incidence else self.rates_screened,
            )
        return replace(self, rates=rates, rates_screened=screened)
