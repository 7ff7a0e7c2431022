"""The colour bar of the 3D view and the map."""

from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPolygonF

from ..model.box import Span
from ..model.ranges import dragged_range
from ..model.view import Range
from .theme import colour, colour_table
from .widgets import decimal_mark

WIDTH = 84
TIP = "Drag the upper or lower part of the colour bar to stretch it, and the middle to slide it. Double-click to type."


@dataclass(frozen=True)
class ColourBar:
    """`span` in the colour map `colours`, with its ticks and title within `area`.

    An end is pointed if the values, which cover `extent`, go beyond it.
    """

    title: str
    span: Span
    colours: str
    extent: Range
    area: QRectF

    def paint(self, painter: QPainter, light: bool = False) -> None:
        area, metrics, table = self.area, painter.fontMetrics(), colour_table(self.colours)
        bar = QRectF(area.left() + 4, area.top(), 11, area.height())
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for k, rgb in enumerate(table[::15].tolist()):
            gradient.setColorAt(k / 17, QColor(*rgb))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(bar, gradient)
        painter.setPen(Qt.PenStyle.NoPen)
        for way, unit, rgb in zip((-1, 1), self.span.to_unit(self.extent), table[[0, -1]].tolist(), strict=True):
            if way * unit > 1.001:
                y = self._height(way)
                painter.setBrush(QColor(*rgb))
                corners = (bar.left(), y), (bar.right(), y), (bar.center().x(), y - 8 * way)
                painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
        painter.setPen(colour("PlaceholderText", light))
        room, widest = int(area.right() - bar.right()) - 5 - metrics.height(), 0
        for at, text in self.span.ticks(min(round(area.height() / 36), 12), decimal_mark()):
            y, text = self._height(at), metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room + 2)
            painter.drawLine(QLineF(bar.right(), y, bar.right() + 3, y))
            painter.drawText(QRectF(bar.right() + 5, y - 10, room + 9, 20), Qt.AlignmentFlag.AlignVCenter, text)
            widest = max(widest, metrics.horizontalAdvance(text))
        painter.setPen(colour("Text", light))
        painter.translate(bar.right() + 7 + widest + metrics.height() / 2, area.center().y())
        painter.rotate(-90 if len(self.title) > 2 else 0)
        title = metrics.elidedText(self.title, Qt.TextElideMode.ElideRight, int(area.height()) + 40)
        painter.drawText(QRectF(-area.height(), -12, 2 * area.height(), 24), Qt.AlignmentFlag.AlignCenter, title)
        painter.restore()

    def dragged(self, start: float, now: float) -> Range:
        """The range after a drag from the pixel row `start` to `now`."""
        grabbed, reached = (2 * (self.area.center().y() - y) / self.area.height() for y in (start, now))
        return dragged_range(self.span, grabbed, reached)

    def _height(self, unit: float) -> float:
        return self.area.center().y() - unit * self.area.height() / 2
