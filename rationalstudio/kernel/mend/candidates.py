"""Values that may have a surface of a shape. Only `interpolate` can tell which do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..data.arrays import Array, Mask, over_cells, spread
from ..data.demands import Demand, bent_axes, demands_of, follows_data, level_at_nodes
from ..data.errors import ShapeError
from ..data.grid import Grid
from ..data.shape import Shape, rule_name
from ..proof.contradictions import set_aside
from ..proof.judge import Progress, share_of
from ..schemes.guaranteed import cubic_draft
from ..solve import programme
from ..solve.envelopes import Links, above, below
from ..solve.inequalities import data_inequalities
from ..solve.limiter import limited
from ..solve.programme import Draft
from ..solve.projection import project
from ..solve.slopes import starting_slopes

#: Under bounds and trends, changed values are rounded to this much of the data's range.
_ROUNDED_TO = 1e-9
#: Beside a value's change, a slope's counts so much less that it only settles what the values leave open.
_SLOPE_FREEDOM = 30.0
#: A change this small, beside the data's range, is the solver's.
_RESIDUE = 1e-12
#: Up to this many values, the search starts from a surface with added knots, which spares more of them.
_SMALL = 1000
_PASSES = 6


def candidates(grid: Grid, shape: Shape, free: Mask, progress: Progress) -> Iterator[Array]:
    """Values on the grid's scale, the least changed first. Some rules depend on the values, so it may take passes."""
    yield grid.filled
    demands = demands_of(grid, shape)
    fixed = [demand for demand in demands if not follows_data(shape, demand)]
    low, high = _room(grid, fixed, free)
    known = grid.z[~np.isnan(grid.z)]
    span = (
        float(np.ptp(np.r_[known, np.clip(grid.z, low, high)[~np.isnan(grid.z)]])) or float(np.abs(known).max()) or 1.0
    )
    system = data_inequalities(grid, fixed)
    z, stuck, _ = project(system, grid.filled, np.where(free, span, 0.0), _same, progress)
    if stuck.any() and not free.all():
        yield z
        return
    if not any(demand.order == 2 for demand in demands):
        rounded = np.round(z, -int(np.floor(np.log10(span * _ROUNDED_TO))))
        z = np.clip(np.where(np.abs(z - grid.filled) < span * _ROUNDED_TO, grid.filled, rounded), low, high)
        yield above(z, _orders(grid, fixed))
    for k in range(_PASSES):
        current = replace(grid, z=np.where(np.isnan(grid.z), np.nan, np.clip(z, low, high)))
        rules = fixed + _directions(current, shape, everywhere=k >= _PASSES // 2)
        for z in _with_surface(current if k else grid, rules, free, span, progress):
            moved = np.abs(z - grid.filled) > _RESIDUE * span
            z = project(system, np.where(moved, z, grid.filled), np.where(moved, span, 0.0), _same, progress).x
            yield np.clip(z, low, high)


def _same(values: Array) -> Array:
    return values


def _directions(grid: Grid, shape: Shape, everywhere: bool) -> list[Demand]:
    """Trends that stand in for the rules that follow the data, and do not move with the values.

    A cell that is monotone along every axis overshoots nothing. `everywhere` gives a direction to the cells whose edges
    disagree, too.
    """
    found = []
    for axis in grid.every:
        if getattr(shape, rule := rule_name("monotone", axis)) == "local" or shape.no_overshoot:
            for sign in (1, -1):
                rises = sign * np.diff(grid.filled, axis=-1 - axis)
                for other in grid.others(axis):
                    rises = over_cells(np.add if everywhere else np.minimum, rises, other)
                found.append(Demand(rule, sign, grid.whole & (rises >= 0), 1, axis))
    return found


def _with_surface(
    grid: Grid, demands: Sequence[Demand], free: Mask, span: float, progress: Progress
) -> Iterator[Array]:
    """Free the values in the programme, starting from the surface that keeps the shape wherever the data allows."""
    index = (0,) * len(grid.axes)
    start = starting_slopes(grid, "parabola", "")
    possible, early = set_aside(grid, demands)[0], share_of(progress, 0, 0.25)
    if grid.z.size <= _SMALL:
        draft = cubic_draft(grid, possible, start, early)[0]
    else:
        draft = Draft.through(grid, limited(grid, possible, start, early)[0])
    nodes = np.ix_(*draft.refinement.lines[::-1])
    draft.freedom[...] = _SLOPE_FREEDOM
    draft.freedom[index][nodes] = free
    if not any(demand.curved for demand in demands):
        # Curves along one bend are then enough, since a blend of them keeps the rules. That parts the problem.
        draft.hold_flat(demands)
    draft = programme.solve(
        draft, demands, share_of(progress, 0.25, 0.75), span, refine=bool(not free.all() or not bent_axes(demands))
    )
    z, nodes = draft.refinement.at_nodes(draft.values), np.ix_(*draft.refinement.lines[::-1])
    if draft.stuck.any() or (change := np.abs(z - grid.filled)).max() < _RESIDUE * span:
        yield z
        return
    digits = -int(np.floor(np.log10(min(change.max() / 100, span * 1e-5))))
    for share, rounded in ((1e-2, True), (1e-5, True), (1e-2, False), (1e-5, False)):
        moved = change > share * change.max()  # Values that hardly moved need not move at all.
        again = replace(draft, jets=draft.jets.copy(), freedom=draft.freedom.copy(), play=np.zeros(draft.jets.shape))
        again.jets[index][nodes], again.freedom[index][nodes] = np.where(moved, z, grid.filled), moved
        again.play[index][nodes] = moved * rounded * 10.0**-digits / 2
        again = programme.solve(again, demands, share_of(progress, 0.75, 1), span, refine=False)
        if not again.stuck.any():
            found = again.refinement.at_nodes(again.values)
            yield np.where(moved, found.round(digits if rounded else digits + 6), found)
            yield found
    yield z


def _room(grid: Grid, demands: Sequence[Demand], free: Mask) -> tuple[Array, Array]:
    """The lowest and highest that each value can be under the bounds and trends."""
    sides = {sign: np.full(grid.z.shape, -sign * np.inf) for sign in (1, -1)}
    for demand in (demand for demand in demands if not demand.order):
        np.copyto(sides[demand.sign], level_at_nodes(grid, demand), where=spread(demand.cells, *grid.every))
    links = _orders(grid, demands)
    low, high = above(sides[1], links), below(sides[-1], links)
    if (crossed := low > high).any():
        place = grid.place(np.argwhere(crossed)[0].tolist())
        raise ShapeError(f"No table can obey these rules: they leave no room between the bounds at {place}.")
    return np.where(free, low, -np.inf), np.where(free, high, np.inf)


def _orders(grid: Grid, demands: Sequence[Demand]) -> list[Links]:
    found = []
    for demand in (demand for demand in demands if demand.order == 1):
        never = np.where(spread(demand.cells, *grid.others(demand.axis)), 0, np.inf)
        found.append(Links(demand.axis, *(np.full(never.shape, np.inf), never)[:: demand.sign]))
    return found
