"""The integral and the mean of a surface, over its inputs in the data's units.

Along a cubic axis two Gauss points a cell are exact. A rational edge gets panels that shrink towards the ends of a
cell, where the poles of its denominator lie. On a logarithmic scale of values the order rises until the sum settles.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, Index, blocks
from ..patch.evaluate import Pieces, at_combinations
from ..patch.patches import Patches
from ..patch.surface import AnySurface
from .region import Range, Stretch, stretches

Progress = Callable[[float], None]

_POINTS_PER_BLOCK = 2**21
_MAX_POINTS = 3e8
#: Enough for 12 digits on a panel that is a third of its length away from a pole.
_ORDER = 12
_RISING_ORDERS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192)


class _Rule(NamedTuple):
    """Positions `t` and their `weights`, with a row for each `interval`."""

    interval: Index
    t: Array
    weights: Array


def integral(surface: AnySurface, *ranges: Range, progress: Progress | None = None) -> float:
    """The area under a curve, the volume under a surface, and so on.

    Parameters
    ----------
    surface : Surface
    *ranges : (low, high) or None
        For each input in turn; by default all of it. A periodic input's range may pass the seam. Holes count as 0.
    progress : callable, optional
        Is called with the fraction done, and may raise to cancel.

    Returns
    -------
    float
        In the values' unit times those of the inputs, whatever the scales.
    """
    region = stretches(surface.patches.grid, ranges)
    return 0.0 if any(map(_is_point, region)) else _sums(surface.patches, region, progress)[0]


def mean(surface: AnySurface, *ranges: Range, progress: Progress | None = None) -> float:
    """The `integral` over the size of the range, without its holes. Equal ends hold an input at that value."""
    total, size = _sums(surface.patches, stretches(surface.patches.grid, ranges), progress)
    if not size:
        raise ValueError("The surface has no values in this range: it is all holes.")
    return total / size


def _sums(pieces: Pieces, region: Sequence[Stretch], progress: Progress | None) -> tuple[float, float]:
    """The integrals of the surface and of 1."""
    if pieces.grid.log[-1]:
        return _settled(pieces, region, progress)
    fine = [_rule(pieces, axis, stretch, _ORDER) for axis, stretch in enumerate(region)]
    coarse = [_two_points(rule) for rule in fine]
    plain, size = _summed(pieces, coarse, progress)
    # Each term of a rational patch is a cubic along one axis, so only one axis at a time needs its fine rule.
    extra = [
        _summed(pieces, [*coarse[:axis], fine[axis], *coarse[axis + 1 :]], progress)[0] - plain
        for axis in range(0 if pieces.cubic else len(pieces.grid.table.axes))
    ]
    return plain + sum(extra), size


def _settled(pieces: Pieces, region: Sequence[Stretch], progress: Progress | None) -> tuple[float, float]:
    total, size, change, inputs = math.nan, math.nan, math.inf, len(pieces.grid.table.axes)
    for step, order in enumerate(_RISING_ORDERS):
        rules = [_rule(pieces, axis, stretch, order if axis < inputs else 1) for axis, stretch in enumerate(region)]
        if step > 1 and math.prod(rule.t.size for rule in rules) > _MAX_POINTS:
            break
        before, (total, size) = total, _summed(pieces, rules, progress)
        if (change := abs(total - before)) <= 1e-12 * total:
            break
    if change > 1e-6 * total:
        message = (
            f"The table is too large to integrate more finely: the result may be off by {change / total:.1g} of it."
        )
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return total, size


def _is_point(stretch: Stretch) -> bool:
    return bool((stretch.start == stretch.end).all())


def _rule(pieces: Pieces, axis: int, stretch: Stretch, order: int) -> _Rule:
    """Gauss's rule of `order` on each panel. On a logarithmic axis, dx = x d(log x)."""
    grid, (interval, start, end, times) = pieces.grid, stretch
    if _is_point(stretch):
        return _Rule(interval, start[:, None], times[:, None])
    nodes, weights = np.polynomial.legendre.leggauss(order)
    steps = grid.steps[axis][interval, None]
    cuts = _panels(pieces, axis, math.ceil(steps.max() / 4) if grid.log[axis] else 1).clip(start[:, None], end[:, None])
    halves = np.diff(cuts)[:, :, None] / 2
    t = (cuts[:, :-1, None] + halves * (nodes + 1)).reshape(len(interval), -1)
    lengths = (halves * weights).reshape(t.shape) * steps * times[:, None]
    return _Rule(
        interval, t, lengths * np.exp(grid.axes[axis][interval, None] + t * steps) if grid.log[axis] else lengths
    )


