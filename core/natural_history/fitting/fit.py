"""Turns a table of screening rounds into a natural-history model."""

from dataclasses import replace
from itertools import product

import numpy as np

from core.natural_history.fitting import findings
from core.natural_history.fitting.check import check_fit
from core.natural_history.fitting.comparison import compare_families
from core.natural_history.fitting.curves import charted_curves, tabulated_curves
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.maximum import fit_maximum_likelihood
from core.natural_history.fitting.posterior import sample_posterior
from core.natural_history.fitting.request import METHODS, FitRequest
from core.natural_history.fitting.result import FamilyFit, FitCheck, FitResult, Inference, TrialFacts
from core.natural_history.fitting.trial import Trial, select_trial
from core.natural_history.rounds import RoundsTable
from core.progress import Progress, ProgressMeter, no_progress, part_of

COMPARING_SHARE, CHECKING_SHARE = 0.35, 0.02


def fit_rounds(table: RoundsTable, request: FitRequest, progress: Progress = no_progress) -> FitResult:
    progress(0, "Preparing the fit")
    trial = select_trial(table, request)
    likelihood = Likelihood(trial, request)
    rng = np.random.default_rng(request.seed)
    checking_from = 1 - CHECKING_SHARE
    comparing_from = checking_from - COMPARING_SHARE if request.compare_families else checking_from
    infer = sample_posterior if request.method == "bayes" else fit_maximum_likelihood
    inference = infer(likelihood, rng, part_of(progress, 0, comparing_from))
    inference = findings.mark_unidentified(inference, trial)

    comparison: tuple[FamilyFit, ...] = ()
    if request.compare_families:
        maximum = None if inference.sampling else inference.log_likelihood
        share = part_of(progress, comparing_from, checking_from)
        comparison = compare_families(trial, request, maximum, share)

    share = part_of(progress, checking_from, 1)
    likelihood.meter = ProgressMeter(share, "Checking the fit", 2 * len(inference.model))
    check = check_fit(likelihood, inference.model, rng)
    caveats = tuple(findings.caveats(inference, trial, check))
    caveats += tuple(findings.missed_maximum(likelihood, inference.model, comparison))
    warnings = (*caveats, *findings.advice(inference, trial, request, comparison))
    model = replace(
        inference.model,
        name=f"{METHODS[request.method]} fit" + (f" ({trial.name})" if trial.name else ""),
        caveats=caveats if inference.sampling else (*caveats, findings.NO_UNCERTAINTY),
    )
    result = assemble(table, request, replace(inference, model=model), comparison, check, warnings)
    progress(1, "Done")
    return result


def assemble(
    table: RoundsTable,
    request: FitRequest,
    inference: Inference,
    comparison: tuple[FamilyFit, ...],
    check: FitCheck,
    warnings: tuple[str, ...],
) -> FitResult:
    """Adds what follows quickly from the rest, and so is never stored."""
    trial = select_trial(table, request)
    return FitResult(
        **vars(inference),
        request=request,
        table=table,
        facts=_facts(trial),
        curves=charted_curves(inference, trial),
        tabulated=tabulated_curves(inference, trial),
        correlations=_rank_correlations(inference),
        check=check,
        comparison=comparison,
        warnings=warnings,
    )


def _rank_correlations(inference: Inference) -> dict[tuple[str, str], float]:
    if not inference.sampling:
        return {}
    names = list(inference.parameters)
    matrix = np.corrcoef([inference.model.draws[name].argsort(kind="stable").argsort() for name in names])
    return dict(zip(product(names, names), matrix.ravel().tolist(), strict=True))


def _facts(trial: Trial) -> TrialFacts:
    return TrialFacts(
        cohort=trial.name,
        people=int(trial.screened[0].sum()),
        entry_ages=len(trial.entry_ages),
        rounds=len(trial.screened),
        screen_detected=int(trial.screen_detected.sum()),
        interval_cases=int(trial.interval_cases.sum()),
        mean_age=trial.mean_age,
        ages=trial.age_range,
    )
