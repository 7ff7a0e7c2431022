"""The colour bar, the ranges and the contours; the change from another table; and the stage's habits."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

import rationalstudio as rs
from rationalstudio.ui.theme import VEIL, colour, theme
from tests.model.test_ranges import PLUNGE, X, Y
from tests.ui.driver import LEFT, NONE, count, differing

YELLOW = QColor("#fde725")
PLANE = rs.Project(rs.Table(range(6), [0, 1], [np.arange(6) * 2.0] * 2))


def legend(user):
    user.settle()
    return [key.text for key in user.window.stage.legend.keys]


def test_a_plunge_does_not_flatten_the_colours_until_all_values_are_asked_for(start):
    user = start(rs.Project(rs.Table(X, Y[:, 0], PLUNGE), view=rs.View(azimuth=140)))
    plot = user.window.stage.map
    assert count(user.picture(), VEIL, 6) > 2000
    user.press("Ctrl+2")
    useful = count(user.picture(plot), YELLOW, 40)

    def everything(dialog):
        user.click(dialog.whole)
        dialog.accept()

    with user.answering(everything):
        user.menu("View", "Ranges")
    assert count(user.picture(plot), YELLOW, 40) > 4 * useful > 0
    user.press("Ctrl+1")
    assert count(user.picture(), VEIL, 6) < 200


def test_ranges_and_levels_are_typed_shown_at_once_saved_and_put_back_by_cancel(start, tmp_path):
    user = start(PLANE)
    user.press("Ctrl+2")

    def fill(dialog):
        user.fill(dialog.ends["colour_range"][0], "12")
        assert "12 is not below 10" in dialog.error.text()
        user.fill(dialog.ends["colour_range"][0], "2", then="")
        assert user.document.view.colour_range == (2, 10)
        user.fill(dialog.ends["z_range"][1], "7", then="")
        user.fill(dialog.levels, "1:7:3")

    def regret(dialog):
        user.click(dialog.clear)
        assert user.document.view == rs.View()
        dialog.reject()

    with user.answering(fill, regret):
        user.menu("View", "Ranges")
        user.activate()
        user.menu("View", "Ranges")
    user.settle()
    lines = [line for line, _ in user.window.stage.map.contours.shapes]
    assert [(line.text, line.labels[0][0]) for line in lines] == [(f"{z}", pytest.approx(z / 2)) for z in (1, 4, 7)]
    assert user.window.slices.plots[0].box.viewRange()[1] == [0, 7]
    rs.save_project(user.document.whole, tmp_path / "a.rsurf")
    assert rs.load_project(tmp_path / "a.rsurf").view == rs.View(colour_range=(2, 10), z_range=(0, 7), levels=(1, 4, 7))


def test_the_colour_bar_is_dragged_in_both_views_and_a_double_click_asks(start):
    user = start(PLANE)
    area, before = user.viewport.frame().bar.area, user.picture()
    at = QPoint(round(area.left() + 9), round(area.bottom() - 0.8 * area.height()))
    user.drag(user.viewport, at, QPoint(0, -round(0.2 * area.height())))
    view = user.document.view
    assert (view.colour_range, view.z_range, view.azimuth) == (pytest.approx((0, 8), abs=0.1), None, rs.View.azimuth)
    assert differing(user.picture(), before) > 10_000
    user.press("Ctrl+2")
    user.settle()
    plot = user.window.stage.map
    area = plot.bar.mapRectToScene(plot.bar.placed().area)
    at = plot.widget.mapFromScene(area.center())
    user.drag(plot.widget.viewport(), at, QPoint(0, round(area.height() / 4)))
    assert user.document.view.colour_range == pytest.approx((2, 10), abs=0.15)
    with user.answering(lambda dialog: dialog.reject()):
        QTest.mouseDClick(plot.widget.viewport(), LEFT, NONE, at)


def test_the_change_from_another_table_is_mapped_and_can_be_dropped(start, tmp_path):
    user, stage = (user := start(PLANE)), user.window.stage
    (path := tmp_path / "old.csv").write_text("y\\x,0,2.5\n0,0,2.5\n1,0,2.5\n")
    with user.answering(path):
        user.menu("Table", "Compare With")
    user.settle()
    assert (stage.front, stage.layer.currentText()) == ("map", "Change from old.csv")
    change = stage.map.image.image[0]
    np.testing.assert_allclose(change[:140], (np.arange(140) + 0.5) / 56, atol=1e-9)
    assert np.isnan(change[140:]).all()
    assert "old.csv" in [key.text for key in user.window.slices.legend.keys]
    rs.save_project(PLANE, tmp_path / "same.rsurf")
    with user.answering(tmp_path / "same.rsurf"):
        user.menu("Table", "Compare With")
    assert "Nothing here differs from same.rsurf" in legend(user)
    path.write_text("x,z\n0,1\n1,2\n2,4\n")
    with user.answering(path, "OK"):
        user.menu("Table", "Compare With")
    assert "It has 1 input" in user.said
    user.menu("Table", "Stop Comparing")
    assert (user.settle().baseline, stage.layer.value) == (None, "value")


def test_the_maps_legend_names_the_marks_that_it_has(user):
    user.press("Ctrl+2")
    assert legend(user) == ["Plain Hermite would break the shape"]
    user.enter(0, 0, "-3")
    assert {"Not proven", "The data contradicts the shape"} < set(legend(user))


def test_a_curve_is_plotted_once_and_the_look_up_shows_there(user):
    panel, height = user.window.slices, user.window.slices.height()
    user.document.open(rs.Project(rs.Table(range(4), None, [0, 2, 4, 6])))
    user.settle()
    user.fill(panel.wanted, "3")
    user.settle()
    assert [plot.isVisible() for plot in (user.window.stage.curve, *panel.plots)] == [True, False, False]
    assert user.window.stage.curve.found == (3, pytest.approx([1.5, 1.5]))
    user.document.open(PLANE)
    user.settle()
    user.qtbot.waitUntil(lambda: panel.height() > 0.8 * height)


def test_ticks_follow_the_locale_and_dates_are_read_and_written_as_dates(german, start):
    table = rs.Table(
        [0, 60, 120], [0, 1], [[0, 0.5, 1]] * 2, names=("day", "y", "z"), units=("days since 2024-01-01", "", "")
    )
    user = start(rs.Project(table))
    user.picture(plot := user.window.slices.plots[0])
    ticks = [[text for _, text in axis] for axis in user.viewport.frame().ticks]
    assert ("2024-03" in ticks[0], "0,4" in ticks[2]) == (True, True)
    assert {"0,4", "0,5"} & set(plot.axes["left"]._texts.values())
    assert "2024-03" in plot.axes["bottom"]._texts.values()
    user.fill(user.window.slices.fields[0], "2024-02-01")
    assert user.document.cursor[0] == 31


def test_the_view_shows_the_focus_and_fits_a_narrow_dark_window(user):
    stage = user.window.stage
    assert count(user.picture(stage.stack), colour("Highlight"), 6) < 100
    while not stage.viewport.hasFocus():
        user.press("F6")
    assert count(user.picture(stage.stack), colour("Highlight"), 6) > 3 * stage.width()
    theme().set_mode("dark")
    user.window.resize(760, 700)
    user.press("Ctrl+2")
    user.settle()
    assert user.window.width() == 760
    arrow = user.window.toolbar.findChild(QToolButton, "qt_toolbar_ext_button")
    assert user.picture(arrow).min(2).max() > 150
