"""Each analysis as a function of the project, for the window's tabs and the report alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from core.errors import InputError
from core.files.kinds import Kind
from core.missed import estimate_missed, estimate_two_tests
from core.natural_history import (
    Population,
    lead_time,
    lifetime_outcomes,
    plan_exam_ages,
    screening_history,
    search_schedules,
)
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
from core.presentation.programme import present_comparison, present_programme_ages, present_programme_search
from core.presentation.protocols import present_protocols
from core.presentation.report import Report
from core.programme import Programme, compare_strategies, plan_programme_ages, search_programme
from core.progress import Progress, part_of
from core.project.fitting import fit_is_current, plans_with_incidence
from core.project.state import Project
from core.project.tables import checked_table
from core.protocols import evaluate_protocols, protocols_from_counts

ResultT = TypeVar("ResultT")
LivesT = TypeVar("LivesT")

EXAMPLE_STRATEGIES = "These strategies are examples, not your programme’s."
OUT_OF_DATE = "The table or the options have changed since this fit. It describes them as they were."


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
    request = replace(settings.missed, bootstrap=0)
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
    report = present_fit(project.fit, None if project.kept_fit is project.fit else project.kept_fit)
    if fit_is_current(project):
        if histories := project.fitted_histories:
            return replace(report, inputs=(("Data", "Individual histories"), *report.inputs)).warning_of(
                histories.notes
            )
        return _sourced(report, project, "rounds")
    headline = f"Out of date. {report.headline}"
    return replace(report, headline=headline, warnings=(OUT_OF_DATE, *report.warnings))


def _fit_inputs(project: Project) -> object:
    source = project.settings.fit_source
    plan = plans_with_incidence(project).get(source.rates)
    return (
        project.fitted_histories or project.grids.get("rounds"),
        source,
        plan and (plan.rates, plan.rates_screened),
    )


def _lead_time(project: Project, progress: Progress) -> Report:
    model = project.model(project.settings.who.sex)
    return present_lead_time(lead_time(model, project.settings.lead_time, progress))


def _outcomes(project: Project, progress: Progress) -> Report:
    who = project.settings.who
    populations = [project.population(sex) for sex in (SEXES if who.side_by_side else (who.sex,))]
    return present_outcomes(lifetime_outcomes(populations, project.settings.outcomes, progress))


def _ranking(
    key: str,
    title: str,
    compute: Callable[[Population, RequestT, Progress], ResultT],
    present: Callable[[ResultT], Report],
    compute_lives: Callable[[Programme, RequestT, Progress], LivesT],
    present_lives: Callable[[LivesT], Report],
) -> Analysis:
    """Ranks on lives if the project's programme has survival, and otherwise on detections."""

    def report(project: Project, progress: Progress) -> Report:
        request = getattr(project.settings, key)
        if programme := project.programme:
            return present_lives(compute_lives(programme, request, progress))
        population = project.population(project.settings.who.sex)
        return present(compute(population, replace(request, rank_by=None), progress))

    return Analysis(key, title, report, _programme_basis, live=False)


def _programme(project: Project, progress: Progress) -> Report:
    if not (programme := project.programme):
        raise InputError(
            "Deaths averted need survival. Choose a disease, or import a table of stages for your model.",
            field="disease",
        )
    report = present_comparison(
        compare_strategies(programme, programme.disease.strategies, project.people, progress)
    )
    if project.plan.strategies is None:
        return replace(report, warnings=(EXAMPLE_STRATEGIES, *report.warnings))
    return report


def _programme_basis(project: Project) -> object:
    """All but the strategies, on which no search rests."""
    settings = project.settings
    model = settings.disease.uses_model and _one_sex(project)
    return (
        settings.disease,
        settings.programme,
        settings.who.life_table,
        replace(project.plan, strategies=None),
        model,
    )


def _programme_inputs(project: Project) -> object:
    return _programme_basis(project), project.plan.strategies, project.people


def _history(project: Project, progress: Progress) -> Report:
    request = project.settings.history
    if request.stop is None:
        request = replace(request, stop=_stop_age(project))
    return present_history(screening_history(project.population(project.settings.who.sex), request, progress))


def _stop_age(project: Project) -> float | None:
    """That of the current strategy or, with no disease, of the search's current schedule."""
    if not (disease := project.disease):
        return project.settings.search.current_stop
    current = next((each for each in disease.strategies if each.current), None)
    return max(current.ages, default=current.stop) if current else None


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
        Analysis("fit", "Natural history", _fit, _fit_inputs, live=False),
        Analysis("lead_time", "Lead time", _lead_time, _one_sex),
        Analysis("outcomes", "Lifetime outcomes", _outcomes, _both_sexes),
        Analysis("programme", "Programme", _programme, _programme_inputs),
        _ranking(
            "search",
            "Schedules",
            search_schedules,
            present_search,
            search_programme,
            present_programme_search,
        ),
        _ranking(
            "exam_ages",
            "Exam ages",
            plan_exam_ages,
            present_exam_ages,
            plan_programme_ages,
            present_programme_ages,
        ),
        Analysis("history", "One person", _history, lambda project: (_one_sex(project), _stop_age(project))),
    )
}
