"""Whether OpenGL can be used. Without a driver Qt raises nothing and paints the whole window black, so ask first."""

import os
import sys
from functools import cache

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext, QSurfaceFormat


def ask_for_desktop_opengl() -> None:
    """Call before the application is made. Left to choose, Qt takes OpenGL ES from NVIDIA's driver on Wayland."""
    wanted = QSurfaceFormat.defaultFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    QSurfaceFormat.setDefaultFormat(wanted)


@cache
def why_no_opengl() -> str:
    """An empty text if the 3D view will work."""
    if os.environ.get("RATIONALSTUDIO_NO_OPENGL"):
        return "OpenGL is switched off by RATIONALSTUDIO_NO_OPENGL"
    platform = QGuiApplication.platformName()
    if platform in ("offscreen", "minimal"):
        return "there is no display with OpenGL"
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        return "this computer has no working OpenGL driver"
    try:
        if context.isOpenGLES():
            return "the graphics driver offers only OpenGL ES"
        if context.format().version() < (2, 1):
            return "the graphics driver is older than OpenGL 2.1"
        if sys.platform == "linux":  # PyOpenGL would guess from the desktop, not from what Qt uses.
            os.environ.setdefault("PYOPENGL_PLATFORM", "glx" if platform == "xcb" else "egl")
        from .shaders import Programs

        Programs().delete()
    except Exception as error:  # Drivers and PyOpenGL fail in many ways; none of them may take the window down.
        return f"OpenGL failed to start ({str(error).splitlines()[0][:80] if str(error) else type(error).__name__})"
    finally:
        context.doneCurrent()
    return ""
