"""Where the data itself rules a shape out, and why, in plain words."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from ..data.arrays import EPS, Array, Mask, along, spread, touching
from ..data.demands import Demand
from ..data.errors import number_text
from ..data.grid import Grid
from ..data.polynomial import Polynomial
from ..solve.limits import slope_range, straight_edges

MAX_LISTED = 500


@dataclass(frozen=True)
class Contradiction:
    """The values at `nodes` (j, i) cannot keep `rule`."""

    rule: str
    nodes: tuple[tuple[int, int], ...]
    message: str


@dataclass(frozen=True, eq=False)
class Contradictions:
    """The values at fault and the cells that they spoil. `listed` explains the first `MAX_LISTED` of `count`."""

    nodes: Mask = field(repr=False)
    cells: Mask = field(repr=False)
    count: int
    listed: tuple[Contradiction, ...]


@dataclass(frozen=True, eq=False)
class Fault:
    """Runs of `span` nodes along the demand's axis that contradict it. `first` marks where each run begins."""

    demand: Demand
    span: int
    first: Mask
    words: Callable[[Grid, Demand, Sequence[tuple[int, int]]], str]

    @property
    def cells(self) -> Mask:
        if self.span == 1:
            return touching(self.first, 0, 1) & self.demand.cells
        return touching(spread(self.first, *[self.demand.axis] * (self.span - 2)), 1 - self.demand.axis)

    def explained(self, grid: Grid) -> Iterator[Contradiction]:
        axis = self.demand.axis
        for j, i in np.argwhere(self.first[: len(grid.table.rows)])[:MAX_LISTED].tolist():
            nodes = tuple((j + k * axis, i + k * (1 - axis)) for k in range(self.span))
            yield Contradiction(self.demand.rule, nodes, self.words(grid, self.demand, nodes))


def set_aside(grid: Grid, demands: Sequence[Demand]) -> tuple[list[Demand], Contradictions]:
    """The demands without the cells whose data contradicts them, and those contradictions."""
    faults = [fault for demand in demands if (fault := data_fault(grid, demand))]
    demands = _waive(demands, faults)
    for find in (_slope_fault, _corner_fault):
        more = [fault for demand in demands if (fault := find(grid, demand, demands))]
        demands, faults = _waive(demands, more), faults + more
    nodes, cells = np.zeros(grid.z.shape, bool), np.zeros_like(grid.whole)
    for fault in faults:
        nodes |= spread(fault.first, *[fault.demand.axis] * (fault.span - 1))
        cells |= fault.cells & grid.whole
    rows = len(grid.table.rows)
    count = sum(int(np.count_nonzero(fault.first[:rows])) for fault in faults)
    listed = tuple(islice(chain.from_iterable(fault.explained(grid) for fault in faults), MAX_LISTED))
    return demands, Contradictions(nodes[:rows], cells, count, listed)


def data_fault(grid: Grid, demand: Demand) -> Fault | None:
    """Values past a bound, steps the wrong way, or three values bent the wrong way, by more than rounding."""
    axis, sign, level = demand.axis, demand.sign, demand.level
    if isinstance(level, np.ndarray):  # No cell's corners overshoot themselves.
        return None
    if demand.order == 0:
        if isinstance(level, Polynomial):
            level = level(*grid.nodes) - sign * 8 * EPS * level.magnitude(*grid.nodes)
        wrong, words = (grid.z < level if sign > 0 else grid.z > level) & spread(demand.cells, 0, 1), _past_bound
    else:
        change, asked = sign * grid.secants(axis), along(spread(demand.cells, 1 - axis), axis)
        if demand.order == 2:
            change, asked = np.diff(change), asked[:, :-1] & asked[:, 1:]
        if (wrong := (change < 0) & asked).any():
            noise = grid.secant_noise(axis)
            wrong &= change < -(noise if demand.order == 1 else noise[:, :-1] + noise[:, 1:])
        wrong, words = along(wrong, axis), _wrong_step if demand.order == 1 else _wrong_bend
    return Fault(demand, demand.order + 1, wrong, words) if wrong.any() else None


