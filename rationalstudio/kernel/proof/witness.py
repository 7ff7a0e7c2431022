"""From the proof's negative points to violations that anyone can confirm by calling the surface.

Cells here are the surface's pieces, given by their interval along each axis. Points have a row for each axis.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..data.arrays import EPS, Array, Index, along, blocks, corner_slices, corners, over_cells
from ..data.demands import Demand, demands_of
from ..data.polynomial import Polynomial
from ..data.shape import Shape
from ..patch.calling import Caller
from ..patch.evaluate import Pieces, at_positions
from ..patch.patches import Patches
from ..patch.surface import AnySurface
from .judge import intervals_of
from .nets import GAIN, ROUNDING
from .report import RULES, record_type
from .subdivide import Unproven

#: For each rule, this many of the worst witnesses are moved downhill to the deepest point nearby.
_POLISHED = 400
_STEPS = np.array([0, -1, -0.5, 0.5, 1])
_Cells = Sequence[Index]


def demands_on_pieces(surface: AnySurface, shape: Shape) -> list[Demand]:
    refinement = surface.refinement
    return [demand.moved(refinement.to_pieces) for demand in demands_of(refinement.coarse, shape)]


def excess(surface: AnySurface, shape: Shape, *at: ArrayLike) -> dict[str, Array]:
    """How far each rule fails at points, on the surface's scales. It is 0 where the rule holds up to rounding."""
    pieces, grid = surface.patches, surface.patches.grid
    points = np.broadcast_arrays(*(np.asarray(a, float) for a in (*at, 0.0)[: len(grid.axes)]))
    places = [Caller(pieces, "nan", ()).locate(axis, a.reshape(-1)) for axis, a in enumerate(points)]
    cells, t = [place.interval for place in places], np.stack([place.t for place in places])
    inside, index = sum(place.beyond for place in places) == 0, tuple(cells[::-1])
    size = np.abs([corner[index] for corner in corners(grid.filled)]).max(0) + grid.log[-1]
    found = {rule: np.zeros(points[0].shape) for rule in shape.rules}
    for demand in demands_on_pieces(surface, shape):
        amount = _excess(pieces, demand, cells, t)
        noise = 2 * ROUNDING * GAIN[demand.order] * size / grid.steps[demand.axis][cells[demand.axis]] ** demand.order
        real = inside & demand.cells[index] & (amount > noise)
        found[demand.rule] = np.maximum(found[demand.rule], np.where(real, amount, 0).reshape(points[0].shape))
    return found


def witnesses(surface: AnySurface, demand: Demand, unproven: Unproven) -> NDArray[Any]:
    """A record for each broken cell whose witness still fails once it is rounded to the data's coordinates."""
    pieces, broken = surface.patches, unproven.broken
    cells = intervals_of(pieces.grid, unproven.which[broken])
    point, reach, worst = unproven.point[:, broken], unproven.reach[:, broken], np.arange(len(cells[0]))
    if len(worst) > _POLISHED:
        size = _excess(pieces, demand, cells, point) * _length(pieces, demand, cells)
        worst = np.argpartition(-size, _POLISHED)[:_POLISHED]
    point[:, worst] = _polish(pieces, demand, [k[worst] for k in cells], point[:, worst], reach[:, worst])
    return _confirmed(surface, demand, cells, point)


def values_past_bound(surface: AnySurface, demand: Demand, level: float) -> Iterator[NDArray[Any]]:
    """A value in the table is exact, so it gets no allowance for rounding, however large its neighbours are."""
    grid, own = surface.patches.grid, surface.refinement.coarse.z
    if (own < level if demand.sign > 0 else own > level).any():
        past = np.zeros(grid.z.shape, bool)
        past[np.ix_(*surface.refinement.lines[::-1])] = demand.sign * own < demand.sign * level
        for nodes, inward in corner_slices(len(grid.axes)):
            cells = np.nonzero(past[nodes] & demand.cells)[::-1]
            yield _confirmed(surface, demand, cells, np.repeat(np.less(inward, 0)[:, None] * 1.0, len(cells[0]), 1))


