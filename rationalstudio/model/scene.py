"""What the 3D view draws, prepared off the UI thread. Coordinates run from -1 to 1 within the box."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..kernel.data.arrays import Array, Index
from ..kernel.data.polynomial import Polynomial
from ..kernel.patch.surface import Surface
from .box import Box, Span, plotted, unplotted
from .result import Result

Floats = NDArray[np.float32]
Marks = NDArray[np.uint8]
#: More data points than this would only hide the surface.
MAX_POINTS = 12_000
_SHEET_LINES = 25


@dataclass(frozen=True, eq=False)
class Mesh:
    """Heights `z[j, i]` over ascending `x` and `y`, NaN in holes.

    Each of `vertices` is x, y, z, the slopes along x and y, the position counted in cells, and 1 unless in a hole.
    """

    x: Array
    y: Array
    z: Array
    vertices: Floats

    @classmethod
    def of(cls, x: Array, y: Array, z: Array, columns: Array | float = 0.0, rows: Array | float = 0.0) -> "Mesh":
        vertices, known = np.empty((*z.shape, 8), np.float32), np.isfinite(z)
        z = np.clip(z, -50, 50)
        slopes = _slopes(z, x), _slopes(z.T, y).T
        for k, part in enumerate((x, y[:, None], np.where(known, z, 0), *slopes, columns, rows, known)):
            vertices[..., k] = part
        return cls(x, y, z, vertices)

    def heights(self, x: Array, y: Array) -> Array:
        """Bilinear between the vertices."""
        s, t = (np.interp(at, knots, np.arange(len(knots))) for at, knots in ((y, self.y), (x, self.x)))
        j, i = np.minimum(s.astype(int), len(self.y) - 2), np.minimum(t.astype(int), len(self.x) - 2)
        low, high = (self.z[row, i] + (t - i) * (self.z[row, i + 1] - self.z[row, i]) for row in (j, j + 1))
        heights: Array = low + (s - j) * (high - low)
        return heights


@dataclass(frozen=True, eq=False)
class Scene:
    """`lines` are the mesh's lines along x and y. `points` are the data points shown, and `nodes` their (j, i)."""

    result: Result
    box: Box
    lines: list[tuple[Array, Array]]
    bounds: list[Mesh]
    points: Floats
    nodes: Index
    _meshes: dict[str, Mesh] = field(default_factory=dict)

    def mesh(self, name: str) -> Mesh:
        """Of "surface" or "hermite". Each is made when it is first asked for."""
        if name not in self._meshes:
            (x, columns), (y, rows) = self.lines
            z = (self.result.hermite if name == "hermite" else self.result.surface).grid(x, y)
            units = [span.to_unit(values) for span, values in zip(self.box, (x, y, z), strict=True)]
            self._meshes[name] = Mesh.of(units[0], units[1], units[2], columns, rows[:, None])
        return self._meshes[name]

    def positions(self, nodes: Index) -> Array:
        """Where the data points at `nodes` (rows of j, i) are."""
        return _positions(self.result, self.box, nodes)


