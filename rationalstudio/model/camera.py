"""From the box around the surface to the pixels of a pane, and back. Picking is done here, not by the driver."""

from typing import NamedTuple

import numpy as np

from ..kernel.data.arrays import Array
from .scene import Mesh
from .view import View

#: (azimuth, elevation) of the standard views.
VIEWPOINTS = {"top": (0.0, 90.0), "xz": (0.0, 0.0), "yz": (90.0, 0.0)}
CORNERS = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
_HEIGHT = 0.62


class Pane(NamedTuple):
    """A rectangle of the picture, in pixels from its top left, that shows the mesh called `name`."""

    name: str
    left: float
    top: float
    width: float
    height: float


class Camera:
    """The box fills the pane at zoom 1, with room for the labels. A view straight along an axis is orthographic."""

    def __init__(self, view: View, pane: Pane) -> None:
        self.pane = pane
        square = view.azimuth % 90 == 0 and view.elevation % 90 == 0
        self.stretch = np.array([1, 1, _HEIGHT * view.exaggeration])
        self.turn = _rotation(view.azimuth, view.elevation)
        radius = float(np.linalg.norm(self.stretch))
        self.flat = view.orthographic or square
        #: The reciprocal of the eye's distance.
        nearness = 0.0 if self.flat else 1 / (4.5 * radius)
        # Fitted at its widest azimuth, the box does not pulse as it turns.
        fitted = (CORNERS * self.stretch) @ _rotation(view.azimuth if square else 45, view.elevation).T
        fitted = fitted[:, :2] / (1 - nearness * fitted[:, 2:])
        room = np.maximum([pane.width - (120 if square else 84), pane.height - (110 if square else 30)], 40)
        self.scale = float((room / np.ptp(fitted, axis=0)).min()) * view.zoom
        middle = (fitted.min(0) + fitted.max(0)) / 2 * self.scale / view.zoom
        shift = np.array([22.0, 14.0 if square else 10.0]) - middle
        eye = np.eye(4)
        eye[:3, :3] = self.turn * self.stretch
        eye[:3, 3] = -eye[:3, :3] @ np.array(view.centre)
        lens = np.diag([self.scale, self.scale, -1 / (4 * radius), 1])
        lens[3, 2] = -nearness
        lens[:2] += shift[:, None] * lens[3]
        #: From the box to OpenGL's clip coordinates within the pane.
        self.matrix: Array = np.diag([2 / pane.width, 2 / pane.height, 1, 1]) @ lens @ eye

    def project(self, points: Array) -> Array:
        """Rows of pixel x, pixel y and depth (larger is farther)."""
        clip = np.atleast_2d(points) @ self.matrix[:, :3].T + self.matrix[:, 3]
        x, y, depth = (clip[:, :3] / np.maximum(clip[:, 3:], 1e-6)).T
        pane = self.pane
        return np.stack([pane.left + (x + 1) / 2 * pane.width, pane.top + (1 - y) / 2 * pane.height, depth], 1)

    def far_sides(self) -> list[int]:
        """For x, y and z, the side of the box (-1 or 1) that is farther away."""
        return [-1 if toward > -1e-9 else 1 for toward in self.turn[2]]

    def shift(self, right: float, down: float) -> Array:
        """The move within the box that shows as this many pixels."""
        move: Array = (right * self.turn[0] - down * self.turn[1]) / self.scale / self.stretch
        return move

    def hit(self, mesh: Mesh, x: float, y: float) -> Array | None:
        """The nearest point of `mesh` under a pixel."""
        pane = self.pane
        across, up = 2 * (x - pane.left) / pane.width - 1, 1 - 2 * (y - pane.top) / pane.height
        ends = np.array([[across, up, depth, 1] for depth in (-1, 1)]) @ np.linalg.inv(self.matrix).T
        start, end = ends[:, :3] / ends[:, 3:]
        way = np.where(np.abs(end - start) < 1e-12, 1e-12, end - start)
        limits = (np.array([[-1, -1, -3], [1, 1, 3]]) - start) / way
        if (enter := limits.min(0).max()) >= (leave := limits.max(0).min()):
            return None
        ray = start + np.linspace(enter, leave, 600)[:, None] * way
        above = ray[:, 2] - mesh.heights(ray[:, 0], ray[:, 1])
        if not len(crossings := np.flatnonzero((above[:-1] * above[1:] <= 0) & (above[:-1] != above[1:]))):
            return None
        k = crossings[0]
        point: Array = ray[k] + (ray[k + 1] - ray[k]) * above[k] / (above[k] - above[k + 1])
        return point


def panes(view: View, width: float, height: float) -> list[Pane]:
    """One pane, or Hermite and the surface side by side, with room for the colour bar."""
    names = view.surfaces
    each, top = max(width - 80, 80) / len(names), 26 if view.show == "both" else 4
    return [Pane(name, k * each, top, each, max(height - top - 6, 40)) for k, name in enumerate(names)]


def _rotation(azimuth: float, elevation: float) -> Array:
    """Rows: the directions to the right, upwards and towards the eye."""
    (sin_a, sin_e), (cos_a, cos_e) = (f(np.radians([azimuth, elevation])) for f in (np.sin, np.cos))
    return np.array([[cos_a, sin_a, 0], [-sin_a * sin_e, cos_a * sin_e, cos_e], [sin_a * cos_e, -cos_a * cos_e, sin_e]])
