"""Values and derivatives of the coefficients, on the grid's scales, at positions within cells."""

from collections.abc import Sequence

import numpy as np

from ..data.arrays import Array, Index, blocks
from ..data.grid import Grid
from .edges import Blend, between, bulge
from .evaluate_grid import on_grid
from .patches import Cells, Patches
from .tensor import Tensor

#: What a surface is made of: rational patches for one or two inputs, and a cubic tensor product for more.
Pieces = Patches | Tensor
POINTS_PER_BLOCK = 4096


def pieces_of(grid: Grid, jets: Array) -> Pieces:
    """The cubic tensor product with these `jets`. A curve's may be on `grid.plain`, as may its grid."""
    if len(grid.axes) > 2:
        return Tensor(grid, np.ascontiguousarray(jets))
    if len(grid.axes) == 1:
        axes, z = (*grid.axes, np.array([0.0, 1.0])), np.stack([grid.z, grid.z])
        grid = Grid(grid.table, grid.log, axes, z, grid.whole[None], (*grid.period, None))
    if jets.ndim == 2:
        jets = np.stack([jets, np.zeros_like(jets)])[:, :, None].repeat(2, 2)
    return Patches.of_jets(grid, jets)


def at_positions(pieces: Pieces, interval: Sequence[Index], t: Sequence[Array], orders: Sequence[int]) -> Array:
    """The derivative of `orders` at points given, for each axis, by an `interval` and a position `t` from 0 to 1."""
    if isinstance(pieces, Tensor):
        return pieces.at(interval, t, orders)
    return at_points(pieces, interval[1], interval[0], t[0], t[1], *orders)


def at_combinations(pieces: Pieces, interval: Sequence[Index], t: Sequence[Array], orders: Sequence[int]) -> Array:
    """As `at_positions`, for every combination of ascending positions along the axes."""
    if isinstance(pieces, Tensor):
        return pieces.on_grid(interval, t, orders)
    return on_grid(pieces, interval[1], interval[0], t[0], t[1], *orders)


def at_points(patches: Patches, j: Index, i: Index, t: Array, s: Array, dx: int = 0, dy: int = 0) -> Array:
    """At positions (t, s), from 0 to 1, within the cells (j, i)."""
    result = np.empty(len(t))
    for part in blocks(len(t), POINTS_PER_BLOCK):
        result[part] = in_cells(Cells(patches, j[part], i[part]), t[part], s[part], dx, dy)
    return result


def in_cells(cells: Cells, t: Array, s: Array, dx: int, dy: int) -> Array:
    """As `at_points`, for one block."""
    f, m, n, twists = cells.values, cells.slopes, cells.cross_slopes, cells.twists
    column, row = Blend.at(t, dx), Blend.at(s, dy)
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
