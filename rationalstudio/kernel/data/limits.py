"""What a shape forces on the slopes, whatever the surface is made of."""

from collections.abc import Sequence

import numpy as np

from .arrays import Array, Mask, along, corner_slices, over_cells, spread
from .demands import Demand, at_nodes, level_noise
from .grid import Grid
from .polynomial import Polynomial


class Range:
    """A lowest and a highest value for each node."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.low, self.high = np.full(shape, -np.inf), np.full(shape, np.inf)

    def require(self, sign: int, limit: Array | float, where: Mask, nodes: tuple[slice, ...] = ()) -> None:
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
            edges = spread(demand.cells, *grid.others(axis))
            tied = edges & (demand.sign * np.diff(grid.z, axis=-1 - axis) <= 0)
            allowed.require(demand.sign, 0.0, spread(edges, axis))
            allowed.require(-demand.sign, 0.0, spread(tied, axis))
        elif demand.order == 0:
            _from_level(grid, demand, axis, allowed)
    if grid.period[axis]:
        for side, tighter in ((allowed.low, np.max), (allowed.high, np.min)):
            along(side, axis)[..., [0, -1]] = tighter(along(side, axis)[..., [0, -1]], -1, keepdims=True)
    return allowed


def straight_edges(grid: Grid, curvature: Demand, demands: Sequence[Demand]) -> Mask:
    """The edges, turned so that the axis is last, that `curvature` forces to be their chords.

    A convex edge leaves at most as steep as its chord and arrives at least as steep. If either can only be equal,
    because the next edge is in line or another rule fixes the slope, the edge is straight.
    """
    axis, sign = curvature.axis, curvature.sign
    asked = along(spread(curvature.cells, *grid.others(axis)), axis)
    allowed, secants = slope_range(grid, demands, axis), sign * grid.secants(axis)
    noise = grid.last_digit(axis)
    low, high = (allowed.low, allowed.high) if sign > 0 else (-allowed.high, -allowed.low)
    straight = (along(low, axis)[..., :-1] >= secants - noise) | (along(high, axis)[..., 1:] <= secants + noise)
    in_line = asked[..., :-1] & asked[..., 1:] & (np.diff(secants) <= noise[..., :-1] + noise[..., 1:])
    result: Mask = asked & (straight | spread(in_line, 0) if in_line.size else straight)
    return result


def level_cells(grid: Grid, demands: Sequence[Demand]) -> Mask:
    """The cells with equal corners in which the rules allow no slope along any axis.

    A trend does that, and so does a bend if the next cell is level too or the values lie on the bound that it faces.
    """
    height = over_cells(np.maximum, grid.z)
    level: Mask = grid.whole & (height == over_cells(np.minimum, grid.z))
    if not level.any():
        return level
    forced = [np.zeros_like(level) for _ in grid.every]
    for demand in demands:
        if demand.order == 1:
            forced[demand.axis] |= demand.cells
        elif demand.order == 2:
            pairs = over_cells(np.logical_and, level & demand.cells, demand.axis)
            forced[demand.axis] |= spread(pairs, demand.axis) if pairs.size else False
            for bound in (d for d in demands if (d.order, d.sign) == (0, demand.sign) and not d.curved):
                forced[demand.axis] |= demand.cells & bound.cells & (height == bound.level)
    return np.asarray(level & np.all(forced, 0))


def _from_level(grid: Grid, demand: Demand, axis: int, allowed: Range) -> None:
    gap, slope = grid.z, np.zeros(())
    if isinstance(level := demand.level, Polynomial):
        gap = gap - at_nodes(grid, level) - demand.sign * level_noise(grid, level)
        slope, level = at_nodes(grid, level, *[0] * axis, 1), 0.0
    for nodes, inward in corner_slices(len(grid.axes)):
        touches = (gap[nodes] <= level if demand.sign > 0 else gap[nodes] >= level) & demand.cells
        if touches.any():
            allowed.require(demand.sign * inward[axis], np.broadcast_to(slope, gap.shape)[nodes], touches, nodes)
