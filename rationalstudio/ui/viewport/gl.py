"""OpenGL 2.1, as PyOpenGL's plain bindings. Its `GL` module wraps every version, and takes three times as long to load.

These take the arguments that C does: counts, and arrays for results. Of 3.0, only pictures use the frame
buffers, which drivers of 2.1 have as an extension under the same names.
"""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np
import OpenGL

OpenGL.ERROR_DEBUG_OUTPUT = False  # Errors are still checked. Having the driver report them would load `GL` after all.

from OpenGL.raw.GL.VERSION import GL_1_0, GL_1_1, GL_1_2, GL_1_3, GL_1_4, GL_1_5, GL_2_0, GL_3_0  # type: ignore[attr-defined]  # noqa: E402

GL = SimpleNamespace(
    **{
        name: getattr(version, name)
        for version in (GL_1_0, GL_1_1, GL_1_2, GL_1_3, GL_1_4, GL_1_5, GL_2_0, GL_3_0)
        for name in dir(version)
        if name.startswith(("gl", "GL_"))
    }
)


def new_name(generate: Callable[..., None]) -> int:
    """One object from a function such as `glGenBuffers`."""
    generate(1, names := np.zeros(1, np.uint32))
    return int(names[0])


def clear_errors() -> None:
    """Forget errors that others left behind, as macOS does, so that PyOpenGL does not blame our next call."""
    for _ in range(16):
        if GL.glGetError() == GL.GL_NO_ERROR:
            return
