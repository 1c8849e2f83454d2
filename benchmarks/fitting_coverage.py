"""How often a fit's 95% intervals hold the truth, in 100 different trials simulated person by person.

`python -m benchmarks.fitting_coverage [--fit window|bayes|mle] [--trials 100] [--seed 1]` takes about five
minutes for each fit.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logit, ndtr

from benchmarks.simulated_trial import STANDARD_SOJOURNS, Parameters, lives, sensitivity, simulate_trial
from core.files import load_bundled_life_tables
from core.natural_history import Model, OutcomesRequest, Population, lifetime_outcomes
from core.natural_history.fitting import FitRequest, RoundsTable, fit_rounds
from core.numerics import Interval
from core.programme.fit_inputs import SCREENING_PRIORS, with_priors
from core.project.settings import STARTING_FIT

FITS = {
    "window": with_priors(STARTING_FIT, SCREENING_PRIORS),
    "bayes": FitRequest("bayes"),
    "mle": FitRequest(),
}
SCHEDULE = OutcomesRequest(starts=(50,), every_months=(24,), stop=74)
WOMEN = load_bundled_life_tables("us-2023").for_sex("female")
LIVES = 400_000
FEWEST_CASES = 200


@dataclass(frozen=True)
class Truth:
    parameters: Parameters
    sojourn: str
    lifetime_risk: float


@dataclass(frozen=True)
class Finding:
    truth: Truth
    cases: int
    converged: bool
    intervals: dict[str, tuple[Interval, float]]


def random_truth(number: int, rng: np.random.Generator) -> Truth:
    """The sojourn families take turns, and every other truth has an indolent share."""
    sojourn = list(STANDARD_SOJOURNS)[number % len(STANDARD_SOJOURNS)]
    kappa = {
        "loglogistic": rng.uniform(1.5, 3),
        "weibull": rng.uniform(0.8, 2),
        "lognormal": rng.uniform(1, 2),
    }
    risk = float(np.exp(rng.uniform(np.log(0.01), np.log(0.3))))
    mu, sigma2 = np.log(rng.uniform(65, 85)), rng.uniform(0.03, 0.1)
    parameters = {
        "b0": logit(rng.uniform(0.5, 0.95)),
        "b1": rng.uniform(-0.01, 0.04),
        "mean_age": 60,
        "mu": mu,
        "sigma2": sigma2,
        "w_max": risk / ndtr((np.log(85) - mu) / np.sqrt(sigma2)),
        "kappa": kappa.get(sojourn, 1.0),
        "rho": 1 / rng.uniform(1.5, 5),
        "psi": rng.uniform(0.03, 0.3) if number % 2 else 0.0,
    }
    return Truth(parameters, sojourn, risk)


def true_overdiagnosis(truth: Truth, rng: np.random.Generator) -> float:
    """Per person, from simulated lives that all have an onset."""
    p = truth.parameters
    onset, symptoms = lives({**p, "w_max": 1.0}, truth.sojourn, LIVES, rng)
    ages = np.arange(50.0, 121)
    death = np.interp(-rng.random(len(onset)), -WOMEN.survival(ages) / WOMEN.survival(50.0), ages)
    found = np.zeros(len(onset), dtype=bool)
    for age in SCHEDULE.schedules[0].ages:
        findable = (onset <= age) & (age < np.minimum(symptoms, death))
        found |= findable & (rng.random(len(onset)) < sensitivity(p, np.array(age)))
    return float(
        p["w_max"] * np.mean(found & (death < symptoms)) / (1 - p["w_max"] * np.mean(symptoms <= 50))
    )


def overdiagnosis(model: Model) -> Interval:
    [row] = lifetime_outcomes([Population("female", model, WOMEN)], SCHEDULE).schedules
    assert row.outcomes.overdiagnosis.interval
    return row.outcomes.overdiagnosis.interval


def fit_trial(number: int, seed: int, request: FitRequest) -> Finding:
    """15,000 to 150,000 people enter at 50 to 69, for three to six rounds a year or two apart."""
    rng = np.random.default_rng([seed, number])
    truth, years = random_truth(number, rng), int(rng.integers(1, 3))
    p, entry_ages = truth.parameters, rng.integers(50, 70, int(15_000 * 10 ** rng.random())).astype(float)
    rounds = int(rng.integers(3, 7))
    rows = simulate_trial(
        p, entry_ages, rng, sojourn=truth.sojourn, rounds=rounds, every=years, follow_up=years
    )
    result = fit_rounds(RoundsTable(tuple(rows)), replace(request, every=12 * years, compare_families=False))
    median = np.median(STANDARD_SOJOURNS[truth.sojourn](rng, LIVES)) ** (1 / p["kappa"]) / p["rho"]
    # A quantity with no interval counts as one that spans all its possible values.
    intervals = {
        "Sensitivity": (
            result.summaries["sensitivity_at_mean_age"].interval or (0.0, 1.0),
            float(sensitivity(p, np.array(result.facts.mean_age))),
        ),
        "Median sojourn": (result.summaries["median_sojourn"].interval or (0.0, np.inf), float(median)),
    }
    if result.sampling:
        overdiagnosed = true_overdiagnosis(truth, rng)
        intervals["Overdiagnosis"] = overdiagnosis(result.model), overdiagnosed
        if result.model.if_indolent:
            intervals["The same with an indolent share"] = (
                overdiagnosis(result.model.if_indolent),
                overdiagnosed,
            )
    cases = result.facts.screen_detected + result.facts.interval_cases
    return Finding(truth, cases, not result.sampling or result.sampling.converged, intervals)


GROUPS: dict[str, Callable[[Finding], bool]] = {
    "All": lambda each: True,
    "Lifetime risk under 5%": lambda each: each.truth.lifetime_risk < 0.05,
    "Lifetime risk 5% to 30%": lambda each: each.truth.lifetime_risk >= 0.05,
    "No indolent share": lambda each: not each.truth.parameters["psi"],
    "An indolent share": lambda each: each.truth.parameters["psi"] > 0,
    "Sojourn of no fitted family": lambda each: each.truth.sojourn in ("lognormal", "gamma"),
    f"Under {FEWEST_CASES} cases": lambda each: each.cases < FEWEST_CASES,
    "Over 2,000 cases": lambda each: each.cases > 2000,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", choices=FITS, default="window")
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments, findings = parser.parse_args(), []
    for number in range(arguments.trials):
        print(f"Trial {number + 1}", end="\r", file=sys.stderr)
        findings.append(fit_trial(number, arguments.seed, FITS[arguments.fit]))
    names = list(findings[0].intervals)
    print(f"| Trials | Number | {' | '.join(names)} |\n{'|---' * (len(names) + 2)}|")
    for group, holds in GROUPS.items():
        if members := [[each.intervals[name] for name in names] for each in findings if holds(each)]:
            covered = np.mean(
                [[low <= truth <= high for (low, high), truth in each] for each in members], axis=0
            )
            print(f"| {group} | {len(members)} | {' | '.join(f'{share:.0%}' for share in covered)} |")
    widths = [
        np.median([np.ptp(f.intervals[name][0]) / f.intervals[name][1] for f in findings]) for name in names
    ]
    print(f"| Median width, over the truth | | {' | '.join(f'{width:.2f}' for width in widths)} |")
    print(f"\n{sum(each.converged for each in findings)} of {len(findings)} converged.")


if __name__ == "__main__":
    main()
