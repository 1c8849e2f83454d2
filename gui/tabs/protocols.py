"""The Protocols tab."""

from collections.abc import Mapping, Sequence

from core.protocols.request import (
    LIMITS,
    MAP_INPUTS,
    MEASURES,
    OBJECTIVES,
    TYPED_INPUTS,
    InputRange,
    rule_choices,
)
from gui.tabs.analysis_tab import AnalysisTab
from gui.widgets.editors import ChecksEdit
from gui.widgets.form import Group, Option
from gui.widgets.options import check, choice, currency, fraction, number, numbers, seed, whole
from gui.widgets.ranges_edit import Range, RangesEdit

SOURCES = {False: "Figures that I type", True: "Our counts, from Missed cases"}


class ProtocolsTab(AnalysisTab):
    key, manual_page = "protocols", "protocols.md"

    def options(self) -> Mapping[str, Sequence[Group]]:
        source = choice("from_counts", "Judge the test from", SOURCES)
        return {
            "protocol_source": (Group("", (source,)),),
            self.key: (self._test(), _costs(), _limits(), _rules(), _firmness()),
        }

    def offer_choices(self) -> None:
        form, request = self.forms[self.key], self.project.settings.protocols
        form.editor("chosen_rule").set_choices(rule_choices(request))
        if table := self.table("counts"):
            form.editor("diseased").set_choices({group.name: group.name for group in table.groups})

    def _test(self) -> Group:
        def counted(request: object) -> bool:
            return self.project.settings.protocol_source.from_counts

        def typed(request: object) -> bool:
            return not counted(request)

        return Group(
            "The test",
            (
                fraction("sensitivity", "Sensitivity of one test", "Cornell’s α.", applies=typed),
                fraction(
                    "false_positive_rate", "False-positive rate of one test", "Cornell’s β.", applies=typed
                ),
                fraction("prevalence", "Prevalence", "Cornell’s λ.", applies=typed),
                Option("diseased", "Groups that have the disease", ChecksEdit(), applies=counted),
                check(
                    "recommend_extrapolated",
                    "Recommend beyond the counts",
                    "Lets a repeat, or a longer sequence than was observed, be recommended.",
                    applies=counted,
                ),
            ),
        )


def _costs() -> Group:
    return Group(
        "Costs",
        (
            number("overhead", "Overhead a person", "c0"),
            number("test_cost", "One test", "c1"),
            number(
                "follow_up_cost", "One follow-up", "c2: the verification of someone who screens positive."
            ),
            currency(),
        ),
    )


def _rules() -> Group:
    return Group(
        "Rules",
        (
            whole("max_tests", "Longest sequence", "The largest n."),
            check(
                "repeats",
                "Include repeated sequences",
                "A positive sequence is run again, and both must be positive.",
            ),
            check(
                "early_stopping",
                "Stop once the result is settled",
                "Costs then count only the tests that are needed.",
            ),
            choice("heat_map", "Heat map shows", MEASURES),
            choice("chosen_rule", "Follow 10,000 people through", {"": ""}),
        ),
    )


def _limits() -> Group:
    editors = {"min_sensitivity": fraction, "min_specificity": fraction, "max_tests_each": whole}
    limits = (editors.get(field, number)(field, words, blank="no limit") for field, words in LIMITS.items())
    return Group("Choose under limits", (choice("objective", "Recommend the rule with", OBJECTIVES), *limits))


def _firmness() -> Group:
    ranges = RangesEdit(InputRange, [Range(name, words) for name, words in TYPED_INPUTS.items()])
    return Group(
        "How firm is the choice",
        (
            fraction(
                "uncertainty",
                "Uncertainty of the inputs",
                "At a half, each cost and the odds of each probability may be 1.5 times higher or lower.",
            ),
            Option("ranges", "Or give ranges of your own", ranges),
            choice("map_x", "Map, across", MAP_INPUTS),
            numbers("map_x_values", "Values across", blank="automatic"),
            choice("map_y", "Map, down", MAP_INPUTS),
            numbers("map_y_values", "Values down", blank="automatic"),
            whole("draws", "Random draws"),
            seed(),
        ),
        folded=True,
    )
