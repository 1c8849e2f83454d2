"""Each analysis as a function of the project, for the window's tabs and the report alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeVar, overload

from core.errors import InputError
from core.files.kinds import KINDS, CheckedTable, Kind
from core.missed import CountTable, TwoTestTable, estimate_missed, estimate_two_tests
from core.natural_history import (
    Population,
    lead_time,
    lifetime_outcomes,
    plan_exam_ages,
    screening_history,
    search_schedules,
)
from core.natural_history.fitting import FitResult, RoundsTable, fit_rounds
from core.natural_history.model.life_table import SEXES
from core.options import RequestT
from core.presentation.fitting import present_fit
from core.presentation.lifetime import (
    present_exam_ages,
    present_history,
    present_lead_time,
    present_outcomes,
    present_search,
)
from core.presentation.missed import present_missed, present_two_tests
from core.presentation.protocols import present_protocols
from core.presentation.report import Report
from core.progress import Progress, part_of
from core.project.state import Project
from core.protocols import evaluate_protocols, protocols_from_counts

ResultT = TypeVar("ResultT")

OUT_OF_DATE = "The table or the options have changed since this fit. It describes them as they were."


class NeedsTable(InputError):
    """The project has no table of this kind, or its table has a bad cell."""

    def __init__(self, message: str, kind: Kind) -> None:
        super().__init__(message)
        self.kind = kind


@dataclass(frozen=True)
class Analysis:
    """`key` names its request in the settings. Its report changes only when what it `reads` does.

    One that is not `live` takes long enough to wait for a Run button.
    """

    key: str
    title: str
    report: Callable[[Project, Progress], Report]
    reads: Callable[[Project], object]
    live: bool = True

    def inputs(self, project: Project) -> object:
        return getattr(project.settings, self.key), self.reads(project)


@overload
def checked_table(project: Project, kind: Literal["counts"]) -> CountTable: ...
@overload
def checked_table(project: Project, kind: Literal["two_tests"]) -> TwoTestTable: ...
@overload
def checked_table(project: Project, kind: Literal["rounds"]) -> RoundsTable: ...
@overload
def checked_table(project: Project, kind: Kind) -> CheckedTable: ...
def checked_table(project: Project, kind: Kind) -> CheckedTable:
    if kind not in project.grids:
        raise NeedsTable(f"This needs a table of {KINDS[kind].label.lower()}.", kind)
    try:
        return project.grids[kind].read(kind).table
    except InputError as error:
        raise NeedsTable(f"The table in the Data tab needs mending. {error}", kind) from error


def run_fit(project: Project, progress: Progress) -> FitResult:
    return fit_rounds(checked_table(project, "rounds"), project.settings.fit, progress)


def fit_is_current(project: Project) -> bool:
    if project.fit is None or project.fit.request != project.settings.fit:
        return False
    try:
        return project.fit.table == checked_table(project, "rounds")
    except NeedsTable:
        return False


def _sourced(report: Report, project: Project, kind: Kind) -> Report:
    grid = project.grids[kind]
    inputs = (("Data", grid.source or "Typed in"), *report.inputs)
    return replace(report, inputs=inputs).warning_of((*grid.notes, *grid.read(kind).notes))


def _missed(project: Project, progress: Progress) -> Report:
    result = estimate_missed(checked_table(project, "counts"), project.settings.missed, progress)
    return _sourced(present_missed(result), project, "counts")


def _two_tests(project: Project, progress: Progress) -> Report:
    result = estimate_two_tests(checked_table(project, "two_tests"), project.settings.two_tests, progress)
    return _sourced(present_two_tests(result), project, "two_tests")


def _protocols(project: Project, progress: Progress) -> Report:
    settings = project.settings
    if not settings.protocol_source.from_counts:
        return present_protocols(evaluate_protocols(replace(settings.protocols, diseased=()), progress))
    request = replace(settings.missed, bootstrap=0, focus="")
    missed = estimate_missed(checked_table(project, "counts"), request, part_of(progress, 0, 0.5))
    result = protocols_from_counts(missed, settings.protocols, part_of(progress, 0.5, 1))
    return _sourced(present_protocols(result), project, "counts")


def _protocol_inputs(project: Project) -> object:
    settings = project.settings
    return settings.protocol_source.from_counts and (project.grids.get("counts"), settings.missed)


def _fit(project: Project, progress: Progress) -> Report:
    """Presents the fit that the project keeps, and never fits again."""
    if project.fit is None:
        raise InputError("No model has been fitted. Press Fit in the Natural history tab.")
    report = present_fit(project.fit)
    if fit_is_current(project):
        return _sourced(report, project, "rounds")
    headline = f"Out of date. {report.headline}"
    return replace(report, headline=headline, warnings=(OUT_OF_DATE, *report.warnings))


def _lead_time(project: Project, progress: Progress) -> Report:
    model = project.model(project.settings.who.sex)
    return present_lead_time(lead_time(model, project.settings.lead_time, progress))


def _outcomes(project: Project, progress: Progress) -> Report:
    who = project.settings.who
    populations = [project.population(sex) for sex in (SEXES if who.side_by_side else (who.sex,))]
    return present_outcomes(lifetime_outcomes(populations, project.settings.outcomes, progress))


def _of_one_sex(
    key: str,
    title: str,
    compute: Callable[[Population, RequestT, Progress], ResultT],
    present: Callable[[ResultT], Report],
    live: bool = True,
) -> Analysis:
    def report(project: Project, progress: Progress) -> Report:
        population = project.population(project.settings.who.sex)
        return present(compute(population, getattr(project.settings, key), progress))

    return Analysis(key, title, report, _one_sex, live)


def _one_sex(project: Project) -> object:
    who = project.settings.who
    return who.sex, project.model(who.sex), who.life_table


def _both_sexes(project: Project) -> object:
    return project.settings.who, *map(project.model, SEXES)


ANALYSES = {
    analysis.key: analysis
    for analysis in (
        Analysis("missed", "Missed cases", _missed, lambda project: project.grids.get("counts")),
        Analysis("two_tests", "Two tests", _two_tests, lambda project: project.grids.get("two_tests")),
        Analysis("protocols", "Protocols", _protocols, _protocol_inputs),
        Analysis("fit", "Natural history", _fit, lambda project: project.grids.get("rounds"), live=False),
        Analysis("lead_time", "Lead time", _lead_time, _one_sex),
        Analysis("outcomes", "Lifetime outcomes", _outcomes, _both_sexes),
        _of_one_sex("search", "Schedules", search_schedules, present_search, live=False),
        _of_one_sex("exam_ages", "Exam ages", plan_exam_ages, present_exam_ages, live=False),
        _of_one_sex("history", "One person", screening_history, present_history),
    )
}
