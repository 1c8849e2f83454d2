"""Tables and fits that several test modules share. Each fit is made once."""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.simulated_trial import preset, simulate_trial
from core.files import load_example
from core.natural_history.fitting import FitRequest, RoundsTable, fit_rounds
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.selection import select_trial

CNBSS = load_example("cnbss2")
SIMULATED = load_example("simulated-trial")
DEFAULT = FitRequest(compare_families=False)
SIMPLE = replace(DEFAULT, sensitivity="constant", onset="constant", sojourn="exponential", onset_from=45)

fitted = cache(fit_rounds)


def simple(**changes):
    return fitted(CNBSS, replace(SIMPLE, **changes))


def simulated_men():
    return fitted(SIMULATED, replace(DEFAULT, method="bayes", cohort="men"))


def likelihood_of(table, request):
    return Likelihood(select_trial(table, request), request)


def changed(table, **changes):
    return RoundsTable(tuple(replace(row, **changes) for row in table.rows))


def men_entering_at(ages, people_each, **options):
    rng = np.random.default_rng(4)
    trials = [simulate_trial(preset("men"), np.full(people_each, age, float), rng, **options) for age in ages]
    return RoundsTable(tuple(row for rows in trials for row in rows))
