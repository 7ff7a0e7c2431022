"""Limits on slopes that let a cubic cell be monotone, after Carlson and Fritsch (1985)."""

from collections.abc import Sequence

import numpy as np

from ...data.arrays import ENDS, Array, Index, Mask, along, spread
from ...data.demands import Demand
from ...data.grid import Grid


def cap_slopes(grid: Grid, demands: Sequence[Demand], slopes: Array, axis: int, spared: Mask) -> None:
    """Keep each monotone slope along `axis` within 3 times the smaller secant beside it."""
    for demand in demands:
        if demand.order == 1 and demand.axis == axis:
            most, asked = 3 * grid.secants(axis), along(spread(demand.cells, 1 - axis), axis)
            cap, floor = (np.minimum, np.maximum) if demand.sign > 0 else (np.maximum, np.minimum)
            floor(most, 0, out=most)
            for end, _ in ENDS:
                ends = along(slopes, axis)[:, end]
                cap(ends, most, out=ends, where=asked & ~along(spared, axis)[:, end])


class Alignment:
    """Keeps the slopes across a monotone edge so alike that the surface beside the edge is monotone too.

    A step of h/3 into the cell, the two ends' values must still be in order. For a tie that is necessary. Slopes only
    move towards 0, and a change runs along a grid line as far as it must in one go, not one cell per round of repair.
    """

    def __init__(self, grid: Grid, demand: Demand, spared: Mask) -> None:
        axis = self.axis = demand.axis
        self.stride = grid.z.shape[1] if axis else 1
        rise = np.maximum(demand.sign * np.diff(along(grid.z, axis)), 0)
        if spared.any():
            rise[(rise > 0) & (along(spared, axis)[:, :-1] | along(spared, axis)[:, 1:])] = np.inf
        #: At each edge's first node: how far the slope across may fall (1) or rise (-1) from there to the next node.
        self.room = {}
        for side, inward in ENDS:
            room = np.full(grid.z.shape, np.inf)
            allowed = along(room, axis)[side, :-1]
            np.multiply(rise[side], 3 / grid.steps[1 - axis][:, None], out=allowed, where=along(demand.cells, axis))
            self.room[demand.sign * inward] = room.reshape(-1)

    def apply(self, cross_slopes: Array) -> Index:
        """Change `cross_slopes` in place, and return the flat indices of those changed."""
        slopes, stride, changed = cross_slopes.reshape(-1), self.stride, [np.empty(0, np.intp)]
        fall = slopes[:-stride] - slopes[stride:]
        first = np.flatnonzero((fall > self.room[1][:-stride]) | (-fall > self.room[-1][:-stride]))
        while len(first):
            moved = []
            for sign in (1, -1):  # Positive and negative slopes in turn, as positive numbers.
                for way, mine, other in ((sign, first, first + stride), (-sign, first + stride, first)):
                    most = np.maximum(sign * slopes[other], 0) + self.room[way][first]
                    moved.append(mine[over := sign * slopes[mine] > most])
                    slopes[moved[-1]] = sign * most[over]
            changed.append(nodes := np.concatenate(moved))
            first = np.unique(np.concatenate([nodes, nodes - stride]))
            first = first[(first >= 0) & (first < len(fall))]
        return np.concatenate(changed)
