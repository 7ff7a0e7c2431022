"""Draws a frame's geometry into the current OpenGL context. Text is `overlay`'s job."""

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from ...model.camera import Camera
from ...model.scene import Mesh, cell_marks, pooled, strip
from ..theme import BOUND, HERMITE, NOT_PROVEN, SELECTED, VEIL, colour, colour_table
from .frame import Frame
from .gl import GL, clear_errors, new_name
from .shaders import ATTRIBUTES, Programs

#: Along a side of the texture of marks: the most that any driver takes.
_MAX_BLOCKS = 4096
_LARGEST = 2**14


def _rgb(of: QColor) -> tuple[float, float, float]:
    return of.redF(), of.greenF(), of.blueF()


class Renderer:
    def __init__(self) -> None:
        self.programs = Programs()
        self._buffers: dict[str, int] = {}
        self._textures = {name: new_name(GL.glGenTextures) for name in ("colours", "marks")}
        #: What each buffer and texture holds now.
        self._held: dict[str, Any] = {}
        self._marks_size = 1.0, 1.0

    def delete(self) -> None:
        self.programs.delete()
        for delete, names in ((GL.glDeleteBuffers, self._buffers), (GL.glDeleteTextures, self._textures)):
            delete(len(names), np.array([*names.values()], np.uint32))

    def draw(self, frame: Frame | None, ratio: float, rows: range = range(_LARGEST)) -> None:
        """`ratio` is the device pixels in a logical one. Only the `rows` of pixels, from the bottom, are drawn."""
        clear_errors()
        GL.glEnable(GL.GL_SCISSOR_TEST)
        GL.glScissor(0, rows.start, _LARGEST, len(rows))
        GL.glDepthMask(True)
        GL.glClearColor(*_rgb(colour("Base", bool(frame and frame.paper))), 1)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        if frame is None:
            GL.glDisable(GL.GL_SCISSOR_TEST)
            return
        self._load_textures(frame)
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ZERO, GL.GL_ONE)
        GL.glDepthFunc(GL.GL_LEQUAL)
        for camera in frame.cameras:
            _, left, top, width, height = camera.pane
            area = [round(ratio * size) for size in (left, frame.height - top - height, width, height)]
            GL.glViewport(*area)
            low, high = max(area[1], rows.start), min(area[1] + area[3], rows.stop)
            GL.glScissor(area[0], low, area[2], max(high - low, 0))
            self._draw_pane(frame, camera, ratio)
        for switch in (GL.GL_SCISSOR_TEST, GL.GL_DEPTH_TEST, GL.GL_BLEND, GL.GL_POINT_SPRITE):
            GL.glDisable(switch)
        for location in range(len(ATTRIBUTES)):
            GL.glDisableVertexAttribArray(location)
        for target in (GL.GL_ARRAY_BUFFER, GL.GL_ELEMENT_ARRAY_BUFFER):
            GL.glBindBuffer(target, 0)
        GL.glActiveTexture(GL.GL_TEXTURE0)
        GL.glUseProgram(0)

    def _draw_pane(self, frame: Frame, camera: Camera, ratio: float) -> None:
        scene, view, programs, name = frame.scene, frame.view, self.programs, camera.pane.name
        GL.glDisable(GL.GL_DEPTH_TEST)
        GL.glDisable(GL.GL_BLEND)
        GL.glLineWidth(max(ratio, 1))
        for mode, points, role in zip(
            (GL.GL_TRIANGLES, GL.GL_LINES), frame.walls(camera), ("AlternateBase", "Mid"), strict=True
        ):
            programs.plain.use(matrix=camera.matrix, lift=0.0, colour=(*_rgb(colour(role, frame.paper)), 1.0))
            self._vertices("walls", points.astype(np.float32))
            GL.glDrawArrays(mode, 0, len(points))
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthMask(True)
        heights, colours = scene.box[2], scene.colours(view)
        size = 2 * (colours.high - colours.low)
        programs.surface.use(
            matrix=camera.matrix,
            turn=camera.turn,
            stretch=float(camera.stretch[2]),
            pixel=float(ratio),
            grid=float(view.grid_curves),
            reach=1.0 if scene.cut else 100.0,
            tones=((heights.high - heights.low) / size, (heights.high + heights.low - 2 * colours.low) / size),
            shown=(
                float(view.highlights and (name == "hermite" or view.show != "both")),
                float(view.highlights and name == "surface"),
                1.0,
                float(view.guesswork),
            ),
            quiet=float(name == "surface"),
            veil=_rgb(VEIL),
            hermite=_rgb(HERMITE),
            unproven=_rgb(NOT_PROVEN),
            selected=_rgb(SELECTED),
            **{texture: unit for unit, texture in enumerate(self._textures)},
            marks_size=self._marks_size,
        )
        self._draw_mesh(name, scene.mesh(name))
        GL.glEnable(GL.GL_BLEND)
        GL.glDepthMask(False)
        for k, sheet in enumerate(scene.bounds if view.bounds else ()):
            # Pushed back a little, so that a surface that lies on its bound is the one that shows.
            programs.plain.use(lift=-2e-4, colour=(*_rgb(BOUND), 0.2))
            self._draw_mesh(f"bound {k}", sheet)
            rim = sheet.vertices[..., :3]
            programs.plain.use(colour=(*_rgb(BOUND), 0.9))
            self._vertices("rim", loop := np.concatenate([rim[0], rim[:, -1], rim[-1, ::-1], rim[::-1, 0]]))
            GL.glDrawArrays(GL.GL_LINE_STRIP, 0, len(loop))
        if view.points and len(frame.dots):
            self._draw_points(frame, camera, ratio)

    def _draw_points(self, frame: Frame, camera: Camera, ratio: float) -> None:
        """Half of a fit's points lie under it, and show faintly through it."""
        GL.glEnable(GL.GL_POINT_SPRITE)
        GL.glPointSize(frame.point_size * ratio)
        self._vertices("points", frame.dots)
        opacity = min(max(frame.point_spacing, 6 * bool(frame.measured)) / 16, 1.0)
        for test, share in ((GL.GL_GREATER, 0.4), (GL.GL_LEQUAL, 1.0))[not frame.measured :]:
            GL.glDepthFunc(test)
            lift = frame.point_size / camera.scale / 4
            self.programs.points.use(matrix=camera.matrix, lift=lift, opacity=opacity * share)
            GL.glDrawArrays(GL.GL_POINTS, 0, len(frame.dots))

    def _draw_mesh(self, name: str, mesh: Mesh) -> None:
        self._vertices(name, mesh.vertices)
        self._bind(f"{name} strip", GL.GL_ELEMENT_ARRAY_BUFFER, indices := strip(*mesh.z.shape))
        GL.glDrawElements(GL.GL_TRIANGLE_STRIP, indices.size, GL.GL_UNSIGNED_INT, None)

    def _vertices(self, name: str, vertices: NDArray[np.float32]) -> None:
        self._bind(name, GL.GL_ARRAY_BUFFER, vertices)
        for location, (_, size, offset) in enumerate(ATTRIBUTES):
            if offset < vertices.shape[-1]:
                GL.glEnableVertexAttribArray(location)
                pointer = ctypes.c_void_p(4 * offset)
                GL.glVertexAttribPointer(location, size, GL.GL_FLOAT, False, 4 * vertices.shape[-1], pointer)
            else:
                GL.glDisableVertexAttribArray(location)

    def _bind(self, name: str, target: int, data: NDArray[Any]) -> None:
        if name not in self._buffers:
            self._buffers[name] = new_name(GL.glGenBuffers)
        GL.glBindBuffer(target, self._buffers[name])
        if self._held.get(name) is not data:
            self._held[name] = data
            GL.glBufferData(
                target, data.nbytes, np.ascontiguousarray(data).ctypes.data_as(ctypes.c_void_p), GL.GL_DYNAMIC_DRAW
            )

    def _load_textures(self, frame: Frame) -> None:
        result, images = frame.scene.result, {}
        if self._held.get("colours") != frame.view.colour_map:
            self._held["colours"], images["colours"] = frame.view.colour_map, colour_table(frame.view.colour_map)[None]
        # Where a cell would be smaller than a few pixels its whole block is marked, so that no mark gets lost.
        blocks = min(2 ** math.ceil(math.log2(max(frame.cameras[0].scale / 2, 64))), _MAX_BLOCKS)
        if self._held.get("marks") != (wanted := (result, frame.selection, blocks)):
            self._held["marks"] = wanted
            images["marks"], (across, down) = pooled(cell_marks(result, frame.selection), blocks)
            self._marks_size = float(images["marks"].shape[1] * across), float(len(images["marks"]) * down)
        GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
        for unit, (name, texture) in enumerate(self._textures.items()):
            GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
            GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
            if (image := images.get(name)) is not None:
                kind = GL.GL_RGB if name == "colours" else GL.GL_LUMINANCE
                GL.glTexImage2D(
                    GL.GL_TEXTURE_2D, 0, kind, image.shape[1], len(image), 0, kind, GL.GL_UNSIGNED_BYTE, image.tobytes()
                )
                for setting in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
                    GL.glTexParameteri(GL.GL_TEXTURE_2D, setting, GL.GL_NEAREST)
                for setting in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
                    GL.glTexParameteri(GL.GL_TEXTURE_2D, setting, GL.GL_CLAMP_TO_EDGE)
        GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 4)
