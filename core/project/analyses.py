"""Each analysis as a function of the project, for the window's tabs and the report alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from core.errors import InputError
from core.files.catalogue import EXAMPLES
from core.files.kinds import Kind
from core.missed import estimate_missed, estimate_two_tests
from core.natural_history import (
    Model,
    Population,
    lead_time,
    lifetime_outcomes,
    plan_exam_ages,
    screening_history,
    search_schedules,
)
from core.natural_history.model.life_table import SEXES
from core.natural_history.model.origin import marked
from core.options import RequestT
from core.presentation.fitting import present_fit
from core.presentation.lifetime import (
    present_exam_ages,
    present_history,
    present_lead_time,
    present_outcomes,
    present_search,
)
from core.presentation.lifetime.words import other_sex
from core.presentation.missed import present_missed, present_two_tests
from core.presentation.programme import present_comparison, present_programme_ages, present_programme_search
from core.presentation.protocols import present_protocols
from core.presentation.report import Report
from core.programme import Programme, compare_strategies, plan_programme_ages, search_programme
from core.progress import Progress, part_of
from core.project.fitted_model import data_name, is_out_of_date
from core.project.fitting import fit_is_current, plans_with_incidence
from core.project.grid import Grid
from core.project.state import Project
from core.project.tables import checked_table
from core.protocols import evaluate_protocols, protocols_from_counts

ResultT = TypeVar("ResultT")
LivesT = TypeVar("LivesT")

NOT_YOURS = "This is an example model, and not of your screening data. Press Fit in Natural history."
OUT_OF_DATE = "The table or the options have changed since this fit. Press Fit again."


@dataclass(frozen=True)
class Analysis:
    """`key` names its request in the settings. `sexes` are those on whose models it rests.

    Its report changes only when those models do, or what else it `reads`. One that is not `live` takes
    long enough to wait for a Run button.
    """

    key: str
    title: str
    work_out: Callable[[Project, Progress], Report]
    reads: Callable[[Project], object]
    sexes: Callable[[Project], Sequence[str]] = lambda project: ()
    live: bool = True

    def inputs(self, project: Project) -> object:
        models = [
            (sex, model := project.model(sex), is_out_of_date(model, project), _stands_in(model, project))
            for sex in self.sexes(project)
        ]
        return getattr(project.settings, self.key), self.reads(project), models

    def why_out_of_date(self, project: Project) -> str:
        """Empty if all that it rests on follows from the project's table."""
        if self.key == "fit":
            return "" if fit_is_current(project) else OUT_OF_DATE
        for model in map(project.model, self.sexes(project)):
            if is_out_of_date(model, project):
                return (
                    f"The table or the options have changed since “{model.name}” was fitted. Fit it again in "
                    "Natural history."
                )
        return ""

    def report(self, project: Project, progress: Progress) -> Report:
        report = self.work_out(project, progress)
        if any(_stands_in(project.model(sex), project) for sex in self.sexes(project)):
            report = replace(report, warnings=(NOT_YOURS, *report.warnings))
        return replace(report, out_of_date=self.why_out_of_date(project))


def _sourced(report: Report, project: Project, kind: Kind) -> Report:
    grid = project.grids[kind]
    report = report.of_data(marked(grid.name, grid.origin.mark), grid.origin.disease)
    return _credited(report, grid).warning_of((*grid.notes, *grid.read(kind).notes))


def _credited(report: Report, grid: Grid) -> Report:
    if not (example := EXAMPLES.get(grid.example)):
        return report
    return replace(report, references=(*report.references, f"{example.label}: {example.credit}."))


def _stands_in(model: Model, project: Project) -> bool:
    """Whether it is a preset, though the project has screening data."""
    return model.name not in project.models and bool(project.histories or "rounds" in project.grids)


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
    if not fit_is_current(project):
        return report.of_data("An earlier table, or earlier options")
    name, origin = data_name(project)
    report = report.of_data(marked(name, origin.mark), origin.disease)
    if histories := project.fitted_histories:
        return report.warning_of(histories.notes)
    rounds = project.grids["rounds"]
    return _credited(report, rounds).warning_of((*rounds.notes, *rounds.read("rounds").notes))


def _fit_inputs(project: Project) -> object:
    source = project.settings.fit_source
    plan = plans_with_incidence(project).get(source.rates)
    return (
        project.fitted_histories or project.grids.get("rounds"),
        source,
        project.histories_name,
        plan and (plan.rates, plan.rates_screened),
    )


def _lead_time(project: Project, progress: Progress) -> Report:
    sex = project.settings.who.sex
    report = present_lead_time(lead_time(project.model(sex), project.settings.lead_time, progress))
    return report.warning_of(other_sex(project.model(sex), sex))


def _outcomes(project: Project, progress: Progress) -> Report:
    populations = [project.population(sex) for sex in _compared_sexes(project)]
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

    return Analysis(key, title, report, _programme_basis, _programme_sexes, live=False)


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
        report = replace(report, basis=(*report.basis, "Example strategies"))
    return report


def _programme_basis(project: Project) -> object:
    """All but the strategies, on which no search rests."""
    settings = project.settings
    return settings.disease, settings.programme, _life_table(project), replace(project.plan, strategies=None)


def _programme_inputs(project: Project) -> object:
    return _programme_basis(project), project.plan.strategies, project.people, project.settings.attendance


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


def _history_inputs(project: Project) -> object:
    """All that may set the stop age, since working it out would make the window read the disease."""
    settings = project.settings
    return _life_table(project), settings.disease, project.plan, settings.search.current_stop


def _chosen_sex(project: Project) -> Sequence[str]:
    return (project.settings.who.sex,)


def _compared_sexes(project: Project) -> Sequence[str]:
    return SEXES if project.settings.who.side_by_side else _chosen_sex(project)


def _programme_sexes(project: Project) -> Sequence[str]:
    return _chosen_sex(project) if project.settings.disease.uses_model else ()


def _life_table(project: Project) -> object:
    return project.settings.who.life_table


ANALYSES = {
    analysis.key: analysis
    for analysis in (
        Analysis("missed", "Missed cases", _missed, lambda project: project.grids.get("counts")),
        Analysis("two_tests", "Two tests", _two_tests, lambda project: project.grids.get("two_tests")),
        Analysis("protocols", "Protocols", _protocols, _protocol_inputs),
        Analysis("fit", "Natural history", _fit, _fit_inputs, live=False),
        Analysis("lead_time", "Lead time", _lead_time, _life_table, _chosen_sex),
        Analysis("outcomes", "Lifetime outcomes", _outcomes, _life_table, _compared_sexes),
        Analysis("history", "One person", _history, _history_inputs, _chosen_sex),
        Analysis("programme", "Programme", _programme, _programme_inputs, _programme_sexes),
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
    )
}
