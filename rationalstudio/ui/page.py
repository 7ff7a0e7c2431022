"""The layout of a picture: the title, where it was cut, the view, and the legend."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter

from ..files.writers.request import MAX_SIDE, MIN_SIDE
from ..model.numbers import digits_along
from ..model.view import Range, View
from ..model.words import cut_text, surface_title, value_text
from .document import Document
from .legend import Key, legend_height, paint_legend
from .plots.base import Plot
from .plots.map import MapPlot
from .plots.slice_plot import SlicePlot
from .theme import colour
from .viewport.frame import Frame
from .viewport.overlay import frame_keys, paint_overlay
from .viewport.picture import bands, draw_geometry
from .widgets import decimal_mark

#: A picture is laid out as if it were about this many pixels wide and high, and then enlarged.
_LAYOUT = 900, 560
_MARGIN = 8


@dataclass(frozen=True)
class Picture:
    """`kind` is one of `picture_kinds`. `text` enlarges text and lines, and `zoom` has a flat plot's ranges."""

    kind: str
    view: View
    title: str
    width: int
    height: int
    text: float = 1.0
    legend: bool = True
    zoom: tuple[Range, Range] | None = None

    def __post_init__(self) -> None:
        if not MIN_SIDE <= min(size := (self.width, self.height)) <= max(size) <= MAX_SIDE:
            sides = f"{self.width} x {self.height}"
            raise ValueError(f"A picture's sides must be from {MIN_SIDE} to {MAX_SIDE} pixels, not {sides}.")


def picture_kinds(document: Document) -> dict[str, str]:
    """The views that the document has, with their titles. The main one is first."""
    table = document.project.table
    slices = {f"slice-{letter}": f"Slice along {name}" for letter, name in zip("xy", table.names, strict=False)}
    kinds = {"curve": "Curve"} if table.is_curve else {"3d": "3D view", "map": "Map"} | slices
    return kinds | ({"residuals": "Residuals"} if document.whole.fit else {})


def make_plot(document: Document, kind: str) -> Plot:
    if kind == "map":
        return MapPlot(document)
    if kind == "residuals":
        from .points.residuals import ResidualPlot

        return ResidualPlot(document)
    return SlicePlot(document, int(kind == "slice-y"), whole_intervals=kind == "curve")


class Page:
    """A picture of the document's result, laid out in `area`. Text and lines grow with it. Close it after use."""

    def __init__(self, document: Document, picture: Picture) -> None:
        assert document.result
        self.document, self.picture, self.result = document, picture, document.result
        ratio = max(min(picture.width / _LAYOUT[0], picture.height / _LAYOUT[1]), 1.0) * picture.text
        ratio = min(ratio, min(picture.width, picture.height) / MIN_SIDE)
        self.area = QRectF(0, 0, picture.width / ratio, picture.height / ratio)
        self.fonts = {name: QFont() for name in ("title", "plain", "small")}
        self.fonts["title"].setBold(True)
        for name, factor in (("title", 1.25), ("small", 0.9)):
            self.fonts[name].setPointSizeF(QFont().pointSizeF() * factor)
        self.headings = [(text, font) for text, font in ((picture.title, "title"), (self._caption(), "plain")) if text]
        self.keys: list[Key] = []
        self.plot: Plot | None = None
        self.frame: Frame | None = None
        self._geometry = QImage()
        for _ in range(2):  # The legend says what is in sight, and takes room from it.
            top = _MARGIN + sum(QFontMetrics(self.fonts[font]).height() + 4 for _, font in self.headings)
            below = legend_height(self.keys, QFontMetrics(self.fonts["small"]), self.area.width() - 2 * _MARGIN)
            width, height = self.area.width() - 2 * _MARGIN, self.area.height() - top - below - _MARGIN
            self.body = QRectF(_MARGIN, top, int(width), max(int(height), 60))
            keys = self._lay_out(int(self.body.width()), int(self.body.height()))
            self.keys = [key for key in keys if key.text and picture.legend]

    def close(self) -> None:
        if self.plot:
            self.plot.hide()
            self.plot.deleteLater()

    def prepare(self, width: int) -> Generator[float]:
        """Draw what only OpenGL can, for a page that is `width` pixels wide. Yields the fractions done."""
        if self.frame:
            self._geometry = yield from draw_geometry(self.frame, width / self.area.width())

    def image(self, width: int, height: int) -> Generator[float | QImage]:
        """The page in pixels, drawn in short steps. Yields the fractions done, and last the image."""
        share = 0.8 if self.frame else 0.0
        with closing(self.prepare(width)) as steps:
            for done in steps:
                yield share * done
        image, ratio = QImage(width, height, QImage.Format.Format_RGB32), width / self.area.width()
        if image.isNull():
            raise ValueError("There is not enough memory for a picture of this size.")
        image.setDevicePixelRatio(ratio)
        for rows in bands(width, height):
            with QPainter(image) as painter:
                painter.setClipRect(QRectF(0, rows.start / ratio, self.area.width(), len(rows) / ratio))
                self.paint(painter)
            yield share + (1 - share) * rows.stop / height
        yield image

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.area.adjusted(0, 0, 1, 1), QColor("white"))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.save()
        if self.plot:
            self.plot.draw(painter, self.body)
        elif self.frame:
            painter.drawImage(self.body, self._geometry)
            painter.translate(self.body.topLeft())
            painter.setFont(self.fonts["plain"])
            paint_overlay(painter, self.frame)
        painter.restore()
        line = QRectF(_MARGIN, _MARGIN, self.body.width(), 0)
        for text, font in self.headings:
            painter.setFont(self.fonts[font])
            painter.setPen(colour("Text", light=True))
            metrics = QFontMetrics(self.fonts[font])
            line.setHeight(metrics.height() + 4)
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(line.width()))
            painter.drawText(line, Qt.AlignmentFlag.AlignCenter, text)
            line.moveTop(line.bottom())
        painter.setFont(self.fonts["small"])
        paint_legend(painter, self.keys, self.body.translated(0, self.body.height()), light=True)

    def _lay_out(self, width: int, height: int) -> list[Key]:
        picture, scene = self.picture, self.document.scene
        if picture.kind == "3d":
            assert scene
            self.frame = Frame(scene.for_view(picture.view), picture.view, width, height, paper=True)
            return frame_keys(self.frame)
        if not self.plot:
            self.plot = make_plot(self.document, picture.kind)
            self.plot.put_on_paper(picture.view)
        if picture.zoom:
            self.plot.fitted = False
            self.plot.box.setRange(xRange=picture.zoom[0], yRange=picture.zoom[1], padding=0)
        self.plot.lay_out(width, height)
        return self.plot.keys

    def _caption(self) -> str:
        """Where the view was cut, and which surface it shows unless that is the usual one."""
        result, kind, names = self.result, self.picture.kind, self.picture.view.surfaces
        table, decimal, place = result.project.table, decimal_mark(), ""
        if kind.startswith("slice"):
            k = int(kind == "slice-x")
            place = value_text(table.names[k], self.document.cursor[k], table.units[k], decimal, digits_along(table, k))
        name = names[-1] if kind == "map" or (kind == "3d" and len(names) == 1) else "surface"
        usual = name == "surface" and (result.whole.project.fit or result.surface.scheme == "guaranteed")
        parts = (
            "" if usual else surface_title(result, name),
            "" if kind == "residuals" else cut_text(result, decimal, place),
        )
        return ". ".join(part for part in parts if part)