def creases(surface: AnySurface, demand: Demand) -> Iterator[NDArray[Any]]:
    """Where a C0 surface bends the wrong way across a grid line, reported in the cells on both sides.

    The jump in slope along a grid line is a blend of the jumps at its nodes, so the nodes decide.
    """
    patches, grid, axis = surface.patches, surface.patches.grid, demand.axis
    if not isinstance(patches, Patches) or (edges := patches.edges[axis]).start is edges.end:
        return
    noise = along(over_cells(np.maximum, np.abs(grid.filled), axis), axis) * (64 * EPS) / grid.steps[axis]
    jump = demand.sign * along(edges.end - edges.start, axis)[:, 1:-1]
    jump = np.where(jump > noise[:, :-1] + noise[:, 1:], jump, 0)
    worst, asked = np.maximum(jump[:-1], jump[1:]), along(demand.cells, axis)
    strip, k = np.nonzero((worst > 0) & asked[:, :-1] & asked[:, 1:])
    places = [grid.knots[axis][k + 1], grid.knots[1 - axis][strip + (jump[strip + 1, k] > jump[strip, k])]]
    turn = slice(None, None, -1 if axis else 1)
    for side in (0, 1):
        size = worst[strip, k] * grid.steps[axis][k + side] / 4
        yield _records(surface, demand, [k + side, strip][turn], places[turn], worst[strip, k], size)


def _confirmed(surface: AnySurface, demand: Demand, cells: _Cells, point: Array) -> NDArray[Any]:
    """Records of those points, given within their cells, at which the demand really fails."""
    pieces, grid, places, inside = surface.patches, surface.patches.grid, [], np.empty(point.shape)
    for axis, (knots, k) in enumerate(zip(grid.knots, cells, strict=True)):
        # Second derivatives, and a C0 surface's slopes, jump at the far edge, which belongs to the next cell.
        last = np.nextafter(knots[k + 1], -np.inf) if demand.order and axis == demand.axis else knots[k + 1]
        place = grid.unscale(axis, grid.axes[axis][k] + point[axis] * grid.steps[axis][k])
        place = np.where(point[axis] == 0, knots[k], np.where(point[axis] == 1, last, place))
        places.append(np.clip(place, knots[k], last))
        inside[axis] = (grid.scale(axis, places[axis]) - grid.axes[axis][k]) / grid.steps[axis][k]
    amount = _excess(pieces, demand, cells, inside)
    size = amount * _length(pieces, demand, cells)
    if demand.order < 2:
        count = len(grid.table.axes)
        called = surface(*places[:count], d=_orders(pieces, demand)[:count])
        level = 0.0 if demand.order else grid.unscale(-1, _level(pieces, demand, cells, inside))
        amount = demand.sign * (level - called)
    return _records(surface, demand, cells, places, amount, size)[amount > 0]


def _polish(pieces: Pieces, demand: Demand, cells: _Cells, point: Array, reach: Array) -> Array:
    """Search ever more closely around each point: on a stencil in two axes at a time."""
    each, axes = np.arange(point.shape[1]), len(point)
    for shrink in (1, 0.35, 0.12, 0.04):
        for some in blocks(axes, 2):
            moves = np.stack(np.meshgrid(*[_STEPS] * (some.stop - some.start))).reshape(some.stop - some.start, 1, -1)
            trials = np.repeat(point[..., None], tried := moves.shape[2], 2)
            trials[some] = np.clip(trials[some] + shrink * reach[some, :, None] * moves, 0, 1).round(15)
            amounts = _excess(pieces, demand, [np.repeat(k, tried) for k in cells], trials.reshape(axes, -1))
            point = trials[:, each, amounts.reshape(len(each), tried).argmax(1)]
    return point


def _orders(pieces: Pieces, demand: Demand) -> list[int]:
    return [demand.order * (axis == demand.axis) for axis in pieces.grid.every]


def _excess(pieces: Pieces, demand: Demand, cells: _Cells, point: Array) -> Array:
    value = at_positions(pieces, cells, list(point), _orders(pieces, demand))
    return demand.sign * (_level(pieces, demand, cells, point) - value)


def _level(pieces: Pieces, demand: Demand, cells: _Cells, point: Array) -> Array:
    if isinstance(demand.level, Polynomial):
        grid = pieces.grid
        x, y = (grid.axes[axis][cells[axis]] + point[axis] * grid.steps[axis][cells[axis]] for axis in (0, 1))
        return demand.level(x, y)
    return np.asarray(np.broadcast_to(demand.level, demand.cells.shape)[tuple(cells[::-1])])


def _length(pieces: Pieces, demand: Demand, cells: _Cells) -> Array:
    """Turns an amount into units of z: a wrong slope or bend typically lasts for a quarter of its cell."""
    return (pieces.grid.steps[demand.axis][cells[demand.axis]] / 4) ** demand.order


def _records(
    surface: AnySurface, demand: Demand, cells: _Cells, places: Sequence[Array], amount: Array, size: Array
) -> NDArray[Any]:
    count = len(surface.knots)
    records = np.empty(len(amount), record_type(count))
    owners = [owner[k] for owner, k in zip(surface.refinement.owners, cells, strict=True)]
    records["cell"], records["at"] = np.transpose(owners if count > 2 else owners[::-1]), np.transpose(places[:count])
    records["rule"], records["amount"], records["size"] = RULES.index(demand.rule), amount, size
    return records
