import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

import rationalstudio as rs
from tests.support import example
from tests.ui.driver import LEFT, NONE, differing

PROJECT = rs.Project(rs.Table([1, 2, 4, 8], [1, 10, 100], [[1, 2, 6, 30], [2, 3, 9, 40], [5, 8, 20, 90]]))


@pytest.fixture
def user(start):
    user = start(PROJECT)
    for fold in user.window.parameters.folds:
        user.click(fold)
    return user


def test_every_rule_can_be_set_and_undone(user):
    form = user.window.parameters.shape
    assert user.verdict.startswith("No shape is set")
    user.click(form.switches["lower"])
    user.fill(form.bounds["upper"], "x^2 + y + 30")
    user.choose(form.choices["monotone_y"], "Follow the data")
    user.choose(form.choices["curvature_x"], "Convex")
    user.click(form.overshoot)
    assert user.document.project.shape == rs.Shape(0, "x^2 + y + 30", None, "local", "convex", None, True)
    assert user.verdict.startswith("Proven in all 6 cells.")
    assert form.note.isVisible()
    assert "not joint convexity" in form.note.text()
    user.activate()
    user.select((0, 0))
    user.press(*["Ctrl+Z"] * 5)
    assert (user.document.project, form.bounds["upper"].text()) == (PROJECT, "")
    user.menu("Shape", "Propose")
    assert user.document.project.shape.describe() == "at least 0, increasing along x, increasing along y"


def test_a_mistake_in_a_bound_is_pointed_at_in_place(user):
    form = user.window.parameters.shape
    user.fill(form.bounds["lower"], "1 + sin(x)")
    assert (form.bounds["lower"].selectedText(), form.error.isVisible()) == ("sin", True)
    assert user.document.project == PROJECT


def test_a_slider_drag_is_live_and_one_undo_step(user):
    slider, before = user.window.parameters.method.sliders["slack"].slider, user.picture()
    user.drag(slider, QPoint(6, slider.height() // 2), QPoint(50, 0), release=False)
    assert differing(user.picture(), before) > 500
    assert user.document.history.count() == 0
    QTest.mouseRelease(slider, LEFT, NONE, QPoint(56, slider.height() // 2))
    assert user.document.history.count() == 1
    assert (user.settle().surface.tension() == 2 + user.document.project.settings.slack).all()
    assert user.document.project.settings.slack > 3


def test_parameters_for_selected_edges_show_in_the_tension_tab_and_reset(user):
    form, tabs = user.window.parameters.method, user.window.sheet.tabs
    user.select((0, 1), (1, 2))
    user.choose(form.scope, "Selected edges")
    assert form.scope_note.text() == "4 edges selected."
    user.activate()
    user.fill(form.sliders["slack"].box, "6")
    user.settle()
    user.click(tabs, tabs.tabRect(5).center())
    np.testing.assert_array_equal(user.sheet.sheet.values()[:, :3], [[2, 8, 2], [2, 8, 2], [2, 2, 2]])
    user.click(form.reset)
    assert user.document.project == PROJECT


def test_a_scheme_brings_its_papers_names_and_says_what_it_does_not_cover(user):
    form = user.window.parameters.method
    user.click(user.window.parameters.shape.switches["lower"])
    user.choose(form.scheme, "Abbas et al. 2014")
    assert [caption.text() for caption in form.captions.values()] == ["u (α)", "v (γ)", "slack (r)"]
    assert (user.settle().surface.scheme, user.document.project.settings.u) == ("abbas2014", 0.5)
    assert "does not cover “at least 0”" in user.window.stage.verdict.detail.text()


def test_mesh_detail_and_the_slopes_choice(user):
    form = user.window.parameters.method
    user.fill(form.detail.box, "40")
    user.click(form.again)
    user.settle()
    assert max(user.document.scene.mesh("surface").z.shape) < 45
    chosen = user.document.project.settings.chosen
    assert "auto" not in chosen
    user.enter(1, 1, "500")
    assert user.document.project.settings.chosen == chosen
    user.choose(form.estimator, "Mean of secants")
    assert user.settle().surface(2, 1, dx=1) == 1.5


def test_scales_and_outside(user):
    form = user.window.parameters.scales
    user.click(form.logs["y"])
    user.click(form.logs["z"])
    user.choose(form.outside, "Hold the rim")
    assert user.settle().surface(99, 1000) == pytest.approx(90)
    assert [text for _, text in user.viewport.frame().ticks[1]] in (
        ["1", "10", "100"],
        ["1", "2", "5", "10", "20", "50", "100"],
    )
    user.activate()
    user.enter(0, 0, "0")
    assert "logarithmic scale needs values above 0" in user.sheet.balloon.text()


def test_c2_for_a_curve_and_its_message(start):
    user = start(example("abbas2014/table-01"))
    user.click(user.window.parameters.folds[0])
    user.click(user.window.parameters.method.c2)
    assert "broken" in user.verdict
    assert user.window.stage.verdict.detail.text().startswith("No C2 curve")


def test_a_number_box_keeps_small_numbers_and_refuses_what_is_out_of_range(user):
    slider = user.window.parameters.method.sliders["slack"]
    user.fill(slider.box, "0.0001")
    assert (user.document.project.settings.slack, slider.box.text(), slider.error.text()) == (0.0001, "0.0001", "")
    user.fill(slider.box, "-1")
    assert (user.document.project.settings.slack, slider.error.text()[:24]) == (0.0001, "slack must lie between 0")


def test_a_curves_log_box_has_its_name_and_the_refusal_clips_nothing(start):
    user = start(rs.Project(rs.Table([1, 2, 3], None, [0, 1, 4], names=("Time", "y", "Flow & ebb"))))
    form = user.window.parameters.scales
    user.window.resize(1200, 620)
    for fold in user.window.parameters.folds:
        user.click(fold)
    assert [box.text() for box in form.logs.values() if box.isVisible()] == ["Time", "Flow && ebb"]
    user.click(form.logs["z"])
    user.qtbot.wait(50)
    assert (form.error.isVisible(), form.logs["z"].isChecked()) == (True, False)
    labels = [text for text in user.window.parameters.findChildren(QLabel) if text.isVisible() and text.wordWrap()]
    assert [text.text() for text in labels if text.height() < text.heightForWidth(text.width())] == []
