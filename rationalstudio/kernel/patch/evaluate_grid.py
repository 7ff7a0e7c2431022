"""Values and derivatives of the patches on a grid of points, with no work for each point.

Where every edge is a cubic the surface is a tensor product: each band of the result is one small matrix
product of the blends along y with curves along x. The edges that differ from that are put right afterwards.
"""

from collections.abc import Iterator

import numpy as np

from ..data.arrays import Array, Index, Mask, blocks
from .edges import Blend, Value, bulge
from .patches import Patches, pick

_INTERVALS_PER_BAND = 32
_ROWS_PER_PRODUCT = 16
#: Multiplications in one matrix product. Beyond this BLAS starts threads, which costs more than it saves.
_PRODUCT_SIZE = 250_000
#: A tighter edge may have slopes far larger than its values, and putting it right would cancel too many digits.
_MAX_FOLDED_TENSION = 1e3


class _Stations:
    """Ascending positions along one axis, with all that depends on that axis alone."""

    def __init__(self, patches: Patches, axis: int, interval: Index, t: Array, order: int) -> None:
        self.patches, self.axis, self.interval, self.t, self.order = patches, axis, interval, t, order
        self.edges, self.length = patches.edges[axis], patches.grid.steps[axis][interval]
        self.blend = Blend.at(t, order)
        self.starts = np.flatnonzero(np.diff(interval, prepend=-1))
        self.used, self.counts = interval[self.starts], np.diff(self.starts, append=len(t))
        # A value is that of the nearer end plus `share` times the rise, so nodes and plateaus come out exactly.
        self.far = t > 0.5
        self.share = self.blend.bend + (t - self.far if order == 0 else order == 1)
        self.slopes = [g * self.length for g in self.blend.slopes]

    def bands(self) -> Iterator[tuple[slice, Index, Index]]:
        """Runs of stations, each with the few grid lines that it needs and each station's first line among them."""
        starts = self.starts[::_INTERVALS_PER_BAND]
        for start, stop in zip(starts, [*starts[1:], len(self.t)], strict=True):
            lines = np.union1d(self.interval[start:stop], self.interval[start:stop] + 1)
            yield slice(start, stop), lines, np.searchsorted(lines, self.interval[start:stop])

    def curves(self, values: Array, slopes: Array) -> Array:
        """For each row of node values and slopes, the cubic curve through them."""
        rise = values.take(self.used + 1, 1) - values.take(self.used, 1)
        total = rise.repeat(self.counts, 1) * self.share
        for end, weight in enumerate(self.slopes):
            total += slopes.take(self.used + end, 1).repeat(self.counts, 1) * weight
        if self.order == 0:
            total += values.take(self.interval + self.far, 1)
        return total

    def first_nodes(self, lines: Index, intervals: Index) -> Index:
        return lines[:, None] * self.patches.stride(1 - self.axis) + intervals * self.patches.stride(self.axis)

    def unusual(self, lines: Index) -> Mask:
        """For each of the grid `lines` and used intervals, whether the edge differs from the one in `curves`."""
        first = self.first_nodes(lines, self.used)
        u, tension, v = self.patches.weights(self.axis, first)
        differs = (u != v) | (tension != 2 * u) | (self.edges.start is not self.edges.end)
        return np.broadcast_to(differs, first.shape)

    def bulges(self, lines: Index, stations: Index) -> tuple[Index, Array, Array]:
        """On the grid `lines` at some `stations`: the edges' first nodes, their rise, and their bulge."""
        first, z, length = (
            self.first_nodes(lines, self.interval[stations]),
            self.patches.z.reshape(-1),
            self.length[stations],
        )
        last = first + self.patches.stride(self.axis)
        rise = z.take(last) - z.take(first)
        p, r = pick(self.edges.start, first) * length - rise, pick(self.edges.end, last) * length - rise
        return first, rise, bulge(self.t[stations], p, r, self.patches.weights(self.axis, first), self.order)

    def where(self, unusual: Mask) -> Index:
        """The stations at which any line has an `unusual` edge."""
        return np.flatnonzero(np.repeat(unusual.any(0), self.counts))


