"""Says in words what the data cannot tell, and what else is wrong with a fit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.request import FitRequest, fitted_parameters, meaning_of
from core.natural_history.fitting.result import (
    LEAST_ESS,
    MOST_R_HAT,
    FamilyFit,
    FitCheck,
    FittedValue,
    Inference,
)
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Families, Model
from core.natural_history.model.caveats import Caveat
from core.natural_history.model.families import FITTED_ONSETS, ONSETS, SENSITIVITIES, SOJOURNS, Family
from core.phrases import listed

NO_UNCERTAINTY = Caveat(
    "This model is one maximum-likelihood estimate, so results from it show no uncertainty. "
    "A Bayesian fit carries it through.",
    "no_uncertainty",
)
FEW_CASES = 30
CLEARLY_BETTER_AIC = 4  # An evidence ratio of about seven.
MISSED_MAXIMUM = 10  # In log-likelihood. Typical draws lie only half a unit a parameter below it.


def families_in_words(families: Families) -> str:
    parts = [f"{families.sensitivity} sensitivity", f"{families.onset} onset", f"{families.sojourn} sojourn"]
    if families.indolent:
        parts.append("an indolent share")
    return listed(parts).replace("weibull", "Weibull").replace("loglog", "log-log")


def age_parameters(families: Families, trial: Trial) -> list[str]:
    """The parameters that this trial's one entry age cannot identify."""
    return [each.name for each in families.parameters if each.needs_ages and len(trial.entry_ages) == 1]


def mark_unidentified(inference: Inference, trial: Trial) -> Inference:
    """A few years of ageing within one cohort can give these parameters a tight but meaningless fit."""
    names = age_parameters(inference.model.families, trial)

    def marked(estimates: Mapping[str, FittedValue], which: list[str]) -> dict[str, FittedValue]:
        result = dict(estimates)
        for name in set(which) & set(estimates):
            kept = estimates[name] if inference.sampling else FittedValue(None, None)
            result[name] = replace(kept, verdict="one_age")
        return result

    onset_names = {each.name for each in ONSETS[inference.model.families.onset].parameters}
    summaries = marked(inference.summaries, ["peak_onset_age"] if onset_names & set(names) else [])
    mean = summaries["mean_sojourn"]
    if mean.estimate not in (None, np.inf) and mean.interval and mean.interval[1] == np.inf:
        summaries["mean_sojourn"] = replace(mean, verdict="may_be_infinite")
    return replace(
        inference,
        parameters=marked(inference.parameters, names),
        summaries=summaries,
        chance_rising=None if "b1" in names else inference.chance_rising,
    )


def caveats(inference: Inference, trial: Trial, check: FitCheck) -> Iterator[str]:
    """What everyone who uses the model must know."""
    sampling = inference.sampling
    if sampling and not sampling.converged:
        yield Caveat(
            f"The Bayesian fit has not converged (R-hat {sampling.worst_r_hat:.3f}, effective sample size "
            f"{sampling.least_ess:,.0f}; wanted at most {MOST_R_HAT} and at least {LEAST_ESS}), so do not "
            "rely on its results. Fit simpler families or narrow the priors.",
            "not_converged",
        )
    yield from _unidentified(inference)
    yield from _thin_data(trial)
    if check.is_poor:
        ceiling = ", the lifetime ceiling of onset" if "w_max" in inference.model.draws else ""
        yield Caveat(
            f"The fitted model does not match the counts (p = {check.p_value:.3f}), so its estimates "
            f"and intervals may mislead. Check the families{ceiling} and the months between rounds.",
            "poor_fit",
        )


def _unidentified(inference: Inference) -> Iterator[str]:
    parameters = fitted_parameters(inference.model.families)
    arbitrary = "Projections that depend on these values are arbitrary"
    borrowed = "Projections that depend on these values rest on the priors"
    sentences = {
        ("one_age",): "One entry age cannot identify {}. "
        f"{borrowed if inference.sampling else arbitrary}, at other ages above all.",
        ("flat", "unlimited"): f"The data cannot identify {{}}. {arbitrary}.",
        ("no_limit",): "The data cannot identify {}: the best fit is at the end of the range searched, and "
        "projections rest on that extreme.",
        ("prior",): f"The data say little about {{}}: the posterior is much like the prior. {borrowed}.",
        ("weak",): "The data barely identify {}" + (", so the priors matter." if inference.sampling else "."),
    }
    for verdicts, sentence in sentences.items():
        named = [each for each in parameters if inference.parameters[each.name].verdict in verdicts]
        if named:
            names = listed(f"{each.name} ({each.label.lower()})" for each in named)
            is_mild = "prior" in verdicts or "weak" in verdicts
            yield Caveat(sentence.format(names), "note" if is_mild else "unidentified")


