"""`screenlens fit`: a natural-history model from a table of screening rounds."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from core.cli.command import Output
from core.cli.flags import add_flags, flag_of, request_from
from core.cli.reading import add_table_arguments, load_table
from core.errors import InputError
from core.files import save_model
from core.natural_history.fitting import FitRequest, FitResult, fit_rounds
from core.natural_history.fitting.result import FittedValue
from core.presentation.fitting import present_fit
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser, "rounds")
    add_flags(parser, FitRequest)
    parser.add_argument("--out", metavar="MODEL", help="save the model, one row a draw, as CSV or xlsx")


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    request = request_from(FitRequest, arguments)
    if arguments.out and Path(arguments.out).resolve() == Path(arguments.file).resolve():
        raise InputError("The model would overwrite the table of rounds. Give another name.", field="out")
    imported = load_table(arguments, "rounds", progress)
    result = fit_rounds(imported.table, request, progress)
    if arguments.out:
        save_model(result.model, arguments.out)
    return Output(present_fit(result), _json(result), (*imported.notes, *_unused_flags(arguments, request)))


def _unused_flags(arguments: argparse.Namespace, request: FitRequest) -> list[str]:
    names = {parameter.name for parameter in request.families.parameters}
    unused = [
        flag_of(FitRequest, name)
        for name in ("onset_from", "w_max")
        if getattr(arguments, name) is not None and name not in names
    ]
    priors_used = names if request.method == "bayes" else set()
    unused += [f"--prior {prior.parameter}" for prior in request.priors if prior.parameter not in priors_used]
    return [f"This method and these families make no use of {', '.join(unused)}."] if unused else []


def _estimate(estimate: FittedValue) -> dict[str, Any]:
    numbers = {"estimate": estimate.estimate, "interval": estimate.interval}
    return numbers | {"identified": estimate.identified, "reason": estimate.reason or None}


def _json(result: FitResult) -> dict[str, Any]:
    request, sampling = result.request, result.sampling
    fixed = [parameter.name for parameter in request.families.parameters if parameter.fixed]
    return {
        "method": request.method,
        "families": asdict(request.families),
        "log_likelihood": result.log_likelihood,
        "parameters": {
            name: _estimate(each) | {"r_hat": each.r_hat, "ess": each.ess}
            for name, each in result.parameters.items()
        },
        "fixed": {name: result.model.draws[name][0] for name in fixed},
        "mean_age": result.facts.mean_age,
        "peak_onset_age": None,
        **{key: _estimate(each) for key, each in result.summaries.items()},
        "p_b1_positive": result.chance_rising,
        "converged": sampling and sampling.converged,
        "sampling": sampling and asdict(sampling),
        "priors": sampling and [asdict(prior) | {"label": prior.label} for prior in request.priors_in_force],
        "fit_check": asdict(result.check),
        "comparison": [
            asdict(fit) | {"aic": fit.aic, "reason": fit.reason or None} for fit in result.comparison
        ],
        "seed": request.seed,
    }
