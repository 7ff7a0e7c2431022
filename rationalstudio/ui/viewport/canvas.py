"""The widget that shows frames: OpenGL below, and the overlay as an ordinary widget on top."""

import ctypes
from collections.abc import Callable

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from ...model.result import Result
from ..theme import colour
from ..widgets import column
from .frame import Frame
from .gl import GL
from .overlay import paint_overlay
from .renderer import Renderer

_SOFTWARE = (b"llvmpipe", b"softpipe", b"swrast", b"Software", b"GDI Generic", b"Basic Render")
#: Milliseconds of rest before the smooth picture is begun. It is drawn in bands, so that none holds the window up,
#: with a pause after each in which the driver's threads finish it.
_REST, _BANDS, _PAUSE = 200, 10, 60


class _Overlay(QWidget):
    def __init__(self, frame: Callable[[], Frame | None]) -> None:
        super().__init__()
        self.frame = frame
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent) -> None:
        if frame := self.frame():
            with QPainter(self) as painter:
                paint_overlay(painter, frame)


class Canvas(QOpenGLWidget):
    """Smooth edges triple the cost of a frame in software. There a frame is drawn plain, and smoothed once at rest."""

    def __init__(self) -> None:
        super().__init__()
        #: The result that is on the screen.
        self.drawn: Result | None = None
        self.overlay = _Overlay(self.frame)
        self.setLayout(column(self.overlay))
        surface = QSurfaceFormat.defaultFormat()
        surface.setDepthBufferSize(24)
        self.setFormat(surface)
        self._renderer: Renderer | None = None
        self._smooth: QOpenGLFramebufferObject | None = None
        self._samples: QOpenGLFramebufferObject | None = None
        self._smoothed: object = None
        self._bands = 0
        #: The band that is drawn, and not yet copied to the smooth picture.
        self._unresolved: QRect | None = None
        self._software = self._can_smooth = False
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._rested)

    def frame(self) -> Frame | None:
        raise NotImplementedError

    def outdated(self) -> bool:
        """Whether another frame is on its way."""
        raise NotImplementedError

    def redraw(self) -> None:
        self.update()
        self.overlay.update()

    def initializeGL(self) -> None:
        self._renderer, self._smooth, self._smoothed = Renderer(), None, None
        driver = ctypes.cast(GL.glGetString(GL.GL_RENDERER), ctypes.c_char_p).value or b""
        self._software = any(name in driver for name in _SOFTWARE)
        self._can_smooth = QOpenGLFramebufferObject.hasOpenGLFramebufferBlit()

    def paintGL(self) -> None:
        if not self._renderer:
            return
        frame = self.frame()
        self.drawn = frame.scene.result if frame else None
        if not self._software:
            self._draw_smooth(frame, _BANDS)
        if self._smooth and self._is_smooth(frame):
            self._resolve()
            QOpenGLFramebufferObject.blitFramebuffer(None, self._smooth)  # type: ignore[call-overload]
        else:
            self._renderer.draw(frame, self.devicePixelRatioF())
            self._rest.start(_REST)

    def smooth(self, bands: int = _BANDS) -> None:
        """Draw some more `bands` of the smooth picture. The driver finishes them in threads of its own."""
        self.makeCurrent()
        self._draw_smooth(self.frame(), bands)
        GL.glFlush()
        self.doneCurrent()

    def release(self) -> None:
        """Give back what lives in the driver, which shared contexts would otherwise keep."""
        self._rest.stop()
        if self._renderer:
            self.makeCurrent()
            self._renderer.delete()
            self._renderer = self._smooth = self._samples = None
            self.doneCurrent()

    def _rested(self) -> None:
        if self._is_smooth(self.frame()):
            self.update()
        elif isinstance(QApplication.activeModalWidget(), QProgressDialog) or self.outdated():
            self._rest.start(_REST)  # The cores are needed for other work.
        elif self._can_smooth and self.isVisible():
            self.smooth(1)
            self._rest.start(_PAUSE)

    def _is_smooth(self, frame: Frame | None) -> bool:
        return self._bands == _BANDS and self._smoothed == self._state(frame)

    def _state(self, frame: Frame | None) -> object:
        """All that the geometry's pixels depend on."""
        shown = frame and (frame.scene, frame.view, frame.selection)
        return shown, self.size(), self.devicePixelRatioF(), colour("Base")

    def _draw_smooth(self, frame: Frame | None, bands: int) -> None:
        if not (self._renderer and self._can_smooth) or self._is_smooth(frame):
            return
        if self._smoothed != (state := self._state(frame)):
            self._smoothed, self._bands, self._unresolved = state, 0, None
        self._resolve()
        size = self.size() * self.devicePixelRatioF()
        if not (self._smooth and self._samples) or self._smooth.size() != size:
            layout = QOpenGLFramebufferObjectFormat()
            layout.setSamples(4)
            layout.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
            self._samples, self._smooth = QOpenGLFramebufferObject(size, layout), QOpenGLFramebufferObject(size)
        self._can_smooth = self._smooth.isValid() and self._samples.isValid() and self._samples.bind()
        if self._can_smooth:
            done, self._bands = self._bands, min(self._bands + bands, _BANDS)
            low, high = (size.height() * band // _BANDS for band in (done, self._bands))
            # Mesa drops samples along a scissor's edge, so a band is drawn a little wider than it is kept.
            self._renderer.draw(frame, self.devicePixelRatioF(), range(low - 2, high + 2))
            self._unresolved = QRect(0, low, size.width(), high - low)
        QOpenGLFramebufferObject.bindDefault()

    def _resolve(self) -> None:
        """This waits for the driver, so it is put off until the band is needed."""
        if (band := self._unresolved) and self._smooth and self._samples:
            QOpenGLFramebufferObject.blitFramebuffer(self._smooth, band, self._samples, band)
        self._unresolved = None