def build_scene(result: Result, box: Box | None = None) -> Scene:
    """The scene of a surface. A `box` keeps the ranges still, as during a drag."""
    project, log = result.project, result.surface.log
    table = project.table
    lines = [mesh_lines(table.axis(k), project.settings.detail, log[k]) for k in (0, 1)]
    spans = [Span.of(table.axis(k), log[k]) for k in (0, 1)]
    sheets = []
    for bound in (project.shape.lower, project.shape.upper):
        if bound is not None:
            units = np.linspace(-1, 1, _SHEET_LINES if isinstance(bound, str) else 2)
            x, y = (span.from_unit(units) for span in spans)
            sheets.append((units, Polynomial.of(bound, table.x, table.y)(x, y[:, None])))
    # A logarithmic scale has no place for 0 and less.
    sheets = [(units, np.where(z > 0, z, np.nan) if log[2] else z) for units, z in sheets]
    sheets = [(units, z) for units, z in sheets if not np.isnan(z).all()]
    if box is None:
        x, y = (values[:: 1 + len(values) // 70] for values, _ in lines)
        heights = [
            (result.hermite if name == "hermite" else result.surface).grid(x, y) for name in project.view.surfaces
        ]
        box = spans[0], spans[1], z_span(result.surface, heights, [z for _, z in sheets])
    bounds = [Mesh.of(units, units, box[2].to_unit(z)) for units, z in sheets]
    nodes = np.argwhere(~np.isnan(table.z)) if table.z.size <= MAX_POINTS else np.empty((0, 2), np.intp)
    scene = Scene(result, box, lines, bounds, _positions(result, box, nodes).astype(np.float32), nodes)
    for name in project.view.surfaces:
        scene.mesh(name)
    return scene


def mesh_lines(knots: Array, detail: int, log: bool) -> tuple[Array, Array]:
    """About `detail` positions along an axis, and the same counted in cells. They include the knots where they can."""
    places, index = plotted(knots, log), np.arange(len(knots))
    if len(knots) > detail / 2:
        # Evenly spaced, but moved onto a knot wherever one is near, so that peaks and rims are drawn as they are.
        even = np.linspace(places[0], places[-1], detail)
        cells = np.interp(even, places, index)
        nearest = np.rint(cells).astype(int)
        cells = np.where(np.abs(places[nearest] - even) <= (even[1] - even[0]) / 2, nearest, cells)
    else:
        share = np.diff(places) / (places[-1] - places[0]) * 0.75 + 0.25 / (len(knots) - 1)
        counts = np.maximum(2, np.rint(share * (detail - 1)).astype(int))
        cells = np.concatenate([*(k + np.arange(n) / n for k, n in enumerate(counts)), index[-1:]])
    whole = cells.astype(int)
    values = np.where(cells == whole, knots[whole], unplotted(np.interp(cells, index, places), log))
    values, first = np.unique(np.clip(values, knots[0], knots[-1]), return_index=True)
    return values, cells[first]


def z_span(surface: Surface, heights: list[Array], bounds: list[Array]) -> Span:
    """The data, the surfaces, and each bound that is near enough to matter. A wild overshoot is left to stick out."""
    log = surface.log[2]

    def extent(values: Array) -> Array:
        return plotted([np.fmin.reduce(values, None), np.fmax.reduce(values, None)], log)

    data = Span.of(surface.table.z, log)
    size = data.high - data.low
    ends = [data.low, data.high]
    for values in heights:
        ends += np.clip(extent(values), data.low - size, data.high + size).tolist()
    for low, high in map(extent, bounds):
        if high >= data.low - size / 2 and low <= data.high + size / 2:
            ends += np.clip([low, high], data.low - size / 2, data.high + size / 2).tolist()
    return Span(float(np.nanmin(ends)), float(np.nanmax(ends)), log)


def pooled(marks: Marks, most: int) -> tuple[Marks, tuple[int, int]]:
    """At most `most` blocks along each axis, each with every mark of its cells, and a block's size along x and y."""
    height, width = (-(-size // most) for size in marks.shape)
    if height > 1:
        padded = np.pad(marks, ((0, -len(marks) % height), (0, 0)))
        marks = np.bitwise_or.reduce(padded.reshape(-1, height, marks.shape[1]), 1)
    if width > 1:
        marks = np.bitwise_or.reduceat(marks, np.arange(0, marks.shape[1], width), 1)
    return np.ascontiguousarray(marks), (width, height)


@lru_cache(maxsize=4)
def strip(rows: int, columns: int) -> NDArray[np.uint32]:
    """The vertices of one triangle strip over a mesh. Each row repeats its ends, to step to the next unseen."""
    zigzag = (np.arange(columns)[:, None] + np.array([columns, 0])).ravel()
    indices = np.arange(rows - 1)[:, None] * columns + np.r_[zigzag[0], zigzag, zigzag[-1]]
    return np.asarray(indices, np.uint32)


def _positions(result: Result, box: Box, nodes: Index) -> Array:
    table, (j, i) = result.project.table, nodes.T
    values = table.x[i], table.axis(1)[j], table.rows[j, i]
    return np.stack([span.to_unit(part) for span, part in zip(box, values, strict=True)], 1)


def _slopes(z: Array, x: Array) -> Array:
    secants = np.diff(z) / np.maximum(np.diff(x), 1e-12)
    before, after = np.hstack([secants[:, :1], secants]), np.hstack([secants, secants[:, -1:]])
    slopes = (before + after) / 2
    if np.isnan(slopes).any():  # At the rim of a hole, the side that has values.
        slopes = np.nan_to_num(np.where(np.isnan(slopes), np.fmax(before, after), slopes))
    return slopes
