"""Values and derivatives of the patches, on the grid's scales: at scattered points."""

import numpy as np

from ..data.arrays import Array, Index, blocks
from .edges import Blend, between, bulge
from .patches import Cells, Patches

POINTS_PER_BLOCK = 4096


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
