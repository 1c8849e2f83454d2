"""Everything that the user has put in, as one frozen value that is safe to hand to a worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from core.files import load_bundled_life_tables, load_example, load_preset
from core.files.canonical import table_rows
from core.files.catalogue import BUNDLED_LIFE_TABLES, EXAMPLES, PRESETS
from core.files.diseases import disease_names
from core.files.kinds import Kind
from core.natural_history import LifeTables, Model, Population
from core.natural_history.fitting import FitResult, Histories
from core.natural_history.model import origin
from core.natural_history.model.life_table import SEXES
from core.programme import Disease, Programme
from core.programme.strategy import attending
from core.programme.tables import PopulationTable
from core.project.grid import Grid
from core.project.plans import DiseasePlan
from core.project.settings import Settings, Who

SIMULATED = "The data are simulated: these are not real people."
_preset = cache(load_preset)
_bundled_life_tables = cache(load_bundled_life_tables)


@dataclass(frozen=True, eq=False)
class Project:
    """`models` and `life_tables` are the user's own, by name, and `plans` by disease.

    `searched` lists the analyses with a Run button that have been run, and `tab` is the one in view. The
    report has those `chapters` that have been worked on, or `asked_for`. `kept_fit` is set beside the fit.
    """

    grids: Mapping[Kind, Grid] = field(default_factory=dict)
    models: Mapping[str, Model] = field(default_factory=dict)
    life_tables: Mapping[str, LifeTables] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    fit: FitResult | None = None
    searched: tuple[str, ...] = ()
    chapters: tuple[str, ...] = (
        *("missed", "two_tests", "protocols", "fit", "lead_time", "outcomes"),
        *("programme", "search", "exam_ages"),
    )
    tab: str = "data"
    plans: Mapping[str, DiseasePlan] = field(default_factory=dict)
    people: PopulationTable | None = None
    histories: Histories | None = None
    kept_fit: FitResult | None = None
    histories_name: str = "Individual histories"
    asked_for: tuple[str, ...] = ()

    def with_settings(self, **requests: Any) -> "Project":
        settings = replace(self.settings, **requests)
        settings = settings.in_step_after(self.settings, self._has_one_disease(settings))
        project = replace(self, settings=settings)
        if settings.attendance == self.settings.attendance or not self.plan.strategies:
            return project
        strategies = attending(self.plan.strategies, settings.attendance)
        return project.with_plan(replace(self.plan, strategies=strategies))

    def _has_one_disease(self, settings: Settings) -> bool:
        """Whether Programme and the model are about the same."""
        key = settings.who.model(settings.who.sex)
        held = self.models.get(key) or PRESETS.get(key)
        programme = disease_names().get(settings.disease.disease)
        return settings.disease.uses_model or bool(held and held.origin.disease == programme)

    def with_options(self, key: str, **options: Any) -> "Project":
        return self.with_settings(**{key: replace(getattr(self.settings, key), **options)})

    def with_grid(self, kind: Kind, grid: Grid | None) -> "Project":
        others = {key: each for key, each in self.grids.items() if key != kind}
        return replace(self, grids=others if grid is None else others | {kind: grid})

    def with_histories(self, histories: Histories | None, name: str = "Individual histories") -> "Project":
        project = replace(self, histories=histories, histories_name=name)
        project = project.with_options("fit", cohort="", pool_cohorts=False, control="")
        return project.with_options("fit_source", histories=histories is not None, disease="", sex=None)

    @property
    def fitted_histories(self) -> Histories | None:
        """None if the fit is of the rounds."""
        return self.histories if self.settings.fit_source.histories or "rounds" not in self.grids else None

    def with_model(self, model: Model, sex: str) -> "Project":
        """Keeps the model, and makes it the project's. `sex` is empty if it is not known.

        It stands beside the other sex's only if that is the user's own, of that sex and the same disease.
        """
        name = _free_name(model.name, model, self.models, PRESETS)
        model = replace(model, name=name, origin=replace(model.origin, sex=sex))
        who, shown = self.settings.who, sex or self.settings.who.sex
        other = next(each for each in SEXES if each != shown)
        theirs = self.models.get(who.model(other))
        beside = bool(
            sex and theirs and (theirs.origin.sex, theirs.origin.disease) == (other, model.origin.disease)
        )
        chosen = {f"{each}_model": name for each in ([shown] if beside else SEXES)}
        project = replace(self, models={**self.models, name: model})
        return project.with_options("who", sex=shown, side_by_side=beside, **chosen)

    def with_life_tables(self, tables: LifeTables) -> "Project":
        name = _free_name(tables.name, tables, self.life_tables, BUNDLED_LIFE_TABLES)
        project = replace(self, life_tables={**self.life_tables, name: tables})
        if len(tables.by_sex) == 1 and (sex := next(iter(tables.by_sex))) in SEXES:
            project = project.with_options("who", sex=sex, side_by_side=False)
        return project.with_options("who", life_table=name)

    def with_known_choices(self) -> "Project":
        """A chosen model or life table that is gone gives way to the bundled one."""
        who, known = self.settings.who, {*self.models, *PRESETS}
        gone = [f"{sex}_model" for sex in SEXES if who.model(sex) not in known]
        if who.life_table not in (*self.life_tables, *BUNDLED_LIFE_TABLES):
            gone.append("life_table")
        return self.with_options("who", **{name: getattr(Who(), name) for name in gone}) if gone else self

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
        """The attendance of the user's current strategy is the project's."""
        current = next((each for each in plan.strategies or () if each.current), None)
        settings = self.settings
        if current:
            settings = settings.with_shared("attendance", current.attendance, self._has_one_disease(settings))
        return replace(self, plans={**self.plans, settings.disease.disease: plan}, settings=settings)

    @property
    def disease(self) -> Disease | None:
        """As the user has changed it. None if there is only a model, with no survival."""
        disease = self.plan.disease(self.settings.disease, self.model(self.settings.who.sex))
        if disease and self.plan.strategies is None and self.settings.attendance < 1:
            return replace(disease, strategies=attending(disease.strategies, self.settings.attendance))
        return disease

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
    notes = (SIMULATED,) if example.origin.mark == origin.SIMULATED else ()
    return replace(Grid.of(table_rows(load_example(key)), example.label, notes), example=key)


def _free_name(wanted: str, table: Any, own: Mapping[str, Any], bundled: Mapping[str, Any]) -> str:
    """A name that replaces nothing but the very same numbers."""
    name, number = wanted, 1
    while name in bundled or (name in own and table_rows(own[name]) != table_rows(table)):
        number += 1
        name = f"{wanted} ({number})"
    return name
