"""Keeping the UI thread free: work that can wait is done a piece at a time, after the 3D view has had its turn."""

import importlib
from collections.abc import Callable
from functools import cache

import shiboken6
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from .threads import Background


class Queue(QObject):
    def __init__(self) -> None:
        super().__init__()
        self._jobs: dict[Callable[[], None], QObject] = {}
        self._held = False
        self._timer = QTimer(self, singleShot=True, interval=20)
        self._timer.timeout.connect(self._next)

    def add(self, owner: QObject, job: Callable[[], None]) -> None:
        """Do `job` once, however often it is added until then, unless its `owner` is gone."""
        self._jobs[job] = owner
        if not self._timer.isActive():
            self._timer.start()

    def load_first(self, module: str, after: int) -> Callable[[], None]:
        """Hold all jobs until `module` is imported in a thread.

        That starts when the function returned is first called, or `after` so many milliseconds.
        """
        self._held = True

        def release(_: object) -> None:
            self._held = False

        @cache
        def start() -> None:
            Background("import").submit(importlib.import_module, module).add_done_callback(release)

        QTimer.singleShot(after, self, lambda: start())
        return start

    def _next(self) -> None:
        if self._jobs:
            self._timer.start()
        if self._jobs and not self._held:
            job = next(iter(self._jobs))
            if shiboken6.isValid(self._jobs.pop(job)):
                job()


@cache
def queue() -> Queue:
    return Queue()


class Breather(QObject):
    """Lets the event loop turn before `window` is repainted, so that work and its repaint are not one long halt."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._due = window, False
        self._timer = QTimer(self, singleShot=True, interval=1)
        self._timer.timeout.connect(self._repaint)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest or self._due:
            return False
        self._timer.start()
        return True

    def _repaint(self) -> None:
        self._due = True
        QCoreApplication.sendEvent(self._window, QEvent(QEvent.Type.UpdateRequest))
        self._due = False


class LazyPanel(QWidget):
    """Redraws once for any number of changes, and only while it can be seen."""

    def __init__(self) -> None:
        super().__init__()
        self.stale = True

    def invalidate(self) -> None:
        self.stale = True
        if self.isVisible():
            queue().add(self, self.catch_up)

    def catch_up(self) -> None:
        if self.stale:
            self.stale = False
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.stale:
            queue().add(self, self.catch_up)
