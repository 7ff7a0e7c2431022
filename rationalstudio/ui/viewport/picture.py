"""The 3D view as an image of any size, with or without a window."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QOffscreenSurface, QOpenGLContext, QPainter

from ...model.scene import Scene
from ...model.view import View
from .frame import Frame
from .overlay import paint_overlay
from .probe import why_no_opengl


class NoOpenGL(RuntimeError):
    """The message says why."""


def render_picture(scene: Scene, view: View, width: int, height: int) -> QImage:
    """Text and lines grow with the picture, so that it looks the same at every size."""
    ratio = max(min(width / 900, height / 560), 1.0)
    frame = Frame(scene, view, width / ratio, height / ratio)
    with _headless_context() if why_no_opengl() else _qt_context():
        fine = 2 if max(width, height) <= 2500 else 1  # Drawn larger and scaled down, for smooth edges.
        image = _draw(frame, width * fine, height * fine, ratio * fine)
    image = image.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
    with QPainter(image) as painter:
        painter.scale(ratio, ratio)
        paint_overlay(painter, frame)
    return image


def _draw(frame: Frame, width: int, height: int, ratio: float) -> QImage:
    from OpenGL import GL

    from .renderer import Renderer

    if max(width, height) > (most := GL.glGetIntegerv(GL.GL_MAX_RENDERBUFFER_SIZE)):
        raise ValueError(f"This graphics driver cannot draw a picture with a side of more than {most} pixels.")
    renderer, target, buffers = Renderer(), GL.glGenFramebuffers(1), GL.glGenRenderbuffers(2)
    try:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        kinds = (GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0), (GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)
        for buffer, (kind, attachment) in zip(buffers, kinds, strict=True):
            GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
            GL.glRenderbufferStorage(GL.GL_RENDERBUFFER, kind, width, height)
            GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, buffer)
        renderer.draw(frame, ratio)
        pixels = bytes(GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE))
    finally:
        renderer.delete()
        GL.glDeleteFramebuffers(1, [target])
        GL.glDeleteRenderbuffers(2, buffers)
    image = QImage(pixels, width, height, QImage.Format.Format_RGBX8888)
    return image.flipped(Qt.Orientation.Vertical).convertToFormat(QImage.Format.Format_RGB32)


@contextlib.contextmanager
def _qt_context() -> Iterator[None]:
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        raise NoOpenGL("the graphics driver refused to draw off the screen")
    try:
        yield
    finally:
        context.doneCurrent()


@contextlib.contextmanager
def _headless_context() -> Iterator[None]:
    """On a Linux server with no display, Mesa can still draw through EGL."""
    if sys.platform != "linux" or os.environ.get("RATIONALSTUDIO_NO_OPENGL"):
        raise NoOpenGL(why_no_opengl())
    os.environ.update(PYOPENGL_PLATFORM="egl", EGL_PLATFORM="surfaceless")
    try:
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
        yield
    finally:
        EGL.eglMakeCurrent(display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, EGL.EGL_NO_CONTEXT)
        EGL.eglTerminate(display)
