"""A new family is one class, and works at once in fitting, lead time and outcomes."""

from dataclasses import replace

import numpy as np
import pytest

from core.files import load_bundled_life_tables
from core.natural_history import LeadTimeRequest, OutcomesRequest, Population, lead_time, lifetime_outcomes
from core.natural_history.fitting import fit_rounds
from core.natural_history.model.families import SMALLEST, SOJOURNS, LognormalOnset, Onset, Parameter, Sojourn
from core.presentation.fitting import present_fit
from tests.fitting.trials import CNBSS, SIMPLE, simple


@pytest.fixture
def halving():
    """The exponential in other clothes, so that its results are known."""

    class HalvingSojourn(Sojourn):
        key, label = "halving", "Halves at a steady pace"
        parameters = (Parameter("half_life", "Half-life in years", SMALLEST),)

        def survival(self, p, years):
            return 0.5 ** (years / p["half_life"])

        def density(self, p, years):
            return self.survival(p, years) / self.mean(p)

        def median(self, p):
            return p["half_life"]

        def mean(self, p):
            return p["half_life"] / np.log(2)

    yield replace(SIMPLE, sojourn="halving")
    del SOJOURNS["halving"]


def projections(model):
    people = Population("female", model, load_bundled_life_tables("us-2007").for_sex("female"))
    [outcomes] = lifetime_outcomes([people], OutcomesRequest((50,), (24,))).schedules
    return outcomes.outcomes.overdiagnosis.mean, lead_time(model, LeadTimeRequest()).schedules[0].mean.mean


def test_a_new_family_fits_and_projects_like_its_twin(halving):
    result, twin = fit_rounds(CNBSS, halving), simple()
    assert result.log_likelihood == pytest.approx(twin.log_likelihood, abs=1e-5)
    assert result.parameters["half_life"].interval == pytest.approx(
        twin.summaries["median_sojourn"].interval, rel=2e-3
    )
    assert projections(result.model) == pytest.approx(projections(twin.model), rel=1e-3)


def test_a_new_family_gets_a_prior_and_a_posterior(halving):
    result = fit_rounds(CNBSS, replace(halving, method="bayes"))
    twin = simple(method="bayes").summaries["median_sojourn"]
    assert result.sampling.converged
    assert result.parameters["half_life"].estimate == pytest.approx(twin.estimate, rel=0.05)
    assert "Trace: Half-life in years" in [figure.title for figure in present_fit(result).figures()]


def test_the_numerical_peak_of_onset_matches_the_lognormal_mode():
    values = {"mu": np.array([4.2, 4.4]), "sigma2": np.array([0.05, 0.3]), "w_max": np.array([0.1, 0.1])}
    assert Onset.peak_age(LognormalOnset(), values) == pytest.approx(np.exp([4.15, 4.1]), abs=0.02)
