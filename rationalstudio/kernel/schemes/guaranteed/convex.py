"""Slopes and twists from which tension can reach a convex or concave surface.

Each slope must lie strictly between the secants beside it, unless an edge has to be straight. Beside a straight run
the slopes across it must be in line, with the twist as that line's slope.
"""

import numpy as np

from ...data.arrays import ENDS, Array, Mask, along, spread
from ...data.demands import Demand
from ...patch.patches import Edges, Patches
from ...solve.estimators import parabola
from ...solve.limits import Range, slope_range, straight_edges, twist_range
from ..base import Problem
from .monotone import Alignment, cap_slopes
from .straight import Runs


def convex_start(problem: Problem, rims: bool) -> Patches:
    """Cubic patches to tighten.

    A straight run with cells on one side only does not need its cross slopes in line, merely convex. Lining them up
    is the simple way to that but can clash with a crossing run, so `rims` says whether to.
    """
    grid, demands, start = problem.grid, problem.demands, problem.start
    curvature = {demand.axis: demand for demand in demands if demand.order == 2}
    slopes, ranges, straight = [], [], []
    for axis in (0, 1):
        allowed = slope_range(grid, demands, axis)
        if axis in curvature:
            values, inner, edges = _between_secants(problem, curvature[axis], allowed)
            ranges.append([*inner, allowed])
        else:
            values, edges = allowed.clip(start.slopes[axis]), np.zeros(grid.secants(axis).shape, bool)
            cap_slopes(grid, demands, values, axis, start.given)
            ranges.append([allowed])
        slopes.append(values)
        straight.append(edges)
    for demand in demands:
        if demand.order == 1 and 1 - demand.axis in curvature:
            straight[demand.axis] |= _ties(problem, demand, curvature.get(demand.axis))
        elif demand.order == 1:
            Alignment(grid, demand, start.given).apply(slopes[1 - demand.axis])
    for axis, demand in () if rims else curvature.items():
        cells = np.pad(along(demand.cells, axis), ((1, 1), (0, 0)))
        straight[axis] &= cells[:-1] == cells[1:]
    tilts, count = np.zeros(grid.z.shape), np.zeros(grid.z.shape)
    for axis in (0, 1):
        if straight[axis].any():
            runs = Runs(straight[axis], grid.axes[axis], axis)
            twists = twist_range(grid, demands, slopes, level_only=True)
            along(tilts, axis)[runs.nodes] += runs.line_up(slopes[1 - axis], ranges[1 - axis], twists)
            along(count, axis)[runs.nodes] += 1
    twist = np.where(count > 0, tilts / np.maximum(count, 1), start.twists(grid))
    twist = twist_range(grid, demands, slopes, level_only=True).clip(twist)
    along_x, along_y = (Edges(d, d) for d in slopes)
    return Patches(grid, problem.values, (along_x, along_y), twist)


def _ties(problem: Problem, monotone: Demand, curvature: Demand | None) -> Mask:
    """The level edges of a monotone demand that curvature does not already treat as straight."""
    axis, cells = monotone.axis, monotone.cells if curvature is None else monotone.cells & ~curvature.cells
    tied: Mask = along(spread(cells, 1 - axis), axis) & (monotone.sign * problem.grid.secants(axis) <= 0)
    return tied


def _between_secants(problem: Problem, curvature: Demand, allowed: Range) -> tuple[Array, list[Range], Mask]:
    """Narrow `allowed` to the secants. Returns slopes well inside it, ranges that keep them so, and straight edges."""
    grid, axis, sign = problem.grid, curvature.axis, curvature.sign
    asked, secants = spread(curvature.cells, 1 - axis), along(grid.secants(axis), axis)
    straight = straight_edges(grid, curvature, problem.demands)
    for end, inward in ENDS:
        allowed.require(-sign * inward, secants, asked, (end, slice(None)) if axis else (slice(None), end))
    if straight.any():
        runs = Runs(straight, grid.axes[axis], axis)
        along(allowed.low, axis)[runs.nodes] = along(allowed.high, axis)[runs.nodes] = runs.chords(grid.z)
    centre = along(parabola(grid.steps[axis], along(np.where(asked, secants, np.nan), axis)), axis)
    centre = allowed.clip(np.where(np.isnan(centre), problem.start.slopes[axis], centre))
    ranges = []
    for margin in (0.4, 0.02):
        inner = Range(grid.z.shape)
        inner.low, inner.high = ((1 - margin) * side + margin * centre for side in (allowed.low, allowed.high))
        ranges.append(inner)
    slopes = np.where(problem.start.given, *(inner.clip(problem.start.slopes[axis]) for inner in ranges[::-1]))
    # A lone edge is estimated as its chord. One end at the secant would then force the other there too.
    padded = np.pad(along(asked, axis), ((0, 0), (1, 1)))
    lone = spread(along(padded[:, 1:-1] & ~padded[:, :-2] & ~padded[:, 2:], axis), axis)
    if lone.any():
        apart = [sign * inward * (secants - along(along(slopes, axis)[:, end], axis)) > 0 for end, inward in ENDS]
        slopes = np.where(lone & spread(asked & (apart[0] != apart[1]), axis), centre, slopes)
    turned, noise = along(slopes, axis), grid.secant_noise(axis)
    at_secant = [np.abs(turned[:, end] - along(secants, axis)) <= noise for end, _ in ENDS]
    return slopes, ranges, straight | (along(asked, axis) & at_secant[0] & at_secant[1])
