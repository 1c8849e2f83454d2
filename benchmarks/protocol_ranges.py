"""How often the ranges of protocols from counts hold the truth, on simulated programmes.

python -m benchmarks.protocol_ranges [RUNS]
"""

import sys
from collections.abc import Iterator

import numpy as np
from scipy import special, stats

from core.missed import CountTable, Group, MissedRequest, estimate_missed
from core.numerics import DEFAULT_SEED, Floats
from core.protocols import ProtocolRequest, Rule, protocols_from_counts

PEOPLE, PREVALENCE, TESTS = 50_000, 0.01, 6
TARGET = 0.90
REQUEST = ProtocolRequest(diseased=("cancer",), draws=200)
RULES = (Rule(3, 1), Rule(6, 4), Rule(8, 1), Rule(6, 4, repeat=True))
MEASURES = ("sensitivity", "specificity", "cost_per_case")

# A truth is 2,000 equally likely chances of a positive test.
_QUANTILES = (np.arange(2000) + 0.5) / 2000
OTHERS = stats.beta.ppf(_QUANTILES, 0.05, 3)
TRUTHS = {
    "Binomial, 0.3": np.full(2000, 0.3),
    "Beta (0.8, 0.7)": stats.beta.ppf(_QUANTILES, 0.8, 0.7),
    "Half at 0.2, half at 0.8": np.where(_QUANTILES < 0.5, 0.2, 0.8),
    "Logit-normal (−0.3, 1.5)": special.expit(stats.norm.ppf(_QUANTILES, -0.3, 1.5)),
    "30% never positive, the rest at 0.7": np.where(_QUANTILES < 0.3, 0.0, 0.7),
}


def true_values(rule: Rule, diseased: Floats) -> tuple[float, float, float]:
    passing = [stats.binom.sf(rule.threshold - 1, rule.tests, chances) for chances in (diseased, OTHERS)]
    first, last = (np.array([np.mean(each**power) for each in passing]) for power in (1, 1 + rule.repeat))
    shares = np.array([PREVALENCE, 1 - PREVALENCE])
    tests = rule.tests * (1 + rule.repeat * shares @ first)
    cost = REQUEST.overhead + REQUEST.test_cost * tests + REQUEST.follow_up_cost * shares @ last
    return last[0], 1 - last[1], cost / (PREVALENCE * last[0])


def simulate(diseased: Floats, random: np.random.Generator) -> CountTable:
    cases = random.binomial(PEOPLE, PREVALENCE)
    ill, well = (
        np.bincount(random.binomial(TESTS, random.choice(chances, size)), minlength=TESTS + 1).tolist()
        for chances, size in ((diseased, cases), (OTHERS, PEOPLE - cases))
    )
    return CountTable((Group("healthy", tuple(well[1:])), Group("cancer", tuple(ill[1:]))), ill[0] + well[0])


def hits(diseased: Floats, runs: int) -> Iterator[list[list[bool]]]:
    """For each run, by rule and by measure."""
    random = np.random.default_rng(DEFAULT_SEED)
    truths = {rule: true_values(rule, diseased) for rule in RULES}
    for _ in range(runs):
        missed = estimate_missed(simulate(diseased, random), MissedRequest(bootstrap=0))
        ranges = {each.rule: vars(each.ranges) for each in protocols_from_counts(missed, REQUEST).protocols}
        yield [
            [
                ranges[rule][name][0] <= true <= ranges[rule][name][1]
                for name, true in zip(MEASURES, truths[rule], strict=True)
            ]
            for rule in RULES
        ]


def main(runs: int) -> None:
    print(f"Percent of {runs} runs whose range held the true sensitivity / specificity / cost per case\n")
    print(
        "| Chance of a positive among cases |", " | ".join(map(str, RULES)), f"| All {TARGET:.0%} or more |"
    )
    print("|---" * (len(RULES) + 2) + "|")
    for name, diseased in TRUTHS.items():
        coverage = np.mean(list(hits(diseased, runs)), axis=0)
        cells = (" / ".join(f"{100 * share:.0f}" for share in row) for row in coverage)
        print(
            f"| {name} |", " | ".join(cells), f"| {'yes' if coverage.min() >= TARGET else 'no'} |", flush=True
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
