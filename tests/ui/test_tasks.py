"""Long work behind its progress dialog."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from rationalstudio.ui.tasks import run_task


def test_the_dialog_of_finished_work_cannot_come_back(qtbot):
    qtbot.addWidget(parent := QWidget())
    run_task(parent, "Working…", lambda progress: time.sleep(0.2))
    dialog = parent.findChild(QProgressDialog)
    assert not dialog.isVisible()
    assert not any(timer.isActive() for timer in dialog.findChildren(QTimer))
