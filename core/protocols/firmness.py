"""How firm the choice is: one input at a time, two at a time, and all at once."""

from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.numerics import Floats
from core.progress import Progress
from core.protocols.choice import NO_RULE, Chooser
from core.protocols.measures import Measures
from core.protocols.request import ESTIMATED_INPUTS, INPUTS
from core.protocols.result import NEAR_BEST, Performance, RuleMap, Swing
from core.protocols.rules import Rule
from core.protocols.sources import ChanceSource, measure, measure_in_batches, scenarios_with

MAP_STEPS = 7  # Odd, so that the input's own value is in the middle.
# Left to itself, the map takes inputs in this order, those that change the best rule first.
MAP_PREFERENCE = ("false_positive_rate", "sensitivity", "follow_up_cost", "test_cost", *INPUTS)


@dataclass(frozen=True)
class Shares:
    """Of the draws, for each rule; `none` is the share in which no rule qualifies."""

    best: Floats
    near_best: Floats
    qualifies: Floats
    none: float


def performance(measures: Measures, scenario: int, index: int, rule: Rule) -> Performance:
    at = scenario, index
    found, follow_ups = float(measures.cases_found[at]), float(measures.follow_ups[at])
    missed, cleared = float(measures.cases_missed[at]), float(measures.true_negatives[at])
    return Performance(
        rule=rule,
        sensitivity=float(measures.sensitivity[at]),
        specificity=float(measures.specificity[at]),
        ppv=found / follow_ups if follow_ups else None,
        npv=cleared / (cleared + missed) if cleared + missed else None,
        cases_found=found,
        cases_missed=missed,
        false_alarms=float(measures.false_alarms[at]),
        true_negatives=cleared,
        follow_ups=follow_ups,
        cost=float(measures.cost[at]),
        cost_per_case=float(measures.cost_per_case[at]),
    )


def swings(source: ChanceSource, chooser: Chooser, shown: int) -> tuple[Swing, ...]:
    """The tornado's bars, widest first."""
    rules, found = source.request.rules, []
    for name, span in source.spans.items():
        if span.varies:
            measures = measure(source, scenarios_with(source, {name: np.array([span.low, span.high])}))
            best = chooser.best(measures, chooser.qualifying(measures))
            at_low, at_high = (None if index == NO_RULE else rules[index] for index in best)
            cost_at_low, cost_at_high = measures.cost_per_case[:, shown].tolist()
            found.append(Swing(name, span, (cost_at_low, cost_at_high), (at_low, at_high)))
    return tuple(sorted(found, key=_width, reverse=True))


def _width(swing: Swing) -> float:
    low, high = swing.cost_per_case
    return 0.0 if low == high else abs(high - low)


def map_inputs(source: ChanceSource, tornado: tuple[Swing, ...]) -> tuple[dict[str, Floats], list[str]]:
    """The map's inputs with their values (across, then down), and a warning for each one replaced."""
    request, spans = source.request, source.spans
    asked = (request.map_x, request.map_y)
    idle = {swing.name: swing.best[0] == swing.best[1] for swing in tornado if swing.name not in asked}
    spare = sorted(idle, key=lambda name: (idle[name], MAP_PREFERENCE.index(name)))
    sides: dict[str, Floats] = {}
    warnings = []
    for field, wanted, values in (
        ("map_x_values", request.map_x, request.map_x_values),
        ("map_y_values", request.map_y, request.map_y_values),
    ):
        name: str | None = wanted
        if wanted not in spans:
            name, values = next((each for each in spare if each not in sides), None), ()
            if wanted != "auto":
                warnings.append(
                    f"“{INPUTS[wanted]}” is not an input of this analysis, so the map leaves it out."
                )
        if name is not None:
            span = spans[name]
            if name in ESTIMATED_INPUTS and not all(span.low <= value <= span.high for value in values):
                wanted_range = f"{span.low:,g} to {span.high:,g}"
                message = f"{INPUTS[name]}: give the map values within the plausible range, {wanted_range}."
                raise InputError(message, field=field)
            chosen = np.array(values, float) if values else span.at(np.linspace(-1, 1, MAP_STEPS))
            sides[name] = np.unique(chosen)
    return sides, warnings


def rule_map(
    source: ChanceSource, chooser: Chooser, sides: dict[str, Floats], progress: Progress
) -> RuleMap | None:
    if len(sides) < 2:
        return None
    (x, across), (y, down) = sides.items()
    scenarios = scenarios_with(source, {x: np.tile(across, len(down)), y: np.repeat(down, len(across))})
    rules = source.request.rules
    cells: list[Performance | None] = []
    for done, measures in measure_in_batches(source, scenarios):
        for scenario, index in enumerate(chooser.best(measures, chooser.qualifying(measures))):
            cells.append(None if index == NO_RULE else performance(measures, scenario, index, rules[index]))
        progress(done, "Mapping the best rule")
    rows = tuple(tuple(cells[start : start + len(across)]) for start in range(0, len(cells), len(across)))
    return RuleMap(x, y, tuple(across.tolist()), tuple(down.tolist()), rows)


def shares(source: ChanceSource, chooser: Chooser, progress: Progress) -> Shares:
    """Each input is as likely to be below its value as above, and is spread evenly on either side."""
    request = source.request
    random = np.random.default_rng(request.seed)
    scenarios = {name: span.at(random.uniform(-1, 1, request.draws)) for name, span in source.spans.items()}
    best, near_best, qualifies = np.zeros((3, len(request.rules)))
    for done, measures in measure_in_batches(source, scenarios, random):
        qualifying = chooser.qualifying(measures)
        winners = chooser.best(measures, qualifying)
        best += np.bincount(winners[winners != NO_RULE], minlength=len(best))
        near_best += chooser.near_best(measures, qualifying, NEAR_BEST).sum(axis=0)
        qualifies += qualifying.sum(axis=0)
        progress(done, "Varying the inputs")
    draws = request.draws
    return Shares(best / draws, near_best / draws, qualifies / draws, float(draws - best.sum()) / draws)
