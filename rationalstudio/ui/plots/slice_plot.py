"""One slice: the surface, Hermite, the bounds and the data, with the offending stretches shaded."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QPen

from ...kernel.data.arrays import AXES, Array, along, nearest
from ...model.box import Span, plotted, unplotted
from ...model.listing import ListRow
from ...model.result import Mark, Result
from ...model.slices import Slice, runs
from ..document import Document, Point
from ..theme import COLOURS, HERMITE, NOT_PROVEN, SELECTED, SURFACE, colour, faded, hatch
from .base import Plot
from .items import Curve, Patterned, Points, rectangles

_MAX_POINTS = 300


class SlicePlot(Plot):
    """Along `axis` through the cursor. As the main view of a curve it also marks `whole_intervals`."""

    def __init__(self, document: Document, axis: int, whole_intervals: bool = False) -> None:
        super().__init__(document, "Curve" if whole_intervals else f"Slice along {AXES[axis]}")
        self.axis, self.whole_intervals = axis, whole_intervals
        #: A value that was looked up, and the places that have it.
        self.found: tuple[float, list[float]] | None = None
        self._zoom: tuple[Point, Point] | None = None
        self.shading = self.add(Patterned(), 0)
        self.curves = {
            name: self.add(Curve(), k + 1) for k, name in enumerate(("lower", "upper", "hermite", "surface"))
        }
        self.points, self.rings = self.add(Points(), 10), self.add(Points(), 11)
        self.level = self.add(pg.InfiniteLine(angle=0), 5)
        self.line = self.add_cursor_line(90)
        self.line.sigDragged.connect(lambda: self.document.move_cursor(self._point(self.line.value())))
        self.plot.showGrid(True, True, 0.35)
        document.cursor_changed.connect(self.invalidate)
        document.focused.connect(self.zoom_to)

    def slice_of(self, result: Result, hermite: bool = False) -> Slice:
        return Slice(result.hermite if hermite else result.surface, self.axis, self.document.cursor[1 - self.axis])

    def refresh(self) -> None:
        result, view = self.document.fitting_result, self.document.view
        if result is None or (self.axis and result.project.table.is_curve):
            self.box.childGroup.setVisible(self.document.result is not None)
            return
        self.box.childGroup.show()
        table, shape, log = result.project.table, result.project.shape, result.surface.log
        ours, hermite = self.slice_of(result), self.slice_of(result, hermite=True)
        zoom, self._zoom = self._zoom, None
        if self.fitted:
            self.box.setXRange(*plotted(ours.knots[[0, -1]], ours.log), padding=0.02)
        elif zoom:
            self.box.setRange(xRange=zoom[0], yRange=zoom[1], padding=0)
        places = ours.places(*unplotted(self.box.viewRange()[0], ours.log))
        places = np.union1d(places, np.clip(self.document.cursor[self.axis], places[0], places[-1]))
        x, values = plotted(places, ours.log), {"surface": ours(places), "hermite": hermite(places)}
        for rule in ("lower", "upper"):
            bound = getattr(shape, rule)
            values[rule] = ours.bound(bound, places) if bound is not None and view.bounds else np.full(len(x), np.nan)
        heights = {name: plotted(z, log[2]) for name, z in values.items()}
        if self.fitted:
            self._fit_heights(heights)
        low, high = self.box.viewRange()[1]
        pens = {"surface": pg.mkPen(SURFACE, width=2.2), "hermite": pg.mkPen(HERMITE, width=1.6, dash=[4, 2.5])}
        travel = np.nansum(np.abs(np.diff(np.clip(heights["hermite"], low, high)))) / (high - low)
        if travel > 12:  # Thick lines that wiggle this much would blur, and Qt strokes them very slowly.
            pens = {"surface": pg.mkPen(SURFACE), "hermite": pg.mkPen(HERMITE)}
        for name, z in heights.items():
            pen = pens.get(name) or pg.mkPen(colour("PlaceholderText"), width=1.4)
            z = np.where(np.isfinite(z), np.clip(z, 2 * low - high, 2 * high - low), np.nan)
            self.curves[name].setData(x, z, pen=pen, connect="finite")
            self.curves[name].setVisible(bool(np.isfinite(z).any()))
        self.axes["bottom"].show_quantity(table.label(self.axis), ours.log)
        self.axes["left"].show_quantity(table.label(2), log[2])
        self.line.setValue(float(plotted(self.document.cursor[self.axis], ours.log)))
        self._show_points(result, ours)
        self._shade(result, places, low, high)

    def zoom_to(self, finding: ListRow) -> None:
        """Close enough to the witness that even a tiny dip fills a good part of the plot."""
        result, self.fitted = self.document.fitting_result, True
        self.invalidate()
        crosswise = finding.rule.endswith(f"_{AXES[1 - self.axis]}") or finding.culprit == "data" or not finding.rule
        if result is None or crosswise or self.whole_intervals or (self.axis and result.project.table.is_curve):
            return
        culprit, place = self.slice_of(result, finding.culprit == "hermite"), finding.point[self.axis]
        report = result.hermite_report if finding.culprit == "hermite" else result.report
        only = result.project.shape.only(finding.rule)
        stretch = culprit.stretch_around(only, report.broken, place)
        start, end = plotted(stretch, culprit.log)
        places = culprit.places(*stretch, 100)
        levels = [culprit.bound(b, places) for b in (only.lower, only.upper) if b is not None]
        heights = plotted(np.concatenate([culprit(places), *levels]), result.surface.log[2])
        if end > start and len(heights := heights[np.isfinite(heights)]):
            span, self.fitted = Span.around(heights.min(), heights.max()), False
            ends, room = plotted(culprit.knots[[0, -1]], culprit.log), 0.8 * (end - start)
            across = max(start - room, ends[0]) - room / 20, min(end + room, ends[1]) + room / 20
            self._zoom = across, (2 * span.low - span.high, 2 * span.high - span.low)

    def point_at(self, position: QPointF) -> Point:
        return self._point(position.x())

    def clicked(self, position: QPointF, add: bool) -> None:
        self.document.pick(self._point(position.x()), add)

    def _point(self, position: float) -> Point:
        place, cursor = float(unplotted(position, self.axes["bottom"].log)), self.document.cursor
        return self.document.inside((cursor[0], place) if self.axis else (place, cursor[1]))

    def _fit_heights(self, heights: dict[str, Array]) -> None:
        """The curves, and a bound if it is near."""
        curves = np.concatenate([heights["surface"], heights["hermite"]])
        if not len(curves := curves[np.isfinite(curves)]):
            return
        span = Span.around(curves.min(), curves.max())
        bounds, size = np.concatenate([heights["lower"], heights["upper"]]), span.high - span.low
        near = bounds[(bounds > span.low - size / 2) & (bounds < span.high + size / 2)]
        self.box.setYRange(near.min(initial=span.low), near.max(initial=span.high), padding=0.07)

    def _show_points(self, result: Result, ours: Slice) -> None:
        """Data on the slice is filled. Between two grid lines, that of the nearer is drawn hollow."""
        table, log_z = result.project.table, self.axes["left"].log
        line = nearest(table.axis(1 - self.axis), ours.at)
        x, z = plotted(ours.knots, ours.log), plotted(along(table.rows, self.axis)[line], log_z)
        (left, right), ink = self.box.viewRange()[0], colour("Text")
        shown = np.flatnonzero((x >= left) & (x <= right) & np.isfinite(z))
        shown = shown[: len(shown) * (len(shown) <= _MAX_POINTS and self.document.view.points)]
        on_line = table.axis(1 - self.axis)[line] == ours.at
        pen, brush = (colour("Base"), ink) if on_line else (faded(ink, 0.45), None)
        self.points.setData(
            x[shown], z[shown], size=7 if len(shown) < 40 else 5, pen=pg.mkPen(pen), brush=pg.mkBrush(brush)
        )
        selection = self.document.selection
        faults = along(result.contradictions.nodes, self.axis)[line]
        spots = [
            {"pos": (x[k], z[k]), "symbol": "x" if faults[k] else "o", "brush": NOT_PROVEN if faults[k] else SELECTED}
            for k in shown.tolist() * int(on_line)
            if faults[k] or ((k, line) if self.axis else (line, k)) in selection
        ]
        self.level.setVisible(self.found is not None)
        if self.found:
            height = float(np.nan_to_num(plotted(self.found[0], log_z)))
            self.level.setValue(height)
            self.level.setPen(pg.mkPen(ink, style=Qt.PenStyle.DotLine))
            spots += [{"pos": (at, height), "symbol": "d", "brush": ink} for at in plotted(self.found[1], ours.log)]
        self.rings.setData(spots, size=11, pen=pg.mkPen(colour("Base")))

    def _shade(self, result: Result, places: Array, low: float, high: float) -> None:
        bands, ours, shape, finding = [], self.slice_of(result), result.project.shape, self.document.finding
        if finding and finding.rule and not self.fitted:
            shape = shape.only(finding.rule)
        for mark, report in ((Mark.HERMITE_BREAKS, result.hermite_report), (Mark.NOT_PROVEN, result.report)):
            if report.ok or not self.document.view.highlights:
                continue
            if self.whole_intervals:
                intervals = runs((report.broken | report.undecided)[0])
                bands.append(([ours.knots[[first, last + 1]] for first, last in intervals], hatch(mark, 0.28)))
            line = self.slice_of(result, mark is Mark.HERMITE_BREAKS)
            stretches = runs(line.offending(shape, report.broken, places))
            ends = [places.take([first - 1, last + 1], mode="clip") for first, last in stretches]
            bands.append((ends, QBrush(faded(COLOURS[mark], 0.16)) if self.whole_intervals else hatch(mark, 0.45)))
        sides = [(plotted(ends, ours.log).T, brush) for ends, brush in bands if ends]
        self.shading.show_shapes(
            [(rectangles(x[0], low, x[1], high), brush, QPen(Qt.PenStyle.NoPen)) for x, brush in sides]
        )
