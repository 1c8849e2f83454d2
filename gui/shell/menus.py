"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from core import __version__
from core.files.kinds import KINDS
from gui.shell.manual import CONTENTS
from gui.shell.project_files import recent_projects
from gui.shell.self_test import run_self_test
from gui.shell.theme import THEMES, choose_theme, chosen_theme
from gui.shell.workbench import Workbench
from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.data import examples_menu
from gui.widgets.actions import Keys, add_action
from gui.widgets.dialogs import tell
from gui.widgets.text import no_mnemonic

ABOUT = (
    f"Screenlens {__version__}\n\nMissed cases, protocols and lifetime outcomes for cancer screening. "
    "It never uses the network.\n\nFree software under the MIT licence. It is built on Qt and other "
    "libraries, whose terms are under Help ▸ Licences."
)


def add_menus(bench: Workbench) -> None:
    for title, fill in (("&File", _file), ("&Edit", _edit), ("&View", _view), ("&Help", _help)):
        menu = QMenu(title, bench.window.menuBar())
        fill(menu, bench)
        bench.window.menuBar().addMenu(menu)


def _file(menu: QMenu, bench: Workbench) -> None:
    add_action(menu, "&New project", bench.files.new, Keys.New)
    add_action(menu, "&Open project…", bench.files.choose_and_open, Keys.Open)
    recent = QMenu("Open re&cent", menu)
    recent.aboutToShow.connect(partial(_list_recent, recent, bench))
    menu.addMenu(recent)
    add_action(menu, "&Save", bench.files.save, Keys.Save)
    add_action(menu, "Save &as…", bench.files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    add_action(menu, "&Import…", bench.choose_import, "Ctrl+I")
    menu.addMenu(examples_menu("E&xamples", menu, bench))
    templates = QMenu("New &template", menu)
    for kind, info in KINDS.items():
        add_action(templates, f"{info.label}…", partial(bench.save_template, kind))
    menu.addMenu(templates)
    menu.addSeparator()
    add_action(menu, "&Export this result…", partial(_export, bench), "Ctrl+E")
    add_action(menu, "Write a &report…", bench.exporter.export_project, "Ctrl+R")
    menu.addSeparator()
    add_action(menu, "&Quit", bench.window.close, "Ctrl+Q")


def _list_recent(menu: QMenu, bench: Workbench) -> None:
    menu.clear()
    for path in recent_projects():
        add_action(menu, no_mnemonic(str(path)), partial(bench.files.open, path))
    if menu.isEmpty():
        menu.addAction("No projects yet").setEnabled(False)


def _export(bench: Workbench) -> None:
    if isinstance(tab := bench.current, AnalysisTab) and tab.pane.is_current:
        tab.pane.export()
    else:
        tell(bench.window, "This tab has no current result to export.", problem=False)


def _edit(menu: QMenu, bench: Workbench) -> None:
    stack = bench.session.undo_stack
    undo = add_action(menu, "&Undo", stack.undo, Keys.Undo)
    redo = add_action(menu, "&Redo", stack.redo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])

    def name_the_steps() -> None:
        undo.setText(f"&Undo {stack.undoText()}".strip())
        redo.setText(f"&Redo {stack.redoText()}".strip())

    menu.aboutToShow.connect(name_the_steps)
    menu.addSeparator()
    # Its own copies would take the keys from every other table and box, so the grid lends its actions.
    grid = bench.data.view
    for action in grid.actions():
        lent = add_action(menu, f"{action.text()}\t{action.shortcut().toString()}", action.trigger)
        menu.aboutToShow.connect(lambda lent=lent: lent.setEnabled(grid.isVisible()))


def _view(menu: QMenu, bench: Workbench) -> None:
    for index in range(bench.tabs.count()):
        add_action(
            menu, bench.tabs.tabText(index), partial(bench.tabs.setCurrentIndex, index), f"Ctrl+{index + 1}"
        )
    menu.addSeparator()
    add_action(menu, "&Run", partial(_on_analysis, bench, lambda tab: tab.run()), "F5")
    add_action(
        menu,
        "&Cancel the run",
        partial(_on_analysis, bench, lambda tab: tab.pane.progress.cancel()),
        "Shift+F5",
    )
    menu.addSeparator()
    themes, group = QMenu("&Theme", menu), QActionGroup(menu)
    for theme, words in THEMES.items():
        action = group.addAction(add_action(themes, words, partial(choose_theme, theme)))
        action.setCheckable(True)
        action.setChecked(theme == chosen_theme())
    menu.addMenu(themes)


def _on_analysis(bench: Workbench, act: Callable[[AnalysisTab], None]) -> None:
    if isinstance(bench.current, AnalysisTab):
        act(bench.current)


def _help(menu: QMenu, bench: Workbench) -> None:
    add_action(menu, "&Help on this tab", lambda: bench.show_manual(bench.current.manual_page), "F1")
    for words, page in (
        ("&Manual", CONTENTS),
        ("&Tutorial", "tutorial.md"),
        ("&Reading a ratio plot", "reading-a-ratio-plot.md"),
    ):
        add_action(menu, words, partial(bench.show_manual, page))
    menu.addSeparator()
    add_action(menu, "Run the &self-test…", partial(run_self_test, bench.window, bench.self_test_runner))
    add_action(menu, "&Licences", partial(bench.show_manual, "licences.md"))
    add_action(menu, "&About Screenlens", partial(tell, bench.window, ABOUT, problem=False))
