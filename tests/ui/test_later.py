from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QWidget

from rationalstudio.ui.later import Breather


class Counting(QWidget):
    paints = 0

    def paintEvent(self, event):
        self.paints += 1


def test_a_repaint_waits_for_the_next_turn_of_the_event_loop(qtbot):
    qtbot.addWidget(window := Counting())
    Breather(window)
    window.show()
    qtbot.waitUntil(lambda: window.paints > 0, timeout=60_000)
    before = window.paints
    window.update()
    QCoreApplication.sendPostedEvents(window, QEvent.Type.UpdateRequest)
    assert window.paints == before
    qtbot.waitUntil(lambda: window.paints > before, timeout=60_000)
