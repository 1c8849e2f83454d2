"""The command `exam-ages`: evaluate uneven exam ages, or find the best."""

import argparse
from typing import Any

from core.cli import lifetime
from core.cli.command import Output
from core.cli.flags import add_flags, request_from
from core.natural_history import ExamAgesRequest, plan_exam_ages
from core.natural_history.projections.exam_ages import ExamPlan
from core.presentation.lifetime import present_exam_ages
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lifetime.add_population_arguments(parser)
    add_flags(parser, ExamAgesRequest, no_default=["exams"])


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    request = request_from(ExamAgesRequest, arguments, exams=arguments.exams)
    result = plan_exam_ages(lifetime.load_population(arguments), request, progress)
    plans = {"given": result.given, "best": result.best, "even": result.even}
    content = {
        **lifetime.population_json(result.population),
        "cohort_age": request.cohort_age,
        **{name: plan and _json(plan) for name, plan in plans.items()},
        "gain_over_even": None,
        "gain_over_given": None,
        **lifetime.estimates_json(result),
    }
    return Output(present_exam_ages(result), content)


def _json(plan: ExamPlan) -> dict[str, Any]:
    early = [each.mean for each in plan.early_by_exam]
    return {
        "ages": plan.ages,
        **lifetime.estimates_json(plan.outcomes),
        "true_early_detection_by_exam": early,
    }
