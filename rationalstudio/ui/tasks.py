"""Long work off the UI thread, behind a progress dialog that can cancel it."""

import threading
from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from ..kernel.proof.judge import Progress
from .threads import Background, done_within

T = TypeVar("T")
#: Work that ends this soon shows no dialog.
_PATIENCE = 0.05


class Cancelled(Exception):
    """The user cancelled, or newer work made this pointless."""


def run_task(parent: QWidget, title: str, work: Callable[[Progress], T]) -> T:
    """Return what `work` returns, or raise what it raises. After Cancel, its next progress call raises `Cancelled`."""
    stop, done = threading.Event(), [0.0]

    def progress(fraction: float) -> None:
        done[0] = fraction
        if stop.is_set():
            raise Cancelled

    with closing(Background("task")) as pool:
        future = pool.submit(work, progress)
        if not done_within(future, _PATIENCE):
            dialog = QProgressDialog("", "Cancel", 0, 1000, parent, autoReset=False)
            dialog.setMinimumWidth(360)
            dialog.setLabel(QLabel(title, textFormat=Qt.TextFormat.PlainText))
            dialog.setWindowTitle("Rational Studio")
            dialog.setWindowModality(Qt.WindowModality.WindowModal)
            dialog.canceled.connect(stop.set)
            loop, timer = QEventLoop(), QTimer(dialog, interval=25)

            def poll() -> None:
                if future.done():
                    loop.quit()
                elif stop.is_set():
                    dialog.show()  # Keeps the window locked until the work has let go of it.
                else:
                    dialog.setValue(round(1000 * min(done[0], 0.999)))

            timer.timeout.connect(poll)
            timer.start()
            dialog.show()
            loop.exec()
            timer.stop()
            dialog.reset()  # Unlike hide, it also stops Qt's timer, which would show it again over the next dialog.
            dialog.deleteLater()
        return future.result()
