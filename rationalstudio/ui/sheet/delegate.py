"""Draws the sheet's entries.

A cell of the surface lies between four values, so its mark is drawn there: from the middle of one entry to the middle
of the next, with a symbol where the four meet.
"""

import math

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ...model.box import Span
from ...model.result import Mark
from ..theme import COLOURS, NOT_PROVEN, SELECTED, colour, colour_table, faded, hatch, theme
from .model import TENSION_LAYERS, AnyIndex, SheetModel

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetDelegate(QStyledItemDelegate):
    def __init__(self, model: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self.model = model
        self._span: Span | None = None
        model.document.project_changed.connect(self._forget)
        theme().changed.connect(self._forget)
        self._forget()

    def _forget(self) -> None:
        self._span = None
        self._colours = {role: colour(role) for role in ("Text", "PlaceholderText", "Window", "Base", "Mid")}

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: AnyIndex) -> QWidget:
        editor = QLineEdit(parent, frame=False, alignment=_RIGHT)
        editor.setAccessibleName("Value")
        return editor

    def setEditorData(self, editor: QWidget, index: AnyIndex) -> None:
        if isinstance(editor, QLineEdit) and not editor.isModified():  # A result that arrives must not undo typing.
            editor.setText(index.data(Qt.ItemDataRole.EditRole))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        row, column, rect, model = index.row(), index.column(), option.rect, self.model
        entry, view, axis = model.entry(row - 1, column - 1), model.document.view, row == 0 or column == 0
        ink = self._colours["PlaceholderText" if entry.computed or row == column == 0 else "Text"]
        painter.save()
        if axis:
            painter.fillRect(rect, self._colours["Window"])
        else:
            if view.colour_sheet and model.layer == "z" and not math.isnan(entry.value):
                painter.fillRect(rect, self._tint(entry.value))
            if view.highlights and model.result:
                self._paint_marks(painter, rect, row - 1, column - 1)
        state = option.state
        if state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, faded(SELECTED, 0.25))
        if entry.flagged or state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(NOT_PROVEN if entry.flagged else SELECTED, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect.adjusted(1, 1, -1, -1))
        font = QFont(option.font)
        font.setBold((axis and row + column > 0) or entry.set_here or entry.flagged)
        font.setItalic(entry.computed)
        font.setStrikeOut(entry.flagged and entry.set_here)
        painter.setFont(font)
        text, inner = model.text(row, column, entry.value), rect.adjusted(4, 0, -7, 0)
        if not text and model.layer == "z":
            text, ink = "–", self._colours["PlaceholderText"]
        if painter.fontMetrics().horizontalAdvance(text) > inner.width():
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, inner.width())
        painter.setPen(ink)
        painter.drawText(inner, _RIGHT, text)
        painter.restore()

    def _tint(self, value: float) -> QColor:
        project = self.model.document.project
        if self._span is None:
            self._span = Span.of(project.table.z, "z" in project.settings.log)
        shade = round(127.5 * (1 + float(self._span.to_unit(value))))
        red, green, blue = colour_table(project.view.colour_map)[min(max(shade, 0), 255)].tolist()
        return QColor.fromRgb(red, green, blue, 110)

    def _paint_marks(self, painter: QPainter, rect: QRect, j: int, i: int) -> None:
        assert self.model.result
        marks, curve = self.model.result.marks, self.model.size[0] == 1
        shown = (Mark.REPAIRED,) if self.model.layer in TENSION_LAYERS else (Mark.NOT_PROVEN, Mark.HERMITE_BREAKS)
        whole = rect.adjusted(0, 0, 1, 1)
        xs = whole.left(), whole.center().x(), whole.right() + 1
        ys = whole.top(), whole.center().y(), whole.bottom() + 1
        for b in (0, 1):
            for a in (0, 1):
                row, column = 0 if curve else j + b - 1, i + a - 1
                if not (0 <= row < marks.shape[0] and 0 <= column < marks.shape[1]):
                    continue
                bits = int(marks[row, column])
                if mark := next((mark for mark in shown if bits & mark.value), None):
                    part = QRect(xs[a], ys[b], xs[a + 1] - xs[a], ys[b + 1] - ys[b])
                    painter.fillRect(part, hatch(mark, 0.3))
                    painter.setClipRect(part)
                    self._paint_symbol(painter, QPointF(xs[2 * a] - 0.5, ys[1 if curve else 2 * b] - 0.5), mark)
                    painter.setClipping(False)

    def _paint_symbol(self, painter: QPainter, at: QPointF, mark: Mark) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if mark is Mark.NOT_PROVEN:
            painter.setPen(QPen(COLOURS[mark], 2.2))
            for way in (4, -4):
                painter.drawLine(at + QPointF(-4, way), at + QPointF(4, -way))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(COLOURS[mark])
            painter.drawPolygon([at + QPointF(*corner) for corner in ((5, 0), (0, 5), (-5, 0), (0, -5))])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
