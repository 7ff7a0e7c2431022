"""The nearest table, in least squares, that has a proven surface of a shape."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from .data.arrays import Array, Mask, part, spread
from .data.demands import Demand, at_nodes, demands_of, on_plain
from .data.errors import ShapeError
from .data.grid import Grid, grid_of
from .data.ndtable import AnyTable, table_of
from .data.periodic import PeriodOption, unrolled
from .data.polynomial import Polynomial
from .data.shape import Shape
from .interpolation import interpolate
from .proof.contradictions import set_aside
from .proof.judge import Progress
from .schemes.guaranteed import cubic_draft
from .solve import programme
from .solve.envelopes import Links, above, below
from .solve.inequalities import data_inequalities
from .solve.projection import project
from .solve.slopes import starting_slopes

_Table = TypeVar("_Table", bound=AnyTable)
#: Under bounds and trends, changed values are rounded to this much of the data's range.
_ROUNDED_TO = 1e-9
#: Beside a value's change, a slope's counts so much less that it only settles what the values leave open.
_SLOPE_FREEDOM = 30.0
_PASSES = 6


def mend(
    table: _Table,
    shape: Shape,
    progress: Progress | None = None,
    *,
    log: str = "",
    period: PeriodOption = None,
    only: ArrayLike | None = None,
    spare: ArrayLike | None = None,
) -> _Table:
    """The table with the least sum of squared changes for which `interpolate` proves `shape`.

    Under bounds and trends the values alone are projected. A bend needs more than values that bend the right way,
    since straight runs must not meet at an angle; so there the values and a surface through them are found together.

    Parameters
    ----------
    table, shape, log, period, progress
        As for `interpolate`. With a logarithmic z, the changes of the logarithms count.
    only, spare : boolean arrays shaped like the table's z, or an NdTable's values
        Change only these values, or never these.

    Returns
    -------
    Table or NdTable
        `table` itself if it needs no change. Missing values stay missing.

    Raises
    ------
    ShapeError
        If the rules leave no room, or the values that may change are not enough.

    Examples
    --------
    >>> from rationalstudio import Table
    >>> mend(Table([0, 1, 2, 3], None, [-1, 3, 2, 4]), Shape(lower=0, monotone_x="increasing")).z.tolist()
    [0.0, 2.5, 2.5, 4.0]
    """
    grid, report = grid_of(table, log, period).plain, progress or (lambda done: None)
    free, reason = _free(grid, table, only, spare), ""
    for k, z in enumerate(_candidates(grid, shape, free, lambda done: report(0.8 * done))):
        values = (
            np.where(z == grid.filled, grid.table.values.T, _unscaled(grid, shape, z)).T if k else grid.table.values
        )
        values = values[tuple(map(slice, table.values.shape))]
        mended = cast(_Table, table_of(table.axes, values, table.names, table.units)) if k else table
        try:
            interpolate(mended, shape, log=log, period=period, progress=lambda done: report(0.8 + 0.2 * done))
        except ShapeError as error:
            reason = str(error)
        else:
            return mended
    if free[~np.isnan(grid.z)].all():
        raise ShapeError(f"No table was found that obeys these rules. {reason}")
    raise ShapeError(f"Changing just the values that may change is not enough. {reason}")


def allowed_range(
    table: AnyTable, shape: Shape, index: Sequence[int], *, log: str = "", period: PeriodOption = None
) -> tuple[float, float] | None:
    """The lowest and highest that one value may be while all others stay, or None if no value will do.

    `index` is (j, i), or an index of an `NdTable`'s values. The cost is that of the value's neighbourhood.
    """
    at = tuple(index) if len(table.axes) > 2 else tuple(index[::-1])[: len(table.axes)]
    near = tuple(slice(max(k - 2, 0), k + 3) for k in at)
    axes = [axis[lines] for axis, lines in zip(table.axes, near, strict=True)]
    grid = grid_of(table_of(axes, table.values[near], table.names, table.units), log)
    demands, grid = on_plain(grid, demands_of(grid, shape)), grid.plain
    node, limits = tuple(min(k, 2) for k in at)[::-1], {1: [-np.inf], -1: [np.inf]}
    for demand in demands:
        if demand.rule != "no_overshoot" and getattr(shape, demand.rule) != "local":
            for sign, limit in _limits(grid, demand, node):
                limits[sign].append(limit)
    low, high = _unscaled(grid, shape, np.array([max(limits[1]), min(limits[-1])])).tolist()
    return (low, high) if low <= high else None


def _limits(grid: Grid, demand: Demand, node: tuple[int, ...]) -> Iterator[tuple[int, float]]:
    """Lower (1) and upper (-1) limits on one value: a bound, a neighbour, or the line through two neighbours."""
    if not demand.order:
        if spread(demand.cells, *grid.every)[node]:
            yield demand.sign, float(_level(grid, demand)[node])
        return
    axis, k = demand.axis, node[-1 - demand.axis]
    line = tuple(slice(None) if dimension == len(node) - 1 - axis else i for dimension, i in enumerate(node))
    x, z, asked = grid.axes[axis], grid.z[line], spread(demand.cells, *grid.others(axis))[line]
    for first in range(max(k - demand.order, 0), min(k, len(asked) - demand.order) + 1):
        if asked[first : first + demand.order].all():
            a, *rest = (i for i in range(first, first + demand.order + 1) if i != k)
            tilt = (z[rest[0]] - z[a]) / (x[rest[0]] - x[a]) if rest else 0.0
            yield demand.sign * (-1) ** (first + demand.order - k), float(z[a] + tilt * (x[k] - x[a]))


def _candidates(grid: Grid, shape: Shape, free: Mask, progress: Progress) -> Iterator[Array]:
    """Values on the grid's scale, the least changed first. Some rules depend on the values, so it may take passes."""
    yield grid.filled
    demands = demands_of(grid, shape)
    fixed = [d for d in demands if d.rule != "no_overshoot" and getattr(shape, d.rule) != "local"]
    low, high = _room(grid, fixed, free)
    known = grid.z[~np.isnan(grid.z)]
    span = (
        float(np.ptp(np.r_[known, np.clip(grid.z, low, high)[~np.isnan(grid.z)]])) or float(np.abs(known).max()) or 1.0
    )
    z, stuck, _ = project(data_inequalities(grid, fixed), grid.filled, np.where(free, span, 0.0), lambda x: x, progress)
    if stuck.any() and not free.all():
        yield z
        return
    if not any(demand.order == 2 for demand in demands):
        rounded = np.round(z, -int(np.floor(np.log10(span * _ROUNDED_TO))))
        z = np.clip(np.where(np.abs(z - grid.filled) < span * _ROUNDED_TO, grid.filled, rounded), low, high)
        yield above(z, _orders(grid, fixed))
    for k in range(_PASSES):
        current = replace(grid, z=np.where(np.isnan(grid.z), np.nan, z)) if k else grid
        for z in _with_surface(current, shape, free, span, progress):
            yield from (np.clip(tidy, low, high) for tidy in _tidied(grid, fixed, z, span, progress))
        z = np.clip(z, low, high)


