"""From the proof's negative points to violations that anyone can confirm by calling the surface."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.arrays import Array, Index, along
from ..data.demands import Demand
from ..data.polynomial import Polynomial
from ..patch.evaluate import at_points
from ..patch.patches import Patches
from ..patch.surface import Surface
from .judge import Verdict
from .report import RECORD, RULES

#: For each rule, this many of the worst witnesses are moved downhill to the deepest point nearby.
_POLISHED = 400
_STENCIL = np.stack(np.meshgrid([0, -1, -0.5, 0.5, 1], [0, -1, -0.5, 0.5, 1])).reshape(2, 1, -1)


def witnesses(surface: Surface, verdict: Verdict) -> NDArray[Any]:
    """A record for each broken cell whose witness still fails once it is rounded to the data's coordinates."""
    patches, demand = surface.patches, verdict.demand
    j, i = verdict.j[verdict.broken], verdict.i[verdict.broken]
    point, reach = verdict.point[:, verdict.broken], verdict.reach[:, verdict.broken]
    worst = np.arange(len(j))
    if len(j) > _POLISHED:
        size = _excess(patches, demand, j, i, point) * _length(patches, demand, j, i)
        worst = np.argpartition(-size, _POLISHED)[:_POLISHED]
    point[:, worst] = _polish(patches, demand, j[worst], i[worst], point[:, worst], reach[:, worst])
    return confirmed(surface, demand, j, i, point)


def confirmed(surface: Surface, demand: Demand, j: Index, i: Index, point: Array) -> NDArray[Any]:
    """Records of those points, given within their cells, at which the demand really fails."""
    patches, table = surface.patches, surface.table
    grid, places, inside = patches.grid, [], []
    for axis, index in enumerate((i, j)):
        knots = grid.axes[1] if axis and table.is_curve else table.axis(axis)
        # Second derivatives, and a C0 surface's slopes, jump at the far edge, which belongs to the next cell.
        last = np.nextafter(knots[index + 1], -np.inf) if demand.order and axis == demand.axis else knots[index + 1]
        place = grid.unscale(axis, grid.axes[axis][index] + point[axis] * grid.steps[axis][index])
        place = np.where(point[axis] == 0, knots[index], np.where(point[axis] == 1, last, place))
        places.append(np.clip(place, knots[index], last))
        inside.append((grid.scale(axis, places[axis]) - grid.axes[axis][index]) / grid.steps[axis][index])
    amount = _excess(patches, demand, j, i, np.stack(inside))
    size, y = amount * _length(patches, demand, j, i), None if table.is_curve else places[1]
    if demand.order == 0:
        amount = demand.sign * (
            grid.unscale(2, _level(patches, demand, j, i, np.stack(inside))) - surface(places[0], y)
        )
    elif demand.order == 1:
        amount = -demand.sign * surface(places[0], y, dx=1 - demand.axis, dy=demand.axis)
    return _records(demand, j, i, places[0], places[1], amount, size)[amount > 0]


def creases(surface: Surface, demand: Demand) -> NDArray[Any]:
    """Where a C0 surface bends the wrong way across a grid line, reported in the cells on both sides.

    The jump in slope along a grid line is a blend of the jumps at its nodes, so the nodes decide.
    """
    grid, axis = surface.patches.grid, demand.axis
    edges, noise = surface.patches.edges[axis], grid.secant_noise(axis)
    jump = demand.sign * along(edges.end - edges.start, axis)[:, 1:-1]
    jump = np.where(jump > 4 * (noise[:, :-1] + noise[:, 1:]), jump, 0)
    worst, records = np.maximum(jump[:-1], jump[1:]), []
    for side in (0, 1):
        strip, k = np.nonzero((worst > 0) & along(demand.cells, axis)[:, :-1] & along(demand.cells, axis)[:, 1:])
        line = strip + (jump[strip + 1, k] > jump[strip, k])
        lines = surface.table.axis(1 - axis)
        places = [surface.table.axis(axis)[k + 1], lines[np.minimum(line, len(lines) - 1)]]
        j, i = (k + side, strip) if axis else (strip, k + side)
        size = worst[strip, k] * grid.steps[axis][k + side] / 4
        records.append(_records(demand, j, i, places[axis], places[1 - axis], worst[strip, k], size))
    return np.concatenate(records)


def _polish(patches: Patches, demand: Demand, j: Index, i: Index, point: Array, reach: Array) -> Array:
    count, each = len(j), np.arange(len(j))
    j, i = np.repeat(j, _STENCIL.shape[2]), np.repeat(i, _STENCIL.shape[2])
    for shrink in (1, 0.35, 0.12, 0.04):
        trials = np.clip(point[..., None] + (shrink * reach)[..., None] * _STENCIL, 0, 1).round(15)
        best = _excess(patches, demand, j, i, trials.reshape(2, -1)).reshape(count, _STENCIL.shape[2]).argmax(1)
        point = trials[:, each, best]
    return point


def _excess(patches: Patches, demand: Demand, j: Index, i: Index, point: Array) -> Array:
    dx, dy = (0, demand.order) if demand.axis else (demand.order, 0)
    return demand.sign * (_level(patches, demand, j, i, point) - at_points(patches, j, i, point[0], point[1], dx, dy))


def _level(patches: Patches, demand: Demand, j: Index, i: Index, point: Array) -> Array:
    if isinstance(demand.level, Polynomial):
        (x, y), (width, height) = patches.grid.axes, patches.grid.steps
        return demand.level(x[i] + point[0] * width[i], y[j] + point[1] * height[j])
    return np.broadcast_to(demand.level, demand.cells.shape)[j, i]


def _length(patches: Patches, demand: Demand, j: Index, i: Index) -> Array:
    """Turns an amount into units of z: a wrong slope or bend typically lasts for a quarter of its cell."""
    return (patches.grid.steps[demand.axis][j if demand.axis else i] / 4) ** demand.order


def _records(demand: Demand, j: Index, i: Index, x: Array, y: Array, amount: Array, size: Array) -> NDArray[Any]:
    records = np.empty(len(j), RECORD)
    for name, values in zip(RECORD.names or (), (j, i, RULES.index(demand.rule), x, y, amount, size), strict=True):
        records[name] = values
    return records
