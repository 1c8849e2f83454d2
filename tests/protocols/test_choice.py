import math
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import Cancelled, InputError
from core.presentation.protocols import present_protocols
from core.protocols import InputRange, ProtocolRequest, Rule, evaluate_protocols

requests = st.builds(
    ProtocolRequest,
    sensitivity=st.floats(0.3, 0.95),
    false_positive_rate=st.floats(0.01, 0.4),
    prevalence=st.floats(0.001, 0.3),
    max_tests=st.integers(1, 5),
    early_stopping=st.booleans(),
    objective=st.sampled_from(["cheapest", "most_cases"]),
    min_sensitivity=st.none() | st.floats(0.3, 0.999),
    min_specificity=st.none() | st.floats(0.5, 0.999),
    max_tests_each=st.none() | st.integers(1, 8),
    budget=st.none() | st.floats(5e4, 6e5),
    follow_up_capacity=st.none() | st.floats(50, 5000),
    draws=st.just(200),
)


def meets(request, each):
    return (
        each.sensitivity >= (request.min_sensitivity or 0) - 1e-13
        and each.specificity >= (request.min_specificity or 0) - 1e-13
        and each.rule.tests * (1 + each.rule.repeat) <= (request.max_tests_each or math.inf)
        and each.cost <= (request.budget or math.inf)
        and each.follow_ups <= (request.follow_up_capacity or math.inf)
    )


@given(requests)
def test_the_recommendation_agrees_with_brute_force(request):
    result = evaluate_protocols(request)
    qualifying = [each for each in result.protocols if meets(request, each)]
    assert qualifying == [each for each in result.protocols if not each.fails]
    best = result.recommended
    if not qualifying:
        assert best is None
    elif request.objective == "cheapest":
        assert best.cost_per_case == pytest.approx(min(each.cost_per_case for each in qualifying))
    else:
        assert best.cases_found == pytest.approx(max(each.cases_found for each in qualifying))
    assert best is None or (best in qualifying and best in result.frontier)


@given(requests)
def test_the_frontier_of_rules_agrees_with_brute_force(request):
    result = evaluate_protocols(request)
    pool = [each for each in result.protocols if meets(request, each)] or result.protocols
    points = {(float(f"{each.cost:.11g}"), float(f"{each.cases_found:.11g}")) for each in pool}
    expected = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] >= p[1] for q in points)]
    assert [each.cost for each in result.frontier] == pytest.approx(sorted(cost for cost, _ in expected))
    cost = cases = 0
    for step in (each for each in result.frontier if each.standing == "efficient"):
        cheapest_step = min((c - cost) / (n - cases) for c, n in points if n > cases * (1 + 1e-10))
        assert step.incremental_cost == pytest.approx(cheapest_step, rel=1e-3)
        cost, cases = step.cost, step.cases_found


@given(requests)
def test_each_remedy_admits_its_rule_and_needs_every_limit_that_it_eases(request):
    result = evaluate_protocols(request)
    assert bool(result.remedies) == (result.recommended is None)
    for remedy in result.remedies:
        eased = dict(remedy.eased)
        assert evaluate_protocols(replace(request, **eased)).recommended.rule == remedy.rule
        for kept in eased:
            waived = replace(request, **dict.fromkeys(eased.keys() - {kept}))
            assert not any(meets(waived, each) for each in result.protocols)


def test_rules_that_find_the_same_cases_on_paper_are_not_told_apart_by_rounding():
    assert evaluate_protocols(ProtocolRequest()).protocol(4, 4).standing == "dominated"


def test_a_limit_met_exactly_is_met():
    request = ProtocolRequest(0.7, 0.3, 0.01, max_tests=1, min_sensitivity=0.7, min_specificity=0.7)
    assert evaluate_protocols(request).recommended.rule == Rule(1, 1)


@pytest.mark.parametrize("too_little", [0, 20_000])
def test_the_headline_names_the_limit_that_binds_and_the_least_figure_that_works(too_little):
    request = ProtocolRequest(budget=too_little, min_specificity=0.5)
    headline = present_protocols(evaluate_protocols(request)).headline
    assert "the limit on budget binds" in headline
    budget = float(re.search(r"budget to \$([\d,]+)", headline)[1].replace(",", ""))
    assert evaluate_protocols(replace(request, budget=budget)).recommended
    assert not evaluate_protocols(replace(request, budget=budget * 0.999)).recommended


