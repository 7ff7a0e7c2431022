"""Picking data points in the 3D view, and dragging them up and down."""

import math

import numpy as np

from ...kernel.data.arrays import nearest
from ...model.camera import Camera
from ...model.landmarks import has_nodes
from ...model.values import Drag
from ..document import Document
from .frame import Frame


def node_at(frame: Frame, x: float, y: float) -> tuple[int, int] | None:
    """The visible data point under a pixel."""
    scene, camera = frame.scene, frame.camera_at(x)
    if not has_nodes(scene.result):
        return None
    hit = camera.hit(scene.mesh(camera.pane.name), x, y)
    nodes = scene.nodes
    if not len(nodes) and hit is not None:  # The points of a large table are not drawn; take the nearest to the hit.
        table = scene.result.project.table
        nodes = np.array([[nearest(scene.box[k].to_unit(table.axis(k)), hit[k]) for k in (1, 0)]])
    points = camera.project(scene.positions(nodes))
    distance = np.nan_to_num(np.hypot(points[:, 0] - x, points[:, 1] - y), nan=np.inf)
    if hit is not None:
        distance[points[:, 2] > camera.project(hit)[0, 2] + 0.035] = np.inf
    if not len(distance) or distance.min() > max(frame.point_size / 2 + 3, 5):
        return None
    j, i = nodes[distance.argmin()].tolist()
    return j, i


def measured_at(frame: Frame, x: float, y: float) -> int | None:
    """Which of a fit's drawn points is under a pixel. Those behind the surface show through it, and count."""
    if not (frame.measured and frame.view.points and len(frame.scene.points)):
        return None
    points = frame.camera_at(x).project(frame.scene.points.astype(float))
    distance = np.nan_to_num(np.hypot(points[:, 0] - x, points[:, 1] - y), nan=np.inf)
    return int(distance.argmin()) if distance.min() <= 7 else None


class PointDrag:
    """One drag of the selection: previews while it lasts, and one undo step at its end."""

    def __init__(
        self, document: Document, frame: Frame, camera: Camera, node: tuple[int, int], keep_shape: bool
    ) -> None:
        self.document, self.project = document, document.settled
        self.drag = Drag(self.project, document.selection.nodes(self.project.table.rows.shape), keep_shape)
        self.began = self.project.table
        at, span = frame.scene.positions(np.array([node]))[0], frame.scene.box[2]
        rows = camera.project(np.array([at, at + np.array([0, 0, 0.01])]))[:, 1]
        # Seen from above, z hardly moves on the screen; the pointer then works as a lever.
        pixels = max(100 * abs(rows[1] - rows[0]), 0.3 * camera.scale * camera.stretch[2])
        self.per_pixel = (span.high - span.low) / 2 / pixels * (math.log(10) if span.log else 1)

    @property
    def overtaken(self) -> bool:
        """Whether something else, such as Undo, has changed the table meanwhile."""
        return self.document.settled.table is not self.began

    def move(self, pixels_up: float) -> None:
        digits = -math.floor(math.log10(self.per_pixel))
        self.project = self.drag.moved(round(pixels_up * self.per_pixel, digits))
        self.document.preview(self.project, hold_box=True)

    def finish(self) -> None:
        self.document.edit("Drag", lambda project: project.with_layer("z", self.project.table.rows))
