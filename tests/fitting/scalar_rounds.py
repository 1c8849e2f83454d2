"""Round probabilities and the likelihood by scalar quadrature, each integral taken once."""

import math
from collections import defaultdict
from itertools import pairwise


def scalar_rounds(model, exams, end):
    """(D, I, chance of being undiagnosed) at each exam, for a `ScalarModel`."""
    times = [*exams, end]
    spans = list(pairwise([0.0, *times]))
    still = [{age: model.preclinical(low, high, age) for age in times if age >= high} for low, high in spans]
    missed, rounds = [], []
    for index, (age, following) in enumerate(pairwise(times)):
        missed.append(1.0)
        now, later = (
            sum(m * span[at] for m, span in zip(missed, still, strict=False)) for at in (age, following)
        )
        beta = model.beta(age)
        new = model.W(following) - model.W(age) - still[index + 1][following]
        rounds.append((beta * now, (1 - beta) * (now - later) + new, 1 - model.W(age) + now))
        missed = [share * (1 - beta) for share in missed]
    return rounds


def scalar_log_likelihood(model, rows, every=1.0, follow_up=1.0, divided=True):
    by_age = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.round):
        by_age[row.entry_age].append(row)
    total = 0.0
    for age, own in by_age.items():
        exams = [age + index * every for index in range(len(own))]
        for row, (found, between, alive) in zip(
            own, scalar_rounds(model, exams, exams[-1] + follow_up), strict=True
        ):
            chances = [found / alive, between / alive] if divided else [found, between]
            counts = (
                row.screen_detected,
                row.interval_cases,
                row.screened - row.screen_detected - row.interval_cases,
            )
            total += sum(
                n * math.log(p) for n, p in zip(counts, [*chances, 1 - sum(chances)], strict=True) if n
            )
    return total
