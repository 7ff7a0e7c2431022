"""The pieces that flat plots are made of.

Shapes are mapped to pixels before they are drawn. pyqtgraph leaves that to the painter, and an SVG file then needs
non-scaling strokes, which several viewers lack.
"""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPaintEngine, QPainter, QPainterPath, QPen, QTransform

from ...model.box import Span
from ..theme import colour


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Ticks as the 3D view has them, in the data's units also on a logarithmic scale."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.log = False
        self._shown: object = None
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=4, tickTextOffset=3, hideOverlappingLabels=False)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        span = Span.around(low, high, self.log)
        for each in (30, 45, 70) if self.orientation in ("left", "right") else (55, 90, 140):
            ticks = span.ticks(min(round(size / each), 12))
            if self.orientation != "bottom" or sum(8 * len(text) + 12 for _, text in ticks) < size:
                break
        self._texts = {span.low + (at + 1) / 2 * (span.high - span.low): text for at, text in ticks}
        return [(1.0, list(self._texts))]

    def boundingRect(self) -> QRectF:
        """With room for the labels at both ends, which pyqtgraph would drop."""
        rect: QRectF = super().boundingRect()
        return rect.adjusted(-25, 0, 25, 0) if self.orientation == "bottom" else rect

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts.get(value, "") for value in values]

    def show_quantity(self, title: str, log: bool) -> None:
        if (shown := (title, log, colour("Text"))) == self._shown:  # Each change costs a new layout and repaint.
            return
        self.log, self.picture, self._shown = log, None, shown
        self.setPen(colour("Mid"))
        self.setTextPen(colour("PlaceholderText"))
        self.setLabel(html.escape(title[:60]), color=colour("Text").name())


class ColourBar:
    """To the right of `plot`."""

    def __init__(self, plot: Any) -> None:
        self.axis, self.image = Axis("right"), pg.ImageItem(np.linspace(0, 1, 256)[:, None], axisOrder="row-major")
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False)
        self.box.addItem(self.image)
        self.box.setFixedWidth(12)
        self.axis.linkToView(self.box)
        plot.layout.setColumnFixedWidth(3, 26)
        plot.layout.addItem(self.box, 2, 3, Qt.AlignmentFlag.AlignRight)
        plot.layout.addItem(self.axis, 2, 4)

    def show_scale(self, title: str, span: Span, colours: Any) -> None:
        self.image.setLookupTable(colours)
        self.image.setRect(QRectF(0, span.low, 1, span.high - span.low))
        self.box.setRange(xRange=(0, 1), yRange=(span.low, span.high), padding=0)
        self.axis.show_quantity(title, span.log)


class Patterned(pg.GraphicsObject):  # type: ignore[misc]
    """Areas in the data's coordinates, with patterns and outlines that keep their size on the screen."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes: list[tuple[QPainterPath, QBrush, QPen]] = []

    def show_shapes(self, shapes: list[tuple[QPainterPath, QBrush, QPen]]) -> None:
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
        for path, brush, pen in self.shapes:
            painter.setBrush(brush)
            painter.setPen(pen)
            painter.drawPath(to_screen.map(path))


class Curve(pg.PlotCurveItem):  # type: ignore[misc]
    def paint(self, painter: QPainter, *_: object) -> None:
        to_screen = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pen = QPen(self.opts["pen"])
        pen.setCosmetic(False)  # So that it grows with the pixel ratio.
        painter.strokePath(to_screen.map(self.getPath()), pen)


class Points(pg.ScatterPlotItem):  # type: ignore[misc]
    def setData(self, *arguments: Any, **options: Any) -> None:
        """pyqtgraph keeps a picture of every symbol under its pen's identity, so new pens would pile up."""
        self.fragmentAtlas.clear()
        super().setData(*arguments, **options)

    def paint(self, painter: QPainter, *arguments: object) -> None:
        if painter.paintEngine().type() != QPaintEngine.Type.SVG:
            super().paint(painter, *arguments)
            return
        to_screen = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        for spot in self.points():
            at, size = to_screen.map(QPointF(spot.pos())), spot.size()
            painter.setPen(spot.pen())
            painter.setBrush(spot.brush())
            painter.drawPath(QTransform(size, 0, 0, size, at.x(), at.y()).map(Symbols[spot.symbol()]))


def rectangles(left: Any, bottom: Any, right: Any, top: Any) -> QPainterPath:
    path = QPainterPath()
    for x0, y0, x1, y1 in np.column_stack(np.broadcast_arrays(left, bottom, right, top)).tolist():
        path.addRect(x0, y0, x1 - x0, y1 - y0)
    return path
