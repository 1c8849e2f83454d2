"""The Natural history tab."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from core.natural_history import Families
from core.natural_history.fitting.request import (
    METHODS,
    ONSET_FAMILIES,
    SENSITIVITY_FAMILIES,
    SOJOURN_FAMILIES,
    FitRequest,
    Prior,
    default_priors,
)
from core.progress import Progress
from core.project.analyses import NeedsTable, checked_table, fit_is_current, run_fit
from core.project.state import Project
from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.host import Host
from gui.widgets.actions import button
from gui.widgets.form import Group, Option
from gui.widgets.model_dialog import save_model_as
from gui.widgets.options import check, choice, fraction, named, number, seed
from gui.widgets.ranges_edit import Range, RangesEdit

NO_COHORT = "Not one alone"


class NaturalHistoryTab(AnalysisTab):
    key, manual_page, run_words = "fit", "natural-history.md", "Fit"
    invitation = "Check the time between rounds and the families, then press Fit."

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.send_buttons = {
            sex: button(f"Lifetime outcomes for {people}", partial(self._send, sex))
            for sex, people in (("male", "men"), ("female", "women"))
        }
        for made in (*self.send_buttons.values(), button("Save model…", self._save_model)):
            self.pane.add_command(made)

    def options(self) -> Mapping[str, Sequence[Group]]:
        rounds = (
            choice("cohort", "Cohort", named([], NO_COHORT), applies=self._has_cohorts),
            check("pool_cohorts", "Fit the cohorts as one", applies=self._has_cohorts),
            number("every", "Months between rounds"),
            number(
                "follow_up",
                "Months after the last round",
                "How long interval cases were counted after the last round.",
                "the same",
            ),
        )
        families = (
            choice("sensitivity", "Sensitivity", SENSITIVITY_FAMILIES, "β(t)"),
            choice("onset", "Onset of preclinical disease", ONSET_FAMILIES, "w(t)"),
            number(
                "onset_from",
                "Earliest age of onset",
                "If empty, ten years before the youngest entry age.",
                "automatic",
                applies=partial(_uses, "onset_from"),
            ),
            fraction(
                "w_max",
                "Lifetime ceiling of onset",
                "w_max. The chapter takes 0.1 for bowel cancer.",
                applies=partial(_uses, "w_max"),
            ),
            choice("sojourn", "Sojourn time", SOJOURN_FAMILIES, "Q(z)"),
            check("indolent", "Some cases never surface", "The indolent share ψ."),
        )
        fit = (
            choice(
                "method",
                "Method",
                METHODS,
                "Only a Bayesian fit carries its uncertainty into lifetime outcomes.",
            ),
            check("compare_families", "Compare families by AIC"),
            check(
                "undivided",
                "The chapter’s undivided likelihood",
                "It does not allow for those screened being undiagnosed so far.",
            ),
            seed(),
        )
        priors = Option(
            "priors",
            "Before seeing the data, I am 95% sure of:",
            RangesEdit(Prior, _prior_ranges()),
            applies=lambda request: request.method == "bayes",
        )
        return {
            self.key: (
                Group("Rounds", rounds),
                Group("Families", families),
                Group("Fitting", fit),
                Group("Priors", (priors,)),
            )
        }

    def offer_choices(self) -> None:
        form, request = self.forms[self.key], self.project.settings.fit
        form.editor("priors").show_only([prior.parameter for prior in default_priors(request.families)])
        if table := self.table("rounds"):
            form.editor("cohort").set_choices(named(list(table.cohorts), NO_COHORT))

    def work(self, project: Project, progress: Progress) -> Any:
        fitted = replace(project, fit=run_fit(project, progress))
        return fitted.fit, self.analysis.report(fitted, progress)

    def finish(self, result: Any) -> None:
        fit, report = result
        self.pane.show_report(report)
        self.session.update(self.project.with_fit(fit))

    def keeps_the_answer(self) -> bool:
        return fit_is_current(self.project)

    def open_unanswered(self) -> None:
        if self.project.fit is not None:
            self.show_kept(partial(self.analysis.report, self.project), fit_is_current(self.project))
            return
        try:
            checked_table(self.project, "rounds")
        except NeedsTable as error:
            self.pane.show_message(str(error), error.kind)
        else:
            self.pane.show_message(self.invitation)

    def _has_cohorts(self, request: FitRequest) -> bool:
        table = self.table("rounds")
        return bool(request.cohort or request.pool_cohorts or (table and len(table.cohorts) > 1))

    def _send(self, sex: str) -> None:
        if model := self.project.fitted_model():
            self.session.update(self.project.with_model(model, sex))
            self.host.show_tab("outcomes")

    def _save_model(self) -> None:
        if model := self.project.fitted_model():
            save_model_as(self, model)


def _uses(name: str, request: FitRequest) -> bool:
    return any(parameter.name == name for parameter in request.families.parameters)


def _prior_ranges() -> list[Range]:
    every = itertools.product(SENSITIVITY_FAMILIES, ONSET_FAMILIES, SOJOURN_FAMILIES)
    priors = {
        prior.parameter: prior for keys in every for prior in default_priors(Families(*keys, indolent=True))
    }
    return [Range(name, prior.label, (prior.low, prior.high)) for name, prior in priors.items()]
