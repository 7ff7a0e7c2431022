"""Array types, and the moves between a grid's nodes, edges and cells.

Node arrays are indexed [j, i]. An `axis` is 0 for x and 1 for y, and `along` turns an array so that code written
for x serves y too.
"""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
AnyArray = TypeVar("AnyArray", bound=NDArray[Any])

EPS = float(np.finfo(float).eps)
AXES = "xy"
#: The letter that stands for each input in the names of rules and in the option `log`.
INPUTS = "xy3456"

#: For each end of an interval: the nodes at that end of all intervals, and the direction into the interval.
ENDS = ((slice(None, -1), 1), (slice(1, None), -1))


def along(array: AnyArray, axis: int) -> AnyArray:
    """A view in which `axis` runs along the rows."""
    return array.T if axis else array


def corners(nodes: AnyArray) -> list[AnyArray]:
    """The four corner values of every cell, as views."""
    return [nodes[rows, columns] for rows, _ in ENDS for columns, _ in ENDS]  # type: ignore[misc]


def spread(mask: Mask, *axes: int) -> Mask:
    """Mark both ends of each marked interval along `axes`: cells to edges, edges to nodes."""
    for axis in axes:
        turned = along(mask, axis)
        grown = np.zeros((turned.shape[0], turned.shape[1] + 1), bool, order="F" if axis else "C")
        grown[:, :-1] = turned
        grown[:, 1:] |= turned
        mask = along(grown, axis)
    return mask


def touching(mask: Mask, *axes: int) -> Mask:
    """Mark each interval along `axes` that has a marked end: nodes to edges, edges to cells."""
    for axis in axes:
        turned = along(mask, axis)
        mask = along(turned[:, :-1] | turned[:, 1:], axis)
    return mask


def blocks(count: int, size: int) -> Iterator[slice]:
    """Slices that cover `count` items, small enough for the work on each to stay in the cache."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def intervals(knots: Array, values: Array) -> Index:
    """The interval that holds each of `values`, all within the knots' range. The last includes its far end."""
    inner, buckets = knots[1:-1], 4 * len(knots)
    if len(values) < 4 * buckets:
        return np.searchsorted(inner, values, "right")
    # A binary search mispredicts a branch at every step, so guess from even buckets and search only the misses.
    first = np.searchsorted(inner, np.linspace(knots[0], knots[-1], buckets + 1), "right")
    found: Index = first.take(((values - knots[0]) * (buckets / (knots[-1] - knots[0]))).astype(np.intp))
    ends = np.r_[inner, np.inf]
    found += values >= ends.take(found)
    missed = np.flatnonzero((values < knots.take(found)) | (values >= ends.take(found)))
    found[missed] = np.searchsorted(inner, values[missed], "right")
    return found


def nearest(knots: Array, value: float) -> int:
    """The index of the knot closest to `value`."""
    return int(np.abs(knots - value).argmin())


def quotient(top: Array | float, bottom: Array, where: Mask, otherwise: float = 0.0) -> Array:
    """`top / bottom` where that is defined."""
    result = np.full(np.broadcast_shapes(np.shape(top), bottom.shape, where.shape), otherwise)
    np.divide(top, bottom, out=result, where=where)
    return result