def _panels(pieces: Pieces, axis: int, even: int) -> Array:
    """Where to cut every interval. An edge's poles lie about u / τ or √(u / v) from its start, and likewise its end."""
    cuts = np.linspace(0, 1, even + 1)
    if pieces.cubic or not isinstance(pieces, Patches) or axis >= len(pieces.grid.table.axes):
        return cuts
    u, tension, v = pieces.edges[axis].weights
    near = np.nanmin(np.minimum(u, v) / np.maximum(tension, np.sqrt(u * v)))
    # Within 1e-7 of an end, an edge's bulge adds only 1e-14 to the integral.
    graded = 0.5 * 0.25 ** np.arange(max(math.ceil(-math.log(max(2 * near, 1e-7), 4)), 0) + 1)
    return np.unique(np.r_[cuts, graded, 1 - graded])


def _two_points(rule: _Rule) -> _Rule:
    """The two points for each interval that have the same first four moments as `rule`, and so the same for a cubic."""
    if rule.t.shape[1] == 1:
        return rule
    total = rule.weights.sum(1, keepdims=True)
    share = rule.weights / np.maximum(total, np.finfo(float).tiny)
    middle = (share * rule.t).sum(1, keepdims=True)
    deviation = np.sqrt((share * (rule.t - middle) ** 2).sum(1, keepdims=True))
    skew = (share * ((rule.t - middle) / np.maximum(deviation, 1e-100)) ** 3).sum(1, keepdims=True)
    root = np.sqrt(skew**2 + 4)
    offsets = (skew + root * [-1, 1]) / 2
    return _Rule(rule.interval, (middle + deviation * offsets).clip(0, 1), total * np.abs(offsets[:, ::-1]) / root)


def _summed(pieces: Pieces, rules: Sequence[_Rule], progress: Progress | None) -> tuple[float, float]:
    """The product rule's sums of the values and of 1 over the whole cells, a slab of the longest axis at a time."""
    grid, lines = pieces.grid, []
    for rule in rules:
        part, t = np.repeat(np.arange(len(rule.t)), rule.t.shape[1]), rule.t.ravel()
        order = np.lexsort((t, rule.interval[part]))
        lines.append((rule.interval[part[order]], t[order], rule.weights.ravel()[order], part[order]))
    # An input that is held on a grid line is in the cells on both sides. Those that are whole share the place.
    whole = grid.whole[np.ix_(*(rule.interval for rule in rules[::-1]))]
    held = tuple(-1 - axis for axis, rule in enumerate(rules) if rule.t.shape[1] == 1)
    shares = whole / np.maximum(whole.sum(held, keepdims=True), 1)
    lengths, total = [len(line[0]) for line in lines], 0.0
    longest = int(np.argmax(lengths))
    for slab in blocks(max(lengths), max(_POINTS_PER_BLOCK * max(lengths) // math.prod(lengths), 1)):
        if progress:
            progress(slab.start / max(lengths))
        chosen = [[field[slab] for field in line] if k == longest else line for k, line in enumerate(lines)]
        intervals, ts, weights, parts = zip(*chosen, strict=True)
        values = grid.unscale(-1, at_combinations(pieces, intervals, ts, [0] * len(rules)))
        if (shares != 1).any():
            share = shares[np.ix_(*parts[::-1])]
            values = np.where(share > 0, values, 0) * share
        total += _contracted(values, weights)
    return total, _contracted(shares, [rule.weights.sum(1) for rule in rules])


def _contracted(values: Array, weights: Sequence[Array]) -> float:
    for vector in weights:
        values = values @ vector
    return float(values)
