"""Says in words what the data cannot tell, and what else is wrong with a fit."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.result import (
    LEAST_ESS,
    MOST_R_HAT,
    POOR_FIT,
    FamilyFit,
    FitCheck,
    FittedValue,
    Inference,
)
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Families, Model
from core.natural_history.model.caveats import Caveat
from core.natural_history.model.families import ONSETS, PSI, Parameter
from core.phrases import listed

NO_UNCERTAINTY = Caveat(
    "This model is one maximum-likelihood estimate, so results from it show no uncertainty. "
    "A Bayesian fit carries it through.",
    "no_uncertainty",
)
FEW_CASES = 30
MISSED_MAXIMUM = 10  # In log-likelihood. Typical draws lie only half a unit a parameter below it.


def age_parameters(fitted: Iterable[Parameter], families: Families, trial: Trial) -> list[str]:
    """Those that this trial's one entry age cannot identify. Background incidence shows onset by age."""
    if len(trial.entry_ages) > 1:
        return []
    shown = ONSETS[families.onset].parameters if trial.backgrounds else ()
    return [each.name for each in fitted if each.needs_ages and each not in shown]


def shape_of_onset(inference: Inference) -> list[str]:
    """The parameters that trade off against each other while the curve at the ages observed stays put."""
    own = [
        each.name for each in inference.fitted if each in ONSETS[inference.model.families.onset].parameters
    ]
    return [name for name in own if len(own) > 1 and inference.parameters[name].verdict != "one_age"]


def mark_unidentified(inference: Inference, trial: Trial) -> Inference:
    """A few years of ageing within one cohort can give these parameters a tight but meaningless fit."""
    names = age_parameters(inference.fitted, inference.model.families, trial)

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
    if any(
        not inference.parameters[name].identified or inference.parameters[name].verdict == "boundary"
        for name in shape_of_onset(inference)
    ):
        youngest, oldest = trial.informed_ages
        yield Caveat(
            f"The data fix onset at ages {youngest:.0f} to {oldest:.0f} only, and not its peak or lifetime "
            "total."
        )
    yield from _thin_data(trial)
    if check.is_poor:
        yield Caveat(
            f"The fitted model does not match the counts (p = {check.p_value:.3f}), so its estimates "
            f"and intervals may mislead. Check the families and the months between rounds.",
            "poor_fit",
        )
    for background in check.backgrounds:
        if background.p_value < POOR_FIT:
            yield Caveat(
                f"{background.name}: the model does not match this incidence by age. Try the free onset "
                "curve, or rates from before screening.",
                "poor_fit",
            )


def _unidentified(inference: Inference) -> Iterator[str]:
    parameters = [each for each in inference.fitted if each.name not in shape_of_onset(inference)]
    arbitrary = "Projections that depend on these values are arbitrary"
    borrowed = "Projections that depend on these values rest on the priors"
    remedy = " Fit with other priors to see how far projections move." if inference.sampling else ""
    sentences = {
        ("one_age",): "One entry age cannot identify {}. "
        f"{borrowed if inference.sampling else arbitrary}, at other ages above all.",
        ("flat", "unlimited"): f"The data cannot identify {{}}. {arbitrary}.",
        ("no_limit",): "The data cannot identify {}: the best fit is at the end of the range searched, and "
        "projections rest on that extreme.",
        ("prior",): f"The data say little about {{}}: the result is much like the prior.{remedy}",
        ("weak",): f"The data barely identify {{}}.{remedy}",
    }
    for verdicts, sentence in sentences.items():
        named = [each for each in parameters if inference.parameters[each.name].verdict in verdicts]
        if named:
            names = listed(map(_plain_name, named))
            is_mild = "prior" in verdicts or "weak" in verdicts
            yield Caveat(sentence.format(names), "note" if is_mild else "unidentified")


def _plain_name(parameter: Parameter) -> str:
    gloss = " (cases that never surface, on which overdiagnosis rests)" if parameter is PSI else ""
    return f"the {parameter.familiar.label.lower()}{gloss}"


def _thin_data(trial: Trial) -> Iterator[str]:
    lacks = {
        "only one round": trial.rounds == 1,
        "no interval cases": not trial.interval_cases.any(),
        "no screen-detected cases": not trial.screen_detected.any(),
        f"only {trial.cases} case{'s' if trial.cases > 1 else ''}": trial.cases < FEW_CASES,
    }
    if lacking := [words for words, holds in lacks.items() if holds]:
        complete = " Check that interval cases were recorded." if lacks["no interval cases"] else ""
        yield Caveat(
            f"The data that were fitted have {listed(lacking)}, so sensitivity and sojourn time rest more "
            f"on the model’s assumptions than on the data.{complete}",
            "thin_data",
        )


def missed_maximum(likelihood: Likelihood, model: Model, comparison: Sequence[FamilyFit]) -> Iterator[str]:
    """Chains can agree with each other and all miss a narrow peak, which the optimiser may have found."""
    maximum = next((fit.log_likelihood for fit in comparison if fit.families == model.families), None)
    if (
        maximum is not None
        and maximum - likelihood.of_data(likelihood.space.points(model)).max() > MISSED_MAXIMUM
    ):
        yield (
            "Maximum likelihood finds parameters that fit far better than this model’s. Either the "
            "priors rule them out or the search missed them: compare both methods, and try another seed."
        )
