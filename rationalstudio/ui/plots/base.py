"""What all flat plots share: the axes, the cursor's lines, the pointer, and saving as a picture."""

import re
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsScene

from ...files.atomic import atomic_write
from ..document import Document
from ..later import LazyPanel
from ..theme import SELECTED, colour, faded, theme
from ..widgets import column, describe
from .items import Axis


class Plot(LazyPanel):
    """A pyqtgraph plot of the document. Subclasses fill in `refresh`, `point_at` and `clicked`."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.document = document
        self.axes = {side: Axis(side) for side in ("bottom", "left")}
        self.widget = pg.PlotWidget(axisItems=self.axes, enableMenu=False)
        self.plot, self.box = self.widget.getPlotItem(), self.widget.getViewBox()
        # An index would keep stale pointers to items whose bounds follow the view.
        self.widget.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.plot.hideButtons()
        self.plot.layout.setContentsMargins(4, 8, 12, 4)
        self.box.disableAutoRange()
        describe(self.widget, name)
        self.setLayout(column(self.widget))
        self.setFocusProxy(self.widget)
        self.setMinimumSize(160, 110)
        #: Whether the plot shows the whole table, and so follows it as it changes.
        self.fitted = True
        self.widget.scene().sigMouseMoved.connect(self._hover)
        self.widget.scene().sigMouseClicked.connect(self._click)
        self.box.sigRangeChangedManually.connect(self._zoomed)
        document.opened.connect(self.fit)
        for signal in (document.result_changed, document.selection_changed, theme().changed):
            signal.connect(self.invalidate)
        theme().changed.connect(self._paint_background)
        self._paint_background()
        self._style: object = None
        self._scales = document.project.settings.log
        document.result_changed.connect(self._follow_scales)
        document.view_changed.connect(self._view_changed)

    def add(self, item: Any, level: int) -> Any:
        item.setZValue(level)
        self.plot.addItem(item, ignoreBounds=True)
        return item

    def add_cursor_line(self, angle: int) -> Any:
        pen = pg.mkPen(faded(SELECTED, 0.9), width=1, style=Qt.PenStyle.DashLine)
        line = self.add(pg.InfiniteLine(angle=angle, movable=True, pen=pen, hoverPen=pg.mkPen(SELECTED, width=3)), 50)
        line.setCursor(Qt.CursorShape.SizeHorCursor if angle else Qt.CursorShape.SizeVerCursor)
        return line

    def fit(self) -> None:
        self.fitted = True
        self.invalidate()

    def point_at(self, position: QPointF) -> tuple[float, float] | None:
        """The table's point at a position in the plot's coordinates."""
        raise NotImplementedError

    def clicked(self, position: QPointF, add: bool) -> None:
        raise NotImplementedError

    def leaveEvent(self, event: QEvent) -> None:
        self.document.hovered.emit(None, "surface")

    def save(self, path: Path, width: int, height: int) -> None:
        """As PNG or SVG, by the suffix. The widget takes that size, so this is for a plot made for the purpose."""
        ratio = max(min(width / 900, height / 560), 1.0)
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(round(width / ratio), round(height / ratio))
        self.show()
        for item in self.plot.items:
            if isinstance(item, pg.InfiniteLine) and item.movable:
                item.setOpacity(0)
        for _ in range(2):  # The axes learn how wide their labels are while they are painted.
            self.refresh()
            self.widget.grab()
            self.plot.layout.activate()
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        area, image = QRectF(0, 0, width / ratio, height / ratio), QImage(width, height, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        target: QSvgGenerator | QImage = image
        if path.suffix.lower() == ".svg":
            target = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            target.setOutputDevice(buffer)
            target.setResolution(self.logicalDpiX())
            target.setSize(QSize(width, height))
            target.setViewBox(area)
            target.setTitle(self.document.title)
            target.setDescription(self.widget.accessibleName())
        with QPainter(target) as painter:
            painter.fillRect(area, colour("Base"))
            self.widget.scene().prepareForPaint()
            self.widget.scene().render(painter, area, self.plot.sceneBoundingRect())
        if isinstance(target, QImage):
            write_png(path, target)
            return
        size = f'<svg width="{width}" height="{height}"'.encode()  # Qt writes millimetres, at the screen's resolution.
        with atomic_write(path) as file:
            file.write(re.sub(rb'<svg width="[^"]*" height="[^"]*"', size, bytes(buffer.data().data()), count=1))

    def _view_changed(self) -> None:
        view = self.document.view
        style = view.show, view.colour_map, view.points, view.grid_curves, view.bounds, view.highlights, view.map_layer
        if style != self._style:
            self._style = style
            self.invalidate()

    def _paint_background(self) -> None:
        self.widget.setBackground(colour("Base"))

    def _follow_scales(self) -> None:
        """A zoomed range means nothing on another scale."""
        if (result := self.document.result) and result.project.settings.log != self._scales:
            self._scales = result.project.settings.log
            self.fit()

    def _zoomed(self) -> None:
        self.fitted = False
        self.invalidate()

    def _hover(self, position: QPointF) -> None:
        inside = self.document.fitting_result and self.box.sceneBoundingRect().contains(position)
        self.document.hovered.emit(self.point_at(self.box.mapSceneToView(position)) if inside else None, self.shown)

    @property
    def shown(self) -> str:
        return self.document.view.surfaces[-1]

    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self.document.fitting_result:
            return
        if event.double():
            self.fit()
        elif self.box.sceneBoundingRect().contains(event.scenePos()):
            add = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            self.clicked(self.box.mapSceneToView(event.scenePos()), add)


def write_png(path: Path, image: QImage) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    with atomic_write(path) as file:
        file.write(buffer.data().data())