def _thin_data(trial: Trial) -> Iterator[str]:
    lacks = {
        "only one round": not trial.screened[1:].any(),
        "no interval cases": not trial.interval_cases.any(),
        "no screen-detected cases": not trial.screen_detected.any(),
        f"only {trial.cases} case{'s' if trial.cases > 1 else ''}": trial.cases < FEW_CASES,
    }
    if lacking := [words for words, holds in lacks.items() if holds]:
        complete = " Check that interval cases were recorded." if lacks["no interval cases"] else ""
        yield Caveat(
            f"The rounds that were fitted have {listed(lacking)}, so sensitivity and sojourn time rest more "
            f"on the model’s assumptions than on the data.{complete}",
            "thin_data",
        )


def advice(
    inference: Inference, trial: Trial, request: FitRequest, comparison: Sequence[FamilyFit]
) -> Iterator[str]:
    """What matters to the one who fits, but not to those who use the model."""
    mean = inference.summaries["mean_sojourn"]
    if mean.verdict in ("infinite", "may_be_infinite"):
        state = "is infinite at the estimate" if mean.verdict == "infinite" else "may be infinite"
        yield f"The mean sojourn time {state}. Quote the median."
    yield from _other_families(inference, comparison)
    if inference.sampling:
        yield from _prior_conflicts(inference, request)
    if (np.diff(trial.screened, axis=0) > 0).any():
        yield (
            "Some rounds screened more people than the round before. The model takes everyone to have "
            "attended every earlier round, so enter newcomers as round 1 of their own entry age."
        )


def _other_families(inference: Inference, comparison: Sequence[FamilyFit]) -> Iterator[str]:
    chosen = inference.model.families
    doubtful = {name for name, each in inference.parameters.items() if each.verdict not in ("", "boundary")}
    aic = {fit.families: fit.aic for fit in comparison if fit.aic is not None and not fit.reason}
    own = next((fit.aic for fit in comparison if fit.families == chosen), None)
    simpler = _simplified(chosen, doubtful)
    best = min(aic, key=lambda families: aic[families], default=chosen)
    if own is not None and best in aic and aic[best] < own - CLEARLY_BETTER_AIC:
        yield f"By AIC, {families_in_words(best)} fit clearly better ({own - aic[best]:.1f} lower)."
    elif simpler != chosen:
        gap = aic[simpler] - own if own is not None and simpler in aic else None
        if gap is None or gap < CLEARLY_BETTER_AIC:
            change = "" if gap is None else f" (AIC {gap:+.1f})"
            bayes = "" if inference.sampling else " A Bayesian fit also copes better with few cases."
            words = families_in_words(simpler)
            yield f"Try simpler families, which ask less of the data: {words}{change}.{bayes}"
    elif doubtful:
        yield "No simpler family would help. Add more rounds, or give a Bayesian fit informed priors."


def missed_maximum(likelihood: Likelihood, model: Model, comparison: Sequence[FamilyFit]) -> Iterator[str]:
    """Chains can agree with each other and all miss a narrow peak, which the optimiser may have found."""
    maximum = next((fit.log_likelihood for fit in comparison if fit.families == model.families), None)
    if maximum is not None and maximum - likelihood(likelihood.space.points(model)).max() > MISSED_MAXIMUM:
        yield (
            "Maximum likelihood finds parameters that fit far better than this model’s. Either the "
            "priors rule them out or the search missed them: compare both methods, and try another seed."
        )


def _simplified(chosen: Families, doubtful: set[str]) -> Families:
    """Each family with a doubtful parameter gives way to the one of its kind with the fewest."""

    def fitted(family: Family) -> set[str]:
        return {each.name for each in family.parameters if not each.fixed}

    def simplest(key: str, kind: Mapping[str, Family]) -> str:
        smallest = min((key, *kind), key=lambda other: len(fitted(kind[other])))
        return smallest if fitted(kind[key]) & doubtful else key

    return Families(
        simplest(chosen.sensitivity, SENSITIVITIES),
        simplest(chosen.onset, FITTED_ONSETS),
        simplest(chosen.sojourn, SOJOURNS),
        chosen.indolent and "psi" not in doubtful,
    )


def _prior_conflicts(inference: Inference, request: FitRequest) -> Iterator[str]:
    outside = []
    for parameter, prior in zip(fitted_parameters(request.families), request.priors_in_force, strict=True):
        on_line = parameter.scale.to_line(np.median(inference.model.draws[parameter.name]))
        if not prior.low <= meaning_of(parameter).scale.from_line(on_line) <= prior.high:
            outside.append(f"“{prior.label}”")
    if outside:
        yield (
            f"The estimate of {listed(outside)} lies outside the prior’s 95% range, so the prior may be "
            "holding it back. Widen the prior and compare."
        )
