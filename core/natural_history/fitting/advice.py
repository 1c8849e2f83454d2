"""What matters to the one who fits, but not to those who use the model."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.natural_history.fitting.findings import shape_of_onset
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.result import FamilyFit, Inference
from core.natural_history.model import Families
from core.natural_history.model.families import ONSETS, SENSITIVITIES, SOJOURNS, Family
from core.phrases import listed

CLEARLY_BETTER_AIC = 4  # An evidence ratio of about seven.


def advice(inference: Inference, request: FitRequest, comparison: Sequence[FamilyFit]) -> Iterator[str]:
    mean = inference.summaries["mean_sojourn"]
    if mean.verdict in ("infinite", "may_be_infinite"):
        state = "is infinite at the estimate" if mean.verdict == "infinite" else "may be infinite"
        yield f"The mean sojourn time {state}. Quote the median."
    yield from _other_families(inference, comparison)
    if inference.sampling:
        yield from _prior_conflicts(inference, request)


def _changes(chosen: Families, other: Families) -> str:
    """Only what differs, so that nobody is told to choose what they already have."""
    changed = [
        part for part in ("sensitivity", "onset", "sojourn") if getattr(other, part) != getattr(chosen, part)
    ]
    parts = [f"{getattr(other, part)} {part}" for part in changed]
    if other.indolent != chosen.indolent:
        parts.append("an indolent share" if other.indolent else "no indolent share")
    return listed(parts).replace("weibull", "Weibull").replace("loglog", "log-log")


def _other_families(inference: Inference, comparison: Sequence[FamilyFit]) -> Iterator[str]:
    """Dropping the indolent share is never advised: it would hide the doubt, and not settle it."""
    chosen = inference.model.families
    # A posterior carries the doubt about a parameter, so there only what one age cannot tell is a fault.
    faults = ("one_age",) if inference.sampling else ("one_age", "flat", "unlimited", "no_limit", "weak")
    doubtful = {name for name, each in inference.parameters.items() if each.verdict in faults}
    doubtful -= {"psi", *shape_of_onset(inference)}
    aic = {fit.families: fit.aic for fit in comparison if fit.aic is not None and not fit.reason}
    own = next((fit.aic for fit in comparison if fit.families == chosen), None)
    simpler = _simplified(chosen, doubtful)
    best = min(
        (each for each in aic if each.indolent >= chosen.indolent), key=aic.__getitem__, default=chosen
    )
    if own is not None and best in aic and aic[best] < own - CLEARLY_BETTER_AIC:
        yield (
            f"By AIC, the fit is clearly better with {_changes(chosen, best)} ({own - aic[best]:.1f} lower)."
        )
    elif simpler != chosen:
        gap = aic[simpler] - own if own is not None and simpler in aic else None
        if gap is None or gap < CLEARLY_BETTER_AIC:
            change = "" if gap is None else f" (AIC {gap:+.1f})"
            bayes = "" if inference.sampling else " A Bayesian fit also copes better with few cases."
            yield (
                "Try simpler families, which ask less of the data: "
                f"{_changes(chosen, simpler)}{change}.{bayes}"
            )
    elif doubtful:
        yield (
            "No simpler family would help. Add background incidence, or give a Bayesian fit informed priors."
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
        simplest(chosen.onset, ONSETS),
        simplest(chosen.sojourn, SOJOURNS),
        chosen.indolent,
    )


def _prior_conflicts(inference: Inference, request: FitRequest) -> Iterator[str]:
    outside = []
    priors = {prior.parameter: prior for prior in request.priors_in_force}
    for parameter in inference.fitted:
        prior = priors[parameter.name]
        if (
            not prior.low
            <= parameter.to_familiar(np.median(inference.model.draws[parameter.name]))
            <= prior.high
        ):
            outside.append(f"“{prior.label}”")
    if outside:
        yield (
            f"The estimate of {listed(outside)} lies outside the prior’s 95% range, so the prior may be "
            "holding it back. Widen the prior and compare."
        )
