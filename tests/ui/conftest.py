import threading
from functools import partial

import pytest
from PySide6.QtCore import QEvent, QLocale, QSettings
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication

from rationalstudio.ui import autosave
from rationalstudio.ui.main_window import MainWindow
from rationalstudio.ui.theme import theme
from rationalstudio.ui.viewport import canvas
from tests.ui.driver import User

#: Milliseconds. It is only ever used up by a test that fails, so a slow machine may have plenty.
PATIENCE = 60_000


@pytest.fixture
def qtbot(qtbot):
    for name in ("waitUntil", "waitExposed", "waitSignal"):
        setattr(qtbot, name, partial(getattr(qtbot, name), timeout=PATIENCE))
    return qtbot


@pytest.fixture
def start(qtbot, tmp_path, monkeypatch):
    """Opens windows with settings of their own, and afterwards fails the test on a thread or window left behind."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr(autosave, "data_folder", lambda: tmp_path / "data")
    monkeypatch.setattr(canvas, "_REST", 10 * PATIENCE)  # Smoothing is slow in software: `User.picture` asks for it.
    QCursor.setPos(1599, 999)  # The real pointer would send moves of its own.
    users, threads = [], set(threading.enumerate())

    def opened(project=None):
        users.append(User(qtbot, MainWindow(project)))
        return users[-1]

    yield opened
    for user in users:
        user.window.shut_down()
        user.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if theme().mode != "system":
        theme().set_mode("system")
    assert set(threading.enumerate()) <= threads
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


@pytest.fixture
def user(start):
    """At the window of a first start."""
    return start()


@pytest.fixture
def german(qapp):
    """The locale has a decimal comma."""
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)
