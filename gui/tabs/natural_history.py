"""The Natural history tab."""

from dataclasses import replace
from functools import partial
from typing import Any

from core.natural_history.model.life_table import SEX_LABELS
from core.progress import Progress
from core.project.analyses import NeedsTable, checked_table, fit_is_current, run_fit
from core.project.state import Project
from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.host import Host
from gui.widgets.actions import button
from gui.widgets.form import OptionGroup
from gui.widgets.model_dialog import save_model_as


class NaturalHistoryTab(AnalysisTab):
    key, manual_page, run_words = "fit", "natural-history.md", "Fit"
    invitation = "Check the time between rounds and the families, then press Fit."
    groups = (
        OptionGroup("Rounds", ("cohort", "pool_cohorts", "every", "follow_up")),
        OptionGroup("Families", ("sensitivity", "onset", "onset_from", "w_max", "sojourn", "indolent")),
        OptionGroup("Fitting", ("method", "compare_families", "undivided", "seed")),
        OptionGroup("Priors", ("priors",)),
    )

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.send_buttons = {
            sex: button(f"Lifetime outcomes for {people.lower()}", partial(self._send, sex))
            for sex, people in SEX_LABELS.items()
        }
        for made in (*self.send_buttons.values(), button("Save model…", self._save_model)):
            self.pane.add_command(made)

    def applies(self, key: str, field: str) -> bool:
        if field not in ("cohort", "pool_cohorts"):
            return True
        request, table = self.project.settings.fit, self.table("rounds")
        return bool(request.cohort or request.pool_cohorts or (table and len(table.cohorts) > 1))

    def offer_choices(self) -> None:
        self.form.editor("priors").show_only([each.parameter for each in self.form.request.priors_in_force])
        if table := self.table("rounds"):
            self.form.offer("cohort", {name: name for name in table.cohorts if name})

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

    def _send(self, sex: str) -> None:
        if model := self.project.fitted_model():
            self.session.update(self.project.with_model(model, sex))
            self.host.show_tab("outcomes")

    def _save_model(self) -> None:
        if model := self.project.fitted_model():
            save_model_as(self, model)
