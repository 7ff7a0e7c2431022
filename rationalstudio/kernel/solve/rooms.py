"""What bounds and trends allow the slopes of one stage of the limiter to be.

A stage's data are coefficients (see `tensor`) along the axes that are `done`, and nodes along the others. Every limit
is a *room*: an amount of at least 0 by which a slope, or a difference of slopes, may go up or down. So slopes of 0
are always allowed.

Where the cells on the two sides of a node are asked for the same, its two coefficients imply the rule for the grid
line between them. Where they are not (beside a hole, or under "local" and no overshoot), that middle line is added to
the data, and its room is then folded into its two neighbours'.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..data.arrays import ENDS, Array, lying, over_nodes, part, quotient
from ..data.demands import Demand
from ..patch.tensor import AFTER, BEFORE, contract, paired, reaches
from .envelopes import Links

_FIRST, _LAST = (end for end, _ in ENDS)


class Stage:
    """The limits on slopes along `axis` through `data`. `steps` are those of every axis."""

    def __init__(
        self, data: Array, steps: Sequence[Array], done: Sequence[int], axis: int, demands: Sequence[Demand]
    ) -> None:
        self.data, self.steps, self.axis, self.demands = data, steps, axis, demands
        self.done, self.reach = list(done), reaches(steps[axis], axis)
        self.uneven = not all(demand.cells.all() and not isinstance(demand.level, np.ndarray) for demand in demands)

    def rooms(self, slopes: Array) -> dict[int, Array]:
        """How far each slope may lie above (1) and below (-1) zero. The estimates `slopes` say how to share."""
        data, middles = self._with_middles(self.data), self._middles()
        rooms = {sign: np.full(data.shape, np.inf) for sign in (1, -1)}
        for demand in self.demands:
            if demand.order == 0:
                self._keep_bound(demand, data, rooms)
        for demand in self.demands:
            if demand.order == 1 and demand.axis == self.axis:
                self._keep_trend(demand, data, self._with_middles(slopes), rooms)
        return {sign: self._folded(room, middles) for sign, room in rooms.items()}

    @cached_property
    def links(self) -> list[Links]:
        """A trend along another axis must hold a third of a step to each side: Δd h/3 may not exceed the rise."""
        found: dict[int, Links] = {}
        for demand in self.demands:
            if demand.order == 1 and (other := demand.axis) != self.axis:
                rise = demand.sign * np.diff(self._with_middles(self.data, other), axis=-1 - other)
                rise, asked = np.fmax(rise, 0, out=rise), self._lifted(demand.cells, other)
                if other in self.done and self.uneven:  # Within a node, the cells on either side ask.
                    following = np.concatenate([asked, part(asked, other, slice(1))], -1 - other)
                    asked = part(paired(over_nodes(np.logical_or, asked, other), following, other), other, _FIRST)
                limits = []
                for nodes, reach in zip((_LAST, _FIRST), self.reach, strict=True):
                    limit = np.full(rise.shape, np.inf)
                    top, bottom, out = (part(array, self.axis, nodes) for array in (rise, reach, limit))
                    np.divide(top, bottom, out=out, where=asked)
                    limits.append(self._folded(limit, self._middles(other)))
                limits = limits[:: demand.sign]
                if other in found:
                    limits = [np.minimum(a, b) for a, b in zip(limits, found[other][1:], strict=True)]
                found[other] = Links(other, *limits)
        return list(found.values())

    def between_secants(self, slopes: Array) -> Array:
        """A bend along the axis puts each slope between the secants beside it. The programme does the rest."""
        for demand in self.demands:
            if demand.order == 2 and demand.axis == self.axis:
                asked = over_nodes(np.logical_or, demand.cells, *self._others()) if self._others() else demand.cells
                for other in self.done:
                    asked = asked.repeat(2, -1 - other)
                secants = demand.sign * self._secants(self.data)
                ends = [np.full_like(part(secants, self.axis, slice(1)), side) for side in (-np.inf, np.inf)]
                low = np.concatenate([ends[0], np.where(asked, secants, -np.inf)], -1 - self.axis)
                high = np.concatenate([np.where(asked, secants, np.inf), ends[1]], -1 - self.axis)
                slopes = demand.sign * np.clip(demand.sign * slopes, np.minimum(low, high), np.maximum(low, high))
        return slopes

    def _keep_bound(self, demand: Demand, data: Array, rooms: dict[int, Array]) -> None:
        """The coefficients f - d h⁻/3 and f + d h⁺/3 must not pass the level of the cell that they lie in."""
        level: Any = demand.sign * np.asarray(demand.level)
        if self.uneven:
            level = self._lifted(np.where(demand.cells, level, -np.inf))
        for nodes, reach, way in zip((_LAST, _FIRST), self.reach, (demand.sign, -demand.sign), strict=True):
            gap = np.maximum(demand.sign * part(data, self.axis, nodes) - level, 0)
            gap /= part(reach, self.axis, nodes)
            np.fmin(room := part(rooms[way], self.axis, nodes), gap, out=room)

    def _keep_trend(self, demand: Demand, data: Array, slopes: Array, rooms: dict[int, Array]) -> None:
        """The two slopes of an edge have the trend's sign, and share 3 times its secant.

        If the estimates want more than that they share it in proportion. Otherwise each gets half of what is spare.
        """
        sign, asked = demand.sign, self._lifted(demand.cells)
        total = np.fmax(3 * sign * self._secants(data), 0)
        wish = np.clip(sign * slopes, 0, rooms[sign])
        first, last = (part(wish, self.axis, end) for end in (_FIRST, _LAST))
        for own in (first, last):
            np.minimum(own, total, out=own, where=asked)
        wanted = first + last
        spare, over = (total - wanted) / 2, wanted > total
        for end, own in ((_FIRST, first), (_LAST, last)):
            share = own + spare
            share[over] = total[over] * (own[over] / wanted[over])
            np.minimum(room := part(rooms[sign], self.axis, end), share, out=room, where=asked)
            np.copyto(part(rooms[-sign], self.axis, end), 0, where=asked)

    def _secants(self, data: Array) -> Array:
        return np.diff(data, axis=-1 - self.axis) / lying(self.steps[self.axis], self.axis)

    def _others(self, *left_out: int) -> list[int]:
        return [other for other in range(len(self.steps)) if other not in (self.axis, *left_out)]

    def _middles(self, *left_out: int) -> list[int]:
        return [other for other in self.done if self.uneven and other not in left_out]

    def _lifted(self, cells: Any, *left_out: int) -> Any:
        """A mask or a level over the cells, on the lines of the data. Along the stage's axis it stays on intervals."""
        if not self.uneven:
            return True
        for other in self._others(*left_out, *self.done):
            cells = over_nodes(np.maximum, cells, other)
        for other in self._middles(*left_out):
            count = cells.shape[-1 - other]
            before, after = (part(cells, other, np.clip(np.arange(count + 1) - k, 0, count - 1)) for k in (1, 0))
            cells = _tripled(before, unimplied(before, after), after, other)
        return cells

    def _with_middles(self, array: Array, *left_out: int) -> Array:
        for other in self._middles(*left_out):
            middle = contract(array, self.steps[other], other)[0]
            array = _tripled(part(array, other, BEFORE), middle, part(array, other, AFTER), other)
        return array

    def _folded(self, room: Array, middles: Sequence[int]) -> Array:
        """Narrow the rooms r⁻ and r⁺ so that their mean, with the middle line's weights, is within that line's."""
        for other in middles:
            first, middle, last = (part(room, other, slice(k, None, 3)) for k in range(3))
            before, after = (np.broadcast_to(reach, middle.shape) for reach in reaches(self.steps[other], other))
            narrowed, some = [first.copy(), last.copy()], np.isfinite(middle)
            for side, opposite, own, far in ((narrowed[0], last, before, after), (narrowed[1], first, after, before)):
                spare = np.maximum(middle[some] - opposite[some], 0)
                most = middle[some] + quotient(spare * own[some], far[some], far[some] > 0, np.inf)
                side[some] = np.minimum(side[some], most)
            room = paired(narrowed[0], narrowed[1], other)
        return room


def unimplied(before: Any, after: Any) -> Any:
    """For the grid line between two cells: the stricter of their masks or levels, or nothing if they are the same."""
    if before.dtype == bool:
        return before ^ after
    return np.where(before == after, -np.inf, np.maximum(before, after))


def _tripled(first: Any, middle: Any, last: Any, axis: int) -> Any:
    shape = list(first.shape)
    shape[-1 - axis] *= 3
    return np.stack([first, middle, last], -1 - axis).reshape(shape)
