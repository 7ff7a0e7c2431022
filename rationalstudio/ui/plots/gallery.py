"""Small pictures of several schemes' results or errors, on one scale."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QGraphicsScene, QWidget

from ...kernel.compare import Comparison, sample_points
from ...kernel.schemes import SCHEMES
from ...model.box import Span, plotted, unplotted
from ...model.result import Mark
from ...model.scene import pooled
from ...model.words import Ruler
from ..theme import HATCHES, HERMITE_FAULT, SURFACE, colour, colour_table
from ..widgets import column, describe
from .items import Axis, BarItem, Curve, Patterned, rectangles


class Gallery(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.widget: Any = QWidget()
        self._area = column(self.widget)
        self.setLayout(self._area)
        self.setMinimumHeight(200)

    def show_rows(self, rows: list[Comparison], colours: str, rulers: list[Ruler]) -> None:
        # A new widget each time: pyqtgraph crashes when it clears plots that have items added to their layouts.
        old, self.widget = self.widget, pg.GraphicsLayoutWidget()
        self._area.replaceWidget(old, self.widget)
        old.hide()
        old.deleteLater()
        self.widget.setBackground(colour("Base"))
        self.widget.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        describe(self.widget, "Pictures of the schemes")
        table, log, errors = rows[0].surface.table, rows[0].surface.log, rows[0].errors is not None
        x, y = sample_points(rows[0].surface)
        fields = [each.errors.difference if each.errors else plotted(each.surface.grid(x, y), log[2]) for each in rows]
        ends = np.nan_to_num([[extreme.reduce(values, None) for extreme in (np.fmin, np.fmax)] for values in fields])
        extent, usual = (ends[:, 0].min(), ends[:, 1].max()), np.median(ends, 0)
        # One scheme that runs wild would take the whole scale.
        low, high = np.clip(extent, *(usual + np.ptp(usual) * np.array([-0.5, 0.5]))) if np.ptp(usual) else extent
        span = Span.around(-max(-low, high), max(-low, high)) if errors else Span.around(low, high, log[2])
        title, colours = ("Error", "signed") if errors else (table.label(2), colours)
        palette = colour_table(colours)
        xs = plotted(table.x, log[0])
        ys = np.array([span.low, span.high]) if table.y is None else plotted(table.y, log[1])
        for k, (each, values) in enumerate(zip(rows, fields, strict=True)):
            axes = {side: Axis(side) for side in ("bottom", "left")}
            plot = self.widget.addPlot(0, k, axisItems=axes, enableMenu=False)
            plot.setTitle(SCHEMES[each.scheme].title, color=colour("Text").name(), size=f"{self.font().pointSize()}pt")
            plot.hideButtons()
            plot.layout.setContentsMargins(1, 1, 12, 1)
            plot.titleLabel.setMinimumWidth(0)
            # The first has the axis and the last the colour bar, on top of an equal share.
            plot.setPreferredWidth(1000 / len(rows) + 50 * (k == 0) + 80 * (k == len(rows) - 1 and not table.is_curve))
            plot.setMouseEnabled(False, False)
            plot.setRange(xRange=xs[[0, -1]], yRange=ys[[0, -1]], padding=0.03 * table.is_curve)
            axes["bottom"].show_quantity(*rulers[0])
            axes["left"].show_quantity(*((title, span.log) if table.is_curve else rulers[1]))
            plot.showAxis("left", k == 0)
            if table.is_curve:
                plot.addItem(Curve(plotted(x, log[0]), values, pen=pg.mkPen(SURFACE, width=2), connect="finite"))
            else:
                area = QRectF(xs[0], ys[0], xs[-1] - xs[0], ys[-1] - ys[0])
                plot.addItem(
                    pg.ImageItem(values, axisOrder="row-major", levels=(span.low, span.high), lut=palette, rect=area)
                )
            broken, (width, height) = pooled(each.report.broken.astype(np.uint8), 40)
            (j, i), left, bottom = np.nonzero(broken), np.r_[xs[:-1:width], xs[-1]], np.r_[ys[:-1:height], ys[-1]]
            style, cells = HERMITE_FAULT if each.scheme == "hermite" else HATCHES[Mark.NOT_PROVEN], Patterned()
            pen = QPen(style.ink, 1)
            cells.show_shapes([(rectangles(left[i], bottom[j], left[i + 1], bottom[j + 1]), (style, 0.35), pen)])
            plot.addItem(cells, ignoreBounds=True)
        if not table.is_curve:
            self.widget.bar = BarItem(plot)
            self.widget.bar.show_scale(title, span, colours, tuple(unplotted(extent, span.log)))
