"""Values and derivatives of the patches, on the grid's scales: at scattered points, or on a grid."""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Index, blocks
from .edges import Blend, between, bulge
from .patches import Cells, Patches, pick

POINTS_PER_BLOCK = 4096
LINES_PER_BLOCK = 12


def at_points(patches: Patches, j: Index, i: Index, t: Array, s: Array, dx: int = 0, dy: int = 0) -> Array:
    """At positions (t, s), from 0 to 1, within the cells (j, i)."""
    result = np.empty(len(t))
    for part in blocks(len(t), POINTS_PER_BLOCK):
        result[part] = in_cells(Cells(patches, j[part], i[part]), t[part], s[part], dx, dy)
    return result


def in_cells(cells: Cells, t: Array, s: Array, dx: int, dy: int) -> Array:
    """As `at_points`, for one block."""
    f, m, n, twists = cells.values, cells.slopes, cells.cross_slopes, cells.twists
    column, row = Blend.at(t, cells.strip, dx), Blend.at(s, cells.cross_strip, dy)
    rise = f[:, 1] - f[:, 0]
    lines = between(f[:, 0], f[:, 1], t, 0.0, dx) + bulge(t, m[:, 0] - rise, m[:, 1] - rise, cells.weights, dx)
    rise = f[1] - f[0]
    sides = bulge(s, n[0] - rise, n[1] - rise, cells.cross_weights, dy) - rise * row.bend
    turns = row.slopes[0] * twists[0] + row.slopes[1] * twists[1]
    total = between(lines[0], lines[1], s, row.bend, dy) + between(sides[0], sides[1], t, column.bend, dx)
    total += column.slopes[0] * turns[0] + column.slopes[1] * turns[1]
    if dx or dy:
        total = total / cells.length**dx / cells.width**dy
    if base := cells.patches.base:
        x, y = cells.patches.grid.axes
        total += base(x[cells.i] + t * cells.length, y[cells.j] + s * cells.width, dx, dy)
    return total


class _Stations(NamedTuple):
    """Ascending positions along one axis of a grid, with all that depends on that axis alone."""

    axis: int
    interval: Index
    t: Array
    order: int
    length: Array
    blend: Blend

    @classmethod
    def of(cls, patches: Patches, axis: int, interval: Index, t: Array, order: int) -> "_Stations":
        blend = Blend.at(t, pick(patches.edges[axis].strips, interval), order)
        return cls(axis, interval, t, order, patches.grid.steps[axis][interval], blend)

    def edges(self, patches: Patches, lines: Index) -> tuple[Index, Array, Array, Array]:
        """On each of the grid `lines`: the edges' first nodes, their two end values, and their bulge."""
        first = lines[:, None] * patches.stride(1 - self.axis) + self.interval * patches.stride(self.axis)
        last, edges, z = first + patches.stride(self.axis), patches.edges[self.axis], patches.z.reshape(-1)
        f0, f1 = z.take(first), z.take(last)
        rise = f1 - f0
        p, r = pick(edges.start, first) * self.length - rise, pick(edges.end, last) * self.length - rise
        return first, f0, f1, bulge(self.t, p, r, patches.weights(self.axis, first), self.order)

    def groups(self) -> list[tuple[slice, Index, Index]]:
        """Runs of stations, each with the few grid lines that it needs and each station's first line among them."""
        starts = np.flatnonzero(np.diff(self.interval, prepend=-1))[::LINES_PER_BLOCK]
        groups = []
        for start, stop in zip(starts, [*starts[1:], len(self.t)], strict=True):
            lines = np.union1d(self.interval[start:stop], self.interval[start:stop] + 1)
            groups.append((slice(start, stop), lines, np.searchsorted(lines, self.interval[start:stop])))
        return groups


def on_grid(patches: Patches, j: Index, i: Index, t: Array, s: Array, dx: int = 0, dy: int = 0) -> Array:
    """At every pair of an ascending position (i, t) along x and (j, s) along y; shape (len(s), len(t)).

    The patch is a short sum of products X(t) Y(s), so each band of the result is one small matrix product.
    """
    across, down = _Stations.of(patches, 0, i, t, dx), _Stations.of(patches, 1, j, s, dy)
    result = np.empty((len(s), len(t)))
    for part, lines, low in down.groups():
        first, f0, f1, bulges = across.edges(patches, lines)
        curves = between(f0, f1, t, 0.0, dx) + bulges
        turns = sum(pick(patches.twist, first + a) * (g * across.length) for a, g in enumerate(across.blend.slopes))
        count, rows = len(lines), np.arange(len(low))
        mix = np.zeros((len(low), 3 * count - 1))
        far = s[part] > 0.5
        mix[rows, low + far] = dy == 0
        mix[rows, 2 * count + low] = down.blend.bend[part] + (s[part] - far if dy == 0 else dy == 1)
        for b, k in enumerate(down.blend.slopes):
            mix[rows, count + low + b] = k[part] * down.length[part]
        stack = np.concatenate([curves, np.broadcast_to(turns, curves.shape), np.diff(curves, axis=0)])
        np.matmul(mix, stack, out=result[part])
    for part, lines, low in across.groups():
        _, f0, f1, bulges = down.edges(patches, lines)
        sides = bulges - (f1 - f0) * down.blend.bend
        share = across.blend.bend[part] + (t[part] if dx == 0 else dx == 1)
        mix, columns = np.zeros((len(lines), len(low))), np.arange(len(low))
        mix[low, columns], mix[low + 1, columns] = (dx == 0) - share, share
        for rows_part in blocks(len(s), max(1, 2**15 // len(low))):
            result[rows_part, part] += sides[:, rows_part].T @ mix
    if dx:
        result /= across.length**dx
    if dy:
        result /= down.length[:, None] ** dy
    if patches.base:
        x, y = patches.grid.axes
        result += patches.base((x[i] + t * across.length)[None], (y[j] + s * down.length)[:, None], dx, dy)
    return result
