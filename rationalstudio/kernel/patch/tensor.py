"""The C1 cubic tensor product, for any number of inputs, and the moves between its two forms.

*Jets* have shape (2,) * n + nodes. `jets[..., db, da, ..., j, i]` is the derivative of order `da` along x, `db` along
y and so on, so `jets[0, ..., 0]` are the values.

*Coefficients* are those of a B-spline with double knots. Along one axis a node with value f and slope d owns two,

    f - d h⁻/3   and   f + d h⁺/3,

where h⁻ and h⁺ are the steps beside it, and 0 beyond the rim. They are the Bézier points next to the node.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..data.arrays import Array, Index, along, lying, part
from ..data.grid import Grid
from .edges import Blend, Value, between

BEFORE, AFTER = slice(0, None, 2), slice(1, None, 2)


@dataclass(eq=False)
class Tensor:
    """A surface of three or more inputs. Missing values are stored as 0."""

    grid: Grid
    jets: Array

    base = None
    cubic = True

    def node_arrays(self) -> list[Value]:
        """All that defines the cells around each node."""
        return list(self.jets.reshape(-1, *self.grid.z.shape))

    def at(self, interval: Sequence[Index], t: Sequence[Array], orders: Sequence[int]) -> Array:
        """See `evaluate.at_positions`."""
        points = []
        for axis, (knots, k) in enumerate(zip(self.grid.axes, interval, strict=True)):
            # A point at an interval's far end would count as in the next, where the second derivative differs.
            last = np.nextafter(knots[1:], -np.inf) if orders[axis] == 2 else knots[1:]
            at = knots.take(k) + t[axis] * self.grid.steps[axis].take(k)
            points.append(np.minimum(at, last.take(k)))
        return self.inside(points, orders)

    def inside(self, points: Sequence[Array], orders: Sequence[int]) -> Array:
        """At points within the table, given on its scales by a flat array for each axis."""
        return np.asarray(self._spline(np.stack(points[::-1], 1), nu=tuple(orders[::-1])))

    def on_grid(self, interval: Sequence[Index], t: Sequence[Array], orders: Sequence[int]) -> Array:
        """See `evaluate.at_combinations`. The axes that shrink the array most go first."""
        jets, count = self.jets, len(t)
        for axis in sorted(range(count), key=lambda axis: len(t[axis]) / len(self.grid.axes[axis])):
            jets = collapse(jets, axis, self.grid.steps[axis], interval[axis], t[axis], orders[axis])
        return jets.reshape(jets.shape[count:])

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import NdBSpline

        coefficients = interleaved(self.jets)
        for axis, steps in enumerate(self.grid.steps):
            coefficients = expand(part(coefficients, axis, BEFORE), part(coefficients, axis, AFTER), steps, axis)
        knots = [np.repeat(np.r_[axis[0], axis, axis[-1]], 2) for axis in self.grid.axes[::-1]]
        return NdBSpline(tuple(knots), coefficients, 3)


def collapse(jets: Array, axis: int, steps: Array, interval: Index, t: Array, order: int) -> Array:
    """The jets across `axis` of the derivative of `order` along it, at positions `t` within each `interval`.

    The dimension for derivatives along `axis` is kept, with length 1.
    """
    dimension = jets.ndim // 2 - 1 - axis
    values, slopes = np.split(jets, 2, dimension)
    position, length = lying(t, axis), lying(steps[interval], axis)
    blend = Blend.at(position, order)
    total = between(part(values, axis, interval), part(values, axis, interval + 1), position, blend.bend, order)
    for end, weight in enumerate(blend.slopes):
        total += part(slopes, axis, interval + end) * (weight * length)
    return total / length**order if order else total


def reaches(steps: Array, axis: int) -> tuple[Array, Array]:
    """h⁻/3 and h⁺/3 for each node."""
    return lying(np.r_[0, steps / 3], axis), lying(np.r_[steps / 3, 0], axis)


def paired(first: Array, second: Array, axis: int) -> Array:
    """The two arrays' lines in turn along `axis`."""
    shape = list(first.shape)
    shape[-1 - axis] *= 2
    both = np.empty(shape, first.dtype)
    along(both, axis)[..., BEFORE], along(both, axis)[..., AFTER] = along(first, axis), along(second, axis)
    return both


def expand(values: Array, slopes: Array, steps: Array, axis: int) -> Array:
    """From values and slopes along `axis` to coefficients."""
    before, after = reaches(steps, axis)
    return paired(values - slopes * before, values + slopes * after, axis)


def contract(coefficients: Array, steps: Array, axis: int) -> tuple[Array, Array]:
    """The inverse of `expand`. A value is taken from the nearer coefficient, which rounds least."""
    before, after = reaches(steps, axis)
    first, second = part(coefficients, axis, BEFORE), part(coefficients, axis, AFTER)
    slopes, nearer = (second - first) / (before + after), before <= after
    return np.where(nearer, first, second) + slopes * np.where(nearer, before, -after), slopes


def interleaved(jets: Array) -> Array:
    """`jets` as one array in which values and slopes alternate along each axis."""
    count = jets.ndim // 2
    order = [dimension for k in range(count) for dimension in (count + k, k)]
    return jets.transpose(order).reshape([2 * size for size in jets.shape[count:]])


def separated(array: Array) -> Array:
    """The inverse of `interleaved`."""
    split = array.reshape([size for length in array.shape for size in (length // 2, 2)])
    return np.ascontiguousarray(split.transpose([*range(1, split.ndim, 2), *range(0, split.ndim, 2)]))
