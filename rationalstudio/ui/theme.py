"""Colours, colour maps and icons, in light and dark."""

import json
import math
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QObject, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QGuiApplication, QIcon, QPainter, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from ..model.result import Mark
from ..resources import shipped
from .glyphs import glyph_icon

HERMITE, NOT_PROVEN, REPAIRED = QColor("#f2600c"), QColor("#d6249f"), QColor("#12a594")
SURFACE, SELECTED, PROVEN = QColor("#2b7de9"), QColor("#2b7de9"), QColor("#1f9d55")
OUTLIER, LEFT_OUT, BASELINE, BOUND = QColor("#e02424"), QColor("#8a929e"), QColor("#1f9d55"), QColor("#5c8cd1")
#: For what is no fault of this surface: the cells in which Hermite would fail, and guesswork.
QUIET, VEIL = QColor("#7d8ba1"), QColor("#c9ced6")
MODES = ("system", "light", "dark")

_ROLE = QPalette.ColorRole
#: Light and dark.
_PALETTE = {
    (_ROLE.Window, _ROLE.Button): ("#f3f4f6", "#33373e"),
    (_ROLE.Base, _ROLE.ToolTipBase): ("#ffffff", "#1c1e22"),
    (_ROLE.AlternateBase,): ("#f6f7f9", "#23262b"),
    (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText, _ROLE.ToolTipText): ("#1d2229", "#e4e7ec"),
    (_ROLE.PlaceholderText,): ("#656d79", "#9aa2ae"),
    (_ROLE.Mid,): ("#cfd3da", "#464b55"),
    (_ROLE.Midlight,): ("#e4e7eb", "#3d424a"),
    (_ROLE.Highlight, _ROLE.Accent): ("#1f6fd6", "#3474c9"),
    (_ROLE.Link,): ("#1f6fd6", "#79b2ff"),
    (_ROLE.BrightText,): ("#b8147f", "#ff8ad4"),  # Error messages.
    (_ROLE.HighlightedText,): ("#ffffff", "#ffffff"),
}


class Theme(QObject):
    """Sets the application's palette, following the system unless told otherwise."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.apply)

    def set_mode(self, mode: str) -> None:
        self.mode = mode if mode in MODES else "system"
        self.apply()

    def apply(self) -> None:
        system = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self.mode == "dark" or (self.mode == "system" and system)
        palette = QPalette(QColor(_PALETTE[_ROLE.Window, _ROLE.Button][dark]))
        for roles, colours in _PALETTE.items():
            for role in roles:
                palette.setColor(role, QColor(colours[dark]))
        for role in (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(("#a3a9b3", "#6b727d")[dark]))
        QApplication.setPalette(palette)
        menus = QPalette(palette)
        menus.setColor(_ROLE.Base, QColor(("#ffffff", "#3a3f47")[dark]))  # In the dark they would melt into a view.
        QApplication.setPalette(menus, "QMenu")  # type: ignore[arg-type]
        # Fusion outlines a box with a darker shade of the window's colour, which cannot be seen in the dark.
        palette.setColor(_ROLE.Window, QColor(("#f3f4f6", "#b4bac4")[dark]))
        for kind in ("QCheckBox", "QRadioButton"):
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colour(role: str, light: bool = False) -> QColor:
    """A colour of the palette by its role's name, such as "Text". `light` takes that of the light theme."""
    if light:
        return QColor(next(colours[0] for roles, colours in _PALETTE.items() if getattr(_ROLE, role) in roles))
    return QGuiApplication.palette().color(getattr(_ROLE, role))


def faded(base: QColor, alpha: float) -> QColor:
    result = QColor(base)
    result.setAlphaF(alpha)
    return result


def icon(name: str, tint: QColor | None = None) -> QIcon:
    """A Material Design icon."""
    ink = colour("WindowText")
    return glyph_icon(name, tint or faded(ink, 0.85), faded(ink, 0.3))


@cache
def colour_table(name: str) -> NDArray[np.uint8]:
    """256 rows of red, green and blue."""
    stops = bytes.fromhex(json.loads(shipped("resources", "colour-maps.json").read_bytes())[name])
    channels = np.frombuffer(stops, np.uint8).reshape(-1, 3).T
    shades = [np.interp(np.linspace(0, 1, 256), np.linspace(0, 1, len(channel)), channel) for channel in channels]
    return np.rint(np.column_stack(shades)).astype(np.uint8)


