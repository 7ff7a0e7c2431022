"""The line above the view that says it all, and the read-out of the point under the pointer."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QProgressBar, QSizePolicy, QWidget

from ..model.numbers import digits_along, format_number
from .document import Document, Point
from .later import queue
from .theme import NOT_PROVEN, PROVEN, colour, faded, icon, theme
from .widgets import column, decimal_mark, label, row


class VerdictBar(QWidget):
    """Never shows an old verdict as the current one: once the work takes long enough to notice, it says so."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.tint = document, PROVEN
        self.symbol, self.line, self.detail = QLabel(), label(bold=True, wrap=True), label(wrap=True)
        self.line.setAccessibleName("Verdict")
        self.line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setFixedSize(110, 8)
        self.bar.setAccessibleName("Progress of the proof")
        layout = row(self.symbol, column(self.line, self.detail, spacing=1), self.bar, margin=5, spacing=8)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._waiting = QTimer(self, interval=200)
        self._waiting.timeout.connect(self._show_progress)
        document.project_changed.connect(self._waiting.start)
        document.result_changed.connect(self.refresh)
        theme().changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        result, problem = self.document.result, self.document.problem
        self.bar.hide()
        if self.document.worker.busy:
            self._waiting.start()
        if problem:
            self._say("alert-circle", NOT_PROVEN, "There is no surface.", problem)
        elif result is None:
            self._say("timer-sand", colour("PlaceholderText"), "Building and checking the surface…", " ")
        elif not result.project.shape.rules:
            self._say("information", colour("PlaceholderText"), result.verdict)
        else:
            found, detail = result.contradictions, result.warning
            if found.count:
                more = f" The list has {found.count - 1:,} more." if found.count > 1 else ""
                detail = f"{found.listed[0].message}{more} {detail}".strip()
            elif not (result.report.ok or detail or result.surface.scheme == "guaranteed"):
                detail = "This scheme does not keep the shape in every cell. The Guaranteed scheme does."
            detail = detail or f"The shape: {result.project.shape.describe(names=result.project.table.names)}."
            self._say(
                *(("check-decagram", PROVEN) if result.report.ok else ("alert", NOT_PROVEN)), result.verdict, detail
            )

    def _show_progress(self) -> None:
        if not self.document.worker.busy:
            self._waiting.stop()
            return
        self._say("timer-sand", colour("PlaceholderText"), "Building and checking the surface…", self.detail.text())
        self.bar.setValue(round(100 * self.document.worker.fraction))
        self.bar.show()

    def _say(self, symbol: str, tint: QColor, line: str, detail: str = "") -> None:
        self.tint = tint
        if self.document.project is self.document.settled:
            self.setMinimumHeight(0)
            self.setMaximumHeight(200)
        else:  # A line more or less would move the view under the pointer in the middle of a drag.
            self.setFixedHeight(self.height())
        self.symbol.setPixmap(icon(symbol, self.tint).pixmap(QSize(22, 22), self.devicePixelRatio()))
        self.line.setText(line)
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("Base"))
            painter.fillRect(self.rect(), faded(self.tint, 0.13))


class Readout(QLabel):
    def __init__(self, document: Document) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setAccessibleName("Values under the pointer")
        self.setContentsMargins(0, 0, 8, 0)
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.document = document
        self._pointed: tuple[Point | None, str] = None, "surface"
        document.hovered.connect(self._point)
        document.cursor_changed.connect(self._point)
        document.result_changed.connect(self._read_later)

    def _point(self, point: Point | None = None, which: str = "surface") -> None:
        self._pointed = point, which
        self._read()

    def _read_later(self) -> None:
        queue().add(self, self._read)

    def _read(self) -> None:
        """Away from any view, it reads the cursor."""
        point, which = self._pointed
        if not (result := self.document.fitting_result):
            self.clear()
            return
        table, surface = result.project.table, result.hermite if point and which == "hermite" else result.surface
        (x, y), (nx, ny, nz) = self.document.inside(point or self.document.cursor), (n[:18] for n in table.names)
        across = None if table.is_curve else y
        values = [(nx, x, digits_along(table, 0)), (nz, float(surface(x, across)), 6)]
        values.append((f"slope along {nx}", float(surface(x, across, dx=1)), 4))
        if not table.is_curve:
            values.insert(1, (ny, y, digits_along(table, 1)))
            values.append((f"along {ny}", float(surface(x, y, dy=1)), 4))
        text = "   ".join(
            f"{name} = {format_number(value, decimal_mark(), 'general', digits) or 'missing'}"
            for name, value, digits in values
        )
        self.setText(("Hermite:   " if surface is result.hermite else "") + text)
