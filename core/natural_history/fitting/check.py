"""Observed against predicted cases, by round and by entry age, and how surprising the gaps are."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.result import BackgroundCheck, CaseCount, FitCheck, GroupCheck
from core.natural_history.fitting.terms.background import BackgroundTerm
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Model
from core.numerics import Floats

REPEATS, MOST_DRAWS = 1000, 250
MOST_AGE_GROUPS = 8
BACKGROUND_YEARS = 5


def check_fit(likelihood: Likelihood, model: Model, rng: np.random.Generator) -> FitCheck:
    """Repeats the trial, with the same numbers screened, many times over for each draw."""
    trial, space = likelihood.trial, likelihood.space
    age_labels, grouping = _age_groups(trial)
    models = [space.model(batch) for batch in likelihood.batches(space.points(model.thinned(MOST_DRAWS)))]
    expected = np.concatenate([likelihood.screening.expected_cases(each) @ grouping for each in models])
    expected = np.resize(expected, (REPEATS, *expected.shape[1:]))
    screened, observed = (
        trial.screened @ grouping,
        np.stack([trial.screen_detected, trial.interval_cases]) @ grouping,
    )
    repeats = _repeat(screened, expected, rng)

    def groups(labels: list[str], across: int) -> tuple[GroupCheck, ...]:
        seen, mean = observed.sum(axis=across), expected.sum(axis=across).mean(axis=0)
        low, high = np.quantile(repeats.sum(axis=across), [0.025, 0.975], axis=0, method="nearest")
        detected, between = (
            [CaseCount(int(n), float(m), (float(a), float(b))) for n, m, a, b in zip(*kind, strict=True)]
            for kind in zip(seen, mean, low, high, strict=True)
        )
        people = screened.sum(axis=across).astype(np.int64).tolist()
        return tuple(each for each in map(GroupCheck, labels, people, detected, between) if each.screened)

    by_round = groups(list(trial.round_labels), across=-1)
    backgrounds = tuple(_background_check(term, models) for term in likelihood.backgrounds)
    as_far = int((_discrepancy(repeats, expected) >= _discrepancy(observed, expected)).sum())
    check = FitCheck(by_round, groups(age_labels, across=-2), (as_far + 1) / (REPEATS + 1), backgrounds)
    # With no more counts than parameters a good match shows nothing, though a poor one still does.
    has_spare_counts = 2 * np.count_nonzero(screened) > len(space)
    return check if has_spare_counts or check.is_poor else replace(check, p_value=None)


def _background_check(term: BackgroundTerm, models: list[Model]) -> BackgroundCheck:
    """Finer bands are joined, so that each has enough cases to show a misfit."""
    background = term.background
    cases = np.concatenate([term.attenders_cases(each) for each in models])
    ratio, middles = term.ratio(cases), (background.starts + background.ends) / 2
    members = middles[:, np.newaxis] // BACKGROUND_YEARS == np.unique(middles // BACKGROUND_YEARS)
    person_years, observed = background.person_years @ members, background.cases @ members
    predicted = (cases * ratio).mean(axis=0) @ members
    p_value = chdtrc(len(observed), 4 * ((np.sqrt(observed) - np.sqrt(predicted)) ** 2).sum())
    sums = background.person_years * middles @ members, observed, predicted
    mean_ages, seen, modelled = (tuple((each / person_years).tolist()) for each in sums)
    return BackgroundCheck(
        background.name, mean_ages, seen, modelled, float(1 / ratio.mean()), float(p_value)
    )


def _age_groups(trial: Trial) -> tuple[list[str], Floats]:
    """Labels, and a matrix that sums entry ages into their groups."""
    ages = trial.entry_ages
    if len(ages) <= MOST_AGE_GROUPS:
        return list(trial.age_labels), np.eye(len(ages))
    width = next(years for years in (1, 5, 10, 20) if len(np.unique(ages // years)) <= MOST_AGE_GROUPS)
    members = ages[:, np.newaxis] // width == np.unique(ages // width)
    ends = [(int(ages[inside][0]), int(ages[inside][-1])) for inside in members.T]
    return [f"{first}–{last}" if last > first else str(first) for first, last in ends], members.astype(float)


def _repeat(screened: Floats, expected: Floats, rng: np.random.Generator) -> Floats:
    people = screened.astype(np.int64)
    found, between = expected.swapaxes(0, 1)
    detected = rng.binomial(people, np.minimum(found / np.maximum(screened, 1), 1))
    surfaced = rng.binomial(people - detected, np.minimum(between / np.maximum(screened - found, 1e-9), 1))
    return np.stack([detected, surfaced], axis=1).astype(float)


def _discrepancy(counts: Floats, expected: Floats) -> Floats:
    """Freeman and Tukey's, which copes with small counts, over the totals by round and by age."""
    gaps = [np.sqrt(counts.sum(axis=across)) - np.sqrt(expected.sum(axis=across)) for across in (-1, -2)]
    return np.asarray(sum((gap**2).sum(axis=(-1, -2)) for gap in gaps))
