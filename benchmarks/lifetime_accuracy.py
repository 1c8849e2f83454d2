"""How closely outcomes and lead time follow adaptive quadrature, over extreme models and off-lattice ages."""

import argparse
import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.integrate import IntegrationWarning

from core.natural_history import LeadTimeRequest, Model, OutcomesRequest, lead_time, lifetime_outcomes
from core.natural_history.projections.projection import Schedule
from tests.lifetime.by_quad import QuadLifetime, clinical_chance, lead_time_beyond, lead_time_density
from tests.lifetime.models import MALE, extreme_model, men
from tests.reference.scalar_model import TIGHT, ScalarModel

TARGET = 1e-5
SMALLEST = 1e-6
"""A chance below one in a million is judged against that, not against itself, and has no lead time."""
OUTCOMES = ("symptom_free", "no_early_detection", "true_early_detection", "overdiagnosis")


def errors(model: Model, seed: int) -> Iterator[tuple[str, float]]:
    random = np.random.default_rng(seed)
    start, months = random.uniform(50, 60), random.uniform(14, 40)
    scalar = ScalarModel.of(model, tolerance=TIGHT)
    ages = Schedule(start, months, 72).ages.tolist()

    request = OutcomesRequest((start,), (months,), stop=72, cohort_age=45)
    found = lifetime_outcomes([men(model)], request).schedules[0].outcomes
    for name, expected in zip(OUTCOMES, QuadLifetime(scalar, MALE).outcomes(ages, 45), strict=True):
        yield (
            name.replace("_", " ").capitalize(),
            abs(getattr(found, name).mean - expected) / max(expected, SMALLEST),
        )

    if clinical_chance(scalar, start, 72) < SMALLEST:
        return
    lead = lead_time(model, LeadTimeRequest(start, 72, (months,))).schedules[0]
    early = lead_time_beyond(scalar, ages, 72, 0)
    yield (
        "Lead time: chance of early detection",
        abs(1 - (lead.p_no_early_detection.mean or 0) - early) / max(early, SMALLEST),
    )
    density = lead_time_density(scalar, ages, 72, lead.leads[3])
    yield (
        "Lead time: density, against its peak",
        abs(lead.density.mean[3] - density) / max(lead.density.mean.max(), SMALLEST),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=200)
    count = parser.parse_args().models
    # Quad reports round-off on integrals that are all but zero.
    warnings.simplefilter("ignore", IntegrationWarning)
    found: dict[str, dict[int, float]] = defaultdict(dict)
    for seed in range(count):
        for name, error in errors(extreme_model(seed), seed):
            found[name][seed] = error
    print(f"| Relative error | Models | Median | Largest | Its seed | Within {TARGET:g} |")
    print("|---|---|---|---|---|---|")
    for name, by_seed in found.items():
        largest, seed = max((error, seed) for seed, error in by_seed.items())
        middle, holds = np.median(list(by_seed.values())), "yes" if largest <= TARGET else "NO"
        print(f"| {name} | {len(by_seed)} | {middle:.0e} | {largest:.0e} | {seed} | {holds} |")


if __name__ == "__main__":
    main()
