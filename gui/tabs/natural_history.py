"""The Natural history tab."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton

from core.files.diseases import disease_names
from core.natural_history.fitting import Histories
from core.natural_history.fitting.selection import ScreeningData, unused_options
from core.natural_history.model.free_onset import LOG_HAZARDS
from core.programme.fit_inputs import with_priors
from core.progress import Progress
from core.project.fitted_model import fitted_model, with_fitted_model
from core.project.fitting import fit_is_current, plans_with_incidence, run_fit, screening_data
from core.project.state import Project
from core.project.tables import NeedsTable
from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.host import Host
from gui.widgets.actions import add_action, button
from gui.widgets.form import OptionGroup
from gui.widgets.model_dialog import save_model_as
from gui.widgets.text import BLUE, Notice

ADOPTION = "fitted model"


class NaturalHistoryTab(AnalysisTab):
    key, manual_page, run_words = "fit", "natural-history.md", "Fit"
    part_of, page_title = "Natural history", "Fit a model"
    invitation = "Check the months between rounds, then press Fit."
    groups = (
        OptionGroup("The data", ("cohort", "pool_cohorts", "control", "every", "follow_up", "screened_from")),
        OptionGroup("Shape of the model", ("sensitivity", "onset", "sojourn", "indolent"), folded=True),
        OptionGroup(
            "Fitting",
            ("method", "onset_from", "w_max", "background_spread", "compare_families", "undivided", "seed"),
            folded=True,
        ),
        OptionGroup("Priors", ("priors",), folded=True),
    )

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        own, self.own_menu = QPushButton("Your own data"), QMenu(self)
        own.setMenu(self.own_menu)
        add_action(self.own_menu, "Import rounds or individual &histories…", host.choose_import)
        add_action(self.own_menu, "Import a registry’s &rates…", partial(host.choose_import, "rates"))
        self.forms["fit_source"].add_widget(own)
        self.keep_button = button("", self._keep_or_drop)
        for made in (self.keep_button, button("Save model…", self._save_model)):
            self.pane.add_command(made)
        self.adopted = Notice(BLUE)
        self.adopted.row.addWidget(button("Undo", self.session.undo_stack.undo))
        self.adopted.row.addWidget(button("See lifetime outcomes", partial(host.show_tab, "outcomes")))
        self.pane.add_above(self.adopted)
        self.session.undone_or_redone.connect(self.adopted.hide)
        self.forms["fit_source"].edited.connect(self._describe_again)

    def grouped(self) -> dict[str, Sequence[OptionGroup]]:
        return {
            "fit_source": [OptionGroup("", ("histories", "disease", "sex", "priors_from", "rates"))],
            **super().grouped(),
        }

    def applies(self, key: str, field: str) -> bool:
        project, request, data = self.project, self.project.settings.fit, self._data()
        if key == "fit_source":
            return {
                "histories": bool(project.histories and "rounds" in project.grids),
                "priors_from": request.method == "bayes",
            }.get(field, True)
        if field in ("cohort", "pool_cohorts", "control") and getattr(request, field):
            return True
        if data is None:
            return field not in ("cohort", "pool_cohorts", "control", "screened_from")
        return field not in unused_options(data, has_background=True)

    def offer_choices(self) -> None:
        project = self.project
        defaults = with_priors(replace(project.settings.fit, priors=()), project.settings.fit_source.priors)
        in_force = (each for each in defaults.priors_in_force if each.parameter not in LOG_HAZARDS)
        self.form.editor("priors").show_only({each.parameter: (each.low, each.high) for each in in_force})
        self.forms["fit_source"].offer("rates", {name: name for name in plans_with_incidence(project)})
        if data := self._data():
            for field in ("cohort", "control"):
                self.form.offer(field, {name: name for name in data.cohorts if name})
        self.forms["fit_source"].offer("disease", disease_names())
        if self.session.undo_stack.undoText() != ADOPTION or not fit_is_current(project):
            self.adopted.hide()
        self.keep_button.setText("Stop comparing" if project.kept_fit else "Keep to compare")
        self.keep_button.setToolTip("Sets this fit beside the next one")

    def work(self, project: Project, progress: Progress) -> Any:
        fitted = replace(project, fit=run_fit(project, progress))
        return fitted.fit, self.analysis.report(fitted, progress)

    def finish(self, result: Any) -> None:
        fit, report = result
        self.pane.show_report(report)
        self.session.update(replace(self.project, fit=fit))
        self._adopt()

    def keeps_the_answer(self) -> bool:
        return fit_is_current(self.project)

    def open_unanswered(self) -> None:
        if self.project.fit is not None:
            self.show_kept(partial(self.analysis.report, self.project), fit_is_current(self.project))
            return
        try:
            data = screening_data(self.project)
        except NeedsTable as error:
            self.pane.show_message(str(error), error.kind)
        else:
            self.pane.show_message(_about(data) if isinstance(data, Histories) else self.invitation)

    def _data(self) -> ScreeningData | None:
        return self.project.fitted_histories or self.table("rounds")

    def _adopt(self) -> None:
        self.session.change(with_fitted_model(self.project), ADOPTION)
        self.adopted.say("This fit is now the project’s model.")

    def _describe_again(self) -> None:
        """The disease or the sex may be named after the fit, which does not depend on them."""
        if fit_is_current(self.project) and (model := fitted_model(self.project)):
            held = self.project.models.get(model.name)
            if held and held.origin != model.origin:
                self._adopt()

    def _keep_or_drop(self) -> None:
        was_beside = self.project.kept_fit not in (None, self.project.fit)
        self.session.update(
            replace(self.project, kept_fit=None if self.project.kept_fit else self.project.fit)
        )
        if was_beside:
            self.open_unanswered()

    def _save_model(self) -> None:
        if model := fitted_model(self.project):
            save_model_as(self, model)


def _about(histories: Histories) -> str:
    counts = f"{len(histories):,} histories, with {int(histories.exams.sum()):,} exams"
    return " ".join([f"There are {counts}.", *histories.notes, "Press Fit."])
