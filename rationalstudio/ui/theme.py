"""Colours, colour maps and icons, in light and dark."""

import json
from functools import cache

import numpy as np
import qtawesome
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QGuiApplication, QIcon, QPainter, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from ..model.result import Mark
from ..resources import shipped

#: Marks differ in pattern as well as in hue, so that they can be told apart without seeing colour.
HERMITE, NOT_PROVEN, REPAIRED = QColor("#f2600c"), QColor("#d6249f"), QColor("#12a594")
SURFACE, SELECTED, PROVEN = QColor("#2b7de9"), QColor("#2b7de9"), QColor("#1f9d55")
OUTLIER, LEFT_OUT = QColor("#e02424"), QColor("#8a929e")
COLOURS = {Mark.HERMITE_BREAKS: HERMITE, Mark.NOT_PROVEN: NOT_PROVEN, Mark.REPAIRED: REPAIRED}
MEANINGS = {Mark.HERMITE_BREAKS: "Hermite breaks the shape", Mark.NOT_PROVEN: "Not proven", Mark.REPAIRED: "Repaired"}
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
        # Fusion outlines a box with a darker shade of the window's colour, which cannot be seen in the dark.
        palette.setColor(_ROLE.Window, QColor(("#f3f4f6", "#b4bac4")[dark]))
        for kind in ("QCheckBox", "QRadioButton"):
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colour(role: str) -> QColor:
    """A colour of the palette by its role's name, such as "Text"."""
    return QGuiApplication.palette().color(getattr(_ROLE, role))


def faded(base: QColor, alpha: float) -> QColor:
    result = QColor(base)
    result.setAlphaF(alpha)
    return result


def icon(name: str, tint: QColor | None = None) -> QIcon:
    """A Material Design icon."""
    ink = colour("WindowText")
    result: QIcon = qtawesome.icon(f"mdi6.{name}", color=tint or faded(ink, 0.85), color_disabled=faded(ink, 0.3))
    return result


@cache
def colour_table(name: str) -> NDArray[np.uint8]:
    """256 rows of red, green and blue."""
    stops = bytes.fromhex(json.loads(shipped("resources", "colour-maps.json").read_bytes())[name])
    channels = np.frombuffer(stops, np.uint8).reshape(-1, 3).T
    shades = [np.interp(np.linspace(0, 1, 256), np.linspace(0, 1, len(channel)), channel) for channel in channels]
    return np.rint(np.column_stack(shades)).astype(np.uint8)


@cache
def hatch(mark: Mark, strength: float = 1.0) -> QBrush:
    """Stripes for Hermite's cells, a cross-hatch for unproven ones and dots for repaired ones, on a tint."""
    tile = QPixmap(10, 10)
    tile.fill(faded(COLOURS[mark], 0.22 * strength))
    with QPainter(tile) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(faded(COLOURS[mark], 0.9 * strength), 2.2 if mark is Mark.HERMITE_BREAKS else 1.4))
        if mark is Mark.REPAIRED:
            painter.drawEllipse(4, 4, 1, 1)
        for shift in (-10, 0, 10) if mark is not Mark.REPAIRED else ():
            painter.drawLine(shift - 2, 12, shift + 12, -2)
            if mark is Mark.NOT_PROVEN:
                painter.drawLine(shift - 2, -2, shift + 12, 12)
    return QBrush(tile)


def draw_swatch(painter: QPainter, rect: QRect, mark: Mark) -> None:
    painter.setPen(QPen(COLOURS[mark], 1.5))
    painter.setBrush(hatch(mark))
    painter.drawRoundedRect(rect, 2, 2)


def swatch(mark: Mark) -> QPixmap:
    pixmap = QPixmap(QSize(16, 16))
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_swatch(painter, QRect(1, 1, 14, 14), mark)
    return pixmap