def on_grid(patches: Patches, j: Index, i: Index, t: Array, s: Array, dx: int = 0, dy: int = 0) -> Array:
    """At every pair of an ascending position (i, t) along x and (j, s) along y; shape (len(s), len(t))."""
    across, down = _Stations(patches, 0, i, t, dx), _Stations(patches, 1, j, s, dy)
    folded = bool(np.max(down.edges.weights.tension) <= _MAX_FOLDED_TENSION)
    result = np.empty((len(s), len(t)))
    for part, lines, low in down.bands():
        stack = _along_lines(across, lines, down.edges.start if folded else 0.0)
        mix, rows = np.zeros((len(low), len(stack))), np.arange(len(low))
        mix[rows, 3 * (low + down.far[part])] = dy == 0
        mix[rows, 3 * low + 1], mix[rows, 3 * low + 4] = (weight[part] for weight in down.slopes)
        mix[rows, 3 * low + 2] = down.share[part]
        for some in blocks(len(low), _ROWS_PER_PRODUCT):
            near = slice(3 * low[some.start], 3 * low[some.stop - 1] + 5)
            for columns in blocks(len(t), max(_PRODUCT_SIZE // mix[some, near].size, 32)):
                np.matmul(mix[some, near], stack[near, columns], out=result[part][some, columns])
    for part, lines, low in across.bands():
        _add_unusual_edges(
            result[:, part], down, lines, low, across.share[part] + (across.far[part] & (dx == 0)), dx, folded
        )
    if dx:
        result /= across.length**dx
    if dy:
        result /= down.length[:, None] ** dy
    if patches.base:
        x, y = patches.grid.axes
        result += patches.base((x[i] + t * across.length)[None], (y[j] + s * down.length)[:, None], dx, dy)
    return result


def _along_lines(across: _Stations, lines: Index, cross_slopes: Value) -> Array:
    """Three rows along x for each of the `lines`: the values, the slopes along y, and the rise to the next line."""
    patches, count = across.patches, len(lines)
    values, cross, slopes, twists = (
        np.broadcast_to(part, patches.z.shape)[lines]
        for part in (patches.z, cross_slopes, across.edges.start, patches.twist)
    )
    curves = across.curves(np.concatenate([values, cross]), np.concatenate([slopes, twists]))
    if (unusual := across.unusual(lines)).any():
        stations = across.where(unusual)
        first, rise, bulges = across.bulges(lines, stations)
        share = across.share[stations] - across.blend.bend[stations]
        curves[:count, stations] = (
            pick(patches.z, first + across.far[stations]) * (across.order == 0) + share * rise + bulges
        )
    stack = np.empty((3 * count - 1, len(across.t)))
    stack[0::3], stack[1::3] = curves[:count], curves[count:]
    np.subtract(curves[1:count], curves[: count - 1], out=stack[2::3])
    return stack


def _add_unusual_edges(
    result: Array, down: _Stations, lines: Index, low: Index, share: Array, dx: int, folded: bool
) -> None:
    """For a band of columns between `lines`: what the edges along y add to the tensor product."""
    stations = down.where(down.unusual(lines) | (not folded))
    if not len(stations):
        return
    first, rise, sides = down.bulges(lines, stations)
    sides -= rise * down.blend.bend[stations]
    for end, weight in enumerate(down.slopes if folded else ()):
        sides -= pick(down.edges.start, first + end * down.patches.stride(1)) * weight[stations]
    mix, columns = np.zeros((len(lines), len(low))), np.arange(len(low))
    mix[low, columns], mix[low + 1, columns] = (dx == 0) - share, share
    for part in blocks(len(stations), max(_PRODUCT_SIZE // mix.size, 8)):
        rows = stations[part]
        result[slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows] += sides[:, part].T @ mix
