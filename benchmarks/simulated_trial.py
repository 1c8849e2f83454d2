"""Simulates screening trials person by person, sharing no code with the likelihood.

`python -m benchmarks.simulated_trial` writes the bundled example again.
"""

import csv
from collections.abc import Callable, Mapping

import numpy as np

from core.natural_history.histories import Ending, Histories
from core.natural_history.rounds import RoundRow
from core.numerics import DEFAULT_SEED, Floats
from resources import FOLDER

Parameters = Mapping[str, float]
# The last two are no family of the fit's.
STANDARD_SOJOURNS: dict[str, Callable[[np.random.Generator, int], Floats]] = {
    "loglogistic": lambda rng, people: np.exp(rng.logistic(size=people)),
    "exponential": lambda rng, people: rng.exponential(size=people),
    "weibull": lambda rng, people: rng.exponential(size=people),
    "lognormal": lambda rng, people: rng.lognormal(size=people),
    "gamma": lambda rng, people: rng.gamma(3, 1 / 3, people),
}


def preset(sex: str) -> dict[str, float]:
    with (FOLDER / "presets" / f"minnesota_{sex}.csv").open(encoding="utf-8") as file:
        return {name: float(value) for name, value in next(csv.DictReader(file)).items()}


def sensitivity(p: Parameters, ages: Floats) -> Floats:
    return 1 / (1 + np.exp(-p["b0"] - p.get("b1", 0) * (ages - p.get("mean_age", 0))))


def lives(p: Parameters, sojourn: str, people: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each person's age at onset and at symptoms. Infinity is never."""
    if "mu" in p:
        onset = rng.lognormal(p["mu"], np.sqrt(p["sigma2"]), people)
        onset[rng.random(people) >= p["w_max"]] = np.inf
    else:
        onset = p["onset_from"] + rng.exponential(1 / p["onset_rate"], people)
    years = STANDARD_SOJOURNS[sojourn](rng, people) ** (1 / p.get("kappa", 1)) / p["rho"]
    years[rng.random(people) < p.get("psi", 0)] = np.inf
    return onset, onset + years


def _well_on_entry(
    p: Parameters, sojourn: str, ages: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    onset, symptoms = lives(p, sojourn, len(ages), rng)
    while (ill := symptoms <= ages).any():
        onset[ill], symptoms[ill] = lives(p, sojourn, int(ill.sum()), rng)
    return onset, symptoms


def uneven_visits(people: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each one's ages at up to ten exams, with infinity for the rest, and at the end of follow-up.

    People enter at 45 to 70 and are asked back after two years. They come early or late, and miss one round
    in five.
    """
    gaps = 2 * rng.geometric(0.8, (people, 9)) + rng.uniform(-0.7, 0.7, (people, 9))
    ages = rng.uniform(45, 70, (people, 1)) + np.cumsum(np.pad(gaps, ((0, 0), (1, 0))), axis=1)
    ends = ages[:, 0] + rng.uniform(1, 18, people)
    return np.where(ages < ends[:, np.newaxis], ages, np.inf), ends


def simulate_histories(
    p: Parameters, exam_ages: Floats, ends: Floats, rng: np.random.Generator, sojourn: str = "loglogistic"
) -> Histories:
    """A row of `exam_ages` for each person."""
    onset, symptoms = _well_on_entry(p, sojourn, exam_ages[:, 0], rng)
    last = np.minimum(ends, symptoms)[:, np.newaxis]
    chances = sensitivity(p, np.minimum(exam_ages, last))
    positive = (
        (onset[:, np.newaxis] <= exam_ages) & (exam_ages <= last) & (rng.random(exam_ages.shape) < chances)
    )
    found_at = np.where(positive, exam_ages, np.inf).min(axis=1)
    negative = (exam_ages <= last) & (exam_ages < found_at[:, np.newaxis])
    endings = np.select(
        [found_at < np.inf, symptoms < ends], [Ending.SCREEN_DETECTED, Ending.CLINICAL], Ending.WELL
    )
    end_ages, cohort = np.minimum(found_at, last[:, 0]), np.zeros(len(ends), dtype=np.intp)
    return Histories(exam_ages[:, 0], negative.sum(axis=1), exam_ages[negative], end_ages, endings, cohort)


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
    onset, symptoms = _well_on_entry(p, sojourn, entry_ages, rng)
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
