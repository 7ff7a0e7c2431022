"""A fit's points and guesswork, the extremes, and sections, in every view."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint

import rationalstudio as rs
from rationalstudio.model.cut import Cut
from rationalstudio.ui.symbols import CHOSEN, EXTREMES
from tests.ui.driver import CTRL, differing
from tests.ui.test_picture_export import words, written
from tests.ui.test_ranges import legend

X, Y = np.array([(x, y) for x in range(7) for y in range(9) if y <= x + 2], float).T
#: Like a pump's curves, which end where they reach 0.
FIT = rs.Project.of_points(rs.Points(np.c_[X, Y], X + 2 - Y + 0.02 * np.sin(9 * X + 5 * Y)), shape=rs.Shape(lower=0))


def marked(plot, symbol):
    return [place for each, *at in plot.points.shapes if each == symbol for place in np.transpose(at).tolist()]


def test_a_point_clicked_in_any_view_is_selected_in_all(start):
    user = start(FIT)
    stage, along_y = user.window.stage, user.window.slices.plots[1]
    assert stage.tabs.tabRect(3).right() < stage.tabs.width(), "the Residuals tab is in sight"
    first, second, third = (int(np.flatnonzero((x == X) & (y == Y))[0]) for x, y in ((6, 0), (4, 2), (4, 5)))
    frame = user.viewport.frame()
    x, y, _ = frame.cameras[0].project(frame.scene.points[frame.measured.rows == first])[0]
    user.click(user.viewport, QPoint(round(x), round(y)))
    user.press("Ctrl+2")
    user.settle()
    assert marked(stage.map, CHOSEN) == [[6, 0]]
    user.click(stage.map.widget.viewport(), user.spot(stage.map, 4, 2), CTRL)
    user.settle()
    assert marked(along_y, CHOSEN) == [[2, pytest.approx(4, abs=0.03)]]
    user.click(along_y.widget.viewport(), user.spot(along_y, 5, 1), CTRL)
    assert user.document.selection.points == {first, second, third}


def test_guesswork_and_the_fit_without_the_shape_are_marked_and_flatten_no_slice(start):
    user = start(FIT)
    for view in ("3d", "map"):
        user.window.stage.bring(view)
        assert {"Guesswork: far from any point", "The fit without the shape would break the shape"} < set(legend(user))
        veiled = user.picture(user.window.stage.map if view == "map" else None)
        user.document.set_view(guesswork=False)
        assert differing(user.picture(user.window.stage.map if view == "map" else None), veiled) > 1000
        user.document.set_view(guesswork=True)
    user.document.move_cursor((0, 1))
    user.settle()
    assert user.document.result.hermite(0, 8) < -5 < -3.2 < user.window.slices.plots[1].box.viewRange()[1][0] < -1
    assert "Guesswork" in [key.text for key in user.window.slices.legend.keys]


def test_a_section_names_its_place_and_marks_its_own_extremes_on_request(start, tmp_path):
    a, b, c = np.ix_(*(axes := [np.arange(5.0)] * 3))
    values = np.where(c > 0, c - (a - 1.5) ** 2 - (b - 2.25) ** 2, np.nan)
    user = start(replace(rs.Project(rs.NdTable(axes, values, names=[*"abcz"])), cut=Cut((0, 1), (0, 0, 2.5))))
    assert legend(user) == ["At c = 2.5"]
    user.menu("View", "Show", "Maximum")
    user.press("Ctrl+2")
    assert legend(user)[1:] == [
        "Maximum of this section = 2.5 at a = 1.5 and b = 2.25",
        "Minimum of this section = -8.8125 at a = 4 and b = 0",
    ]
    assert marked(user.window.stage.map, EXTREMES["Maximum"]) == [pytest.approx([1.5, 2.25], abs=1e-5)]
    assert "At b = 2, c = 2.5" in words(written(user, tmp_path / "a.svg", "slice-x"))
    user.document.set_cut(at=(0, 0, 0.5))
    assert legend(user) == ["At c = 0.5, where the table has no values"]
