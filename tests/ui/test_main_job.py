"""Editing, seeing, saving and opening: the job that the program is for."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

import rationalstudio as rs
from rationalstudio.model.result import Mark
from rationalstudio.ui import worker
from rationalstudio.ui.theme import COLOURS, HERMITE, NOT_PROVEN
from tests.support import example
from tests.ui.driver import LEFT, NONE, count, differing

QUIET = COLOURS[Mark.HERMITE_BREAKS]
GENTLE = rs.Project(rs.Table(range(5), range(4), np.arange(5) + np.arange(4)[:, None] + 1.0), rs.Shape(lower=0))


def test_the_first_start_shows_hermite_failing(user):
    assert user.verdict == "Proven in all 25 cells. Plain Hermite would break 11."
    picture = user.picture()
    left, right = np.array_split(picture[:-30, :-72], 2, axis=1)
    assert count(left, HERMITE) > 1000 > 20 > count(right, HERMITE)
    assert not user.window.parameters.method.isVisible()


def test_type_see_undo_save_and_reopen(start, tmp_path):
    user = start(GENTLE)
    before, sheet_before = user.picture(), user.picture(user.sheet)
    assert count(sheet_before, QUIET, 20) < 30

    result = user.enter(1, 2, "90")
    assert result.surface(2, 1) == 90
    assert user.verdict == f"Proven in all 12 cells. Plain Hermite would break {result.hermite_report.broken.sum()}."
    assert differing(user.picture(), before) > 10_000
    sheet = user.picture(user.sheet)
    assert count(sheet, QUIET, 20) > count(sheet_before, QUIET, 20) + 60
    assert (count(sheet, HERMITE), count(sheet, NOT_PROVEN)) == (0, 0)

    user.press("Ctrl+Z")
    user.click(user.viewport)
    assert differing(user.picture(), before) == 0
    assert not user.window.isWindowModified()

    user.press("Ctrl+Shift+Z", "Left", "PgUp")
    edited, project = user.picture(), user.document.project
    with user.answering(tmp_path / "my table"):
        user.press("Ctrl+S")
    assert (user.window.windowTitle(), user.window.isWindowModified()) == ("my table.rsurf[*] – Rational Studio", False)

    again = start()
    again.menu("File", "Open Recent", "my table.rsurf")
    assert again.document.project == project
    fine = np.linspace(0, 3, 40)
    assert (again.settle().surface.grid(fine, fine) == result.surface.grid(fine, fine)).all()
    assert differing(again.picture(), edited) == 0


def test_contradictory_data_is_marked_and_explained_and_the_rest_is_drawn(start):
    user = start(GENTLE)
    user.enter(0, 0, "-3")
    assert user.verdict.startswith("Proven in 11 of 12 cells, broken in 1.")
    assert user.window.stage.verdict.detail.text() == "The value -3 at x = 0, y = 0 is below the lower bound 0."
    assert count(user.picture(), NOT_PROVEN) > 200
    assert count(user.picture(user.sheet), NOT_PROVEN) > 50
    assert (np.ptp(user.picture(), axis=2) > 60).mean() > 0.05


def test_the_newest_edit_wins_and_the_work_is_off_the_ui_thread(user, monkeypatch):
    gate, threads, shown, compute = threading.Event(), set(), [], worker.compute

    def slow(project, *arguments):
        threads.add(threading.current_thread())
        gate.wait(20)
        return compute(project, *arguments)

    monkeypatch.setattr(worker, "compute", slow)
    user.document.result_changed.connect(lambda: shown.append(user.document.result.project.table.z[0, 5]))
    for value in ("40", "41", "42"):
        user.select((0, 5))
        user.type(value)
    user.qtbot.waitUntil(user.window.stage.verdict.bar.isVisible)
    assert "Proven" not in user.window.stage.verdict.line.text()
    gate.set()
    user.settle()
    assert shown == [42]
    assert threading.main_thread() not in threads


@pytest.mark.parametrize(
    ("answer", "closed", "saved"), [("Cancel", False, False), ("Discard", True, False), ("Save", True, True)]
)
def test_closing_asks_about_unsaved_changes(user, tmp_path, answer, closed, saved):
    user.enter(0, 5, "40")
    with user.answering(answer, *[tmp_path / "a.rsurf"] * saved):
        user.press("Ctrl+Q")
    assert (user.window.isHidden(), (tmp_path / "a.rsurf").exists()) == (closed, saved)


def test_opening_a_csv_proposes_its_shape(user, tmp_path):
    (tmp_path / "t.csv").write_text("y\\x,1,2,4\n10,5,3,0\n20,6,4,0.5\n")
    with user.answering(tmp_path / "t.csv"):
        user.press("Ctrl+O")
    assert user.document.project.shape == rs.Shape(lower=0, monotone_x="decreasing", monotone_y="increasing")
    assert user.verdict.startswith("Proven in all 2 cells.")


def test_a_dropped_file_opens(user, tmp_path):
    (tmp_path / "t.csv").write_text("x,y\n1,5\n2,3\n4,0\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "t.csv")])
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(
            user.window.windowHandle(), kind(QPointF(400, 300), Qt.DropAction.CopyAction, data, LEFT, NONE)
        )
    user.qtbot.waitUntil(lambda: user.z.tolist() == [5, 3, 0])


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("p.rsurf", '{"format": "rationalstudio", "version": 9}', "newer"),
        ("p.rsurf", '{"for', "line 1"),
        ("t.csv", "", "empty"),
    ],
)
def test_a_file_that_cannot_be_opened_leaves_the_project_untouched(user, tmp_path, name, content, words):
    (tmp_path / name).write_text(content)
    project = user.document.project
    with user.answering(tmp_path / name, "OK"):
        user.press("Ctrl+O")
    assert words in user.said
    assert user.document.project is project


def test_a_failed_save_says_why_and_keeps_the_work(user, tmp_path):
    user.document.mark_saved(tmp_path / "gone" / "p.rsurf")
    user.enter(0, 5, "40")
    with user.answering("OK"):
        user.press("Ctrl+S")
    assert "the folder does not exist" in user.said
    assert (user.z[0, 5], user.window.isWindowModified()) == (40, True)


def test_a_new_table_from_a_formula(user):
    def fill(dialog):
        user.fill(dialog.formula, "x^2 + sqr(y)")
        assert (dialog.formula.selectedText(), dialog.error.isVisible()) == ("sqr", True)
        user.fill(dialog.formula, "x^2 + sqrt(y)")

    with user.answering(fill):
        user.press("Ctrl+N")
    assert (user.z[4, 3], user.document.project.reference) == (11, "x^2 + sqrt(y)")


def test_an_example_shows_where_its_paper_fails_and_a_curve_gets_a_flat_plot(user):
    user.menu("Examples", "Abbas et al. 2012", "Table 3")
    assert user.verdict.startswith("Proven in 24 of 25 cells, broken in 1.")
    left, right = np.array_split(user.picture(), 2, axis=1)
    assert count(right, NOT_PROVEN) > 20 > count(left, NOT_PROVEN)  # Most of that cell is behind a hill.
    assert "Abbas" in user.window.parameters.source.text()
    user.menu("Examples", "Abbas et al. 2014", "Table 1")
    assert user.verdict == "Proven in all 10 intervals. Plain Hermite would break 4."
    curve = user.window.stage.curve
    assert (curve.isVisible(), user.viewport.isVisible()) == (True, False)
    assert count(user.picture(curve), HERMITE) > 100


def test_comparing_schemes_and_taking_one(start):
    user = start(example("karim2019/table-03").with_settings(scheme="guaranteed"))

    def compare(dialog):
        table = dialog.table
        assert [table.item(k, 0).text() for k in range(3)] == ["Guaranteed", "Plain Hermite", "Karim et al. 2019"]
        assert (table.item(1, 1).text(), table.item(2, 8).text()[:6]) == ("2 of 25", "0.9951")
        with_errors = user.picture(dialog.gallery)
        user.fill(dialog.reference, "")
        assert table.isColumnHidden(8)
        assert differing(user.picture(dialog.gallery)[:360], with_errors[:360]) > 20_000
        user.click(table.viewport(), table.visualItemRect(table.item(2, 0)).center())
        user.click(dialog.use)

    with user.answering(compare):
        user.press("Ctrl+K")
    assert user.settle().surface.scheme == "karim2019"


def test_mending_is_previewed_and_is_one_undo_step(start):
    user = start(
        rs.Project(rs.Table(range(4), [0, 1], [[0, 3, 2, 4], [1, 5, 6, 9]]), rs.Shape(monotone_x="increasing"))
    )

    def look(key):
        def answer(dialog):
            assert user.settle().report.ok
            assert [dialog.list.item(0, k).text() for k in range(5)] == ["1", "0", "3", "2.5", "-0.5"]
            user.press(key)

        return answer

    with user.answering(look("Escape")):
        user.press("Ctrl+M")
    assert (user.z[0].tolist(), user.settle().report.ok) == ([0, 3, 2, 4], False)
    with user.answering(look("Return")):
        user.click(user.window.parameters.buttons["mend"])
    assert (user.z[0].tolist(), user.document.history.count()) == ([0, 2.5, 2.5, 4], 1)


@pytest.mark.parametrize(("answer", "replaced"), [("No", False), ("Yes", True)])
def test_a_name_without_its_ending_asks_before_replacing_a_file(user, tmp_path, answer, replaced):
    (path := tmp_path / "a.rsurf").write_text("old")
    with user.answering(tmp_path / "a", answer):
        user.press("Ctrl+Shift+S")
    assert (path.read_text() != "old") == replaced
