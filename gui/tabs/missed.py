"""The Missed cases and Two tests tabs."""

from collections.abc import Mapping, Sequence

from core.missed.request import CURVES, PREDICTIONS, TERMS
from gui.tabs.analysis_tab import AnalysisTab
from gui.widgets.editors import ChecksEdit
from gui.widgets.form import Group, Option
from gui.widgets.options import check, choice, fraction, named, number, seed, whole

BY_NAME = "The disease, by its name"


class MissedTab(AnalysisTab):
    key, manual_page = "missed", "missed-cases.md"

    def options(self) -> Mapping[str, Sequence[Group]]:
        people = (
            choice("focus", "Group in the headline", named([], BY_NAME)),
            whole(
                "lost",
                "Positives lost to follow-up",
                "People who tested positive and were never verified. They are taken to be missing at random.",
            ),
            fraction(
                "assumed_sensitivity",
                "Assumed sensitivity of one test",
                "s. Shows the missed cases that it would imply.",
                "none",
            ),
        )
        regression = (
            choice(
                "terms",
                "Log ratio depends on",
                TERMS,
                "The term beside α; x is the number of positive tests.",
            ),
            number("power", "Power", applies=lambda request: request.terms == "power"),
            choice(
                "prediction",
                "Prediction of the zero count",
                PREDICTIONS,
                "Both are shown; this one may lead.",
            ),
            check(
                "full_covariance",
                "Use the full covariance",
                "Neighbouring ratios share a count, so they are correlated.",
            ),
        )
        models = (Option("curves", "Lay over the ratio plot", ChecksEdit(CURVES)),)
        uncertainty = (
            fraction(
                "floor",
                "Lowest chance that one test finds a case",
                "The floor of the any-mixture upper limit.",
            ),
            whole("bootstrap", "Bootstrap samples", "B. With 0 the regression has no interval."),
            seed(),
            check(
                "beta_by_moments", "Add the beta-binomial by moments", "The fit that the Sydney paper prints."
            ),
        )
        return {
            self.key: (
                Group("People", people),
                Group("Ratio regression", regression),
                Group("Count models", models),
                Group("Uncertainty", uncertainty, folded=True),
            )
        }

    def offer_choices(self) -> None:
        if table := self.table("counts"):
            self.forms[self.key].editor("focus").set_choices(named([g.name for g in table.groups], BY_NAME))


class TwoTestsTab(AnalysisTab):
    key, manual_page = "two_tests", "two-tests.md"

    def options(self) -> Mapping[str, Sequence[Group]]:
        options = (
            choice("focus", "Class in the headline", named([], BY_NAME)),
            check(
                "stabilise",
                "Stabilise small counts",
                "Divides by x11 + 1 in every class. A zero brings this about anyway.",
            ),
            seed(),
        )
        return {self.key: (Group("Estimate", options),)}

    def offer_choices(self) -> None:
        if table := self.table("two_tests"):
            self.forms[self.key].editor("focus").set_choices(named([c.name for c in table.classes], BY_NAME))
