"""The recommendation in words: what was optimised, what it gives up, and how firm it is."""

import math

from core.phrases import listed
from core.presentation.formats import AS_GIVEN, PERCENT, span
from core.presentation.inputs import GIVEN_PERCENT
from core.presentation.protocols.words import (
    HEADCOUNT,
    PER_PEOPLE,
    SHARE,
    money,
    percent,
)
from core.presentation.report import KeyFigure
from core.protocols.choice import EXTRAPOLATION, FLOORS
from core.protocols.result import NEAR_BEST, Protocol, ProtocolResult, Remedy

LIMIT_WORDS = {
    "min_sensitivity": "sensitivity",
    "min_specificity": "specificity",
    "max_tests_each": "tests for one person",
    "budget": "budget",
    "follow_up_capacity": "follow-ups",
    EXTRAPOLATION: "extrapolation",
}
_LIMIT_PHRASES = {
    "min_sensitivity": "the least sensitivity",
    "min_specificity": "the least specificity",
    "max_tests_each": "the most tests for one person",
    "budget": "the budget",
    "follow_up_capacity": "the follow-up capacity",
}


def headline(result: ProtocolResult) -> str:
    best = result.recommended
    if best is None:
        return _none_qualifies(result)
    return _recommendation(result, best)


def key_figures(result: ProtocolResult) -> tuple[KeyFigure, ...]:
    if (best := result.recommended) is None:
        return ()
    found = cost = ""
    if best.ranges:
        found = f"plausibly {span(*best.ranges.sensitivity, PERCENT)}"
        cost = " to ".join(money(result, end) for end in best.ranges.cost_per_case)
    return (
        KeyFigure("Cases found", percent(best.sensitivity), found),
        KeyFigure("Cost of each", money(result, best.cost_per_case), cost),
        KeyFigure("Follow-ups", HEADCOUNT(best.follow_ups), PER_PEOPLE),
        KeyFigure("Chance that it is best", _share(best.chance_best), "as the inputs vary"),
    )


def trade_off(result: ProtocolResult) -> str:
    best = result.recommended
    return f"{_given_up(result, best)} {_firmness(best)}" if best else ""


def _recommendation(result: ProtocolResult, best: Protocol) -> str:
    aim = "has the least cost per case" if result.request.objective == "cheapest" else "finds the most cases"
    within = " within your limits" if result.request.limits else ", with no limit set"
    found, cost = f"{percent(best.sensitivity)} of cases", f"{money(result, best.cost_per_case)} each"
    name = f"“{best.rule}”{' (extrapolated)' if best.extrapolated else ''}"
    return f"The rule {name} {aim}{within}: it finds {found} at {cost}."


def _given_up(result: ProtocolResult, best: Protocol) -> str:
    steps = [each for each in result.frontier if each.standing == "efficient"]
    if result.request.objective == "cheapest":
        missed = f"It misses {_headcount(best.cases_missed)} cases {PER_PEOPLE}"
        richer = next((each for each in steps if each.cases_found > best.cases_found), None)
        if richer is None:
            return f"{missed}, and no rule that qualifies finds more."
        return (
            f"{missed}; “{richer.rule}” would find {percent(richer.sensitivity)}, at "
            f"{money(result, richer.incremental_cost)} for each extra case."
        )
    follow_ups = f"It needs {HEADCOUNT(best.follow_ups)} follow-ups {PER_PEOPLE}"
    if not steps or steps[0] is best:
        return f"{follow_ups}, and no rule that qualifies is cheaper per case."
    return (
        f"{follow_ups}; the cheapest per case, “{steps[0].rule}”, finds {percent(steps[0].sensitivity)} "
        f"at {money(result, steps[0].cost_per_case)} each."
    )


def _headcount(people: float) -> str:
    return "under 0.01" if 0 < people < 0.01 else HEADCOUNT(people)


def _firmness(best: Protocol) -> str:
    start, often = f"As the inputs vary, “{best.rule}” is best in", _share(best.chance_best)
    if best.chance_best >= 0.5:
        return f"{start} {often} of scenarios."
    close = f"within {NEAR_BEST:.0%} of the best in {_share(best.chance_near_best)}"
    return f"{start} only {often} of scenarios, and {close}."


def _share(share: float) -> str:
    return "over 99%" if 0.995 <= share < 1 else SHARE(share)


def _none_qualifies(result: ProtocolResult) -> str:
    if not result.remedies:
        return "No rule finds any case, so none can be recommended. Check the sensitivity and the prevalence."
    names = [name for remedy in result.remedies for name, _ in remedy.eased]
    binding = listed(LIMIT_WORDS[name] for name in dict.fromkeys(names))
    verdict = f"the limit on {binding} binds" if len(names) == 1 else f"the limits on {binding} bind"
    ways = "; or ".join(_way_out(result, remedy) for remedy in result.remedies[:3])
    return f"No rule qualifies: {verdict}. {ways[0].upper()}{ways[1:]}."


def _way_out(result: ProtocolResult, remedy: Remedy) -> str:
    steps = listed(_easing(result, name, value) for name, value in remedy.eased)
    return f"{steps} to admit “{remedy.rule}”"


def _easing(result: ProtocolResult, name: str, value: float) -> str:
    """The figure is rounded outwards, so that typing it does admit the rule."""
    if name == EXTRAPOLATION:
        return "allow extrapolated rules"
    step = 10.0 ** (math.floor(math.log10(value)) - 3) if value > 1e-300 else 1.0
    if name in FLOORS:
        return f"lower {_LIMIT_PHRASES[name]} to {GIVEN_PERCENT(math.floor(value / step + 1e-10) * step)}"
    enough = math.ceil(value / step - 1e-10) * step
    shown = money(result, enough, AS_GIVEN) if name == "budget" else AS_GIVEN(enough)
    return f"raise {_LIMIT_PHRASES[name]} to {shown}"
