from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers


def test_hypothesis_still_calls_the_function_that_conftest_replaces(monkeypatch):
    calls = []
    replacement = providers._get_local_constants
    monkeypatch.setattr(providers, "_get_local_constants", lambda: calls.append(1) or replacement())

    @settings(max_examples=200)
    @given(st.integers())
    def draw(number):
        pass

    draw()
    assert calls
