"""All that one picture of the 3D view shows, and where in it things go."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from ...kernel.data.arrays import Array
from ...model.camera import Camera, panes
from ...model.landmarks import Kind, Measured, measured
from ...model.scene import Floats, Scene
from ...model.selection import Selection
from ...model.view import View
from ..colour_bar import WIDTH, ColourBar
from ..widgets import decimal_mark

_PIXELS_PER_TICK = (62, 62, 38)


@dataclass(frozen=True, eq=False)
class Frame:
    """`width` and `height` are in logical pixels. `witness` is a point to ring, and `hovered` a node (j, i).

    On `paper` the colours are those of the light theme.
    """

    scene: Scene
    view: View
    width: float
    height: float
    selection: Selection = Selection()  # noqa: RUF009 - it is frozen
    witness: tuple[float, ...] | None = None
    hovered: tuple[int, int] | None = None
    paper: bool = False

    @cached_property
    def cameras(self) -> list[Camera]:
        return [Camera(self.view, pane) for pane in panes(self.view, self.width, self.height)]

    def camera_at(self, x: float) -> Camera:
        return next((c for c in self.cameras if x < c.pane.left + c.pane.width), self.cameras[-1])

    @cached_property
    def ticks(self) -> list[list[tuple[float, str]]]:
        """As many as the axes have room for. An axis that points at the eye gets none."""
        ends = self.cameras[0].project(np.concatenate([np.eye(3), -np.eye(3)]))[:, :2]
        lengths = np.linalg.norm(ends[:3] - ends[3:], axis=1)
        return [
            span.ticks(min(round(length / (each + 25 * bool(span.unit))) + 1, 10), decimal_mark())
            if length > 30
            else []
            for span, length, each in zip(self.scene.box, lengths, _PIXELS_PER_TICK, strict=True)
        ]

    @cached_property
    def point_spacing(self) -> float:
        """About how many pixels lie between data points."""
        count = len(self.scene.points) if self.measured else self.scene.result.project.table.z.size
        return 1.6 * self.cameras[0].scale / math.sqrt(max(count, 1))

    @property
    def measured(self) -> Measured | None:
        return measured(self.scene.result)

    @cached_property
    def dots(self) -> Floats:
        """The points that OpenGL draws. Outliers and left-out points are the overlay's."""
        points = self.scene.points
        if self.measured:
            points = points[self.measured.kinds == Kind.USED]
        elif self.point_spacing <= 4:
            return points[:0]
        return points[~np.isnan(points[:, 2])]

    @cached_property
    def bar(self) -> ColourBar:
        result, height = self.scene.result, min(self.height * 0.55, 300)
        area = QRectF(self.width - WIDTH, (self.height - height) / 2, WIDTH, height)
        title, span = result.project.table.label(2), self.scene.colours(self.view)
        return ColourBar(title, span, self.view.colour_map, self.scene.extent(self.view), area)

    @property
    def point_size(self) -> float:
        return float(np.clip(self.point_spacing / 2.4, 3, 7.5 if self.measured else 9))

    def walls(self, camera: Camera) -> tuple[Array, Array]:
        """The three far sides of the box as triangles, and their rims and grid as pairs of line ends."""
        faces, lines = [], []
        for axis, side in enumerate(camera.far_sides()):
            a, b = (other for other in range(3) if other != axis)
            order = np.argsort([axis, a, b])
            square = [(side, p, q) for p, q in ((-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1))]
            ends: list[tuple[float, ...]] = [
                (side, p, q) for p in (-1, 1, *(at for at, _ in self.ticks[a])) for q in (-1, 1)
            ]
            ends += [(side, p, q) for q in (-1, 1, *(at for at, _ in self.ticks[b])) for p in (-1, 1)]
            faces.append(np.array(square, float)[:, order])
            lines.append(np.array(ends, float)[:, order])
        return np.concatenate(faces), np.concatenate(lines)
