"""The 3D view as an image of any size, with or without a window."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Callable, Generator, Iterator

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QOffscreenSurface, QOpenGLContext, QPainter

from .frame import Frame
from .probe import why_no_opengl

#: So many pixels are drawn in one step, which keeps a step short even in software.
_BAND = 300_000
#: Makes a context the current one again, after the window has drawn in its own.
Resume = Callable[[], object]


class NoOpenGL(RuntimeError):
    """The message says why."""


def bands(width: int, height: int) -> list[range]:
    """The rows of an image, in runs of even length."""
    step = max(_BAND // width // 2, 1) * 2
    return [range(start, min(start + step, height)) for start in range(0, height, step)]


def draw_geometry(frame: Frame, ratio: float) -> Generator[float, None, QImage]:
    """All of a frame but its overlay, with `ratio` pixels for a logical one. Yields the fractions done."""
    width, height = (max(round(side * ratio), 1) for side in (frame.width, frame.height))
    fine = 2 if max(width, height) <= 2500 else 1  # Drawn larger and scaled down, for smooth edges.
    image = QImage(width, height, QImage.Format.Format_RGB32)
    with _headless_context() if why_no_opengl() else _qt_context() as resume:
        from .gl import GL, new_name
        from .renderer import Renderer

        GL.glGetIntegerv(GL.GL_MAX_RENDERBUFFER_SIZE, most := np.zeros(1, np.int32))
        if fine * max(width, height) > most[0]:
            raise ValueError(f"This graphics driver cannot draw a picture with a side of more than {most[0]} pixels.")
        renderer, target = Renderer(), new_name(GL.glGenFramebuffers)
        buffers = [new_name(GL.glGenRenderbuffers) for _ in range(2)]
        try:
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
            kinds = (GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0), (GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)
            for buffer, (kind, attachment) in zip(buffers, kinds, strict=True):
                GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
                GL.glRenderbufferStorage(GL.GL_RENDERBUFFER, kind, fine * width, fine * height)
                GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, buffer)
            for rows in bands(fine * width, fine * height):
                yield rows.start / (fine * height)
                resume()
                GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
                renderer.draw(frame, ratio * fine, rows)
                pixels = ctypes.create_string_buffer(4 * fine * width * len(rows))
                GL.glReadPixels(0, rows.start, fine * width, len(rows), GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
                band = QImage(memoryview(pixels), fine * width, len(rows), QImage.Format.Format_RGBX8888)
                band = band.scaled(width, len(rows) // fine, mode=Qt.TransformationMode.SmoothTransformation)
                with QPainter(image) as painter:
                    painter.drawImage(0, height - rows.stop // fine, band.flipped(Qt.Orientation.Vertical))
        finally:
            resume()
            renderer.delete()
            GL.glDeleteFramebuffers(1, np.array([target], np.uint32))
            GL.glDeleteRenderbuffers(2, np.array(buffers, np.uint32))
    return image


@contextlib.contextmanager
def _qt_context() -> Iterator[Resume]:
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        raise NoOpenGL("the graphics driver refused to draw off the screen")
    try:
        yield lambda: context.makeCurrent(surface)
    finally:
        context.doneCurrent()


@contextlib.contextmanager
def _headless_context() -> Iterator[Resume]:
    """On a Linux server with no display, Mesa can still draw through EGL."""
    if sys.platform != "linux" or os.environ.get("RATIONALSTUDIO_NO_OPENGL"):
        raise NoOpenGL(why_no_opengl())
    os.environ.update(PYOPENGL_PLATFORM="egl", EGL_PLATFORM="surfaceless")
    try:
        from . import gl  # noqa: F401, I001 - it sets PyOpenGL's options, which must come first
        from OpenGL import EGL

        display, config, count = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY), EGL.EGLConfig(), EGL.EGLint()
        EGL.eglInitialize(display, None, None)
        wanted = [EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_BIT, EGL.EGL_NONE]
        EGL.eglChooseConfig(display, (EGL.EGLint * 5)(*wanted), ctypes.pointer(config), 1, ctypes.pointer(count))
        EGL.eglBindAPI(EGL.EGL_OPENGL_API)
        context = EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None)
        if not EGL.eglMakeCurrent(display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, context):
            raise RuntimeError("EGL has no context")
    except Exception as error:  # As in the probe, a missing driver shows in many ways.
        raise NoOpenGL(why_no_opengl()) from error
    try:
        yield lambda: None  # Without a display there is no other context.
    finally:
        EGL.eglMakeCurrent(display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, EGL.EGL_NO_CONTEXT)
        EGL.eglTerminate(display)
