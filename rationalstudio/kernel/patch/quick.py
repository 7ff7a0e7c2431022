"""One point at a time in plain Python, where NumPy's cost for each call would be most of the work.

The sums are those of `evaluate.in_cells`, written out. Anything unusual is left to the general path.
"""

from bisect import bisect_right
from collections.abc import Callable
from functools import lru_cache
from math import exp, inf, log
from typing import Any

import numpy as np

from .calling import Clamp
from .patches import Patches

#: The value or a first derivative at (x, y, dx, dy), or None if the general path must answer.
Quick = Callable[[float, float, int, int], float | None]
_CACHED_CELLS = 20_000
#: Beyond this many knots an axis is searched as an array, which needs no copy.
_MAX_LISTED = 100_000


def quick_function(patches: Patches, clamps: tuple[Clamp, ...]) -> Quick:
    grid = patches.grid
    xs, ys = (axis.tolist() if len(axis) <= _MAX_LISTED else axis for axis in grid.axes)
    (x_low, x_high), (y_low, y_high) = (knots[[0, -1]].tolist() for knots in grid.knots)
    last_i, last_j = len(xs) - 1, len(ys) - 1
    log_x, log_y, log_z = grid.log
    cell = lru_cache(_CACHED_CELLS)(lambda j, i: _cell(patches, clamps, j, i))

    def quick(x: float, y: float, dx: int, dy: int) -> float | None:
        if not (x_low <= x <= x_high and y_low <= y <= y_high):
            return None
        a, b = log(x) if log_x else x, log(y) if log_y else y
        if (numbers := cell(bisect_right(ys, b, 1, last_j) - 1, bisect_right(xs, a, 1, last_i) - 1)) is None:
            return None
        x0, y0, length, width, f00, f01, f10, f11, p0, r0, p1, r1, q0, s0, q1, s1, w00, w01, w10, w11, more = numbers
        t, s = (a - x0) / length, (b - y0) / width
        t_, s_ = 1 - t, 1 - s
        weights, low, high = more
        if (dx or dy) and (weights or log_z or (dx, dy) not in ((1, 0), (0, 1))):
            return None
        g0, g1 = (t_ * (t_ - 2 * t), t * (t - 2 * t_)) if dx else (t * t_ * t_, -t * t_ * t)
        k0, k1 = (s_ * (s_ - 2 * s), s * (s - 2 * s_)) if dy else (s * s_ * s_, -s * s_ * s)
        if weights:
            e0, e1, e2, e3 = (
                at
                * (1 - at)
                * (u * (1 - at) * p - v * at * r)
                / (u * (1 - at) ** 2 + tau * at * (1 - at) + v * at * at)
                for at, p, r, (u, tau, v) in zip((t, t, s, s), (p0, p1, q0, q1), (r0, r1, s0, s1), weights, strict=True)
            )
        else:
            e0, e1, e2, e3 = g0 * p0 + g1 * r0, g0 * p1 + g1 * r1, k0 * q0 + k1 * s0, k0 * q1 + k1 * s1
        # Values are measured from the nearer end, so nodes and plateaus come out exactly.
        across, up = 1.0 if dx else t - 1 if t > 0.5 else t, 1.0 if dy else s - 1 if s > 0.5 else s
        bottom, top = across * (f01 - f00) + e0, across * (f11 - f10) + e1
        left, right = e2 + (f10 - f00) * (k0 + k1), e3 + (f11 - f01) * (k0 + k1)
        z = (across - g0 - g1) * (right - left)
        if not dx:
            bottom, top, z = (bottom + f01, top + f11, z + right) if t > 0.5 else (bottom + f00, top + f10, z + left)
        z += (up - k0 - k1) * (top - bottom) + g0 * (k0 * w00 + k1 * w10) + g1 * (k0 * w01 + k1 * w11)
        if dy:
            return z / (width * y if log_y else width)  # type: ignore[no-any-return]
        z += top if s > 0.5 else bottom
        if dx:
            return z / (length * x if log_x else length)  # type: ignore[no-any-return]
        if log_z:
            z = exp(z) if z < 709 else inf
        return low if z < low else high if z > high else z  # type: ignore[no-any-return]

    return quick


def _cell(patches: Patches, clamps: tuple[Clamp, ...], j: int, i: int) -> tuple[Any, ...] | None:
    """A cell's numbers: its box, values, edges (slopes less their chords'), twists, and then weights and bounds."""
    grid, (along_x, along_y) = patches.grid, patches.edges
    if patches.base or not grid.whole.item(j, i):
        return None
    length, width = grid.steps[0].item(i), grid.steps[1].item(j)
    nodes = (j, i), (j, i + 1), (j + 1, i), (j + 1, i + 1)
    f, slopes, weights = [patches.z.item(node) for node in nodes], list[float](), []
    for edges, step, ends in ((along_x, length, ((0, 1), (2, 3))), (along_y, width, ((0, 2), (1, 3)))):
        for a, b in ends:
            rise = f[b] - f[a]
            slopes += edges.start.item(nodes[a]) * step - rise, edges.end.item(nodes[b]) * step - rise
            weights.append([_entry(part, nodes[a]) for part in edges.weights])
    twists = [_entry(patches.twist, node) * (length * width) for node in nodes]
    bounds = {clamp.sign: clamp.level for clamp in clamps if clamp.cells.item(j, i)}
    more = weights if any(not u == v == tau / 2 for u, tau, v in weights) else None
    box = grid.axes[0].item(i), grid.axes[1].item(j), length, width
    return (*box, *f, *slopes, *twists, (more, bounds.get(1, -inf), bounds.get(-1, inf)))


def _entry(values: Any, node: tuple[int, int]) -> float:
    return float(values.item(node) if isinstance(values, np.ndarray) else values)
