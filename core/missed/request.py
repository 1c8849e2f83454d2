"""The options of the analysis of repeated tests, and the methods' names in words."""

from dataclasses import dataclass

from core.errors import check_choice, check_range
from core.missed.tables import MAX_COUNT
from core.numerics import DEFAULT_SEED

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
CURVES = {
    "binomial": "Binomial",
    "beta_binomial": "Beta-binomial",
    "logit_normal": "Logit-normal",
    "mixture": "Two-binomial mixture",
    "log_linear": "Log-linear",
}
METHODS = {
    "ratio_regression": "Ratio regression",
    "ratio_regression_ht": "Ratio regression, Horvitz–Thompson",
    "chao": "Chao’s lower bound",
    **CURVES,
    "zero_class": "Mixture with a zero class",
    "beta_binomial_moments": "Beta-binomial by moments",
}
MAX_BOOTSTRAP = 100_000
MAX_SEED = 2**63 - 1


@dataclass(frozen=True)
class MissedRequest:
    """`focus` names the group that the headline speaks of; empty picks one by its name.

    `terms`, `power` and `full_covariance` shape the ratio regression, and `prediction` says which of its
    two estimates may lead. `floor` is the lowest per-test chance that the any-mixture upper limit allows.
    `lost` people tested positive and were never verified. `beta_by_moments` adds that fit to those of
    complete counts. `curves` are the count models drawn over the ratio plot.
    """

    focus: str = ""
    terms: str = "log"
    power: float = 0.5
    full_covariance: bool = False
    prediction: str = "from_f1"
    bootstrap: int = 2000
    seed: int = DEFAULT_SEED
    floor: float = 0.10
    lost: int = 0
    assumed_sensitivity: float | None = None
    beta_by_moments: bool = False
    curves: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_choice("terms", "The regression’s term", self.terms, TERMS)
        check_range("power", "The power", self.power, -5, 5)
        check_choice("prediction", "The prediction", self.prediction, PREDICTIONS)
        check_range("bootstrap", "The number of bootstrap samples", self.bootstrap, 0, MAX_BOOTSTRAP)
        check_range("seed", "The seed", self.seed, 0, MAX_SEED)
        check_range("floor", "The lowest per-test chance", self.floor, 0.001, 0.5)
        check_range("lost", "The number lost to follow-up", self.lost, 0, MAX_COUNT)
        if self.assumed_sensitivity is not None:
            label = "The assumed sensitivity of one test"
            check_range("assumed_sensitivity", label, self.assumed_sensitivity, 0.0001, 1)
        for curve in self.curves:
            check_choice("curves", "A curve", curve, CURVES)

    @property
    def regression_key(self) -> str:
        return "ratio_regression" if self.prediction == "from_f1" else "ratio_regression_ht"
