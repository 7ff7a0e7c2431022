"""The pieces that flat plots are made of.

Shapes are mapped to pixels before they are drawn. pyqtgraph leaves that to the painter, and an SVG file then needs
non-scaling strokes, which several viewers lack.
"""

import html
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QFont, QPaintEngine, QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsSceneMouseEvent

from ...kernel.data.arrays import Array
from ...model.box import Span
from ...model.contours import Contour
from ...model.view import Range
from ...model.words import Ruler
from ..colour_bar import TIP, WIDTH, ColourBar
from ..symbols import Symbol
from ..theme import Hatch, colour, faded, hatch
from ..widgets import as_tip, decimal_mark

#: An area, what fills it, and its outline. A hatch comes with its strength, and fills only `rectangles`.
Area = tuple[QPainterPath, tuple[Hatch, float] | QColor | None, QPen | None]


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Ticks as the 3D view has them, in the data's units also on a logarithmic scale."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.ruler, self.light = Ruler(""), False
        self._shown: object = None
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=4, tickTextOffset=3, hideOverlappingLabels=False)

    @property
    def log(self) -> bool:
        return self.ruler.log

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        span = self.ruler.around(low, high)
        for each in (30, 45, 70) if self.orientation in ("left", "right") else (44, 60, 90, 140, 220):
            ticks = span.ticks(min(round(size / each), 12), decimal_mark())
            if self.orientation != "bottom" or sum(8 * len(text) + 18 for _, text in ticks) < size:
                break
        self._texts = {span.low + (at + 1) / 2 * (span.high - span.low): text for at, text in ticks}
        return [(1.0, list(self._texts))]

    def boundingRect(self) -> QRectF:
        """With room for the labels at both ends, which pyqtgraph would drop."""
        rect: QRectF = super().boundingRect()
        return rect.adjusted(-25, 0, 25, 0) if self.orientation == "bottom" else rect

    def paint(self, painter: QPainter, *arguments: object) -> None:
        _unclip(painter)
        super().paint(painter, *arguments)

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        """The last label is moved in, where it would be cut off."""
        if (specs := super().generateDrawSpecs(painter)) and self.orientation == "bottom":
            edge = self.parentItem().width() - self.x() - 1
            for area, _, _ in specs[2]:
                area.moveRight(min(area.right(), edge))
        return specs

    def resizeEvent(self, event: object = None) -> None:
        """Places the title. One of a letter or two stays upright."""
        super().resizeEvent(event)
        if self.orientation == "left" and self.label is not None:
            self.label.setRotation(0 if (short := len(self.labelText) <= 2) else -90)
            if short:
                self.label.setPos(-4, (self.height() - self.label.boundingRect().height()) / 2)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts.get(value, "") for value in values]

    def show_quantity(self, title: str, log: bool, unit: str = "", period: float = 0.0) -> None:
        """The arguments are those of a `Ruler`."""
        ruler, ink = Ruler(title, log, unit, period), colour("Text", self.light)
        if (ruler, ink) == self._shown:  # Each change costs a new layout and repaint.
            return
        self.ruler, self.picture, self._shown = ruler, None, (ruler, ink)
        self.setPen(pg.mkPen(colour("Mid", self.light), cosmetic=not self.light))
        self.setTextPen(colour("PlaceholderText", self.light))
        self.setLabel(html.escape(title[:60]), color=ink.name())
        self.resizeEvent()


class BarItem(pg.GraphicsWidget):  # type: ignore[misc]
    """The colour bar, to the right of `plot`."""

    #: With the new range.
    dragged = Signal(object)
    double_clicked = Signal()

    def __init__(self, plot: Any) -> None:
        super().__init__()
        self.bar: ColourBar | None = None
        self.light = False
        self._pressed: ColourBar | None = None
        self.setFixedWidth(WIDTH)
        plot.layout.addItem(self, 2, 3)

    def show_scale(self, title: str, span: Span, colours: str, extent: Range) -> None:
        self.bar = ColourBar(title, span, colours, extent, QRectF())
        self.update()

    def invite_drags(self) -> None:
        self.setToolTip(as_tip(TIP))
        self.setCursor(Qt.CursorShape.SizeVerCursor)

    def placed(self) -> ColourBar | None:
        return self.bar and replace(self.bar, area=self.rect().adjusted(8, 9, 0, -9))

    def paint(self, painter: QPainter, *_: object) -> None:
        if bar := self.placed():
            _unclip(painter)
            font = QFont(self.font())
            font.setPointSizeF(font.pointSizeF() * 0.9)
            painter.setFont(font)
            bar.paint(painter, self.light)

    def mousePressEvent(self, event: QGraphicsSceneMouseEvent) -> None:
        self._pressed = self.placed()

    def mouseMoveEvent(self, event: QGraphicsSceneMouseEvent) -> None:
        if self._pressed and event.buttons() & Qt.MouseButton.LeftButton:
            start = event.buttonDownPos(Qt.MouseButton.LeftButton)
            self.dragged.emit(self._pressed.dragged(start.y(), event.pos().y()))

    def mouseDoubleClickEvent(self, event: QGraphicsSceneMouseEvent) -> None:
        self._pressed = None
        self.double_clicked.emit()


