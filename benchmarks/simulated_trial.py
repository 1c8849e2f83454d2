"""Simulates screening trials person by person, sharing no code with the likelihood.

`python -m benchmarks.simulated_trial` writes the bundled example again.
"""

import csv
from collections.abc import Mapping

import numpy as np

from core.natural_history.rounds import RoundRow
from core.numerics import DEFAULT_SEED, Floats
from resources import FOLDER

Parameters = Mapping[str, float]


def preset(sex: str) -> dict[str, float]:
    with (FOLDER / "presets" / f"minnesota_{sex}.csv").open(encoding="utf-8") as file:
        return {name: float(value) for name, value in next(csv.DictReader(file)).items()}


def sensitivity(p: Parameters, ages: Floats) -> Floats:
    return 1 / (1 + np.exp(-p["b0"] - p.get("b1", 0) * (ages - p.get("mean_age", 0))))


def _lives(p: Parameters, sojourn: str, people: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each person's age at onset and at symptoms. Infinity is never."""
    if "mu" in p:
        onset = rng.lognormal(p["mu"], np.sqrt(p["sigma2"]), people)
        onset[rng.random(people) >= p["w_max"]] = np.inf
    else:
        onset = p["onset_from"] + rng.exponential(1 / p["onset_rate"], people)
    standard = np.exp(rng.logistic(size=people)) if sojourn == "loglogistic" else rng.exponential(size=people)
    years = standard ** (1 / p.get("kappa", 1)) / p["rho"]
    years[rng.random(people) < p.get("psi", 0)] = np.inf
    return onset, onset + years


def simulate_trial(
    p: Parameters,
    entry_ages: Floats,
    rng: np.random.Generator,
    *,
    sojourn: str = "loglogistic",
    rounds: int = 5,
    every: float = 1.0,
    follow_up: float = 1.0,
    cohort: str = "",
) -> list[RoundRow]:
    """One person for each of `entry_ages`, all without symptoms on entry. Times are in years."""
    onset, symptoms = _lives(p, sojourn, len(entry_ages), rng)
    while (ill := symptoms <= entry_ages).any():
        onset[ill], symptoms[ill] = _lives(p, sojourn, int(ill.sum()), rng)
    ages, group = np.unique(entry_ages, return_inverse=True)
    screened = np.ones(len(entry_ages), dtype=bool)
    rows = []
    for number in range(1, rounds + 1):
        now = entry_ages + (number - 1) * every
        found = screened & (onset <= now) & (rng.random(len(now)) < sensitivity(p, now))
        surfaced = screened & ~found & (symptoms <= now + (every if number < rounds else follow_up))
        counts = np.array(
            [np.bincount(group[who], minlength=len(ages)) for who in (screened, found, surfaced)]
        )
        for age, (people, detected, between) in zip(ages.tolist(), counts.T.tolist(), strict=True):
            rows.append(RoundRow(age, number, people, detected, between, cohort))
        screened &= ~(found | surfaced)
    return sorted(rows, key=lambda row: row.entry_age)


def minnesota_like_ages(people: int, rng: np.random.Generator) -> Floats:
    """Whole entry ages from 50 to 80, fewer of the old, with a mean near Minnesota's 62."""
    return np.floor(rng.triangular(50, 56, 81, people))


def main() -> None:
    rng = np.random.default_rng(DEFAULT_SEED)
    path = FOLDER / "examples" / "simulated_trial.csv"
    columns = ("cohort", "entry_age", "round", "screened", "screen_detected", "interval_cases")
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        for sex, people in (("men", 7_500), ("women", 8_000)):
            for row in simulate_trial(preset(sex), minnesota_like_ages(people, rng), rng, cohort=sex):
                writer.writerow([sex, *(f"{getattr(row, name):g}" for name in columns[1:])])
    print(f"Wrote {path.name}")


if __name__ == "__main__":
    main()
