"""The sign of a polynomial on the unit box, from its Bernstein coefficients.

The polynomial lies within the range of its coefficients and equals them at the corners. So a net without a negative
coefficient is a proof, a negative corner is a witness, and any other net is halved and looked at again.

Nets have a dimension for each axis, and a last one that counts them.
"""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, Index, Mask

#: Halvings for each axis before a cell is called undecided. Enough for a dip of width 1e-9.
_DEPTH = 32
#: A polynomial that touches zero along a slanting curve needs ever more boxes, and is called undecided.
_MAX_BOXES = 256


class Unproven(NamedTuple):
    """The nets or cells (`which`) that are not proven, and whether each is `broken`.

    If so, `point` is where the polynomial is negative, found in a box of size `reach`. Both have a row for each axis.
    """

    which: Index
    broken: Mask
    point: Array
    reach: Array


def decide(nets: Array) -> Unproven | None:
    """Judge `nets`; None if all are non-negative."""
    axes, low = nets.ndim - 1, _flat(nets).min(0)
    index = np.flatnonzero(~(low >= 0))
    if not (count := len(index)):
        return None
    nets, unsure, places = nets.take(index, -1), np.isnan(low[index]), 7 if axes < 3 else 4
    samples = nets
    for axis in range(axes):
        samples = _apply(_basis(nets.shape[axis], places), samples, axis)
    best = _flat(samples).argmin(0)
    broken: Mask = _flat(samples)[best, np.arange(count)] < 0
    point = np.stack(np.unravel_index(best, samples.shape[:-1])) / (places - 1)
    reach, owner = np.full((axes, count), 1 / (places - 1)), np.flatnonzero(~broken & ~unsure)
    nets, corner, size = nets.take(owner, -1), np.zeros((axes, len(owner))), np.ones((axes, len(owner)))
    for _ in range(_DEPTH * axes):
        if not len(owner):
            break
        nets, parent, corner, size = halve(nets, corner, size)
        owner = owner[parent]
        *ends, box = np.nonzero(nets[tuple(slice(None, None, length - 1) for length in nets.shape[:-1])] < 0)
        broken[owner[box]] = True
        point[:, owner[box]], reach[:, owner[box]] = corner[:, box] + size[:, box] * ends, size[:, box]
        keep = (_flat(nets).min(0) < 0) & ~broken[owner]
        unsure |= np.bincount(owner[keep], minlength=count) > _MAX_BOXES
        keep &= ~unsure[owner]
        nets, owner, corner, size = nets.compress(keep, -1), owner[keep], corner[:, keep], size[:, keep]
    unsure[owner] = True
    failed = broken | unsure
    return Unproven(index[failed], broken[failed], point[:, failed], reach[:, failed]) if failed.any() else None


def halve(nets: Array, corner: Array, size: Array) -> tuple[Array, Index, Array, Array]:
    """Halve each box along the axis on which its net bends most at its lowest coefficient.

    Returns the halves' nets, the box that each came from, and their `corner` and `size`.
    """
    flat, box, axes = _flat(nets), np.arange(nets.shape[-1]), nets.ndim - 1
    lowest, bends = flat.argmin(0), np.empty(corner.shape)
    for axis, k in enumerate(np.unravel_index(lowest, nets.shape[:-1])):
        step = ((k > 0) & (k < nets.shape[axis] - 1)) * int(np.prod(nets.shape[axis + 1 : -1]))
        bends[axis] = np.where(step, flat[lowest - step, box] + flat[lowest + step, box], -np.inf)
    chosen, halves, parents = bends.argmax(0), [], []
    for axis in range(axes):
        if (some := chosen == axis).any():
            halves += np.split(_apply(_halves(nets.shape[axis]), nets.compress(some, -1), axis), 2, axis)
            parents += [box[some]] * 2
    parent, far = np.concatenate(parents), np.repeat(np.arange(len(parents)) % 2, [len(p) for p in parents])
    halved = chosen[parent] == np.arange(axes)[:, None]
    size = size[:, parent] / (1 + halved)
    return np.concatenate(halves, -1), parent, corner[:, parent] + size * halved * far, size


def _flat(nets: Array) -> Array:
    return nets.reshape(-1, nets.shape[-1])


def _apply(matrix: Array, nets: Array, axis: int) -> Array:
    product = matrix @ nets.reshape(int(np.prod(nets.shape[:axis])), nets.shape[axis], -1)
    return product.reshape(*nets.shape[:axis], len(matrix), *nets.shape[axis + 1 :])


@cache
def _basis(size: int, places: int) -> Array:
    k, t = np.arange(size), np.linspace(0, 1, places)[:, None]
    return np.array([comb(size - 1, p) for p in k]) * t**k * (1 - t) ** (size - 1 - k)


@cache
def _halves(size: int) -> Array:
    """De Casteljau's algorithm at 1/2 as a matrix: the left half's coefficients, then the right half's."""
    left = np.array([[comb(row, k) / 2**row for k in range(size)] for row in range(size)])
    return np.vstack([left, left[::-1, ::-1]])
