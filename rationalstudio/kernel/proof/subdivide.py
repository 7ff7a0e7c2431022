"""The sign of a polynomial on the unit square, from its Bernstein coefficients.

The polynomial lies within the range of its coefficients and equals them at the corners. So a net without a negative
coefficient is a proof, a negative corner is a witness, and any other net is halved and looked at again.
"""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, Index, Mask

#: Halvings before a cell is called undecided. Enough for a dip of width 1e-9 along both axes.
FULL_DEPTH = 64
#: A polynomial that touches zero along a slanting curve needs ever more boxes, and is called undecided.
_MAX_BOXES = 256
_SAMPLES = np.linspace(0, 1, 7)


class Failures(NamedTuple):
    """The nets not proven: whether each is `broken`, and if so a negative point, found in a box of size `reach`."""

    which: Index
    broken: Mask
    point: Array
    reach: Array


def decide(nets: Array, depth: int = FULL_DEPTH) -> Failures | None:
    """Judge `nets` of shape (P, Q, count); None if all are non-negative."""
    low = nets.min((0, 1))
    index = np.flatnonzero(~(low >= 0))
    if not (count := len(index)):
        return None
    nets, unsure = nets.take(index, 2), np.isnan(low[index])
    samples = (_basis(nets.shape[1]) @ _apply(_basis(len(nets)), nets)).reshape(-1, count)
    best = samples.argmin(0)
    broken: Mask = samples[best, np.arange(count)] < 0
    point, reach = _SAMPLES[np.stack(np.divmod(best, len(_SAMPLES)))], np.full((2, count), _SAMPLES[1])
    owner = np.flatnonzero(~broken & ~unsure)
    nets, corner, size = nets.take(owner, 2), np.zeros((2, len(owner))), np.ones((2, len(owner)))
    for _ in range(depth):
        if not len(owner):
            break
        nets, owner, corner, size = _halve(nets, owner, corner, size)
        ends = nets[:: len(nets) - 1, :: nets.shape[1] - 1]
        a, b, box = np.nonzero(ends < 0)
        broken[owner[box]] = True
        point[:, owner[box]], reach[:, owner[box]] = corner[:, box] + size[:, box] * [a, b], size[:, box]
        keep = (nets.min((0, 1)) < 0) & ~broken[owner]
        unsure |= np.bincount(owner[keep], minlength=count) > _MAX_BOXES
        keep &= ~unsure[owner]
        nets, owner, corner, size = nets.compress(keep, 2), owner[keep], corner[:, keep], size[:, keep]
    unsure[owner] = True
    failed = broken | unsure
    return Failures(index[failed], broken[failed], point[:, failed], reach[:, failed]) if failed.any() else None


def _halve(nets: Array, owner: Index, corner: Array, size: Array) -> tuple[Array, Index, Array, Array]:
    """Halve each box in the direction in which its net bends most at its lowest coefficient."""
    rows, columns, count = nets.shape
    p, q = np.divmod(nets.reshape(-1, count).argmin(0), columns)
    box, dp, dq = np.arange(count), (p > 0) & (p < rows - 1), (q > 0) & (q < columns - 1)
    in_t = nets[p - dp, q, box] + nets[p + dp, q, box] >= nets[p, q - dq, box] + nets[p, q + dq, box]
    in_t &= dp
    first = _apply(_halves(rows), nets.compress(in_t, 2))
    second = _halves(columns) @ nets.compress(~in_t, 2)
    nets = np.concatenate([first[:rows], first[rows:], second[:, :columns], second[:, columns:]], 2)
    groups = box[in_t], box[in_t], box[~in_t], box[~in_t]
    parent, kind = np.concatenate(groups), np.repeat(np.arange(4), [len(group) for group in groups])
    halved = np.stack([kind < 2, kind >= 2])
    size = size[:, parent] / (1 + halved)
    return nets, owner[parent], corner[:, parent] + size * halved * (kind % 2), size


def _apply(matrix: Array, nets: Array) -> Array:
    return (matrix @ nets.reshape(len(nets), -1)).reshape(len(matrix), *nets.shape[1:])


@cache
def _basis(size: int) -> Array:
    k, t = np.arange(size), _SAMPLES[:, None]
    return np.array([comb(size - 1, p) for p in k]) * t**k * (1 - t) ** (size - 1 - k)


@cache
def _halves(size: int) -> Array:
    """De Casteljau's algorithm at 1/2 as a matrix: the left half's coefficients, then the right half's."""
    left = np.array([[comb(row, k) / 2**row for k in range(size)] for row in range(size)])
    return np.vstack([left, left[::-1, ::-1]])
