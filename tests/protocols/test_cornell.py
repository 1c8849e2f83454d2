"""Tables 1 to 5 of Cornell, "Sequence length for repeated screening tests", as printed."""

import pytest

from core.protocols import ProtocolRequest, Rule, evaluate_protocols

TABLE_1 = [
    [0.917],
    [0.993, 0.840],
    [0.999, 0.980, 0.770],
    [1.000, 0.998, 0.963, 0.706],
    [1.000, 1.000, 0.995, 0.941, 0.647],
    [1.000, 1.000, 0.999, 0.990, 0.917, 0.593],
]
TABLE_2 = [
    [0.635],
    [0.403, 0.867],
    [0.256, 0.697, 0.951],
    [0.163, 0.536, 0.859, 0.982],
    [0.103, 0.400, 0.741, 0.937, 0.994],
    [0.066, 0.292, 0.616, 0.866, 0.973, 0.998],
]
TABLE_3 = [
    [6198],
    [9087, 3114],
    [11199, 5205, 2053],
    [12621, 7482, 3134, 1824],  # 7482 is misprinted as 7842
    [13577, 9489, 4807, 2201, 1955],
    [14236, 11119, 6643, 3234, 1870, 2262],
]
# n, k, repeat, sensitivity, specificity, cost, NPV, PPV
TABLE_4 = [
    (6, 4, False, 0.990, 0.866, 3234, 0.9999, 0.051),
    (7, 4, False, 0.999, 0.775, 4603, 1.0000, 0.031),
    (8, 5, False, 0.997, 0.876, 3351, 1.0000, 0.055),
    (6, 4, True, 0.981, 0.982, 1748, 0.9999, 0.282),
    (7, 4, True, 0.997, 0.949, 2421, 1.0000, 0.125),
    (8, 5, True, 0.995, 0.985, 1996, 1.0000, 0.318),
]
# One test's sensitivity and false-positive rate, prevalence, n, k, then as in Table 4
TABLE_5 = [
    (0.90, 0.1, 0.01, 7, 4, 1.00, 1.00, 1130, 1.00, 0.79),
    (0.90, 0.1, 0.05, 5, 3, 0.99, 0.99, 278, 1.00, 0.86),
    (0.90, 0.1, 0.05, 7, 4, 1.00, 1.00, 306, 1.00, 0.95),
    (0.90, 0.1, 0.10, 5, 3, 0.99, 0.99, 188, 1.00, 0.93),
    (0.90, 0.1, 0.10, 7, 4, 1.00, 1.00, 203, 1.00, 0.98),
    (0.90, 0.1, 0.50, 5, 3, 0.99, 0.99, 117, 0.99, 0.99),
    (0.90, 0.1, 0.50, 7, 4, 1.00, 1.00, 120, 1.00, 1.00),
    (0.90, 0.2, 0.01, 7, 4, 1.00, 0.97, 1434, 1.00, 0.23),  # 1434 is misprinted as 1436
    (0.90, 0.2, 0.05, 7, 4, 1.00, 0.97, 364, 1.00, 0.61),
    (0.90, 0.2, 0.10, 7, 4, 1.00, 0.97, 230, 1.00, 0.77),
    (0.90, 0.2, 0.50, 5, 3, 0.99, 0.94, 122, 0.99, 0.94),
    (0.90, 0.2, 0.50, 7, 4, 1.00, 0.97, 123, 1.00, 0.97),
    (0.90, 0.3, 0.01, 7, 4, 1.00, 0.87, 2354, 1.00, 0.07),
    (0.90, 0.3, 0.05, 7, 4, 1.00, 0.87, 541, 1.00, 0.29),
    (0.90, 0.3, 0.10, 7, 4, 1.00, 0.87, 314, 1.00, 0.47),
    (0.90, 0.3, 0.50, 5, 3, 0.99, 0.84, 133, 0.99, 0.86),
    (0.90, 0.3, 0.50, 7, 4, 1.00, 0.87, 133, 1.00, 0.89),
    (0.95, 0.1, 0.01, 6, 4, 1.00, 1.00, 1015, 1.00, 0.89),
    (0.95, 0.1, 0.05, 6, 4, 1.00, 1.00, 283, 1.00, 0.98),
    (0.95, 0.1, 0.05, 7, 4, 1.00, 1.00, 305, 1.00, 0.95),
    (0.95, 0.1, 0.10, 6, 4, 1.00, 1.00, 191, 1.00, 0.99),
    (0.95, 0.1, 0.10, 7, 4, 1.00, 1.00, 202, 1.00, 0.98),
    (0.95, 0.1, 0.50, 5, 3, 1.00, 0.99, 117, 1.00, 0.99),
    (0.95, 0.1, 0.50, 6, 4, 1.00, 1.00, 118, 1.00, 1.00),
    (0.95, 0.1, 0.50, 7, 4, 1.00, 1.00, 120, 1.00, 1.00),
    (0.95, 0.2, 0.01, 7, 5, 1.00, 1.00, 1150, 1.00, 0.68),
    (0.95, 0.2, 0.05, 7, 5, 1.00, 1.00, 310, 1.00, 0.92),
    (0.95, 0.2, 0.10, 7, 5, 1.00, 1.00, 205, 1.00, 0.96),
    (0.95, 0.2, 0.50, 6, 4, 1.00, 0.98, 120, 1.00, 0.98),
    (0.95, 0.2, 0.50, 7, 5, 1.00, 1.00, 121, 1.00, 1.00),
    (0.95, 0.3, 0.01, 7, 5, 1.00, 0.97, 1390, 1.00, 0.26),
    (0.95, 0.3, 0.05, 7, 5, 1.00, 0.97, 356, 1.00, 0.65),
    (0.95, 0.3, 0.10, 7, 5, 1.00, 0.97, 226, 1.00, 0.79),
    (0.95, 0.3, 0.50, 6, 4, 1.00, 0.93, 125, 1.00, 0.93),
    (0.95, 0.3, 0.50, 7, 5, 1.00, 0.97, 123, 1.00, 0.97),
]


