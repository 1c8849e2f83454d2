"""The options of a fit, and its priors."""

from dataclasses import dataclass, replace

from core.errors import InputError, check_choice, check_range
from core.natural_history.model import Families
from core.natural_history.model.families import (
    LOGIT,
    ONSETS,
    PSI,
    SENSITIVITIES,
    SOJOURNS,
    Meaning,
    Parameter,
)
from core.natural_history.rounds import OLDEST_ENTRY
from core.numerics import DEFAULT_SEED

METHODS = {"mle": "Maximum likelihood", "bayes": "Bayesian"}
SENSITIVITY_FAMILIES = {key: family.label for key, family in SENSITIVITIES.items()}
ONSET_FAMILIES = {key: family.label for key, family in ONSETS.items()}
SOJOURN_FAMILIES = {key: family.label for key, family in SOJOURNS.items()}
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
        families = (*SENSITIVITIES.values(), *ONSETS.values(), *SOJOURNS.values())
        parameters = (*(parameter for family in families for parameter in family.parameters), PSI)
        known = {parameter.name: parameter for parameter in parameters if not parameter.fixed}
        check_choice("priors", "A prior’s parameter", self.parameter, known)
        return meaning_of(known[self.parameter])


def meaning_of(parameter: Parameter) -> Meaning:
    if parameter.meaning:
        return parameter.meaning
    lowest, low, high, highest = (float(parameter.scale.from_line(z)) for z in (-10, -4, 4, 10))
    return Meaning(parameter.label, parameter.scale, (low, high), (lowest, highest))


def fitted_parameters(families: Families) -> tuple[Parameter, ...]:
    return tuple(parameter for parameter in families.parameters if not parameter.fixed)


def default_priors(families: Families) -> tuple[Prior, ...]:
    return tuple(Prior(each.name, *meaning_of(each).likely) for each in fitted_parameters(families))


@dataclass(frozen=True)
class FitRequest:
    """`every` and `follow_up` are in months. With no `follow_up`, the last round is followed like the rest.

    With no `onset_from`, a constant onset rate starts ten years before the youngest entry age.
    `cohort` picks one of several, or `pool_cohorts` fits them as one. `priors` replace the defaults
    of the parameters that they name.
    """

    method: str = "mle"
    sensitivity: str = "logistic"
    onset: str = "lognormal"
    sojourn: str = "loglogistic"
    indolent: bool = False
    onset_from: float | None = None
    w_max: float = 0.1
    undivided: bool = False
    every: float = 12.0
    follow_up: float | None = None
    cohort: str = ""
    pool_cohorts: bool = False
    priors: tuple[Prior, ...] = ()
    compare_families: bool = True
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        check_choice("method", "The method", self.method, METHODS)
        _ = self.families
        if self.onset_from is not None:
            check_range("onset_from", "The earliest age of onset", self.onset_from, 0, OLDEST_ENTRY)
        check_range("w_max", "The lifetime ceiling of onset", self.w_max, 0.00001, 1)
        check_range("every", "The time between rounds, in months,", self.every, 0.25, LONGEST_GAP_MONTHS)
        if self.follow_up is not None:
            check_range("follow_up", "The last follow-up, in months,", self.follow_up, 0, LONGEST_GAP_MONTHS)
        if not 0 <= self.seed < 2**64:
            raise InputError(f"The seed is {self.seed}. Give a whole number of 0 or more.", field="seed")
        if self.cohort and self.pool_cohorts:
            raise InputError("Either pick one cohort or pool them all, not both.", field="cohort")
        self._check_priors()

    def _check_priors(self) -> None:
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

    def with_families(self, families: Families) -> "FitRequest":
        return replace(self, **vars(families))
