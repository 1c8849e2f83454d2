"""The whole report: its sections, and what stands behind them."""

from collections.abc import Iterable

from core.natural_history.model.origin import UNNAMED_DISEASE
from core.phrases import listed
from core.presentation.formats import span
from core.presentation.inputs import InputRow, option_inputs
from core.presentation.protocols import words
from core.presentation.protocols.choice import choice_section, flow_section
from core.presentation.protocols.counts import counts_section
from core.presentation.protocols.firmness import firmness_section, map_section
from core.presentation.protocols.headline import headline, key_figures
from core.presentation.protocols.rules import all_rules_section, heat_map_section, stopping_section
from core.presentation.report import Report, Value
from core.protocols.request import COST_INPUTS, ESTIMATED_INPUTS, INPUTS, TEST_INPUTS, ProtocolRequest
from core.protocols.result import ProtocolResult

REFERENCES = (
    "Cornell RG. Sequence length for repeated screening tests. Department of Biostatistics, University of "
    "Michigan; received in revised form 1977.",
)
_TYPED_PROVISO = (
    "This takes a person’s tests to be independent. Real ones seldom are, and then extra tests gain less."
)
_COUNT_PROVISO = "The share of cases found rests on the estimate of those missed."
_TYPED_ASSUMPTIONS = (
    "A person's tests are independent, and every case is equally easy to find. Real repeated tests seldom "
    "are, and then extra tests and repeats gain far less than shown. Use your own counts if you have them.",
)
_COUNT_ASSUMPTIONS = (
    "A person's tests are exchangeable: the first is as likely to be positive as the last. The people to be "
    "screened are like those counted, and everyone outside the diseased groups is a false alarm if positive.",
    "Sensitivity and prevalence rest on the estimate of missed cases, which the counts alone cannot settle. "
    "Cases that the test almost never detects leave no trace, and would put the sensitivity below its range.",
    "Longer sequences and repeats are extrapolated, as if each person's chance of a positive never changed. "
    "Their ranges leave out the error of that model, and it may flatter repeats.",
)
_SHARED_ASSUMPTIONS = (
    "Everyone takes the tests asked of them, and follow-up confirms every case. A second sequence has no "
    "overhead. Stopping early needs each test to be read before the next, at no extra cost.",
    "The costs are of finding cases. Treatment, the harms of follow-up and the cost of a missed case are "
    "left out, so the least cost per case is not the same as the best value for health.",
)
_RULE_METHOD = (
    "A rule is positive if at least k of n tests are; a repeated rule needs two positive sequences. Its cost "
    "is the overhead, the tests and a follow-up for every positive. "
)
_TYPED_METHOD = "Sensitivity and specificity are binomial tails, by Cornell's formulas. "
_COUNT_METHOD = (
    "The counts are completed with the missed cases. Rules within the counted tests come from them by "
    "hypergeometric thinning; further tests use a binomial mixing distribution fitted to the completed "
    "counts. Ranges span the central 95% of a Bayesian bootstrap of the counts at each end of the plausible "
    "range of missed cases. "
)
_DRAW_METHOD = (
    "For the chance of being best, the inputs are drawn independently, each as often below its value as "
    "above and evenly within its range on either side."
)


def present_protocols(result: ProtocolResult) -> Report:
    counts = result.counts
    sections = (
        choice_section(result),
        *((counts_section(result, counts),) if counts else ()),
        flow_section(result),
        heat_map_section(result),
        firmness_section(result),
        map_section(result),
        stopping_section(result),
        all_rules_section(result),
    )
    return Report(
        "Protocols from your counts" if counts else "Protocols",
        headline(result),
        sections,
        warnings=result.warnings,
        assumptions=(*(_COUNT_ASSUMPTIONS if counts else _TYPED_ASSUMPTIONS), *_SHARED_ASSUMPTIONS),
        method=_RULE_METHOD + (_COUNT_METHOD if counts else _TYPED_METHOD) + _DRAW_METHOD,
        references=REFERENCES,
        inputs=_inputs(result),
        data=(counts.table,) if counts else (),
        seed=result.request.seed,
        key_figures=key_figures(result),
        proviso=_COUNT_PROVISO if counts else _TYPED_PROVISO,
        basis=_basis(result),
    )


def _basis(result: ProtocolResult) -> tuple[str, ...]:
    """What is still at its default is Cornell's."""

    def untouched(names: Iterable[str]) -> list[str]:
        return [name for name in names if getattr(result.request, name) == getattr(ProtocolRequest, name)]

    costs = ["Example costs"] if len(untouched(COST_INPUTS)) == len(COST_INPUTS) else []
    if result.counts:
        return f"Disease: {listed(result.counts.diseased)}", *costs
    if len(left := untouched(TEST_INPUTS)) == len(TEST_INPUTS):
        return "Bowel cancer", "Cornell’s stool test (example)", *costs
    examples = [f"Example {listed(INPUTS[name].lower() for name in left)}"] if left else []
    return UNNAMED_DISEASE, "Figures typed in", *examples, *costs


def _inputs(result: ProtocolResult) -> tuple[InputRow, ...]:
    if counts := result.counts:
        rows = option_inputs(result.request, without=TEST_INPUTS, diseased=", ".join(counts.diseased))
        rows.append(("Lost after a positive test", counts.lost))
        rows.append(("Prevalence, from the counts", Value(result.prevalence, words.SHORT_PERCENT)))
    else:
        rows = option_inputs(result.request, without=("diseased", "recommend_extrapolated"))
    for name, each in result.spans.items():
        label, shown = words.input_label(result, name), words.input_format(name)
        if name in ESTIMATED_INPUTS:
            rows.append((label, Value(each.value, shown)))
        if each.varies:
            rows.append((f"{label}, varied over", span(each.low, each.high, shown)))
    return tuple(rows)