def _slope_fault(grid: Grid, demand: Demand, demands: Sequence[Demand]) -> Fault | None:
    """A value on a curved bound, whose slope there another rule forbids."""
    if not isinstance(demand.level, Polynomial):
        return None
    size = demand.level.magnitude(*grid.nodes)
    wrong = np.zeros(grid.z.shape, bool)
    for axis in (0, 1):
        own, others = (
            slope_range(grid, [demand], axis),
            slope_range(grid, [d for d in demands if d is not demand], axis),
        )
        noise = 64 * EPS * size / grid.steps[axis].min()
        wrong |= (own.low > others.high + noise) | (own.high < others.low - noise)
    return Fault(demand, 1, wrong, _no_slope) if wrong.any() else None


def _corner_fault(grid: Grid, demand: Demand, demands: Sequence[Demand]) -> Fault | None:
    """Two neighbouring edges that must both be straight, at an angle."""
    if demand.order < 2:
        return None
    straight, noise = straight_edges(grid, demand, demands), grid.secant_noise(demand.axis)
    angle: Array = demand.sign * np.diff(grid.secants(demand.axis))
    wrong = straight[:, :-1] & straight[:, 1:] & (angle > noise[:, :-1] + noise[:, 1:])
    return Fault(demand, 3, along(wrong, demand.axis), _corner) if wrong.any() else None


def _waive(demands: Sequence[Demand], faults: Sequence[Fault]) -> list[Demand]:
    spoiled = {fault.demand: fault.cells for fault in faults}
    return [demand.without(spoiled[demand]) if demand in spoiled else demand for demand in demands]


def _place(grid: Grid, node: tuple[int, int]) -> str:
    return grid.table.place(grid.table.x[node[1]], grid.table.axis(1)[node[0]])


def _value(grid: Grid, node: tuple[int, int]) -> str:
    return number_text(grid.table.rows[node])


def _past_bound(grid: Grid, demand: Demand, nodes: Sequence[tuple[int, int]]) -> str:
    (j, i), level = nodes[0], demand.level
    bound = level(grid.axes[0][i], grid.axes[1][j]) if isinstance(level, Polynomial) else np.asarray(level)
    side = "below the lower" if demand.sign > 0 else "above the upper"
    limit = float(grid.unscale(2, bound))
    return f"The value {_value(grid, (j, i))} at {_place(grid, (j, i))} is {side} bound {limit:.12g}."


def _no_slope(grid: Grid, demand: Demand, nodes: Sequence[tuple[int, int]]) -> str:
    return (
        f"The value at {_place(grid, nodes[0])} lies on the {demand.rule} bound, so the surface must follow the "
        "bound's slope there, which the other rules forbid."
    )


def _wrong_step(grid: Grid, demand: Demand, nodes: Sequence[tuple[int, int]]) -> str:
    does, should = ("fall", "increase") if demand.sign > 0 else ("rise", "decrease")
    start, end = (f"{_value(grid, node)} at {_place(grid, node)}" for node in nodes)
    return f"The values {does} from {start} to {end}, but should {should} along {grid.table.names[demand.axis]}."


def _wrong_bend(grid: Grid, demand: Demand, nodes: Sequence[tuple[int, int]]) -> str:
    side, shape = ("above", "convex") if demand.sign > 0 else ("below", "concave")
    return (
        f"The value {_value(grid, nodes[1])} at {_place(grid, nodes[1])} lies {side} the line between its "
        f"neighbours, so the data is not {shape} along {grid.table.names[demand.axis]}."
    )


def _corner(grid: Grid, demand: Demand, nodes: Sequence[tuple[int, int]]) -> str:
    return (
        f"Two straight runs of data meet at an angle at {_place(grid, nodes[1])}, so nothing through them is both "
        f"smooth and {'convex' if demand.sign > 0 else 'concave'} along {grid.table.names[demand.axis]}."
    )
