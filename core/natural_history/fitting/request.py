"""The options of a fit, and its priors."""

from dataclasses import dataclass, replace

from core.errors import InputError, check_choice
from core.natural_history.model import Families
from core.natural_history.model.families import (
    FITTED_ONSETS,
    LOGIT,
    PSI,
    SENSITIVITIES,
    SOJOURNS,
    Meaning,
    Parameter,
)
from core.natural_history.rounds import OLDEST_ENTRY
from core.options import Request, option, seed_option
from core.options.kinds import NAME, Choice, Number, RangeList, RangeRow, Switch, probability

METHODS = {"mle": "Maximum likelihood", "bayes": "Bayesian"}
LONGEST_GAP_MONTHS = 240


@dataclass(frozen=True)
class Prior:
    """Before seeing the data, one is 95% sure that the quantity `label` names lies from `low` to `high`."""

    parameter: str
    low: float
    high: float

    @property
    def label(self) -> str:
        return self._meaning.label

    @property
    def is_share(self) -> bool:
        """Whether the numbers are fractions, best shown as percentages."""
        return self._meaning.scale is LOGIT

    @property
    def limits(self) -> tuple[float, float]:
        """The furthest that `low` and `high` may go."""
        return self._meaning.limits

    @property
    def _meaning(self) -> Meaning:
        known = _every_fitted_parameter()
        check_choice("priors", "A prior’s parameter", self.parameter, known)
        return meaning_of(known[self.parameter])


def _every_fitted_parameter() -> dict[str, Parameter]:
    families = (*SENSITIVITIES.values(), *FITTED_ONSETS.values(), *SOJOURNS.values())
    parameters = (*(parameter for family in families for parameter in family.parameters), PSI)
    return {parameter.name: parameter for parameter in parameters if not parameter.fixed}


def meaning_of(parameter: Parameter) -> Meaning:
    if parameter.meaning:
        return parameter.meaning
    lowest, low, high, highest = (float(parameter.scale.from_line(z)) for z in (-10, -4, 4, 10))
    return Meaning(parameter.label, parameter.scale, (low, high), (lowest, highest))


def fitted_parameters(families: Families) -> tuple[Parameter, ...]:
    return tuple(parameter for parameter in families.parameters if not parameter.fixed)


def default_priors(families: Families) -> tuple[Prior, ...]:
    return tuple(Prior(each.name, *meaning_of(each).likely) for each in fitted_parameters(families))


def _prior_rows() -> dict[str, RangeRow]:
    meanings = {name: meaning_of(parameter) for name, parameter in _every_fitted_parameter().items()}
    return {name: RangeRow(meaning.label, meaning.likely) for name, meaning in meanings.items()}


@dataclass(frozen=True)
class FitRequest(Request):
    method: str = option(
        "mle", "Method", Choice(METHODS), "Only a Bayesian fit carries its uncertainty into projections."
    )
    sensitivity: str = option("logistic", "Sensitivity", Choice(SENSITIVITIES), symbol="β(t)")
    onset: str = option("lognormal", "Onset of preclinical disease", Choice(FITTED_ONSETS), symbol="w(t)")
    sojourn: str = option("loglogistic", "Sojourn time", Choice(SOJOURNS), symbol="Q(z)")
    indolent: bool = option(False, "Some cases never surface", Switch(), symbol="The indolent share ψ")
    onset_from: float | None = option(
        None,
        "Earliest age of onset",
        Number(0, OLDEST_ENTRY, "AGE"),
        "If not given, ten years before the youngest entry age.",
        blank="automatic",
        applies=lambda request: request.uses("onset_from"),
    )
    w_max: float = option(
        0.1,
        "Lifetime ceiling of onset",
        probability(0.00001),
        "The chapter takes 0.1 for bowel cancer.",
        applies=lambda request: request.uses("w_max"),
    )
    undivided: bool = option(
        False,
        "The chapter’s undivided likelihood",
        Switch(),
        "It does not allow for those screened being undiagnosed so far.",
    )
    every: float = option(12.0, "Months between rounds", Number(0.25, LONGEST_GAP_MONTHS, "MONTHS"))
    follow_up: float | None = option(
        None,
        "Months after the last round",
        Number(0, LONGEST_GAP_MONTHS, "MONTHS"),
        "How long interval cases were counted after it.",
        blank="the same",
    )
    cohort: str = option(
        "", "Cohort", NAME, "The one to fit, if the table has several.", blank="not one alone"
    )
    pool_cohorts: bool = option(False, "Fit the cohorts as one", Switch())
    priors: tuple[Prior, ...] = option(
        (),
        "Before seeing the data, I am 95% sure of",
        RangeList(Prior, _prior_rows),
        "In the terms of the Priors table: for b0, a sensitivity.",
        flag="--prior",
        blank="the default priors",
        applies=lambda request: request.method == "bayes",
    )
    compare_families: bool = option(True, "Compare families by AIC", Switch(), flag="--no-compare")
    seed: int = seed_option()

    def _check_together(self) -> None:
        if self.cohort and self.pool_cohorts:
            raise InputError("Either pick one cohort or pool them all, not both.", field="cohort")
        for index, prior in enumerate(self.priors):
            lowest, highest = prior.limits
            if not lowest <= prior.low < prior.high <= highest:
                raise InputError(
                    f"The prior for “{prior.label}” runs from {prior.low:g} to {prior.high:g}. Give a "
                    f"lower and then a higher number, between {lowest:g} and {highest:g}.",
                    field="priors",
                )
            if any(prior.parameter == other.parameter for other in self.priors[:index]):
                raise InputError(f"“{prior.label}” has two priors. Give one.", field="priors")

    @property
    def families(self) -> Families:
        return Families(self.sensitivity, self.onset, self.sojourn, self.indolent)

    @property
    def priors_in_force(self) -> tuple[Prior, ...]:
        chosen = {prior.parameter: prior for prior in self.priors}
        return tuple(chosen.get(prior.parameter, prior) for prior in default_priors(self.families))

    def uses(self, parameter: str) -> bool:
        return any(each.name == parameter for each in self.families.parameters)

    def with_families(self, families: Families) -> "FitRequest":
        return replace(self, **vars(families))
