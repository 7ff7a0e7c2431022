"""Draws the sheet's entries, all in one call: Qt's own way would call into Python several times for each.

A cell of the surface lies between four values, so its mark is drawn there: from the middle of one entry to the middle
of the next, with a symbol where the four meet. On a curve it lies between two.
"""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableView

from ...model.box import Span
from ...model.ranges import colour_span
from ...model.result import Mark
from ..theme import COLOURS, NOT_PROVEN, SELECTED, colour, colour_table, faded, hatch, theme
from .model import CHANGE, TENSION_LAYERS, Entry, SheetModel

RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
#: Values that went down, and up.
_CHANGED = QColor("#2166ac"), QColor("#d6604d")


class SheetPainter(QObject):
    def __init__(self, view: QTableView, model: SheetModel) -> None:
        super().__init__(view)
        self.view, self.model = view, model
        document = model.document
        for signal in (document.project_changed, document.result_changed, document.view_changed, theme().changed):
            signal.connect(self._forget)
        self._forget()

    def _forget(self) -> None:
        self._span: Span | None = None
        self._largest_change: float | None = None
        self._colours = {role: colour(role) for role in ("Text", "PlaceholderText", "Window", "Base", "Mid")}
        self._fonts: dict[tuple[bool, bool, bool], tuple[QFont, QFontMetrics]] = {}

    def paint(self, area: QRect) -> None:
        view, model = self.view, self.model
        rows = _sections(view.verticalHeader(), area.top(), area.bottom())
        columns = _sections(view.horizontalHeader(), area.left(), area.right())
        selection, current = view.selectionModel().selection(), view.currentIndex()
        ranges = [(r.top(), r.bottom(), r.left(), r.right()) for r in map(selection.at, range(selection.count()))]
        focus = (current.row(), current.column()) if view.hasFocus() else None
        with QPainter(view.viewport()) as painter:
            for row, top, height in rows:
                spans = [(first, last) for above, below, first, last in ranges if above <= row <= below]
                for column, left, width in columns:
                    painter.fillRect(left, top, width, height, self._colours["Mid"])
                    selected = any(first <= column <= last for first, last in spans)
                    rect = QRect(left, top, width - 1, height - 1)
                    self._paint_entry(painter, rect, *model.node(row, column), selected, (row, column) == focus)

    def _paint_entry(self, painter: QPainter, rect: QRect, j: int, i: int, selected: bool, current: bool) -> None:
        model = self.model
        entry, axis = model.entry(j, i), j < 0 or i < 0
        painter.fillRect(rect, self._colours["Window" if axis else "Base"])
        if not axis:
            if tint := self._tint(entry):
                painter.fillRect(rect, tint)
            if model.document.view.highlights and model.result and model.layer != CHANGE:
                self._paint_marks(painter, rect, j, i)
        if selected:
            painter.fillRect(rect, faded(SELECTED, 0.25))
        for inset, shown, ink in ((1, entry.flagged, NOT_PROVEN), (1 + 2 * entry.flagged, current, SELECTED)):
            if shown:
                painter.setPen(QPen(ink, 2, j=Qt.PenJoinStyle.MiterJoin))
                painter.drawRect(rect.adjusted(inset, inset, -inset, -inset))
        heading = model.is_heading(j, i)
        bold = (axis and not heading) or entry.set_here or entry.flagged
        font, metrics = self._font(bold, entry.computed, entry.flagged and entry.set_here)
        text, inner = model.text(j, i, entry.value), rect.adjusted(4, 0, -7, 0)
        muted = entry.computed or heading or not text or (model.layer == CHANGE and not axis and entry.value == 0)
        if not text and model.layer in ("z", CHANGE):
            text = "–"
        painter.setFont(font)
        painter.setPen(self._colours["PlaceholderText" if muted else "Text"])
        painter.drawText(inner, RIGHT, metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, inner.width()))

    def _font(self, *style: bool) -> tuple[QFont, QFontMetrics]:
        bold, italic, struck = style
        if (bold, italic, struck) not in self._fonts:
            font = self.view.font()
            font.setBold(bold)
            font.setItalic(italic)
            font.setStrikeOut(struck)
            self._fonts[bold, italic, struck] = font, QFontMetrics(font)
        return self._fonts[bold, italic, struck]

    def _tint(self, entry: Entry) -> QColor | None:
        model, project = self.model, self.model.document.project
        if math.isnan(entry.value):
            return None
        if model.layer == CHANGE and entry.value and model.change is not None:
            if self._largest_change is None:
                self._largest_change = float(np.nanmax(np.abs(model.change)))
            return faded(_CHANGED[int(entry.value > 0)], 0.12 + 0.45 * min(abs(entry.value) / self._largest_change, 1))
        if model.layer != "z" or not project.view.colour_sheet:
            return None
        if self._span is None:
            self._span = colour_span(project.table.z, project.view, "z" in project.settings.log)
        shade = round(127.5 * (1 + float(self._span.to_unit(entry.value))))
        red, green, blue = colour_table(project.view.colour_map)[min(max(shade, 0), 255)].tolist()
        return QColor.fromRgb(red, green, blue, 110)

    def _paint_marks(self, painter: QPainter, rect: QRect, j: int, i: int) -> None:
        assert self.model.result
        marks, curve = self.model.result.marks, self.model.turned
        shown = Mark.REPAIRED if self.model.layer in TENSION_LAYERS else Mark.NOT_PROVEN | Mark.HERMITE_BREAKS
        around = [(0, i + b) if curve else (j + b, i + a) for b in (-1, 0) for a in (-1, 0)]
        bits = tuple(
            marks.item(row, column) & shown.value if 0 <= row < len(marks) and 0 <= column < marks.shape[1] else 0
            for row, column in around
        )
        if any(bits):
            tile = _tile(bits, curve, rect.width() + 1, rect.height() + 1, painter.device().devicePixelRatioF())
            painter.drawPixmap(rect.topLeft(), tile)