class Layer(pg.GraphicsObject):  # type: ignore[misc]
    """`shapes` in the data's coordinates, drawn at sizes in pixels. `exact` ones stay sharp however far enlarged."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes: list[Any] = []
        self.exact = False

    def show_shapes(self, shapes: list[Any]) -> None:
        self.shapes = shapes
        self.update()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_screen = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        for shape in self.shapes:
            self.draw(painter, to_screen, shape)

    def draw(self, painter: QPainter, to_screen: QTransform, shape: Any) -> None:
        raise NotImplementedError


class Patterned(Layer):
    def draw(self, painter: QPainter, to_screen: QTransform, shape: Area) -> None:
        path, fill, pen = to_screen.map(shape[0]), shape[1], shape[2]
        if isinstance(fill, tuple) and self.exact:
            for rectangle in path.toSubpathPolygons():
                fill[0].cover(painter, rectangle.boundingRect() & to_screen.mapRect(self.boundingRect()), fill[1])
        elif fill is not None:
            painter.fillPath(path, hatch(*fill) if isinstance(fill, tuple) else QBrush(fill))
        if pen is not None:
            painter.strokePath(path, pen)


class Symbols(Layer):
    """Each shape is a symbol with its x and y."""

    def draw(self, painter: QPainter, to_screen: QTransform, shape: tuple[Symbol, Array, Array]) -> None:
        symbol, x, y = shape
        places = np.column_stack([x * to_screen.m11() + to_screen.dx(), y * to_screen.m22() + to_screen.dy()])
        symbol.draw(painter, places, self.exact)


class Contours(Layer):
    """Each shape is a contour with its ink."""

    def draw(self, painter: QPainter, to_screen: QTransform, shape: tuple[Contour, QColor]) -> None:
        (_, text, points, labels), ink = shape
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(to_screen.map(pg.arrayToQPath(*points.T, "finite")), QPen(faded(ink, 0.6), 1))
        painter.setFont(self.font())
        painter.setPen(ink)
        for x, y, angle in labels:
            painter.save()
            painter.translate(to_screen.map(QPointF(x, y)))
            painter.rotate(-angle)
            painter.drawText(QRectF(-80, -12, 160, 24), Qt.AlignmentFlag.AlignCenter, text)
            painter.restore()

    @staticmethod
    def font() -> QFont:
        font = QFont()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        return font


class MapLine(pg.InfiniteLine):  # type: ignore[misc]
    """A cursor's line whose dashes lie on a dark one, so that it shows on any colour and in holes."""

    def paint(self, painter: QPainter, *arguments: object) -> None:
        left, right = self._endPoints
        painter.setPen(pg.mkPen(0, 0, 0, 130))
        painter.drawLine(QPointF(left, 0), QPointF(right, 0))
        super().paint(painter, *arguments)


class Curve(pg.PlotCurveItem):  # type: ignore[misc]
    def paint(self, painter: QPainter, *_: object) -> None:
        to_screen = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pen = QPen(self.opts["pen"])
        pen.setCosmetic(False)  # So that it grows with the pixel ratio.
        painter.strokePath(to_screen.map(self.getPath()), pen)


def _unclip(painter: QPainter) -> None:
    """Qt's SVG writer keeps the plot area's clip for whatever is drawn after it, unless it is told again."""
    if painter.paintEngine().type() == QPaintEngine.Type.SVG:
        painter.setClipRect(QRectF(-1e5, -1e5, 2e5, 2e5))


def rectangles(left: Any, bottom: Any, right: Any, top: Any) -> QPainterPath:
    path = QPainterPath()
    for x0, y0, x1, y1 in np.column_stack(np.broadcast_arrays(left, bottom, right, top)).tolist():
        path.addRect(x0, y0, x1 - x0, y1 - y0)
    return path
