"""`screenlens fit`: a natural-history model from a table of screening rounds."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from core.cli.command import Output, request_from
from core.cli.reading import add_table_arguments, load_table
from core.errors import InputError
from core.files import save_model
from core.natural_history.fitting import FitRequest, FitResult, Prior, fit_rounds
from core.natural_history.fitting.request import METHODS
from core.natural_history.fitting.result import Estimate
from core.natural_history.model.families import ONSETS, SENSITIVITIES, SOJOURNS
from core.presentation.fitting import present_fit
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser, "rounds")
    add = parser.add_argument
    add("--method", choices=METHODS, help="maximum likelihood (the default) or Bayesian")
    add("--out", metavar="MODEL", help="save the model, one row a draw, as CSV or xlsx")
    add("--sensitivity", choices=SENSITIVITIES, help="how sensitivity depends on age (default: logistic)")
    add("--onset", choices=ONSETS, help="how onset depends on age (default: lognormal)")
    add(
        "--onset-from",
        type=float,
        metavar="AGE",
        help="the age at which a constant onset rate starts (default: ten years before the youngest entry)",
    )
    add("--w-max", type=float, metavar="SHARE", help="the lifetime ceiling of lognormal onset (default: 0.1)")
    add("--sojourn", choices=SOJOURNS, help="the distribution of sojourn time (default: loglogistic)")
    add("--indolent", action="store_true", help="fit a share of cases that never surface")
    add("--undivided", action="store_true", help="do not divide by the chance of being undiagnosed so far")
    add("--every", type=float, metavar="MONTHS", help="the time between rounds (default: 12)")
    add("--follow-up", type=float, metavar="MONTHS", help="the time after the last round (default: --every)")
    add("--cohort", metavar="NAME", help="the cohort to fit, if the table has several")
    add("--pool-cohorts", action="store_true", help="fit all the cohorts as one")
    add(
        "--prior",
        dest="priors",
        action="append",
        default=[],
        type=_prior,
        metavar="NAME=LOW,HIGH",
        help="a prior’s central 95%% range, in the terms of the Priors table: b0=0.5,0.95 is a sensitivity",
    )
    add("--no-compare", dest="compare_families", action="store_false", help="skip the comparison by AIC")
    add("--seed", type=int, help="the seed of the starts, the chains and the fit check")


def _prior(text: str) -> Prior:
    name, _, limits = text.partition("=")
    try:
        low, high = map(float, limits.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a name and a range, such as b0=0.5,0.95") from None
    return Prior(name.strip(), low, high)


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    request = request_from(FitRequest, arguments, priors=tuple(arguments.priors))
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
        f"--{name.replace('_', '-')}"
        for name in ("onset_from", "w_max")
        if getattr(arguments, name) is not None and name not in names
    ]
    priors_used = names if request.method == "bayes" else set()
    unused += [f"--prior {prior.parameter}" for prior in request.priors if prior.parameter not in priors_used]
    return [f"This method and these families make no use of {', '.join(unused)}."] if unused else []


def _estimate(estimate: Estimate) -> dict[str, Any]:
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