@dataclass(frozen=True, eq=False)
class Hatch:
    """A `pattern` ("stripes", "cross" or "dots") of `ink`, in lines `width` pixels wide, on a `tint`.

    Marks differ in pattern as well as in hue, so that they can be told apart without seeing colour. With a `halo`
    each stripe has a white one beside it, and so shows on any colour without being strong.
    """

    pattern: str
    ink: QColor
    width: float
    tint: QColor
    halo: bool = False

    def cover(self, painter: QPainter, area: QRectF, strength: float = 1.0) -> None:
        """Paint over `area`. The pattern repeats after 10 pixels. It needs no clip, which SVG would lose."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillRect(area, faded(self.tint, self.tint.alphaF() * strength))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        left, top, right, bottom = area.left(), area.top(), area.right(), area.bottom()

        def tens(low: float, high: float, offset: float) -> list[float]:
            return [10 * k + offset for k in range(math.ceil((low - offset) / 10), math.ceil((high - offset) / 10))]

        def stripes(way: int, offset: float) -> list[QLineF]:
            """The lines x + way·y = a multiple of 10, plus `offset`."""
            low, high = sorted((way * top, way * bottom))
            ends = [(c, max(left, c - high), min(right, c - low)) for c in tens(left + low, right + high, offset)]
            return [QLineF(a, way * (c - a), b, way * (c - b)) for c, a, b in ends]

        pen = QPen(faded(self.ink, 0.9 * strength), self.width, c=Qt.PenCapStyle.FlatCap)
        if self.halo:
            painter.setPen(QPen(faded(QColor("white"), 0.7 * strength), self.width, c=Qt.PenCapStyle.FlatCap))
            painter.drawLines(stripes(1, -1.4 * self.width))
        if self.pattern == "dots":
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(pen.color())
            for offset in (2.5, 7.5):
                for x, y in product(tens(left, right, offset), tens(top, bottom, offset)):
                    painter.drawEllipse(QPointF(x, y), self.width / 2, self.width / 2)
        else:
            painter.setPen(pen)
            painter.drawLines(stripes(1, 0) + (stripes(-1, 0) if self.pattern == "cross" else []))


#: Hermite's cells on Hermite itself, where they are a real fault.
HERMITE_FAULT = Hatch("stripes", HERMITE, 2.2, faded(HERMITE, 0.22))
GUESSWORK = Hatch("dots", QUIET.darker(130), 2, faded(VEIL, 0.72))
HATCHES = {
    Mark.HERMITE_BREAKS: Hatch("stripes", QUIET, 1, faded(QUIET, 0.1), halo=True),
    Mark.NOT_PROVEN: Hatch("cross", NOT_PROVEN, 1.4, faded(NOT_PROVEN, 0.22)),
    Mark.REPAIRED: Hatch("dots", REPAIRED, 2.4, faded(REPAIRED, 0.22)),
}
COLOURS = {mark: style.ink for mark, style in HATCHES.items()}


@cache
def hatch(mark: Mark | Hatch, strength: float = 1.0) -> QBrush:
    """A brush with the pattern of a mark."""
    tile = QPixmap(10, 10)
    tile.fill(Qt.GlobalColor.transparent)
    with QPainter(tile) as painter:
        (HATCHES[mark] if isinstance(mark, Mark) else mark).cover(painter, QRectF(-10, -10, 30, 30), strength)
    return QBrush(tile)


def draw_swatch(painter: QPainter, rect: QRect, mark: Mark | Hatch) -> None:
    style = HATCHES[mark] if isinstance(mark, Mark) else mark
    style.cover(painter, QRectF(rect))
    painter.setPen(QPen(style.ink, min(style.width, 1.5)))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(rect, 2, 2)


def ink_on(rgb: NDArray[np.uint8]) -> QColor:
    """Black or white, whichever shows better on a colour."""
    return QColor("black" if rgb @ np.array([0.3, 0.6, 0.1]) > 115 else "white")
