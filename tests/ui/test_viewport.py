import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import rationalstudio as rs
from rationalstudio.model.selection import Selection
from rationalstudio.ui import stage
from rationalstudio.ui.self_test import pixels
from rationalstudio.ui.theme import HERMITE
from rationalstudio.ui.viewport import canvas
from tests.support import RISING
from tests.ui.driver import CTRL, LEFT, NONE, RIGHT, count, differing

PROJECT = rs.Project(
    rs.Table(range(4), range(4), np.arange(4) * 2.0 + np.arange(4)[:, None]), rs.Shape(**RISING, upper=10)
)
CORNER = QPoint(15, 200)


@pytest.fixture
def user(start):
    return start(PROJECT)


def test_orbit_pan_zoom_and_the_standard_views(user):
    viewport, first = user.viewport, user.point(0, 0)
    user.drag(viewport, CORNER, QPoint(50, 25))
    assert (user.document.view.azimuth, user.document.view.elevation) == pytest.approx((-55, 38))
    turned = user.point(1, 1)
    user.drag(viewport, CORNER, QPoint(40, -20), RIGHT)
    assert (user.point(1, 1) - turned - QPoint(40, -20)).manhattanLength() < 5
    user.wheel(viewport, CORNER, 3)
    assert user.document.view.zoom > 1.5
    user.press("Ctrl+7")
    assert user.point(0, 0).x() == user.point(3, 0).x() < user.point(0, 3).x()
    assert user.point(0, 0).y() == user.point(0, 3).y() > user.point(3, 0).y()
    user.press("Ctrl+8")
    assert user.point(0, 1).x() == user.point(3, 1).x()
    user.press("Ctrl+9")
    assert user.point(1, 0).x() == user.point(1, 3).x() < user.point(2, 0).x()
    user.press("Ctrl+0")
    assert (user.point(0, 0), user.document.modified) == (first, False)


def test_the_picture_is_smoothed_by_itself_once_the_view_is_at_rest(user, monkeypatch):
    view = user.viewport
    if not view._software:
        pytest.skip("a graphics card smooths every frame")
    user.click(view)
    user.press("Left")
    rough = pixels(view.grab().toImage())
    monkeypatch.setattr(canvas, "_REST", 1)
    view.redraw()
    user.qtbot.waitUntil(lambda: view._is_smooth(view.frame()))
    assert differing(pixels(view.grab().toImage()), rough) > 300


def test_each_option_of_the_view_menu_changes_the_picture(user):
    now = user.picture()
    for path in (
        ("Camera", "Orthographic"), ("Camera", "Taller"), ("Colour Map", "Inferno"), ("Show", "Data Points"),
        ("Show", "Grid Curves"), ("Show", "Bounds"), ("Side by Side",), ("Theme", "Dark"),
    ):  # fmt: skip
        user.menu("View", *path)
        before, now = now, user.picture()
        assert differing(now, before) > 300, path


def test_a_click_selects_everywhere_and_hovering_reads_out(user):
    user.click(user.viewport, user.point(1, 2))
    user.click(user.viewport, user.point(2, 2), CTRL)
    assert sorted((index.row(), index.column()) for index in user.sheet.selectedIndexes()) == [(2, 3), (3, 3)]
    user.click(user.viewport, (user.point(0, 0) + user.point(1, 1)) / 2)
    assert user.document.selection == Selection.of_cell(0, 0)
    assert user.document.cursor == pytest.approx((0.5, 0.5), abs=0.06)
    user.move(user.viewport, user.point(2, 1))
    assert user.window.readout.text() == "x = 1   y = 2   z = 4   slope along x = 2   along y = 1"
    user.move(user.sheet.viewport(), user.entry(3, 3))
    assert user.window.readout.text().startswith("x = 3   y = 3   z = 9")


def test_a_drag_is_live_follows_the_pointer_and_is_one_undo_step(user):
    start, before = user.point(1, 1), user.picture()
    user.drag(user.viewport, start, QPoint(0, -60), release=False)
    assert not user.settle().hermite_report.ok
    assert differing(user.picture(), before) > 3000
    assert abs(user.point(1, 1).y() - (start.y() - 60)) <= 3
    assert user.document.history.count() == 0
    QTest.mouseRelease(user.viewport, LEFT, NONE, start - QPoint(0, 60))
    assert (user.document.history.count(), np.argwhere(user.z != PROJECT.table.z).tolist()) == (1, [[1, 1]])
    user.press("Ctrl+Z")
    assert user.document.project == PROJECT


def test_escape_cancels_a_drag(user):
    user.drag(user.viewport, user.point(1, 1), QPoint(0, -60), release=False)
    user.press("Escape")
    QTest.mouseRelease(user.viewport, LEFT, NONE, CORNER)
    assert (user.settle().project, user.document.history.count()) == (PROJECT, 0)


def test_a_selection_is_dragged_together_and_can_stop_at_the_shape(user):
    user.menu("Shape", "Stop Drags")
    user.select((1, 1), (1, 2))
    user.drag(user.viewport, user.point(1, 1), QPoint(0, -150))
    assert user.z[1].tolist() == [1, 4, 6, 7]
    assert user.settle().report.ok


def test_one_broken_cell_among_many_still_shows(start):
    z = np.ones((700, 700))
    z[350, 350] = 50
    user = start(rs.Project(rs.Table(range(700), range(700), z), rs.Shape(lower=0), view=rs.View("hermite", 0.0, 90.0)))
    assert 0 < user.document.result.hermite_report.broken.sum() < 20
    assert count(user.picture()[:-30], HERMITE, 140) >= 4


def test_a_hole_is_left_open(user):
    user.press("Ctrl+7")
    at = (user.point(0, 0) + user.point(1, 1)) / 2
    user.menu("View", "Show", "Bounds")
    assert user.picture()[at.y(), at.x()].min() < 150
    user.activate()
    user.select((0, 0))
    user.press("Del")
    assert user.picture()[at.y(), at.x()].min() > 190


def test_without_opengl_the_map_stands_in_and_one_line_says_why(start, monkeypatch):
    monkeypatch.setattr(stage, "why_no_opengl", lambda: "this computer has no working OpenGL driver")
    user = start(PROJECT)
    plot = user.window.stage.map
    assert (user.viewport, plot.isVisible(), user.window.stage.no_opengl.isVisible()) == (None, True, True)
    before = user.picture(plot)
    user.enter(1, 1, "3.9")
    assert differing(user.picture(plot), before) > 3000
