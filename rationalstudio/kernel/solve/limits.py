"""The ranges within which a node's slopes and twist must lie for a shape to be possible at all."""

from collections.abc import Sequence

import numpy as np

from ..data.arrays import ENDS, EPS, Array, Mask, along, spread
from ..data.demands import Demand
from ..data.grid import Grid
from ..data.polynomial import Polynomial
from ..patch.edges import Value


class Range:
    """A lowest and a highest value for each node."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.low, self.high = np.full(shape, -np.inf), np.full(shape, np.inf)

    def require(self, sign: int, limit: Value, where: Mask, nodes: tuple[slice, ...] = ()) -> None:
        """Keep `sign` (value - `limit`) at least 0 `where` it is marked, among `nodes`."""
        side, tighter = (self.low[nodes], np.maximum) if sign > 0 else (self.high[nodes], np.minimum)
        tighter(side, limit, out=side, where=where)

    def clip(self, values: Array) -> Array:
        clipped: Array = np.minimum(np.maximum(values, self.low), self.high)
        return clipped


def slope_range(grid: Grid, demands: Sequence[Demand], axis: int) -> Range:
    """Monotony fixes a slope's sign and levels a tie. From a node on a bound, no slope may point past the bound."""
    allowed = Range(grid.z.shape)
    for demand in demands:
        if demand.order == 1 and demand.axis == axis:
            edges = spread(demand.cells, 1 - axis)
            tied = edges & along(demand.sign * np.diff(along(grid.z, axis)) <= 0, axis)
            allowed.require(demand.sign, 0.0, spread(edges, axis))
            allowed.require(-demand.sign, 0.0, spread(tied, axis))
        elif demand.order == 0:
            for nodes, inward, touches in _on_level(grid, demand):
                slope = demand.corner_level(grid, *nodes, dx=1 - axis, dy=axis)
                allowed.require(demand.sign * inward[axis], slope, touches, nodes)
    return allowed


def twist_range(grid: Grid, demands: Sequence[Demand], slopes: Sequence[Array], level_only: bool = False) -> Range:
    """A twist must not turn a slope round within a cubic cell, nor lead past a bound that its node lies on.

    With `level_only` the first applies just where the slope is 0, which no tension can help.
    """
    allowed = Range(grid.z.shape)
    for demand in demands:
        if demand.order == 1:
            axis, slope = demand.axis, slopes[demand.axis]
            edges, width = spread(demand.cells, axis), along(grid.steps[1 - axis][:, None], axis)
            for end, inward in ENDS:
                nodes = (slice(None), end) if axis else (end, slice(None))
                where = edges & (slope[nodes] == 0) if level_only else edges
                allowed.require(demand.sign * inward, slope[nodes] * (-3 * inward / width), where, nodes)
        elif demand.order == 0:
            for corner, (right, up), touches in _on_level(grid, demand):
                for axis in (0, 1):
                    touches = touches & (slopes[axis][corner] == demand.corner_level(grid, *corner, 1 - axis, axis))
                allowed.require(demand.sign * right * up, demand.corner_level(grid, *corner, 1, 1), touches, corner)
    return allowed


def straight_edges(grid: Grid, curvature: Demand, demands: Sequence[Demand]) -> Mask:
    """The edges, with the axis along the rows, that `curvature` forces to be their chords.

    A convex edge leaves at most as steep as its chord and arrives at least as steep. If either can only be equal,
    because the next edge is in line or another rule fixes the slope, the edge is straight.
    """
    axis, sign = curvature.axis, curvature.sign
    asked = along(spread(curvature.cells, 1 - axis), axis)
    allowed, secants, noise = slope_range(grid, demands, axis), sign * grid.secants(axis), grid.secant_noise(axis)
    low, high = (allowed.low, allowed.high) if sign > 0 else (-allowed.high, -allowed.low)
    straight = (along(low, axis)[:, :-1] >= secants - noise) | (along(high, axis)[:, 1:] <= secants + noise)
    in_line = asked[:, :-1] & asked[:, 1:] & (np.diff(secants) <= noise[:, :-1] + noise[:, 1:])
    result: Mask = asked & (straight | spread(in_line, 0))
    return result


def _on_level(grid: Grid, demand: Demand) -> list[tuple[tuple[slice, slice], tuple[int, int], Mask]]:
    """For each corner of the cells: its nodes, the directions into the cell, and where it lies on the level."""
    found = []
    for rows, up in ENDS:
        for columns, right in ENDS:
            z, level = grid.z[rows, columns], demand.corner_level(grid, rows, columns)
            if isinstance(demand.level, Polynomial):
                size = demand.level.magnitude(grid.axes[0][None, columns], grid.axes[1][rows, None])
                level = level + demand.sign * 8 * EPS * size
            if (touches := (z <= level if demand.sign > 0 else z >= level) & demand.cells).any():
                found.append(((rows, columns), (right, up), touches))
    return found
