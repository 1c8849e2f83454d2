"""Everything that a project holds, as one frozen value that workers can read while the user edits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from core.files import load_bundled_life_tables, load_example, load_preset
from core.files.canonical import table_rows
from core.files.catalogue import BUNDLED_LIFE_TABLES, EXAMPLES, PRESETS
from core.files.kinds import Kind
from core.missed import MissedRequest, TwoTestRequest
from core.natural_history import (
    ExamAgesRequest,
    HistoryRequest,
    LeadTimeRequest,
    LifeTables,
    Model,
    OutcomesRequest,
    Population,
    SearchRequest,
)
from core.natural_history.fitting import FitRequest, FitResult, Histories
from core.natural_history.fitting.request import AUTOMATIC
from core.natural_history.model.caveats import Caveat
from core.natural_history.model.life_table import SEX_LABELS, SEXES
from core.options import Request, option
from core.options.kinds import NAME, Choice, Switch
from core.programme import Disease, Programme, ProgrammeRequest
from core.programme.tables import PopulationTable
from core.project.fit_source import FitSource
from core.project.grid import Grid
from core.project.plans import DiseaseChoice, DiseasePlan
from core.protocols import ProtocolRequest

SIMULATED = "The data are simulated: these are not real people."
SUPERSEDED = Caveat(
    "This model is from an earlier fit. To use the newest, send it from the Natural history tab.",
    "superseded",
)
_TABLE_OPTIONS: dict[Kind, dict[str, tuple[str, ...]]] = {
    "counts": {"missed": ("focus", "lost", "diseased"), "protocols": ("diseased",)},
    "two_tests": {"two_tests": ("focus",)},
    "rounds": {"fit": ("cohort", "pool_cohorts", "control"), "fit_source": ("histories",)},
}
# Options that several analyses have, and the project sets once.
_SHARED = ((("missed", "diseased"), ("protocols", "diseased")),)
STARTING_FIT = FitRequest("bayes", AUTOMATIC, AUTOMATIC, AUTOMATIC, indolent=True)
_preset = cache(load_preset)
_bundled_life_tables = cache(load_bundled_life_tables)


@dataclass(frozen=True)
class Who(Request):
    """Whom the lifetime analyses are about. Models and life tables are named by their keys."""

    sex: str = option("male", "Sex", Choice(SEX_LABELS))
    side_by_side: bool = option(True, "Men and women side by side", Switch())
    male_model: str = option("minnesota-men", "Model for men", NAME)
    female_model: str = option("minnesota-women", "Model for women", NAME)
    life_table: str = option("us-2023", "Life table", NAME, "When people die of other causes.")

    def model(self, sex: str) -> str:
        return self.male_model if sex == "male" else self.female_model


@dataclass(frozen=True)
class ProtocolSource(Request):
    from_counts: bool = option(
        False,
        "Judge the test from",
        Choice({False: "Figures that I type", True: "Our counts, from Missed cases"}),
    )


@dataclass(frozen=True)
class Settings:
    missed: MissedRequest = field(default_factory=MissedRequest)
    two_tests: TwoTestRequest = field(default_factory=TwoTestRequest)
    protocol_source: ProtocolSource = field(default_factory=ProtocolSource)
    protocols: ProtocolRequest = field(default_factory=ProtocolRequest)
    fit: FitRequest = STARTING_FIT
    who: Who = field(default_factory=Who)
    lead_time: LeadTimeRequest = field(default_factory=LeadTimeRequest)
    outcomes: OutcomesRequest = field(default_factory=OutcomesRequest)
    search: SearchRequest = field(default_factory=SearchRequest)
    exam_ages: ExamAgesRequest = field(default_factory=ExamAgesRequest)
    history: HistoryRequest = field(default_factory=HistoryRequest)
    disease: DiseaseChoice = field(default_factory=DiseaseChoice)
    programme: ProgrammeRequest = field(default_factory=ProgrammeRequest)
    fit_source: FitSource = field(default_factory=FitSource)

    def value(self, key: str, option: str) -> Any:
        return getattr(getattr(self, key), option)


@dataclass(frozen=True, eq=False)
class Project:
    """`models` and `life_tables` are the user's own, by name, and `plans` by disease.

    `searched` lists the analyses with a Run button that have been run, `chapters` those that go into
    the report, and `tab` is the one in view. `kept_fit` is set beside the fit.
    """

    grids: Mapping[Kind, Grid] = field(default_factory=dict)
    models: Mapping[str, Model] = field(default_factory=dict)
    life_tables: Mapping[str, LifeTables] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    fit: FitResult | None = None
    searched: tuple[str, ...] = ()
    chapters: tuple[str, ...] = (
        "missed",
        "two_tests",
        "protocols",
        "fit",
        "lead_time",
        "outcomes",
        "programme",
        "search",
    )
    tab: str = "data"
    plans: Mapping[str, DiseasePlan] = field(default_factory=dict)
    people: PopulationTable | None = None
    histories: Histories | None = None
    kept_fit: FitResult | None = None

    def with_settings(self, **requests: Any) -> "Project":
        settings = replace(self.settings, **requests)
        for places in _SHARED:
            changed = [
                new for place in places if (new := settings.value(*place)) != self.settings.value(*place)
            ]
            for key, name in places if changed else ():
                settings = replace(settings, **{key: replace(getattr(settings, key), **{name: changed[0]})})
        return replace(self, settings=settings)

    def with_options(self, key: str, **options: Any) -> "Project":
        return self.with_settings(**{key: replace(getattr(self.settings, key), **options)})

    def with_grid(self, kind: Kind, grid: Grid | None) -> "Project":
        others = {key: each for key, each in self.grids.items() if key != kind}
        return replace(self, grids=others if grid is None else others | {kind: grid})

    def table_options(self, kind: Kind) -> dict[str, dict[str, Any]]:
        """The settings that describe one table, and mean nothing for another."""
        return {
            key: {name: self.settings.value(key, name) for name in names}
            for key, names in _TABLE_OPTIONS[kind].items()
        }

    def with_table_options(self, options: Mapping[str, Mapping[str, Any]]) -> "Project":
        project = self
        for key, values in options.items():
            project = project.with_options(key, **values)
        return project

    def with_histories(self, histories: Histories | None) -> "Project":
        project = replace(self, histories=histories).with_options(
            "fit", cohort="", pool_cohorts=False, control=""
        )
        return project.with_options("fit_source", histories=histories is not None)

    @property
    def fitted_histories(self) -> Histories | None:
        """None if the fit is of the rounds."""
        return self.histories if self.settings.fit_source.histories or "rounds" not in self.grids else None

    def with_fit(self, fit: FitResult) -> "Project":
        """A model that was sent on from the last fit of this cohort now says that it is superseded."""
        old = self.fit
        if old is None or old.request.cohort != fit.request.cohort or _same_draws(old.model, fit.model):
            return replace(self, fit=fit)
        superseded = {
            name: replace(model, caveats=(SUPERSEDED, *model.caveats))
            for name, model in self.models.items()
            if not model.has_caveat("superseded") and _same_draws(model, old.model)
        }
        return replace(self, fit=fit, models={**self.models, **superseded})

    def with_model(self, model: Model, sex: str) -> "Project":
        """Keeps the model and selects it. It stands beside the other sex's only if that is the user's too."""
        name = _free_name(model.name, model, self.models, PRESETS)
        other_sex = next(each for each in SEXES if each != sex)
        beside = self.settings.who.model(other_sex) in self.models
        project = replace(self, models={**self.models, name: replace(model, name=name)})
        return project.with_options("who", sex=sex, side_by_side=beside, **{f"{sex}_model": name})

    def with_life_tables(self, tables: LifeTables) -> "Project":
        name = _free_name(tables.name, tables, self.life_tables, BUNDLED_LIFE_TABLES)
        project = replace(self, life_tables={**self.life_tables, name: tables})
        if len(tables.by_sex) == 1 and (sex := next(iter(tables.by_sex))) in SEXES:
            project = project.with_options("who", sex=sex, side_by_side=False)
        return project.with_options("who", life_table=name)

    def fitted_model(self) -> Model | None:
        """The fit's model, which also carries what was noted about its table."""
        if self.fit is None:
            return None
        table, rounds = self.fit.table, self.grids.get("rounds")
        notes = table.notes if isinstance(table, Histories) else rounds.notes if rounds else ()
        return replace(self.fit.model, caveats=(*self.fit.model.caveats, *notes))

    def model(self, sex: str) -> Model:
        key = self.settings.who.model(sex)
        return self.models[key] if key in self.models else _preset(key)

    @property
    def chosen_life_tables(self) -> LifeTables:
        key = self.settings.who.life_table
        return self.life_tables[key] if key in self.life_tables else _bundled_life_tables(key)

    def population(self, sex: str) -> Population:
        return Population(sex, self.model(sex), self.chosen_life_tables.for_sex(sex))

    @property
    def plan(self) -> DiseasePlan:
        return self.plans.get(self.settings.disease.disease, DiseasePlan())

    def with_plan(self, plan: DiseasePlan) -> "Project":
        return replace(self, plans={**self.plans, self.settings.disease.disease: plan})

    @property
    def disease(self) -> Disease | None:
        """As the user has changed it. None if there is only a model, with no survival."""
        return self.plan.disease(self.settings.disease, self.model(self.settings.who.sex))

    @property
    def programme(self) -> Programme | None:
        """A model describes one sex, so it decides who is invited."""
        request = self.settings.programme
        if self.settings.disease.uses_model:
            request = replace(request, sex=self.settings.who.sex)
        disease = self.disease
        return Programme(disease, self.chosen_life_tables, request) if disease else None


def example_grid(key: str) -> Grid:
    example = EXAMPLES[key]
    notes = (SIMULATED,) if key == "simulated-trial" else ()
    return Grid.of(table_rows(load_example(key)), f"{example.label} ({example.credit})", notes)


def _same_draws(one: Model, other: Model) -> bool:
    return table_rows(replace(one, caveats=())) == table_rows(replace(other, caveats=()))


def _free_name(wanted: str, table: Any, own: Mapping[str, Any], bundled: Mapping[str, Any]) -> str:
    """A name that replaces nothing but the very same numbers."""
    name, number = wanted, 1
    while name in bundled or (name in own and table_rows(own[name]) != table_rows(table)):
        number += 1
        name = f"{wanted} ({number})"
    return name
