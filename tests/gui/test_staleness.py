"""Nothing that the window shows or saves may differ unseen from what its boxes say."""

from core.progress import no_progress
from core.project.analyses import ANALYSES

from core.self_test.round_trips import example_project


def test_a_bad_box_holds_back_no_other_and_stops_the_report(app):
    app.tab("protocols")
    app.type(prevalence="0.5 percent", test_cost="777")
    assert app.project.settings.protocols.test_cost == 777
    app.menu("Report of the whole project")
    assert "In Protocols, “Prevalence” needs mending" in app.message()


def test_a_ticked_group_that_is_renamed_stays_in_view(app):
    app.bench.load_example("sydney")
    app.tab("protocols")
    app.choose(from_counts="Our counts")
    for name in ("polyps", "cancer"):
        app.editor("diseased").boxes[name].click()
    app.bench.session.edit_grid(
        "counts", app.project.grids["counts"].with_cells({(2, 0): "adenoma"}), "typing"
    )
    app.type(test_cost="2")
    assert "polyps" in app.settled().pane.message.text()
    app.editor("diseased").boxes["polyps"].click()
    assert app.headline()


def test_an_error_comes_back_when_an_edit_is_taken_back(app):
    tab = app.tab("missed")
    app.type(lost="5")
    app.type(lost="0")
    assert "needs a table" in app.settled().pane.message.text()
    assert tab.is_settled


def test_a_changed_table_outdates_the_fit_and_a_new_fit_outdates_the_model_that_was_sent(app):
    app.bench.session.begin(example_project())
    app.tab("fit")
    app.click("Fit")
    app.headline()
    app.pick(app.bench.current.send_button.menu(), "Lifetime outcomes for women")
    assert SUPERSEDED not in app.settled().pane.report.warnings
    app.bench.session.edit_grid("rounds", app.project.grids["rounds"].with_cells({(1, 3): "160"}), "typing")
    assert ANALYSES["fit"].report(app.project, no_progress).headline.startswith("Out of date")
    assert not app.tab("fit").pane.is_current
    app.click("Fit")
    app.headline()
    assert SUPERSEDED in app.tab("outcomes").pane.report.warnings
