import json
from pathlib import Path

import numpy as np
import pytest

from core.errors import InputError
from core.natural_history.fitting.record import FORMAT, fit_from_document, fit_to_document
from core.presentation.fitting import present_fit
from tests.fitting.trials import CNBSS, DEFAULT, fitted, simple, simulated_men

FIRST_FORMAT = Path(__file__).parent / "fit_in_format_1.json"


@pytest.mark.parametrize(
    "fit", [simulated_men, lambda: simple(compare_families=True), lambda: fitted(CNBSS, DEFAULT)]
)
def test_a_fit_reopens_as_it_was_left(fit):
    result = fit()
    reopened = fit_from_document(json.loads(json.dumps(fit_to_document(result), allow_nan=False)))
    before, after = present_fit(result), present_fit(reopened)
    assert (reopened.request, reopened.table) == (result.request, result.table)
    assert (after.headline, after.warnings, after.tables()) == (
        before.headline,
        before.warnings,
        before.tables(),
    )
    assert reopened.model.caveats == result.model.caveats
    assert np.array_equal(reopened.curves.sensitivity.low, result.curves.sensitivity.low)


def test_a_fit_saved_by_the_first_release_still_opens():
    result = fit_from_document(json.loads(FIRST_FORMAT.read_text(encoding="utf-8")))
    assert result.parameters["rho"].estimate == pytest.approx(0.3022, abs=1e-4)
    assert result.parameters["b0"].interval[1] == np.inf
    assert "about 81%" in present_fit(result).headline


@pytest.mark.parametrize(
    "key", ["format", "request", "table", "model", "region", "parameters", "summaries", "check"]
)
@pytest.mark.parametrize("damage", [None, "text", [[1]], {}])
def test_a_damaged_fit_is_refused(key, damage):
    with pytest.raises(InputError, match="damaged"):
        fit_from_document(fit_to_document(simple()) | {key: damage})


@pytest.mark.parametrize(
    "damage", [{"interval": [1.0]}, {"estimate": np.nan}, {"estimate": "text"}, {"verdict": "odd"}]
)
def test_a_damaged_estimate_is_refused(damage):
    document = fit_to_document(simple())
    document["parameters"]["rho"] |= damage
    with pytest.raises(InputError, match="damaged"):
        fit_from_document(document)


def test_an_estimate_without_its_verdict_is_refused():
    document = fit_to_document(simple())
    del document["parameters"]["rho"]["verdict"]
    with pytest.raises(InputError, match="damaged"):
        fit_from_document(document)


def test_a_fit_from_a_later_format_asks_for_an_update():
    with pytest.raises(InputError, match="newer"):
        fit_from_document(fit_to_document(simple()) | {"format": FORMAT + 1})