def _sections(header: QHeaderView, first: int, last: int) -> list[tuple[int, int, int]]:
    """The number, position and size of each row or column between two positions."""
    start, end = header.logicalIndexAt(first), header.logicalIndexAt(last)
    lines = range(start, header.count() if end < 0 else end + 1) if start >= 0 else ()
    return [(line, header.sectionViewportPosition(line), header.sectionSize(line)) for line in lines]


@lru_cache(maxsize=256)
def _tile(bits: tuple[int, ...], curve: bool, width: int, height: int, ratio: float) -> QPixmap:
    """An entry's four quarters, each with the mark of the cell that it reaches into.

    Only a cell that is not proven is hatched. The other marks are no fault of this surface, and get a diamond alone.
    """
    tile = QPixmap(QSize(width, height) * ratio)
    tile.setDevicePixelRatio(ratio)
    tile.fill(Qt.GlobalColor.transparent)
    xs, ys = (0, width // 2, width), (0, height // 2, height)
    with QPainter(tile) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for (b, a), marks in zip(((0, 0), (0, 1), (1, 0), (1, 1)), bits, strict=True):
            if not marks:
                continue
            painter.setClipRect(part := QRect(xs[a], ys[b], xs[a + 1] - xs[a], ys[b + 1] - ys[b]))
            at = QPointF(10 if curve else xs[2 * a] - 0.5, ys[2 * b] - 0.5)
            if marks & Mark.NOT_PROVEN:
                painter.fillRect(part, hatch(Mark.NOT_PROVEN, 0.3))
                painter.setPen(QPen(NOT_PROVEN, 2.2))
                for way in (4, -4):
                    painter.drawLine(at + QPointF(-4, way), at + QPointF(4, -way))
            else:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(COLOURS[Mark(marks)])
                painter.drawPolygon([at + QPointF(*corner) for corner in ((5, 0), (0, 5), (-5, 0), (0, -5))])
    return tile
