"""Models for the lifetime tests and benchmarks. The invented diseases are common, to suit simulation."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from core.files import load_bundled_life_tables, load_preset, read_table
from core.natural_history import Families, Model, Population

DATA = Path(__file__).parent.parent / "data"
REFERENCE = json.loads((DATA / "reference_values.json").read_text())
TABLES = load_bundled_life_tables("us-2007")
MALE = TABLES.for_sex("male")

_LOGISTIC = {"b0": 0.6, "b1": 0.04, "mean_age": 60}
_LOGNORMAL = {"mu": 4.2, "sigma2": 0.05, "w_max": 0.6}
_CONSTANT_ONSET = {"onset_rate": 0.015, "onset_from": 43.37}
FAMILIES = {
    "loglogistic": Model("Log-logistic", Families(), {**_LOGISTIC, **_LOGNORMAL, "kappa": 2.2, "rho": 0.4}),
    "weibull": Model(
        "Weibull", Families(sojourn="weibull"), {**_LOGISTIC, **_LOGNORMAL, "kappa": 0.6, "rho": 0.3}
    ),
    "exponential": Model(
        "Constant",
        Families("constant", "constant", "exponential"),
        {"b0": 1.2, **_CONSTANT_ONSET, "rho": 0.3},
    ),
    "indolent": Model(
        "Indolent",
        Families(onset="constant", sojourn="weibull", indolent=True),
        {**_LOGISTIC, "onset_rate": 0.02, "onset_from": 53.21, "kappa": 3, "rho": 0.4, "psi": 0.2},
    ),
}


@cache
def reference_model(name):
    return (
        read_table(DATA / f"{name}.csv", "model").table
        if name == "heavy_tail"
        else load_preset(name.replace("_", "-"))
    )


def men(model=None):
    return Population("male", reference_model("minnesota_men") if model is None else model, MALE)


def simulated_posterior(draws, seed=1):
    """Draws scattered about the men's preset, about as widely as a trial of Minnesota's size leaves them."""
    random = np.random.default_rng(seed)
    values = {name: column[0] for name, column in reference_model("minnesota_men").draws.items()}
    for name, spread in {"b0": 0.8, "b1": 0.08, "mu": 0.05}.items():
        values[name] += random.normal(0, spread, draws)
    for name in ("sigma2", "kappa", "rho"):
        values[name] *= random.lognormal(0, 0.3, draws)
    return Model("Simulated posterior", Families(), values)


def extreme_model(seed):
    """Any family: κ from 0.3 to 20, a sojourn scale from two weeks to 40 years, onset down to ± 1 year."""
    random = np.random.default_rng(seed)

    def log_uniform(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    onset = "constant" if random.random() < 0.25 else "lognormal"
    sojourn = random.choice(["loglogistic", "weibull", "exponential"], p=[0.45, 0.45, 0.1])
    values = {
        "b0": random.uniform(-2, 4),
        "b1": random.uniform(-0.2, 0.2),
        "mean_age": 60,
        "mu": np.log(random.uniform(56, 70)),
        "sigma2": log_uniform(0.0003, 1),
        "w_max": random.uniform(0.05, 0.9),
        "onset_rate": log_uniform(0.0005, 0.05),
        "onset_from": random.uniform(20, 56),
        "kappa": log_uniform(0.3, 20),
        "rho": 1 / log_uniform(0.04, 40),
        "psi": random.uniform(0, 0.6),
    }
    return Model(
        f"Extreme {seed}", Families("logistic", onset, str(sojourn), bool(random.random() < 0.25)), values
    )
