"""The surface from above: a heat map with contours, and the marked cells outlined."""

import contourpy
import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QPainterPath, QPen

from ...kernel.data.arrays import Array, Mask, nearest
from ...model.box import Span, plotted, unplotted
from ...model.fields import field, field_titles
from ...model.result import Mark, Result
from ...model.scene import pooled
from ...model.selection import Selection
from ..document import Document, Point
from ..theme import COLOURS, NOT_PROVEN, SELECTED, colour_table, faded, hatch
from .base import Plot
from .items import ColourBar, Curve, Patterned, Points, rectangles

_RASTER = 280
#: Along a side of the visible part: the most blocks of cells that are outlined, and the most grid lines drawn.
_BLOCKS, _LINES = 80, 60
_ARROWS = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Down: (1, -1), Qt.Key.Key_Up: (1, 1)}


class MapPlot(Plot):
    """Only the visible part is computed, so zooming in shows more detail."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Map")
        self.image = self.add(pg.ImageItem(axisOrder="row-major"), 0)
        self.contours = self.add(Curve(), 1)
        self.cells = self.add(Patterned(), 2)
        self.points, self.faults = self.add(Points(), 3), self.add(Points(), 4)
        self.lines = [self.add_cursor_line(angle) for angle in (90, 0)]
        for line in self.lines:
            line.setPen(pg.mkPen("white", style=Qt.PenStyle.DashLine))
            line.sigDragged.connect(
                lambda: document.move_cursor(self.point_at(QPointF(*(k.value() for k in self.lines))))
            )
        self.bar = ColourBar(self.plot)
        self.widget.setAccessibleDescription("The arrow keys move the cursor from one data point to the next.")
        self.widget.keyPressEvent = self._key
        document.cursor_changed.connect(self._place_cursor)
        document.focused.connect(self._reveal)

    def refresh(self) -> None:
        result, view = self.document.fitting_result, self.document.view
        if result is None or result.project.table.is_curve:
            self.box.childGroup.setVisible(self.document.result is not None)
            return
        self.box.childGroup.show()
        table, log = result.project.table, result.surface.log
        knots = [plotted(table.axis(axis), log[axis]) for axis in (0, 1)]
        if self.fitted:
            self.box.setRange(xRange=knots[0][[0, -1]], yRange=knots[1][[0, -1]], padding=0.01)
        for axis, side in enumerate(("bottom", "left")):
            self.axes[side].show_quantity(table.label(axis), log[axis])
        (left, right), (bottom, top) = seen = [
            np.clip(ends, k[0], k[-1]) for ends, k in zip(self.box.viewRange(), knots, strict=True)
        ]
        self._place_cursor()
        if left == right or bottom == top:
            return
        x, y = (low + (high - low) * (np.arange(_RASTER) + 0.5) / _RASTER for low, high in seen)
        places = (np.clip(unplotted(at, log[k]), *table.axis(k)[[0, -1]]) for k, at in enumerate((x, y)))
        shown = field(result, view.map_layer, self.shown == "hermite", *places)
        values = plotted(shown.values, shown.log)
        known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
        # Second derivatives peak in the thin layers of tight edges, which would take the whole scale.
        low, high = np.percentile(known, [1, 99] if view.map_layer == "curvature" else [0, 100])
        span = Span.around(-max(-low, high), max(-low, high)) if shown.signed else Span.around(low, high, shown.log)
        colours = colour_table("signed" if shown.signed else view.colour_map)
        self.image.setImage(values, levels=(span.low, span.high), rect=QRectF(left, bottom, right - left, top - bottom))
        self.image.setLookupTable(colours)
        self.bar.show_scale(field_titles(table)[view.map_layer], span, colours)
        self._show_contours(x, y, values, span if view.map_layer != "tension" else None)
        windows = [
            slice(max(np.searchsorted(k, low, "right") - 1, 0), np.searchsorted(k, high) + 1)
            for k, (low, high) in zip(knots, seen, strict=True)
        ]
        self._show_cells(result, knots[0][windows[0]], knots[1][windows[1]], windows)

    def point_at(self, position: QPointF) -> Point:
        x, y = (
            float(unplotted(at, axis.log))
            for at, axis in zip((position.x(), position.y()), self.axes.values(), strict=True)
        )
        return self.document.inside((x, y))

    def clicked(self, position: QPointF, add: bool) -> None:
        """On a data point that point is selected, and elsewhere the cell."""
        table, point = self.document.project.table, self.point_at(position)
        i, j = (nearest(table.axis(axis), at) for axis, at in enumerate(point))
        node = float(table.x[i]), float(table.axis(1)[j])
        if (self.box.mapViewToScene(self._position(node)) - self.box.mapViewToScene(position)).manhattanLength() < 8:
            self.document.select((self.document.selection if add else Selection()) | Selection.of_nodes((j, i)))
            self.document.move_cursor(node)
        else:
            self.document.pick(point, add)

    def _position(self, point: Point) -> QPointF:
        return QPointF(*(float(plotted(at, axis.log)) for at, axis in zip(point, self.axes.values(), strict=True)))

    def _place_cursor(self) -> None:
        position = self._position(self.document.cursor)
        for line, at in zip(self.lines, (position.x(), position.y()), strict=True):
            line.setValue(float(np.nan_to_num(at)))

    def _reveal(self) -> None:
        if not self.box.viewRect().contains(self._position(self.document.cursor)):
            self.fit()

    def _key(self, event: QKeyEvent) -> None:
        if (move := _ARROWS.get(Qt.Key(event.key()))) is None:
            event.ignore()
            return
        table = self.document.project.table
        node = [nearest(table.axis(axis), at) for axis, at in enumerate(self.document.cursor)]
        node[move[0]] = int(np.clip(node[move[0]] + move[1], 0, len(table.axis(move[0])) - 1))
        self.document.select(Selection.of_nodes((node[1], node[0])))
        self.document.move_cursor((table.x[node[0]], table.axis(1)[node[1]]))

    def _show_contours(self, x: Array, y: Array, values: Array, span: Span | None) -> None:
        """At the ticks of the colour bar and, where there is room, between them."""
        lines = []
        if span:
            finder = contourpy.contour_generator(
                x, y, span.to_unit(unplotted(values, span.log)), line_type="ChunkCombinedNan"
            )
            lines = [
                points for level, _ in span.ticks(12) for points in finder.lines(level + 1e-7)[0] if points is not None
            ]
        points = np.concatenate([part for line in lines for part in (line, [[np.nan, np.nan]])] or [np.empty((0, 2))])
        crowded = len(points) > 40_000  # Noise: its contours would hide the colours.
        self.contours.setData(
            *points[: len(points) * (not crowded)].T, pen=pg.mkPen(QColor(0, 0, 0, 110)), connect="finite"
        )

    def _show_cells(self, result: Result, x: Array, y: Array, windows: list[slice]) -> None:
        view, size = self.document.view, result.project.table.z.shape
        nodes = windows[1], windows[0]
        cells = tuple(slice(window.start, window.stop - 1) for window in nodes)
        chosen = Mark.SELECTED.value
        marks, (width, height) = pooled(
            result.marks[cells] | self.document.selection.cells(size)[cells] * np.uint8(chosen), _BLOCKS
        )
        xs, ys = np.r_[x[:-1:width], x[-1]], np.r_[y[:-1:height], y[-1]]
        shown = [Mark.HERMITE_BREAKS, Mark.NOT_PROVEN][: 1 + (self.shown == "surface")] if view.highlights else []
        styles = [
            (mark.value, hatch(mark, 0.42), COLOURS[mark])
            for mark in ([Mark.REPAIRED] if view.map_layer == "tension" else shown)
        ]
        shapes, nothing = [], (QBrush(), QPen(Qt.PenStyle.NoPen))
        few = max(len(x), len(y)) <= _LINES
        if view.grid_curves and few:
            grid = _segments(
                np.r_[x, 0 * y + x[0]], np.r_[0 * x + y[0], y], np.r_[x, 0 * y + x[-1]], np.r_[0 * x + y[-1], y]
            )
            shapes.append((grid, nothing[0], QPen(QColor(128, 128, 128, 70))))
        for bit, brush, ink in [*styles, (chosen, QBrush(faded(QColor("white"), 0.3)), SELECTED)]:
            if (mask := marks & bit > 0).any():
                j, i = np.nonzero(np.diff(mask, prepend=False, append=False))
                shapes.append((rectangles(xs[i[::2]], ys[j[::2]], xs[i[1::2]], ys[j[::2] + 1]), brush, nothing[1]))
                shapes.append((_outline(mask, xs, ys), nothing[0], QPen(ink, 2 if few else 1)))
        self.cells.show_shapes(shapes)
        selected = self.document.selection.nodes(size)[nodes]
        j, i = (
            np.nonzero(~np.isnan(result.project.table.z[nodes]) & (selected | view.points))
            if few
            else np.empty((2, 0), int)
        )
        brushes = np.array([pg.mkBrush("white"), pg.mkBrush(SELECTED)])[selected[j, i].astype(int)]
        sizes = np.where(selected[j, i], 10, 6 if max(len(x), len(y)) < 20 else 3)
        self.points.setData(x[i], y[j], size=sizes, brush=brushes, pen=pg.mkPen(QColor(0, 0, 0, 140)))
        j, i = np.argwhere(result.contradictions.nodes[nodes] & view.highlights)[:1000].T
        self.faults.setData(x[i], y[j], size=12, symbol="x", brush=NOT_PROVEN, pen=pg.mkPen("white"))


def _outline(mask: Mask, xs: Array, ys: Array) -> QPainterPath:
    j, i = np.nonzero(np.diff(mask, prepend=False, append=False))
    k, m = np.nonzero(np.diff(mask, axis=0, prepend=False, append=False))
    return _segments(np.r_[xs[i], xs[m]], np.r_[ys[j], ys[k]], np.r_[xs[i], xs[m + 1]], np.r_[ys[j + 1], ys[k]])


def _segments(x0: Array, y0: Array, x1: Array, y1: Array) -> QPainterPath:
    path: QPainterPath = pg.arrayToQPath(np.column_stack([x0, x1]).ravel(), np.column_stack([y0, y1]).ravel(), "pairs")
    return path