def test_the_tornado_and_the_map_agree_with_typing_each_value():
    request = ProtocolRequest(max_tests=5, min_sensitivity=0.9, chosen_rule="3 of 4", draws=200)
    result = evaluate_protocols(request)
    widths = [abs(each.cost_per_case[1] - each.cost_per_case[0]) for each in result.swings]
    assert len(widths) == 6 and widths == sorted(widths, reverse=True)
    for swing in result.swings:
        for end, value in enumerate((swing.span.low, swing.span.high)):
            typed = evaluate_protocols(replace(request, **{swing.name: value}))
            assert swing.cost_per_case[end] == pytest.approx(typed.protocol(4, 3).cost_per_case)
            assert swing.best[end] == typed.recommended.rule
    rule_map = result.rule_map
    for y, row in zip(rule_map.y_values, rule_map.best, strict=True):
        for x, cell in zip(rule_map.x_values, row, strict=True):
            typed = evaluate_protocols(replace(request, **{rule_map.x: x, rule_map.y: y})).recommended
            assert (cell.rule, cell.cost) == (typed.rule, pytest.approx(typed.cost))


def test_the_chance_of_being_best_agrees_with_the_break_even_cost():
    # With one test allowed, repeating it pays once a follow-up costs more than this.
    s, b, prevalence = 0.9, 0.2, 0.01
    once, twice = (prevalence * s**n + (1 - prevalence) * b**n for n in (1, 2))
    break_even = (4 + once - 4 * s) / (s * once - twice)
    ranges = (InputRange("follow_up_cost", 0, 20),)
    request = ProtocolRequest(
        s, b, prevalence, follow_up_cost=8, max_tests=1, uncertainty=0, ranges=ranges, draws=20_000
    )
    result = evaluate_protocols(request)
    assert break_even < 8
    assert result.protocol(1, 1).chance_best == pytest.approx(0.5 * break_even / 8, abs=0.01)


def test_the_chances_add_up_and_follow_the_seed():
    request = ProtocolRequest(min_sensitivity=0.99, budget=150_000)
    result = evaluate_protocols(request)
    assert 0 < result.chance_none < 1
    assert sum(each.chance_best for each in result.protocols) + result.chance_none == pytest.approx(1)
    assert all(
        each.chance_best <= each.chance_near_best <= each.chance_qualifies for each in result.protocols
    )
    assert result == evaluate_protocols(request)
    assert result.protocols != evaluate_protocols(replace(request, seed=1)).protocols


def test_certain_inputs_give_a_certain_choice():
    result = evaluate_protocols(ProtocolRequest(uncertainty=0))
    assert (result.recommended.chance_best, result.swings, result.rule_map) == (1, (), None)


def test_a_specificity_typed_as_the_false_positive_rate_is_queried():
    (warning,) = evaluate_protocols(ProtocolRequest(0.8, 0.95)).warnings
    assert "one minus the specificity" in warning


def test_cancel_stops_the_work():
    def cancel(done, doing):
        raise Cancelled

    with pytest.raises(Cancelled):
        evaluate_protocols(ProtocolRequest(), cancel)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("sensitivity", 91.7),
        ("false_positive_rate", -0.1),
        ("prevalence", math.nan),
        ("follow_up_cost", math.inf),
        ("max_tests", 0),
        ("max_tests", 2.5),
        ("max_tests", 10**400),
        ("min_sensitivity", 95),
        ("max_tests_each", 0),
        ("budget", -1),
        ("objective", "best"),
        ("currency", "pounds sterling"),
        ("chosen_rule", "7 of 6"),
        ("chosen_rule", "1 of 9"),
        ("ranges", (InputRange("prevalence", 0.1, 0.2),)),
        ("ranges", (InputRange("missed", 0, 1),)),
        ("seed", -1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_names_its_field(field, value):
    with pytest.raises(InputError) as raised:
        ProtocolRequest(**{field: value})
    assert raised.value.field == field
