"""The part of a table that a question is about, as a stretch of intervals along each axis."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..data.arrays import Array, Index, rim_slack
from ..data.grid import Grid
from ..data.times import as_coordinates

#: A (low, high) of one input, or None for all of it.
Range = Sequence[Any] | None


class Stretch(NamedTuple):
    """Parts of intervals, each from the position `start` to `end`. A periodic range may cover one many `times`."""

    interval: Index
    start: Array
    end: Array
    times: Array


def stretches(grid: Grid, ranges: Sequence[Range]) -> list[Stretch]:
    """A stretch for each axis of `grid`, a curve's second one too. Inputs without a range are taken whole."""
    if len(ranges) > (count := len(grid.table.axes)):
        raise ValueError(f"Give a (low, high), or None, for each of at most {count} input{'s' * (count > 1)}.")
    return [_stretch(grid, axis, ranges[axis] if axis < len(ranges) else None) for axis in grid.every]


def place_of(grid: Grid, axis: int, interval: Index, t: Array) -> Array:
    """From positions in intervals to the data's units. The ends of an interval come out exactly."""
    low, high = grid.knots[axis][interval], grid.knots[axis][interval + 1]
    inner = grid.unscale(axis, grid.axes[axis][interval] + t * grid.steps[axis][interval])
    return np.where(t <= 0, low, np.where(t >= 1, high, np.clip(inner, low, high)))


def restricted(nets: Array, start: Array, end: Array) -> Array:
    """Bernstein coefficients, along the first dimension, for the part from `start` to `end` of each net in the last.

    De Casteljau's algorithm twice: the part up to `end`, and of that the part from `start`.
    """
    nets, later = nets.copy(), np.divide(start, end, out=np.zeros_like(start), where=end > 0)
    for k in range(1, len(nets)):
        nets[k:] = (1 - end) * nets[k - 1 : -1] + end * nets[k:]
    for k in range(1, len(nets)):
        nets[:-k] = (1 - later) * nets[:-k] + later * nets[1 : len(nets) - k + 1]
    return nets


def _stretch(grid: Grid, axis: int, given: Range) -> Stretch:
    knots, name, period = grid.knots[axis], grid.table.names[axis], grid.period[axis]
    if given is None:
        return _between(grid, axis, knots[0], knots[-1])
    ends = as_coordinates(given, grid.table.units[axis])
    if ends.shape != (2,) or not -np.inf < ends[0] <= ends[1] < np.inf:
        raise ValueError(f"The range of {name} must be two numbers (low, high), the lower one first, not {given!r}.")
    (low, high), (below, above) = ends, rim_slack(knots)
    if low >= knots[0] - below and high <= knots[-1] + above:
        return _between(grid, axis, *ends.clip(knots[0], knots[-1]))
    if not period:
        raise ValueError(
            f"The range of {name}, {low:.15g} to {high:.15g}, is not within the table ({knots[0]:.15g} to "
            f"{knots[-1]:.15g})."
        )
    (first, last), (low, high) = np.divmod(ends - knots[0], period)
    low, high = min(knots[0] + low, knots[-1]), min(knots[0] + high, knots[-1])
    if first == last:
        return _between(grid, axis, low, high)
    spans = (low, knots[-1], 1), (knots[0], knots[-1], last - first - 1), (knots[0], high, 1)
    parts = [_between(grid, axis, a, b, times) for a, b, times in spans if times and a < b]
    return Stretch(*map(np.concatenate, zip(*parts, strict=True)))


def _between(grid: Grid, axis: int, low: float, high: float, times: float = 1) -> Stretch:
    """A range of no length on a grid line has a part in the intervals on both sides: one may be a hole."""
    knots = grid.knots[axis]
    touched = (knots[:-1] <= high) & (knots[1:] >= low) if low == high else (knots[:-1] < high) & (knots[1:] > low)
    k = np.flatnonzero(touched)
    start, end = (
        ((grid.scale(axis, np.array(x)) - grid.axes[axis][k]) / grid.steps[axis][k]).clip(0, 1) for x in (low, high)
    )
    return Stretch(k, start, end, np.full(len(k), float(times)))
