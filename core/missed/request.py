"""The options of the analysis of repeated tests, and the methods' names in words."""

from dataclasses import dataclass

from core.missed.count_models import COUNT_MODELS, TRUNCATED_MODELS
from core.missed.tables import MAX_COUNT
from core.options import Request, option, seed_option
from core.options.kinds import NAME, Choice, ChoiceList, Number, Switch, probability

FLOOR = 0.10
TERMS = {
    "log": "Log of x + 1",
    "linear": "Linear in x",
    "power": "A power of x + 1",
    "constant": "Constant",
}
PREDICTIONS = {
    "from_f1": "From those positive once",
    "horvitz_thompson": "Horvitz–Thompson",
}
CURVES = {key: model.label for key, model in TRUNCATED_MODELS.items()}
AVERAGE = "average"
LEADS = {AVERAGE: "Average over models", "regression": "Ratio regression"}
METHODS = {
    AVERAGE: "Average over models",
    "ratio_regression": "Ratio regression",
    "ratio_regression_ht": "Ratio regression, Horvitz–Thompson",
    "chao": "Chao’s lower bound",
    **CURVES,
    **{model.key: model.label for model in COUNT_MODELS if model.needs_zero_count},
    "beta_binomial_moments": "Beta-binomial by moments",
}


def diseased_option() -> tuple[str, ...]:
    words = "Only these count as missed. Missed cases and Protocols share the choice."
    return option(
        (), "Groups that have the disease", ChoiceList(NAME), words, blank="the disease, by its name"
    )


@dataclass(frozen=True)
class MissedRequest(Request):
    focus: str = option(
        "",
        "Group in the headline",
        NAME,
        blank="the likeliest disease",
        applies=lambda request: request.focus or len(request.diseased) > 1,
    )
    terms: str = option(
        "log",
        "Shape of the line",
        Choice(TERMS),
        "What the log ratio depends on. x is the number of positive tests.",
    )
    power: float = option(
        0.5, "Power of x + 1", Number(-5, 5), applies=lambda request: request.terms == "power"
    )
    full_covariance: bool = option(
        False,
        "Use the full covariance",
        Switch(),
        "Neighbouring ratios share a count, so they are correlated.",
    )
    prediction: str = option(
        "from_f1",
        "Prediction of the zero count",
        Choice(PREDICTIONS),
        "Both are shown. This one leads if the regression does.",
    )
    bootstrap: int = option(
        2000, "Bootstrap samples", Number(0, 100_000, whole=True), "With 0 the regression has no interval."
    )
    seed: int = seed_option()
    floor: float = option(
        FLOOR,
        "Lowest chance that one test finds a case",
        probability(0.001, 0.5),
        "A lower one adds a warning of how many more could then be missed.",
    )
    lost: int = option(
        0,
        "Positives lost to follow-up",
        Number(0, MAX_COUNT, whole=True),
        "People who tested positive and were never verified. They are taken to be missing at random.",
    )
    assumed_sensitivity: float | None = option(
        None, "Assumed sensitivity of one test", probability(0.0001), "Shows what it implies.", blank="none"
    )
    beta_by_moments: bool = option(
        False, "Add the beta-binomial by moments", Switch(), "The fit that the Sydney paper prints."
    )
    curves: tuple[str, ...] = option((), "Lay over the ratio plot", ChoiceList(Choice(CURVES)), blank="none")
    diseased: tuple[str, ...] = diseased_option()
    lead: str = option(
        AVERAGE, "Lead with", Choice(LEADS), "The range is the average’s, widened to hold the estimate."
    )

    @property
    def regression_key(self) -> str:
        return "ratio_regression" if self.prediction == "from_f1" else "ratio_regression_ht"
