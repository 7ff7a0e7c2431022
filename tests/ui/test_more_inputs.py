"""Three inputs, several outputs, periodic axes and fits, in the window."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication

import rationalstudio as rs
from rationalstudio.model.cut import Cut
from rationalstudio.model.periodic import with_period
from rationalstudio.ui import worker
from rationalstudio.ui.parameters.scales import ScalesForm
from tests.ui.driver import differing

AXES = [0.0, 1, 2, 4], [10.0, 20, 40], [1.0, 2, 3, 5]
A, B, C = np.meshgrid(*AXES, indexing="ij")
THRUST = rs.NdTable(AXES, A * C + B, names=("mach", "height", "throttle", "thrust"))
FUEL = rs.NdTable(AXES, 1 + A + B * C, names=("mach", "height", "throttle", "fuel"))
DECK = replace(rs.Project.of_tables([THRUST, FUEL]), cut=Cut((0, 1), (0, 10, 2))).with_settings(detail=40)


@pytest.fixture
def user(start):
    return start(DECK)


def verdicts(user):
    outputs = user.window.outputs
    texts = lambda: [outputs.topLevelItem(k).text(1) for k in range(outputs.topLevelItemCount())]  # noqa: E731
    user.qtbot.waitUntil(lambda: not user.document.worker.busy and "Checking…" not in texts())
    return texts()


def test_a_plain_table_shows_none_of_these_controls(start):
    window = start().window
    assert (window.inputs.isVisible(), window.outputs.isVisible()) == (False, False)
    assert not any(window.commands[name].isVisible() for name in ("insert_page", "next_output", "dock_Outputs"))


def test_a_slider_moves_the_views_between_the_pages_without_a_new_proof(user, monkeypatch):
    monkeypatch.setattr(worker, "compute", None)
    before, whole, slider = user.picture(), user.document.whole_result, user.window.inputs.sliders[2]
    user.fill(slider.field, "4.2")
    assert user.settle().surface(3, 15) == pytest.approx(3 * 4.2 + 15)
    assert (user.z[0, 3], slider.page.text(), user.document.modified) == (4 * 5 + 10, "sheet at 5", False)
    assert user.document.whole_result is whole
    assert differing(before, user.picture()) > 500
    user.press("Alt+PgUp")
    assert (user.document.cut.at[2], slider.page.text()) == (3, "page 3 of 4")
    handle = QPoint(round(slider.slider.width() * 2 / 3), 8)
    user.drag(slider.slider, handle, QPoint(-slider.slider.width() // 2, 0))
    assert 1.2 < user.settle().at[2] < 1.8
    assert user.verdict.startswith("Proven in all 18 cells")


def test_six_inputs_take_two_lines_of_sliders_and_a_period_removes_the_trends_that_it_excludes(start):
    values = np.indices((2,) * 6).sum(0)
    tables = [rs.NdTable([[0, 1]] * 6, values, names=(*"abcdef", name)) for name in ("lift", "drag")]
    user = start(rs.Project.of_tables(tables).with_settings(detail=40))
    assert len({slider.y() for slider in user.window.inputs.sliders if slider.isVisible()}) == 2
    field = user.window.findChild(ScalesForm).periods[2]
    field.insert("2")
    assert field.finish_editing()
    assert [output.shape.monotone[1:3] for output in user.document.whole.outputs] == [("increasing", None)] * 2
    assert user.window.offer.isVisible()
    assert user.settle().whole.report.ok


def test_an_edit_changes_its_page_and_undo_goes_back_to_it(user):
    user.enter(1, 2, "25")
    assert np.argwhere(user.document.whole.table.values != THRUST.values).tolist() == [[2, 1, 1]]
    user.press("Alt+PgDown", "Ctrl+PgDown")
    assert (user.document.project.table.names[2], user.z[1, 2]) == ("fuel", 63)
    user.press("Ctrl+Z")
    assert (user.document.whole, user.z[1, 2]) == (DECK, 24)


def test_dragging_a_point_changes_its_page_alone(user):
    user.drag(user.viewport, user.point(2, 3), QPoint(0, -30))
    user.settle()
    assert np.argwhere(user.document.whole.table.values != THRUST.values).tolist() == [[3, 2, 1]]
    assert (user.z[2, 3] > 48, user.document.history.count()) == (True, 1)


def test_text_that_is_being_typed_stays_on_its_page(user):
    user.select((1, 2))
    user.type("25", then="")
    user.press("Alt+PgDown")
    assert user.document.whole.table.values[2, 1].tolist() == [22, 25, 26, 30]


def test_other_inputs_can_be_shown_and_their_axes_edited_for_all_outputs(user):
    user.choose(user.window.inputs.choices[1], "throttle")
    assert (user.settle().project.table.names, user.window.inputs.held) == (("mach", "throttle", "thrust"), [1])
    user.enter(3, -1, "6")
    assert [output.table.axes[2][-1] for output in user.document.whole.outputs] == [6, 6]
    user.press("Ctrl+T")
    assert user.settle().project.table.names[:2] == user.document.project.table.names[:2] == ("throttle", "mach")


def test_pages_are_added_and_deleted(user):
    with user.answering(lambda dialog: user.type("4")):
        user.menu("Table", "Insert Page")
    np.testing.assert_allclose(user.z, (4 * A + B)[..., 0].T)
    np.testing.assert_allclose(user.document.whole.others[0].table.values[..., 3], (1 + A + 4 * B)[..., 0])
    with user.answering(lambda dialog: user.press("Return")):
        user.menu("Table", "Delete Page")
    assert (user.document.whole.outputs, user.document.on_page) == (DECK.outputs, True)


def test_a_fault_on_another_page_counts_and_takes_the_sliders_to_it(user):
    assert verdicts(user) == ["Proven", "Proven"]
    user.press("Ctrl+PgDown", "Alt+PgDown", "Alt+PgDown")
    user.enter(0, 0, "25")
    user.press("Alt+PgUp", "Alt+PgUp", "Alt+PgUp")
    assert not user.settle().whole.report.ok
    user.press("F8")
    user.settle()
    assert (user.document.cut.shown, user.document.finding.rule) == ((0, 2), "monotone_y")
    assert sorted(user.z[user.document.selection.nodes(user.z.shape)]) == [25, 31]
    user.press("Ctrl+PgUp")
    assert verdicts(user) == ["Proven", "1 not proven"]


def test_an_output_can_be_deleted_and_brought_back(user):
    user.menu("Table", "Delete Output")
    assert (user.settle().whole.project.table, user.window.outputs.isVisible()) == (FUEL, False)
    user.press("Ctrl+Z")
    assert (user.document.whole.outputs, user.window.outputs.isVisible()) == (DECK.outputs, True)


def test_a_value_typed_at_one_end_of_a_periodic_axis_goes_to_both(start):
    user = start(with_period(rs.Project(rs.Table([0, 90, 180, 270], [1, 2], [[1, 2, 4, 3], [2, 5, 7, 4]])), 0, 360))
    surface = user.enter(1, 4, "3").surface
    assert (user.z[1].tolist(), surface(720, 2)) == ([3, 5, 7, 4, 3], 3)


def test_pasted_points_become_a_fit_that_is_undone_autosaved_and_saved(start, tmp_path):
    user, rng = start(), np.random.default_rng(0)
    x, y = rng.random((2, 60)).round(3)
    rows = zip(x, y, (x + 2 * y + rng.normal(0, 0.02, 60)).round(3), strict=True)
    QGuiApplication.clipboard().setText("flow\tspeed\thead\n" + "".join(f"{a}\t{b}\t{c}\n" for a, b, c in rows))
    with user.answering(lambda dialog: dialog.accept()):
        user.window.commands["paste_table"].trigger()
    result, document = user.settle(), user.document
    assert (result.report.ok, result.surface(0.5, 0.5)) == (True, pytest.approx(1.5, abs=0.02))
    assert (user.window.sheet.isVisible(), user.window.commands["delete_rows"].isEnabled()) == (False, False)
    first, points = document.whole, document.whole.fit.points
    document.edit_whole("Leave Out", lambda whole: whole.with_fit(points=points.replace(used=np.arange(60) > 0)))
    copy = user.window.autosave.copy.file
    user.qtbot.waitUntil(lambda: copy.exists() and rs.load_project(copy) == document.whole != first)
    assert "no table to edit" in document.edit("Set", lambda page: page.with_layer("z", 0 * page.table.rows))
    user.press("Ctrl+Z")
    with user.answering(tmp_path / "fit.rsurf"):
        user.press("Ctrl+S")
    assert rs.load_project(tmp_path / "fit.rsurf") == first
