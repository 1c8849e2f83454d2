import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.protocols import ProtocolRequest, evaluate_protocols
from tests.protocols.enumeration import enumerate_rule, mixture

chances = st.sampled_from([0.0, 1.0]) | st.floats(0.001, 0.999)


@settings(max_examples=20)
@given(chances, chances, st.floats(0.001, 0.9))
def test_every_rule_agrees_with_enumerating_every_sequence(sensitivity, false_positive_rate, prevalence):
    request = ProtocolRequest(sensitivity, false_positive_rate, prevalence, 7, 2, 55, max_tests=4, draws=200)
    for each in evaluate_protocols(request).protocols:
        diseased = enumerate_rule(each.rule, mixture([sensitivity], [1]))
        others = enumerate_rule(each.rule, mixture([false_positive_rate], [1]))
        positive, in_full, early = (
            prevalence * one + (1 - prevalence) * other for one, other in zip(diseased, others, strict=True)
        )
        assert (each.sensitivity, each.specificity) == pytest.approx((diseased[0], 1 - others[0]))
        assert (each.in_full.tests, each.expected_tests) == pytest.approx((in_full, early))
        assert each.cost == pytest.approx(10_000 * (7 + 2 * in_full + 55 * positive))
        assert each.stopping_early.cost == pytest.approx(10_000 * (7 + 2 * early + 55 * positive))


def test_long_sequences_agree_with_enumerating_every_sequence():
    request = ProtocolRequest(0.7, 0.7, 0.1, max_tests=9, repeats=False, draws=200)
    for each in evaluate_protocols(request).protocols:
        assert each.expected_tests == pytest.approx(enumerate_rule(each.rule, mixture([0.7], [1]))[2])


def test_stopping_early_changes_the_cost_but_not_who_is_found():
    in_full = evaluate_protocols(ProtocolRequest()).protocols
    stopped = evaluate_protocols(ProtocolRequest(early_stopping=True)).protocols
    for before, after in zip(in_full, stopped, strict=True):
        assert (after.cases_found, after.false_alarms) == (before.cases_found, before.false_alarms)
        assert before.cost_per_case == before.in_full.cost_per_case
        assert after.cost_per_case == before.stopping_early.cost_per_case