@pytest.fixture(scope="module")
def guaiac():
    return evaluate_protocols(ProtocolRequest())


def rounded(protocol, places, npv_places):
    return (
        round(protocol.sensitivity, places),
        round(protocol.specificity, places),
        round(protocol.cost_per_case),
        round(protocol.npv, npv_places),
        round(protocol.ppv, places),
    )


@pytest.mark.parametrize(
    ("measure", "places", "printed"),
    [("sensitivity", 3, TABLE_1), ("specificity", 3, TABLE_2), ("cost_per_case", 0, TABLE_3)],
)
def test_every_cell_matches_cornell_tables_1_to_3(guaiac, measure, places, printed):
    ours = [
        [round(getattr(guaiac.protocol(n, k), measure), places) for k in range(1, n + 1)] for n in range(1, 7)
    ]
    assert ours == printed


@pytest.mark.parametrize("row", TABLE_4)
def test_single_and_repeated_match_cornell_table_4(guaiac, row):
    assert rounded(guaiac.protocol(*row[:3]), 3, 4) == row[3:]


@pytest.mark.parametrize("row", TABLE_5)
def test_other_tests_match_cornell_table_5(row):
    result = evaluate_protocols(ProtocolRequest(*row[:3], max_tests=7, repeats=False, draws=200))
    assert rounded(result.protocol(*row[3:5]), 2, 2) == row[5:]


@pytest.mark.parametrize("sensitivity", [0.90, 0.95])
def test_the_map_is_a_view_of_cornell_table_5(sensitivity):
    request = ProtocolRequest(
        sensitivity=sensitivity,
        max_tests=7,
        repeats=False,
        min_sensitivity=0.99,
        map_x="false_positive_rate",
        map_x_values=(0.1, 0.2, 0.3),
        map_y="prevalence",
        map_y_values=(0.01, 0.05, 0.1, 0.5),
    )
    rule_map = evaluate_protocols(request).rule_map
    for prevalence, cells in zip(rule_map.y_values, rule_map.best, strict=True):
        for rate, best in zip(rule_map.x_values, cells, strict=True):
            printed = {
                Rule(*row[3:5]): row[5:] for row in TABLE_5 if row[:3] == (sensitivity, rate, prevalence)
            }
            if best.rule in printed:
                assert rounded(best, 2, 2) == printed[best.rule]
            else:
                # In five cells Cornell pays more for specificity, which is not a limit here.
                assert best.cost_per_case < min(row[2] for row in printed.values())


def test_the_sixth_guaiac_costs_what_cornells_formulas_give(guaiac):
    assert guaiac.protocol(6, 1).marginal_cost == pytest.approx(1.787e8, rel=5e-4)


def test_the_marginal_cost_keeps_its_digits_where_the_sensitivity_rounds_to_one():
    s, b, prevalence = 0.916667, 0.365079, 0.0072
    extra_cases = prevalence * (1 - s) ** 29 * s
    extra_cost = 1 + 100 * (extra_cases + (1 - prevalence) * (1 - b) ** 29 * b)
    result = evaluate_protocols(ProtocolRequest(max_tests=30, draws=200))
    assert result.protocol(30, 1).marginal_cost == pytest.approx(extra_cost / extra_cases, rel=1e-9)


def test_cornells_own_choices_follow_from_his_limits():
    single = ProtocolRequest(max_tests=6, repeats=False, min_sensitivity=0.99)
    assert evaluate_protocols(single).recommended.rule == Rule(6, 4)
    assert evaluate_protocols(ProtocolRequest(min_sensitivity=0.99)).recommended.rule == Rule(8, 5, True)
