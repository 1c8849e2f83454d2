"""What the tabs that project from a model share: the choice of sex, model and life table."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import ClassVar

from PySide6.QtWidgets import QMenu, QPushButton

from core.files.catalogue import BUNDLED_LIFE_TABLES, PRESETS
from core.natural_history.model.life_table import SEXES
from core.project.state import Who
from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.host import Host
from gui.widgets.actions import add_action
from gui.widgets.form import Group
from gui.widgets.model_dialog import PEOPLE, ModelDialog, save_model_as
from gui.widgets.options import check, choice


class ProjectionTab(AnalysisTab):
    """The choice is one for all these tabs."""

    compares_sexes: ClassVar[bool] = False
    needs_life_table: ClassVar[bool] = True

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        menu = QMenu(self)
        add_action(menu, "&Type a model’s parameters…", self.type_model)
        add_action(menu, "Import a &model or posterior draws…", partial(host.choose_import, "model"))
        add_action(menu, "Import a &life table…", partial(host.choose_import, "life_table"))
        add_action(menu, "&Save this model…", lambda: save_model_as(self, self.project.model(self._who.sex)))
        own = QPushButton("Your own model or life table")
        own.setMenu(menu)
        self.forms["who"].add_widget(own)

    def own_options(self) -> Sequence[Group]:
        raise NotImplementedError

    def options(self) -> Mapping[str, Sequence[Group]]:
        who = (
            check("side_by_side", "Men and women side by side", applies=lambda who: self.compares_sexes),
            choice("sex", "Sex", PEOPLE, applies=lambda who: not self._both(who)),
            *(
                choice(
                    f"{sex}_model",
                    f"Model for {people.lower()}",
                    self._models(),
                    applies=partial(self._includes, sex),
                )
                for sex, people in PEOPLE.items()
            ),
            choice(
                "life_table",
                "Life table",
                self._life_tables(),
                "When people die of other causes.",
                applies=lambda who: self.needs_life_table,
            ),
        )
        return {"who": (Group("Who", who),), self.key: self.own_options()}

    def offer_choices(self) -> None:
        for sex in SEXES:
            self.forms["who"].editor(f"{sex}_model").set_choices(self._models())
        self.forms["who"].editor("life_table").set_choices(self._life_tables())

    def type_model(self) -> None:
        dialog = ModelDialog(self, self.project.model(self._who.sex), self._who.sex)
        dialog.typed.connect(lambda model, sex: self.session.update(self.project.with_model(model, sex)))
        dialog.open()

    @property
    def _who(self) -> Who:
        return self.project.settings.who

    def _both(self, who: Who) -> bool:
        return self.compares_sexes and who.side_by_side

    def _includes(self, sex: str, who: Who) -> bool:
        return who.sex == sex or self._both(who)

    def _models(self) -> dict[str, str]:
        presets = {key: f"{preset.label} (preset)" for key, preset in PRESETS.items()}
        return presets | {name: name for name in self.project.models}

    def _life_tables(self) -> dict[str, str]:
        bundled = {key: table.label for key, table in BUNDLED_LIFE_TABLES.items()}
        return bundled | {name: name for name in self.project.life_tables}
