"""Derivatives at the nodes, between the grid's scales and the data's units. For one and two inputs."""

import numpy as np

from ..data.arrays import Array
from ..data.grid import Grid


def unit_factors(grid: Grid) -> tuple[Array | float, ...]:
    """What turns a slope along x, one along y and a twist on the grid's scales into the data's units."""
    x, y = (grid.unscale(axis, nodes) if grid.log[axis] else 1.0 for axis, nodes in enumerate(grid.nodes))
    z = grid.unscale(-1, grid.z) if grid.log[-1] else 1.0
    return z / x, z / y, z / x / y


def node_derivatives(grid: Grid, zx: Array, zy: Array, zxy: Array) -> tuple[Array, Array, Array]:
    """Derivatives on the grid's scales, in the data's units and the table's shape."""
    scaled = zx, zy, zxy + zx * zy if grid.log[-1] else zxy
    first, second, third = (
        grid.as_table(np.where(np.isnan(grid.z), np.nan, values * factor))
        for values, factor in zip(scaled, unit_factors(grid), strict=True)
    )
    return first, second, third
