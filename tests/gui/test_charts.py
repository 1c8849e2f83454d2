"""What is drawn, and where."""

import math
import xml.etree.ElementTree as ElementTree

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication

from core.presentation.charts import PALETTE, Axis, Band, Bars, Boxes, Chart, Guide, Line, Points
from gui.charts.images import figure_image, figure_svg, painted_image
from gui.charts.painting import natural_height
from gui.charts.style import Style
from gui.shell.theme import choose_theme

FOREST = Chart(
    "Forest",
    Axis("Missed", log=True),
    Axis("", categories=("first", "second", "third")),
    (Points("Estimate", [10, 100, 1000], [0, 1, 2], colour=1),),
)


def svg_places(figure):
    places = {}
    for group in ElementTree.fromstring(figure_svg(figure)).iterfind(".//{*}g"):
        for text in group.findall("{*}text"):
            across, down = map(float, group.get("transform")[7:-1].split(",")[4:])
            places[text.text] = QPointF(across + float(text.get("x")), down + float(text.get("y")))
    return places


def test_markers_stand_level_with_their_own_labels_and_ticks(qapp):
    places = svg_places(FOREST)
    image, hover = painted_image(FOREST, Style(), QSize(720, natural_height(FOREST)))
    assert places["first"].y() < places["third"].y()
    for name, value in (("first", 10), ("second", 100), ("third", 1000)):
        marker = hover.to_pixels.map(QPointF(math.log10(value), FOREST.y.categories.index(name)))
        assert image.pixelColor(marker.toPoint()) == QColor(PALETTE[1])
        assert marker.y() == pytest.approx(places[name].y(), abs=8)
        assert marker.x() == pytest.approx(places[f"{value:,}"].x(), abs=20)
        assert name in hover.text_at(marker)


def test_a_chart_copies_and_saves_light_from_a_dark_window(app, tmp_path):
    choose_theme("dark")
    app.tab("protocols")
    chart = app.charts("Choice")[0]
    assert chart.grab().toImage().pixelColor(5, 5).lightness() < 60
    chart.copy()
    for name in ("chart.png", "chart.svg"):
        app.will_save(tmp_path / name)
        chart.save()
    choose_theme("light")
    for image in (QApplication.clipboard().image(), QImage(str(tmp_path / "chart.png"))):
        assert image.pixelColor(5, 5) == QColor("white")
    assert chart.figure.title in "".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


awkward = st.sampled_from([0.0, 1.0, -1.0, 1e-12, 1e15, 0.5, math.inf, math.nan])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(st.lists(st.tuples(awkward, awkward), max_size=3), st.booleans())
def test_any_numbers_can_be_drawn(qapp, pairs, log):
    x, y = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    at = list(range(len(pairs)))
    series = (
        Line("line", x, y),
        Points("points", x, y, y_limits=pairs),
        Band("band", at, x, y),
        Bars("bars", at, y, limits=pairs),
        Boxes("boxes", at, [[value] * 5 for value in y]),
        *(Guide("guide", "y", *pair) for pair in pairs),
    )
    for each in series:
        assert not figure_image(Chart("Chart", Axis("x", log=log), Axis("y", log=log), (each,))).isNull()
