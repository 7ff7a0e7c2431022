"""The range that one value may take."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..data.arrays import spread
from ..data.demands import Demand, demands_of, follows_data, level_at_nodes, on_plain, unscaled
from ..data.grid import Grid, grid_of
from ..data.ndtable import AnyTable, table_of
from ..data.periodic import PeriodOption
from ..data.shape import Shape


def allowed_range(
    table: AnyTable, shape: Shape, index: Sequence[int], *, log: str = "", period: PeriodOption = None
) -> tuple[float, float] | None:
    """The lowest and highest that one value may be while all others stay.

    Parameters
    ----------
    table, shape, log, period
        As for `interpolate`.
    index : sequence of int
        (j, i), or an index of an `NdTable`'s values.

    Returns
    -------
    (low, high), or None if no value will do
        What the bounds and the neighbouring values permit. That is no proof that a surface exists.
    """
    at = tuple(index) if len(table.axes) > 2 else tuple(index[::-1])[: len(table.axes)]
    near = tuple(slice(max(k - 2, 0), k + 3) for k in at)
    axes = [axis[lines] for axis, lines in zip(table.axes, near, strict=True)]
    grid = grid_of(table_of(axes, table.values[near], table.names, table.units), log)
    demands, grid = on_plain(grid, demands_of(grid, shape)), grid.plain
    node, limits = tuple(min(k, 2) for k in at)[::-1], {1: [-np.inf], -1: [np.inf]}
    for demand in (demand for demand in demands if not follows_data(shape, demand)):
        for sign, limit in _limits(grid, demand, node):
            limits[sign].append(limit)
    low, high = unscaled(grid, shape, np.array([max(limits[1]), min(limits[-1])])).tolist()
    return (low, high) if low <= high else None


def _limits(grid: Grid, demand: Demand, node: tuple[int, ...]) -> Iterator[tuple[int, float]]:
    """Lower (1) and upper (-1) limits on one value: a bound, a neighbour, or the line through two neighbours."""
    if not demand.order:
        if spread(demand.cells, *grid.every)[node]:
            yield demand.sign, float(level_at_nodes(grid, demand)[node])
        return
    axis, k = demand.axis, node[-1 - demand.axis]
    line = tuple(slice(None) if dimension == len(node) - 1 - axis else i for dimension, i in enumerate(node))
    x, z, asked = grid.axes[axis], grid.z[line], spread(demand.cells, *grid.others(axis))[line]
    for first in range(max(k - demand.order, 0), min(k, len(asked) - demand.order) + 1):
        if asked[first : first + demand.order].all():
            a, *rest = (i for i in range(first, first + demand.order + 1) if i != k)
            tilt = (z[rest[0]] - z[a]) / (x[rest[0]] - x[a]) if rest else 0.0
            yield demand.sign * (-1) ** (first + demand.order - k), float(z[a] + tilt * (x[k] - x[a]))