def _tidied(grid: Grid, demands: Sequence[Demand], z: Array, span: float, progress: Progress) -> Iterator[Array]:
    """`z` with its changed values a little inside the rules and rounded; then just cleared of the solver's residue."""
    moved = np.abs(z - grid.filled) > 1e-12 * span
    if not moved.any():
        return
    z, scale, system = np.where(moved, z, grid.filled), moved * span, data_inequalities(grid, demands)
    digits = -int(np.floor(np.log10(min(np.abs(z - grid.filled).max() / 100, span * 1e-5))))
    exact = system.least
    system.least = exact + np.where(system.orders == 2, system.sizes(moved * 10.0**-digits), 0)
    yield np.where(moved, project(system, z, scale, lambda x: x, progress).x.round(digits), z)
    system.least = exact
    yield project(system, np.where(moved, z.round(digits + 6), z), scale, lambda x: x, progress).x


def _with_surface(grid: Grid, shape: Shape, free: Mask, span: float, progress: Progress) -> Iterator[Array]:
    """Free the values in the programme, starting from the surface that keeps the shape wherever the data allows."""
    demands, index = demands_of(grid, shape), (0,) * len(grid.axes)
    start = starting_slopes(grid, ["parabola"] * len(grid.axes), "")
    draft = cubic_draft(grid, set_aside(grid, demands)[0], start, lambda done: progress(done / 4))[0]
    if shape.no_overshoot:  # Its levels move with the values. Following the data along every axis does not.
        following = Shape(monotone=["local"] * len(grid.axes))
        demands += demands_of(grid, following)
    nodes = np.ix_(*draft.refinement.lines[::-1])
    draft.freedom[...] = _SLOPE_FREEDOM
    draft.freedom[index][nodes] = free
    draft = programme.solve(draft, demands, lambda done: progress(0.25 + done / 2), span)
    z, nodes = draft.refinement.at_nodes(draft.values), np.ix_(*draft.refinement.lines[::-1])
    change = np.abs(z - grid.filled)
    for share in () if draft.stuck.any() else (1e-2, 1e-5):  # Values that hardly moved need not move at all.
        still = change <= share * change.max()
        again = replace(draft, jets=draft.jets.copy(), freedom=draft.freedom.copy())
        again.jets[index][nodes], again.freedom[index][nodes] = np.where(still, grid.filled, z), ~still
        again = programme.solve(again, demands, lambda done: progress(0.75 + done / 4), span, refine=False)
        if not again.stuck.any():
            yield again.refinement.at_nodes(again.values)
    yield z


def _room(grid: Grid, demands: Sequence[Demand], free: Mask) -> tuple[Array, Array]:
    """The lowest and highest that each value can be under the bounds and trends."""
    sides = {sign: np.full(grid.z.shape, -sign * np.inf) for sign in (1, -1)}
    for demand in (demand for demand in demands if not demand.order):
        np.copyto(sides[demand.sign], _level(grid, demand), where=spread(demand.cells, *grid.every))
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


def _level(grid: Grid, demand: Demand) -> Array:
    level = at_nodes(grid, demand.level) if isinstance(demand.level, Polynomial) else demand.level
    return np.broadcast_to(level, grid.z.shape)


def _unscaled(grid: Grid, shape: Shape, z: Array) -> Array:
    """In the data's units. A value on a bound is exactly that bound."""
    values = grid.unscale(-1, z)
    for bound in (shape.lower, shape.upper):
        if grid.log[-1] and isinstance(bound, float) and bound > 0:
            values = np.where(z == np.log(bound), bound, values)
    return values


def _free(grid: Grid, table: AnyTable, only: ArrayLike | None, spare: ArrayLike | None) -> Mask:
    """The nodes of the plain `grid` whose values may change."""
    free = np.ones(table.values.shape, bool)
    for name, given in (("only", only), ("spare", spare)):
        if given is not None:
            marks = np.asarray(given, bool)
            marks = marks if len(table.axes) > 2 else (marks.reshape(-1) if table.is_curve else marks.T)
            if marks.shape != free.shape:
                raise ValueError(f"{name} must have a True or False for each of the table's values, in their shape.")
            free &= marks == (name == "only")
    free = free.T
    for axis in (axis for axis in grid.every if grid.period[axis]):
        free = part(free, axis, unrolled(len(grid.steps[axis]), 0)[0])
    return free & ~np.isnan(grid.z)
