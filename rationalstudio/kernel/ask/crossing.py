"""Where a line through a cell first has a given value, from the Bernstein coefficients of the line."""

from collections.abc import Sequence
from math import comb

import numpy as np

from ..data.arrays import EPS, Array, Index, along, lying, over_cells, over_nodes
from ..patch.edges import Weights, bulge_terms
from ..patch.evaluate import Pieces, at_positions
from ..patch.patches import Cells, Patches
from .region import restricted

_MAX_STEPS = 300


def cell_bounds(pieces: Pieces) -> tuple[Array, Array]:
    """Values below and above all those in each cell, on their scale. For a hole they are NaN.

    A cubic lies within its Bézier points, which are a third of a step's worth of slope from the nodes. A patch lies
    within its corners, but for its edges' bulges, which are at most |p| or |r|, and a ninth of its twists.
    """
    grid = pieces.grid
    if isinstance(pieces, Patches):
        swing = over_cells(np.maximum, np.abs(pieces.jets[1, 1])) * np.outer(*grid.steps[::-1]) / 9
        for axis, edges in enumerate(pieces.edges):
            rise, steps = np.diff(along(pieces.z, axis)), grid.steps[axis]
            p, r = along(edges.start, axis)[:, :-1] * steps - rise, along(edges.end, axis)[:, 1:] * steps - rise
            swing += over_cells(np.maximum, along(np.maximum(np.abs(p), np.abs(r)), axis), 1 - axis)
        swing += np.inf if pieces.base else 0
    else:
        swing = np.abs(pieces.jets)
        swing[(0,) * len(grid.axes)] = 0
        for axis in reversed(grid.every):
            swing = swing[0] + swing[1] * lying(over_nodes(np.maximum, grid.steps[axis]), axis) / 3
        swing = over_cells(np.maximum, swing)
    swing += 32 * EPS * (over_cells(np.maximum, np.abs(grid.filled)) + grid.log[-1])
    swing[~grid.whole] = np.nan
    return over_cells(np.minimum, grid.filled) - swing, over_cells(np.maximum, grid.filled) + swing


def first_crossings(pieces: Pieces, axis: int, interval: Sequence[Index], t: Sequence[Array], level: Array) -> Array:
    """The least position along `axis` in each cell at which the line through `t` has `level`, or NaN.

    A polynomial f > 0 at a lies above the line from there with the steepest slope to any of its coefficients on
    [a, a + w]. So a can move to where that line meets 0 without passing a root. The next w is twice that step,
    which makes the slope f's own and the steps Newton's.
    """
    net, rounding = _line_nets(pieces, axis, interval, t, level)
    net *= np.where(net[0] < 0, -1, 1)
    found, places = np.full(len(level), np.nan), np.arange(1, len(net))[:, None] / (len(net) - 1)
    left = np.flatnonzero((net <= rounding).any(0))
    start, width = np.zeros(len(left)), np.ones(len(left))
    for _ in range(_MAX_STEPS):
        if not len(left):
            break
        end = np.minimum(start + width, 1)
        local, noise = restricted(np.stack([net[:, left], rounding[:, left]], 1), start, end).swapaxes(0, 1)
        fall = ((local[0] - local[1:]) / places).max(0)
        passes = fall <= local[0]
        step = np.where(passes, 1, np.maximum(local[0], 0) / np.where(passes | (fall <= 0), 1, fall)) * (end - start)
        there = (local[0] <= noise[0]) | (start + step == start) & ~passes
        found[left[there]] = (start + step * (~passes & (start > 0)))[there]
        going = ~there & (start < 1)
        start = np.where(passes, end, start + step)
        left, start, width = left[going], start[going], np.maximum(2 * step[going], 4 * EPS * start[going])
    # Where the line only levels out at the cell's end, rounding alone would put the crossing a little before it.
    inner = np.flatnonzero((found > 0) & (np.abs(net[-1]) <= rounding[-1]))
    rest, noise = (restricted(a[:, inner], found[inner], np.ones(len(inner))) for a in (net, rounding))
    found[inner[(np.abs(rest) <= 2 * noise).all(0)]] = 1
    return found


def _line_nets(
    pieces: Pieces, axis: int, interval: Sequence[Index], t: Sequence[Array], level: Array
) -> tuple[Array, Array]:
    """The nets, indexed [coefficient, line], of a positive multiple of S - `level`, and of the rounding in it.

    In a rational patch the line is a cubic H plus the bulges Nb / qb of the two edges along it, blended by B. So the
    net is that of (H - level) q0 q1 + B0 N0 q1 + B1 N1 q0.
    """
    grid, ends = pieces.grid, []
    for order in (0, 1):
        orders = [order * (k == axis) for k in grid.every]
        for end in (0.0, 1.0):
            at = [np.full(len(level), end) if k == axis else t[k] for k in grid.every]
            ends.append(at_positions(pieces, interval, at, orders) * grid.steps[axis][interval[axis]] ** order)
    f0, f1, m0, m1 = ends
    own = np.abs(level) + grid.log[-1]
    if pieces.cubic or not isinstance(pieces, Patches):
        net = np.stack([f0, f0 + m0 / 3, f1 - m1 / 3, f1])
        return net - level, 8 * EPS * (np.abs(net) + own)
    cells, s = Cells(pieces, interval[1], interval[0], axis), t[1 - axis]
    blend, rise = np.stack([1 - s * s * (3 - 2 * s), s * s * (3 - 2 * s)]), cells.values[:, 1] - cells.values[:, 0]
    p, r = ((cells.slopes[:, end] - rise) * blend for end in (0, 1))
    q = np.stack([np.broadcast_to(weight, p.shape) for weight in cells.weights])
    numerators = np.stack(np.broadcast_arrays(*bulge_terms(p, r, Weights(*q), 0)))
    bulges = _product(_product(numerators, q[:, ::-1]), np.array([1.0, 2, 1]))
    cubic = np.stack([f0, f0 + (m0 - p.sum(0)) / 3, f1 - (m1 - r.sum(0)) / 3, f1])
    both, three = _product(q[:, 0], q[:, 1]), np.array([[1], [3], [3], [1]])
    net = _product((cubic - level) * three, both) + bulges.sum(1)
    size = _product((np.abs(cubic) + own) * three, both) + np.abs(bulges).sum(1)
    binomials = np.array([[comb(7, k)] for k in range(8)])
    return net / binomials, 8 * EPS * size / binomials


def _product(first: Array, second: Array) -> Array:
    """Of polynomials given, along the first dimension, by their coefficients of t^k (1-t)^(n-k)."""
    product = np.zeros((len(first) + len(second) - 1, *first.shape[1:]))
    for k, coefficient in enumerate(second):
        product[k : k + len(first)] += first * coefficient
    return product
