"""Recomputes published values. The methods pages say where a paper's own figure is a misprint."""

from collections.abc import Iterator

from core.files import load_bundled_life_tables, load_disease, load_example, load_preset
from core.missed import MissedRequest, estimate_missed, estimate_two_tests
from core.natural_history import LeadTimeRequest, OutcomesRequest, Population, lead_time, lifetime_outcomes
from core.natural_history.fitting import FitRequest, fit_rounds
from core.programme import Disease, Programme, ProgrammeRequest, Strategy, compare_strategies
from core.protocols import ProtocolRequest, Rule, evaluate_protocols
from core.self_test.record import Check, compared

CNBSS2_FIT = FitRequest(
    sensitivity="constant", onset="constant", sojourn="exponential", onset_from=45, compare_families=False
)


def missed_cases() -> Iterator[Check]:
    result = estimate_missed(load_example("sydney"), MissedRequest(bootstrap=0))
    groups = {group.name: group.estimates for group in result.groups}
    for name, regression, chao in (
        ("healthy", "15932", "1990"),
        ("polyps", "10638.6", "1014"),
        ("cancer", "332.06", "33"),
    ):
        estimates = groups[name]
        yield compared(f"Sydney {name}, ratio regression", estimates["ratio_regression"].missed, regression)
        yield compared(f"Sydney {name}, Chao’s bound", estimates["chao"].missed, chao)
    for model, missed in (("logit_normal", "81.1"), ("beta_binomial", "96.9"), ("log_linear", "354.2")):
        yield compared(f"Sydney cancer, {model.replace('_', '-')}", groups["cancer"][model].missed, missed)
    retest = estimate_missed(load_example("sydney-retest"), MissedRequest(bootstrap=0)).groups[0]
    yield compared("Sydney retest, ratio regression", retest.estimates["ratio_regression"].missed, "21")


def two_tests() -> Iterator[Check]:
    cancer = estimate_two_tests(load_example("hip")).classes[0]
    for model, figures in (("alpha", ("0.048", "0.003", "0.093")), ("theta", ("0.075", "0.028", "0.122"))):
        estimate = cancer.estimates[model]
        prevalence = estimate.prevalence.estimate if estimate.prevalence else None
        found = (prevalence, *(estimate.wald or (None, None)))
        for what, value, published in zip(
            ("prevalence", "lower limit", "upper limit"), found, figures, strict=True
        ):
            yield compared(f"Chu and Nie, HIP, {model} {what}", value, published)


def protocols() -> Iterator[Check]:
    rules = {protocol.rule: protocol for protocol in evaluate_protocols(ProtocolRequest()).protocols}
    for rule, sensitivity, cost in (
        (Rule(6, 4, False), "0.990", "3234"),
        (Rule(8, 5, False), "0.997", "3351"),
        (Rule(6, 4, True), "0.981", "1748"),
        (Rule(8, 5, True), "0.995", "1996"),
    ):
        yield compared(f"Cornell’s Table 4, {rule}, sensitivity", rules[rule].sensitivity, sensitivity)
        yield compared(f"Cornell’s Table 4, {rule}, cost per case", rules[rule].cost_per_case, cost)


def natural_history() -> Iterator[Check]:
    fit = fit_rounds(load_example("cnbss2"), CNBSS2_FIT)
    yield compared("CNBSS-2, sensitivity", fit.summaries["sensitivity_at_mean_age"].estimate, "0.81")
    yield compared("CNBSS-2, sojourn rate", fit.parameters["rho"].estimate, "0.30")
    yield compared("CNBSS-2, onset rate", fit.parameters["onset_rate"].estimate, "0.00309")
    yield compared("CNBSS-2, log-likelihood", fit.log_likelihood, "-2542.356")


def lifetime() -> Iterator[Check]:
    """The figures in many places come from adaptive quadrature."""
    men, table = load_preset("minnesota-men"), load_bundled_life_tables("us-2007").for_sex("male")
    yield compared("US 2007, men’s life expectancy", table.life_expectancy, "75.38")
    yearly = lead_time(men, LeadTimeRequest(50, 80, (12,))).schedules[0]
    yield compared(
        "Wu and Pérez, men, yearly, no early detection", yearly.p_no_early_detection.mean, "0.1887"
    )
    yield compared("Men’s preset, yearly, mean lead time", yearly.mean.mean, "1.14684")
    result = lifetime_outcomes([Population("male", men, table)], OutcomesRequest((50,), (12,)))
    outcomes = result.schedules[0].outcomes
    early = outcomes.true_early_detection
    yield compared("Men’s preset from 50, true early detection", early.mean, "0.0327896")
    yield compared("Men’s preset from 50, overdiagnosis", outcomes.overdiagnosis.mean, "0.0019927")


def programme() -> Iterator[Check]:
    """The figures come from a fine grid, confirmed by 12 million simulated lives."""
    disease = Disease.of_model(load_preset("minnesota-men"), load_disease("bowel").stages)
    men = Programme(disease, load_bundled_life_tables("us-2023"), ProgrammeRequest(sex="male"))
    benefits = compare_strategies(men, [Strategy(start=50, stop=74, every_months=24)]).strategies[0].benefits
    yield compared("Men’s preset, 50 to 74, deaths averted", benefits.deaths_averted.mean, "0.00238")
    yield compared("Men’s preset, 50 to 74, life-years gained", benefits.life_years_gained.mean, "0.0422")
