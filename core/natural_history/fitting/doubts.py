"""The signs of an absurd fit, each with what would settle it. They lead the headline."""

from collections.abc import Iterator

import numpy as np

from core.natural_history.fitting.peaks import SecondPeak
from core.natural_history.fitting.result import Inference
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Model
from core.natural_history.model.caveats import Caveat
from core.phrases import listed

# Published sensitivities start at guaiac's 37%, and mean sojourn times run from about 1 to 8 years.
LEAST_SENSITIVITY = 0.3
SOJOURN_YEARS = (0.25, 10)
USED_UP = 0.5  # Past half of its ceiling, a lognormal onset has to be falling.


def doubts(inference: Inference, trial: Trial, peak: SecondPeak | None) -> Iterator[Caveat]:
    remedy = "More rounds" if trial.backgrounds else "Background incidence"
    remedy += ", or priors from other studies, would settle it."
    if implausible := list(_implausible(inference)):
        are = "are" if len(implausible) > 1 else "is"
        found = listed(implausible)
        yield Caveat(
            f"{found[0].upper()}{found[1:]} {are} far outside what is published for screening. Check the "
            f"counts and the months between rounds. {remedy}",
            "implausible",
        )
    if edges := list(_on_a_boundary(inference)):
        yield Caveat(
            f"The best fit lies on a boundary, with {listed(edges)}, so rely on the intervals alone. "
            "A Bayesian fit or more cases would settle it.",
            "boundary",
        )
    if _has_a_binding_ceiling(inference, trial):
        yield Caveat(
            f"The ceiling of {100 * inference.model.draws['w_max'][0]:g}% that was set on onset shapes this "
            "fit. Leave it out, so that it is fitted.",
            "boundary",
        )
    if peak:
        other = _differences(peak, trial.mean_age)
        yield Caveat(
            f"The likelihood has a second peak, only {peak.drop:.1f} lower, with {other}. {remedy}",
            "second_peak",
        )


def _implausible(inference: Inference) -> Iterator[str]:
    sensitivity, sojourn = (
        inference.summaries[key].estimate for key in ("sensitivity_at_mean_age", "median_sojourn")
    )
    if sensitivity is not None and sensitivity < LEAST_SENSITIVITY:
        yield f"a sensitivity of {sensitivity:.0%}"
    if sojourn is not None and not SOJOURN_YEARS[0] <= sojourn <= SOJOURN_YEARS[1]:
        yield f"a median sojourn of {_years(sojourn)}"


def _on_a_boundary(inference: Inference) -> Iterator[str]:
    sensitivity = inference.summaries["sensitivity_at_mean_age"]
    if sensitivity.verdict == "boundary":
        yield f"a sensitivity of {sensitivity.estimate:.0%}"
    if (share := inference.parameters.get("psi")) and share.estimate in (0, 1):
        yield f"an indolent share of {share.estimate:.0%}"
    for parameter in inference.fitted:
        if (
            parameter.name in ("b1", "kappa", "rho")
            and inference.parameters[parameter.name].verdict == "no_limit"
        ):
            yield f"the {parameter.familiar.label.lower()} at the end of its range"


def _has_a_binding_ceiling(inference: Inference, trial: Trial) -> bool:
    model = inference.model
    if "w_max" not in model.draws or "w_max" in inference.parameters:
        return False
    begun = model.onset_cumulative(np.array(trial.age_range[1])) / model.draws["w_max"]
    return bool(np.median(begun) > USED_UP)


def _differences(peak: SecondPeak, age: float) -> str:
    def figures(model: Model) -> dict[str, str]:
        indolent = model.draws["psi"][0] if model.families.indolent else 0
        return {
            "a sensitivity": f"{model.sensitivity(np.array(age))[0]:.0%}",
            "a median sojourn": _years(model.median_sojourn[0]),
            "an indolent share": f"{indolent:.0%}",
        }

    first, second = figures(peak.first), figures(peak.second)
    return listed(
        f"{what} of {second[what]} (not {first[what]})" for what in first if first[what] != second[what]
    )


def _years(years: float) -> str:
    return f"{years:.0f} years" if years >= 10 else f"{years:.2g} years"
