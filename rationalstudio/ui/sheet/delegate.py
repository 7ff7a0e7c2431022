"""Draws the sheet's entries.

A cell of the surface lies between four values, so its mark is drawn there: from the middle of one entry to the middle
of the next, with a symbol where the four meet.
"""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ...model.box import Span
from ...model.result import Mark
from ..theme import COLOURS, NOT_PROVEN, SELECTED, colour, colour_table, faded, hatch, theme
from ..widgets import AnyIndex
from .model import TENSION_LAYERS, SheetModel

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
        painter.fillRect(rect, self._colours["Window" if axis else "Base"])
        if not axis:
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
        shown = Mark.REPAIRED if self.model.layer in TENSION_LAYERS else Mark.NOT_PROVEN | Mark.HERMITE_BREAKS
        around = [(0 if curve else row, column) for row in (j - 1, j) for column in (i - 1, i)]
        bits = tuple(
            marks.item(row, column) & shown.value if 0 <= row < len(marks) and 0 <= column < marks.shape[1] else 0
            for row, column in around
        )
        if any(bits):
            tile = _tile(bits, curve, rect.width() + 1, rect.height() + 1, painter.device().devicePixelRatioF())
            painter.drawPixmap(rect.topLeft(), tile)


@lru_cache(maxsize=256)
def _tile(bits: tuple[int, ...], curve: bool, width: int, height: int, ratio: float) -> QPixmap:
    """An entry's four quarters, each with the mark of the cell that it reaches into."""
    tile = QPixmap(QSize(width, height) * ratio)
    tile.setDevicePixelRatio(ratio)
    tile.fill(Qt.GlobalColor.transparent)
    xs, ys = (0, width // 2, width), (0, height // 2, height)
    with QPainter(tile) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for (b, a), marks in zip(((0, 0), (0, 1), (1, 0), (1, 1)), bits, strict=True):
            if not marks:
                continue
            mark = Mark.NOT_PROVEN if marks & Mark.NOT_PROVEN else Mark(marks)
            painter.setClipRect(part := QRect(xs[a], ys[b], xs[a + 1] - xs[a], ys[b + 1] - ys[b]))
            painter.fillRect(part, hatch(mark, 0.3))
            at = QPointF(xs[2 * a] - 0.5, ys[1 if curve else 2 * b] - 0.5)
            if mark is Mark.NOT_PROVEN:
                painter.setPen(QPen(COLOURS[mark], 2.2))
                for way in (4, -4):
                    painter.drawLine(at + QPointF(-4, way), at + QPointF(4, -way))
            else:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(COLOURS[mark])
                painter.drawPolygon([at + QPointF(*corner) for corner in ((5, 0), (0, 5), (-5, 0), (0, -5))])
    return tile
