"""Icons from the Material Design font that QtAwesome ships.

Only its files are used. Importing it loads all of Qt's classes and a dozen fonts, a fifth of the launch's time.
"""

import importlib.util
import json
from functools import cache
from pathlib import Path

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPainterPath, QPixmap

#: The font's glyphs are drawn at this size, and scaled.
_EM = 96


def glyph_icon(name: str, ink: QColor, disabled: QColor) -> QIcon:
    return QIcon(_Engine(_outline(name), ink, disabled))


class _Engine(QIconEngine):
    def __init__(self, outline: QPainterPath, ink: QColor, disabled: QColor) -> None:
        super().__init__()
        self.outline, self.ink, self.disabled = outline, ink, disabled

    def clone(self) -> "_Engine":
        return _Engine(self.outline, self.ink, self.disabled)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(rect.left() + (rect.width() - side) / 2, rect.top() + (rect.height() - side) / 2)
        painter.scale(side / _EM, side / _EM)
        painter.fillPath(self.outline, self.disabled if mode == QIcon.Mode.Disabled else self.ink)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap


@cache
def _outline(name: str) -> QPainterPath:
    """Within a square of `_EM`. The font's baseline lies an eighth above the square's foot."""
    (font, codes), path = _font(), QPainterPath()
    path.addText(0, 0.875 * _EM, font, chr(int(codes[name], 16)))
    return path


@cache
def _font() -> tuple[QFont, dict[str, str]]:
    spec = importlib.util.find_spec("qtawesome")
    if not (spec and spec.submodule_search_locations):
        raise ImportError("QtAwesome, which has the icons, is not installed")
    folder = Path(spec.submodule_search_locations[0], "fonts")
    data, codes = (next(folder.glob(f"materialdesignicons6-*.{kind}")).read_bytes() for kind in ("ttf", "json"))
    families = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFontFromData(data))
    font = QFont(families[0]) if families else QFont()
    font.setPixelSize(_EM)
    return font, json.loads(codes)
