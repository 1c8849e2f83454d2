"""The Missed cases and Two tests tabs."""

from gui.tabs.analysis_tab import AnalysisTab
from gui.widgets.form import OptionGroup


class MissedTab(AnalysisTab):
    key, manual_page = "missed", "missed-cases.md"
    groups = (
        OptionGroup("People", ("focus", "lost", "assumed_sensitivity")),
        OptionGroup("Ratio regression", ("terms", "power", "prediction", "full_covariance")),
        OptionGroup("Count models", ("curves",)),
        OptionGroup("Uncertainty", ("floor", "bootstrap", "seed", "beta_by_moments"), folded=True),
    )

    def offer_choices(self) -> None:
        if table := self.table("counts"):
            self.form.offer("focus", {group.name: group.name for group in table.groups})


class TwoTestsTab(AnalysisTab):
    key, manual_page = "two_tests", "two-tests.md"
    groups = (OptionGroup("Estimate", ("focus", "stabilise", "seed")),)

    def offer_choices(self) -> None:
        if table := self.table("two_tests"):
            self.form.offer("focus", {each.name: each.name for each in table.classes})
