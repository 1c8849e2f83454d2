"""The fit that a project asks for, and whether the one that it keeps is still that."""

from dataclasses import replace

from core.errors import InputError
from core.natural_history.fitting import FitRequest, FitResult, Incidence, fit_rounds
from core.natural_history.fitting.selection import ScreeningData
from core.natural_history.rounds import names_a_control_arm
from core.programme.fit_inputs import incidence_of, with_priors
from core.progress import Progress
from core.project.plans import DiseasePlan
from core.project.state import Project
from core.project.tables import checked_table


def screening_data(project: Project) -> ScreeningData:
    return project.fitted_histories or checked_table(project, "rounds")


def plans_with_incidence(project: Project) -> dict[str, DiseasePlan]:
    """By the name of their rates."""
    return {
        each.rates.name: each for each in project.plans.values() if each.rates and each.rates.has_incidence
    }


def run_fit(project: Project, progress: Progress) -> FitResult:
    data, request = screening_data(project), _request(project)
    fit = fit_rounds(data, request, progress, _incidence(project))
    if request.cohort == project.settings.fit.cohort:
        return fit
    taken = f"The data hold several cohorts, and “{request.cohort}” was fitted. Choose another, or pool them."
    return replace(fit, warnings=(taken, *fit.warnings))


def fit_is_current(project: Project) -> bool:
    if (fit := project.fit) is None:
        return False
    try:
        wanted = screening_data(project), _request(project), _incidence(project)
    except InputError:
        return False
    return (fit.table, fit.asked, fit.incidence) == wanted


def _request(project: Project) -> FitRequest:
    request = project.settings.fit
    if request.method == "bayes":
        request = with_priors(request, project.settings.fit_source.priors)
    cohorts = screening_data(project).cohorts
    screened = [each for each in cohorts if not names_a_control_arm(each) and each != request.control]
    if len(screened) > 1 and not (request.cohort or request.pool_cohorts):
        return replace(request, cohort=screened[0])
    return request


def _incidence(project: Project) -> Incidence | None:
    source = project.settings.fit_source
    if not source.rates:
        return None
    plan = plans_with_incidence(project).get(source.rates)
    if not (plan and plan.rates):
        raise InputError(
            f"The rates “{source.rates}” are no longer here. Choose others, or none.", field="rates"
        )
    return incidence_of(plan.rates, source.sex, plan.rates_screened)
