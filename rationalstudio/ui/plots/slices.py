"""The panel with both slices, the cursor's position, and the inverse look-up."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QToolButton, QWidget

from ...kernel.data.errors import TableError
from ...model.numbers import digits_along, format_number, required_number
from ...model.result import Mark
from ..document import Document
from ..later import LazyPanel
from ..theme import HERMITE, SURFACE, colour, draw_swatch
from ..widgets import column, decimal_mark, describe, label, row

if TYPE_CHECKING:
    from .slice_plot import SlicePlot

_MAX_ANSWERS = 6


class Legend(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.setAccessibleName("Legend: solid for this result, dashed for Hermite, striped where the shape is broken")
        self.setFixedHeight(self.fontMetrics().height() + 6)
        document.result_changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        shape, left, middle = self.document.project.shape, 8, self.height() // 2
        entries: list[tuple[str, QPen | None]] = [
            ("Curve" if self.document.project.table.is_curve else "Surface", QPen(SURFACE, 2.2)),
            ("Hermite", QPen(HERMITE, 1.6, Qt.PenStyle.DashLine)),
            *[("Bound", QPen(colour("PlaceholderText"), 1.4))] * (shape.lower is not None or shape.upper is not None),
            ("Broken", None),
        ]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("Base"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for text, pen in entries:
                if pen:
                    painter.setPen(pen)
                    painter.drawLine(left, middle, left + 16, middle)
                else:
                    draw_swatch(painter, QRect(left + 5, middle - 5, 11, 11), Mark.HERMITE_BREAKS)
                painter.setPen(colour("PlaceholderText"))
                width = self.fontMetrics().horizontalAdvance(text) + 10
                painter.drawText(QRect(left + 21, 0, width, self.height()), Qt.AlignmentFlag.AlignVCenter, text)
                left += 21 + width


class SlicesPanel(LazyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._area = document, QWidget()
        self.names, self.fields = [label(), label()], [QLineEdit(), QLineEdit()]
        for axis, field in enumerate(self.fields):
            describe(
                field, f"Cursor {'xy'[axis]}", "Both slices pass through this point. Click in any view to move it."
            )
            field.editingFinished.connect(partial(self._typed, axis))
        self.fit = QToolButton()
        self.fit.setText("Fit")
        describe(
            self.fit, "Show the whole slices", "Zoom out to the whole slices. A double click in a plot does it too."
        )
        self.wanted, self.question, self.answer = QLineEdit(placeholderText="value"), label(), label(wrap=True)
        describe(self.wanted, "Value to look up", "Finds where on the two slices the surface has this value.")
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.answer.setAccessibleName("Places with that value")
        self.answer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        top = row(self.names[0], self.fields[0], self.names[1], self.fields[1], self.fit, margin=5)
        bottom = column(row(self.question, self.wanted), self.answer, margin=5, spacing=3)
        layout = column(top, Legend(document), self._area, bottom, spacing=0)
        layout.setStretchFactor(self._area, 1)
        self._area.setBackgroundRole(QPalette.ColorRole.Base)
        self._area.setAutoFillBackground(True)
        self.setLayout(layout)
        self.setFocusProxy(self.fields[0])
        self.wanted.textChanged.connect(self.invalidate)
        document.opened.connect(self.wanted.clear)
        for signal in (document.cursor_changed, document.result_changed):
            signal.connect(self.invalidate)

    @cached_property
    def plots(self) -> "list[SlicePlot]":
        """Made on first use, so that the window need not wait for pyqtgraph."""
        from .slice_plot import SlicePlot

        plots = [SlicePlot(self.document, axis) for axis in (0, 1)]
        self._area.setLayout(layout := column(*plots, spacing=0))
        for plot in plots:
            layout.setStretchFactor(plot, 1)
            self.fit.clicked.connect(plot.fit)
            plot.show()
            if self.document.finding:
                plot.zoom_to(self.document.finding)
        return plots

    def sizeHint(self) -> QSize:
        return QSize(330, 420)

    def refresh(self) -> None:
        table = self.document.project.table
        for axis, field in enumerate(self.fields):
            self.names[axis].setText(self._short(table.names[axis]))
            if not field.isModified():
                field.setText(self._text(self.document.cursor[axis], axis))
                field.setCursorPosition(0)
        for part in (self.names[1], self.fields[1], self.plots[1]):
            part.setHidden(table.is_curve)
        self.question.setText(f"Find where {self._short(table.names[2])} =")
        self.answer.setText(self._look_up())
        self.answer.setVisible(bool(self.answer.text()))

    def _short(self, name: str) -> str:
        return self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 70)

    def _look_up(self) -> str:
        result, lines = self.document.fitting_result, []
        for plot in self.plots:
            if plot.found:
                plot.found = None
                plot.invalidate()
        if not (result and self.wanted.text().strip()):
            return ""
        try:
            level = required_number(self.wanted.text(), decimal_mark())
        except TableError as error:
            return str(error)
        table = result.project.table
        for plot in self.plots[: 1 if table.is_curve else 2]:
            stretches = plot.slice_of(result).solve(level)
            plot.found = level, [end for stretch in stretches[:100] for end in stretch]
            plot.invalidate()
            texts = [
                " to ".join(self._text(end, plot.axis) for end in dict.fromkeys(ends))
                for ends in stretches[:_MAX_ANSWERS]
            ]
            more = f" and {len(stretches) - _MAX_ANSWERS} more" if len(stretches) > _MAX_ANSWERS else ""
            name, other = table.names[plot.axis], 1 - plot.axis
            where = (
                ""
                if table.is_curve
                else f" (at {table.names[other]} = {self._text(self.document.cursor[other], other)})"
            )
            lines.append((f"{name} = {'; '.join(texts)}{more}" if texts else f"Nowhere along {name}") + where)
        return "\n".join(lines)

    def _text(self, value: float, axis: int) -> str:
        return format_number(value, decimal_mark(), "general", digits_along(self.document.project.table, axis))

    def _typed(self, axis: int) -> None:
        field, point = self.fields[axis], list(self.document.cursor)
        if field.isModified():
            field.setModified(False)
            try:
                point[axis] = required_number(field.text(), decimal_mark())
            except TableError as error:
                self.document.notice.emit(str(error))
            self.document.move_cursor((point[0], point[1]))
            self.invalidate()
