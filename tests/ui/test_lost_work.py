"""Nothing that was typed or computed may be lost, or land in the wrong project."""

import gc
import threading

import pytest
from PySide6.QtCore import QMimeData, QPointF, QRect, Qt, QUrl
from PySide6.QtGui import QDropEvent, QFileOpenEvent
from PySide6.QtWidgets import QApplication

import rationalstudio as rs
from rationalstudio.files.examples import WELCOME
from rationalstudio.model.result import compute
from rationalstudio.ui import worker
from rationalstudio.ui.docks import DockWindow
from rationalstudio.ui.threads import Background
from tests.ui.driver import LEFT, NONE

CURVE = rs.Project(rs.Table([1, 2, 3], None, [4, 5, 7]))


def type_a_limit(user, text="120"):
    user.fill(user.window.parameters.shape.bounds["upper"], text, then="")


def test_a_limit_typed_without_enter_is_saved(user, tmp_path):
    type_a_limit(user)
    with user.answering(tmp_path / "p.rsurf"):
        user.press("Ctrl+S")
    assert rs.load_project(tmp_path / "p.rsurf").shape.upper == 120


@pytest.mark.parametrize("leave", [lambda window: window.close(), lambda window: window.files.open_example()])
def test_a_limit_typed_without_enter_counts_as_a_change(user, leave):
    type_a_limit(user)
    with user.answering("Cancel"):
        leave(user.window)
    assert (user.window.isVisible(), user.document.project.shape.upper) == (True, 120)


def test_a_limit_that_is_refused_stops_the_save(user, tmp_path):
    rs.save_project(CURVE, path := tmp_path / "p.rsurf")
    user.window.files.open(path)
    user.enter(0, 0, "3")
    type_a_limit(user, "x +")
    user.press("Ctrl+S")
    assert (rs.load_project(path), user.document.modified) == (CURVE, True)


def test_the_autosave_has_what_is_being_typed_and_does_not_disturb_it(user):
    type_a_limit(user, "12")
    user.qtbot.waitUntil((copy := user.window.autosave.copy.file).exists)
    assert (rs.load_project(copy).shape.upper, user.document.project.shape.upper) == (12, 100)
    user.type("5")
    assert user.document.project.shape.upper == 125


@pytest.mark.parametrize("way", ["sent", "dropped"])
def test_a_file_that_arrives_under_a_dialog_waits_for_its_answer(user, tmp_path, way):
    rs.save_project(CURVE, path := tmp_path / "other.rsurf")

    def rename(dialog):
        if way == "sent":
            user.window.arrivals.eventFilter(QApplication.instance(), QFileOpenEvent(str(path)))
        else:
            (data := QMimeData()).setUrls([QUrl.fromLocalFile(path)])
            user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))
        user.qtbot.wait(200)
        assert user.document.path is None
        user.type("Amount")

    with user.answering(rename, "Discard"):
        user.press("Ctrl+L")
    user.qtbot.waitUntil(lambda: user.document.path == path)
    assert user.document.project == CURVE


@pytest.mark.parametrize("lock", ["", "4321\nrationalstudio\nanother-name\nabc\nabc\n", "1\ninit\n"])
def test_work_is_recovered_whatever_the_lock_file_was_left_holding(user, tmp_path, lock):
    (folder := tmp_path / "data" / "recovery").mkdir(parents=True)
    rs.save_project(CURVE, folder / "left.rsurf")
    (folder / "left.lock").write_text(lock)
    with user.answering("Recover"):
        assert user.window.files.recover()
    assert (user.document.project, user.document.modified) == (CURVE, True)
    with user.answering("Discard"):
        user.window.files.open_example()
    assert (user.document.project, user.window.isWindowModified()) == (rs.load_project(WELCOME), False)


def test_a_long_build_shows_progress_and_can_be_stopped_and_resumed(user, monkeypatch):
    ended, verdict = threading.Event(), user.window.stage.verdict

    def endless(project, progress, previous):
        try:
            while not ended.wait(0.01):
                progress(0.4)
        finally:
            ended.set()

    monkeypatch.setattr(worker, "compute", endless)
    user.sheet.sheet.setData(user.sheet.sheet.index(1, 6), "44")
    user.qtbot.waitUntil(lambda: verdict.bar.isVisible() and verdict.bar.value() == 40)
    user.click(verdict.stop)
    assert (ended.wait(10), user.document.result, user.verdict.startswith("Stopped")) == (True, None, True)
    monkeypatch.setattr(worker, "compute", compute)
    user.click(verdict.resume)
    assert user.settle().surface(60, 1) == 44


def test_garbage_is_collected_as_usual_except_while_another_thread_works(qtbot):
    qtbot.waitUntil(gc.isenabled)
    thread = Background("test")
    assert thread.submit(gc.isenabled).result() is False
    thread.close()
    qtbot.waitUntil(gc.isenabled)


@pytest.mark.parametrize("size", [(1440, 900), (1366, 768), (1920, 1080)])
def test_the_first_window_leaves_room_for_its_frame(start, monkeypatch, size):
    class Screen:
        availableSize = QRect(0, 0, *size).size

    monkeypatch.setattr(DockWindow, "screen", lambda self: Screen)
    window = start().window
    assert (window.width() <= size[0] - 8, window.height() <= size[1] - 40) == (True, True)
    assert window.height() >= min(size[1] - 60, 900)
