"""Rows of points in any order: telling a grid from scattered points, and which columns span it."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import INPUTS, Array, Index, Mask
from ...kernel.data.table import MAX_VALUES

#: Coordinates that differ by this fraction or less are one grid line, computed twice.
_ROUNDING = 1e-14
#: A grid has at most this many crossings for each point, and this share of its points is not given twice.
_SPARSEST, _DISTINCT = 20, 0.75
_MAX_CANDIDATES = 12
#: The search for a grid ends after looking at this many rows, over all the sets of columns that it tries.
_MAX_WORK = 100_000_000


class Lattice(NamedTuple):
    """The grid lines that points lie on, and the line of each point on each axis. A missing coordinate has -1."""

    axes: tuple[Array, ...]
    indices: tuple[Index, ...]

    @classmethod
    def of(cls, columns: Sequence[Array]) -> "Lattice":
        return cls(*zip(*map(_lines, columns), strict=True))

    def part(self, chosen: Sequence[int]) -> "Lattice":
        """The `chosen` axes, and the points that are known on all of them."""
        indices = tuple(self.indices[k] for k in chosen)
        if not (known := np.logical_and.reduce([index >= 0 for index in indices])).all():
            indices = tuple(index[known] for index in indices)
        return Lattice(tuple(self.axes[k] for k in chosen), indices)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @property
    def points(self) -> int:
        return len(self.indices[0])

    def fill(self) -> tuple[int, int] | None:
        """How many crossings have a point, and how many of those are the corner of no whole cell.

        None unless the points take most crossings, or else mostly form whole cells, as an island's heights do.
        """
        if min(self.shape) < 2 or math.prod(self.shape) > min(_SPARSEST * self.points, 4 * MAX_VALUES):
            return None
        taken = np.zeros(self.shape, bool)
        taken[self.indices] = True
        count, in_cells = int(taken.sum()), int(_in_whole_cells(taken).sum())
        # With many inputs a cell has so many corners that a few holes can spoil them all.
        dense = count > (0.6 if in_cells else 0.85 if taken.ndim > 3 else 1) * taken.size
        return (count, count - in_cells) if dense or (in_cells and in_cells >= 0.8 * count) else None

    def distinct(self) -> int:
        """The number of different places."""
        places = np.zeros(self.points, np.intp)
        for index, length in zip(self.indices, self.shape, strict=True):
            places = np.unique(places * length + index, return_inverse=True)[1]
        return int(places.max(initial=-1)) + 1

    def clash(self, values: Sequence[Array]) -> tuple[int, int] | None:
        """Two points at one crossing with different `values`."""
        places = np.ravel_multi_index(self.indices, self.shape)
        order = np.argsort(places, kind="stable")
        same = np.flatnonzero(np.diff(places[order]) == 0)
        for column in values:
            first, second = column[order[same]], column[order[same + 1]]
            if len(found := same[(first != second) & ~(np.isnan(first) & np.isnan(second))]):
                return int(order[found[0]]), int(order[found[0] + 1])
        return None


def is_grid(*columns: Array) -> bool:
    """Whether the points fill a grid, with few of them given twice."""
    return _repeats(Lattice.of(columns).part(range(len(columns)))) is not None


def grids_in(lattice: Lattice, most: int = len(INPUTS)) -> list[tuple[int, ...]]:
    """The sets of two to `most` columns that span a grid, the likeliest inputs first.

    An output that depends on only some inputs spans a grid with the others: drag(mach, altitude) does with throttle.
    That grid has fewer axes and more lines than the true one. So the leading columns are the inputs unless more
    columns make do with no more lines, and otherwise the set with the fewest lines is. Long decimals lose a tie.
    """
    shape, count = lattice.shape, lattice.points
    usable = [k for k, length in enumerate(shape) if 2 <= length <= 0.85 * count]
    usable = sorted(sorted(usable, key=lambda k: (k >= len(INPUTS), shape[k]))[:_MAX_CANDIDATES])
    sets = [chosen for size in range(2, min(most, len(INPUTS)) + 1) for chosen in combinations(usable, size)]
    sets = [chosen for chosen in sets if 0.5 * count <= math.prod(shape[k] for k in chosen) <= _SPARSEST * count]
    found: dict[tuple[int, ...], bool] = {}
    for chosen in sorted(sets, key=lambda chosen: chosen[-1])[: max(_MAX_WORK // max(count, 1), 6)]:
        needless = any(set(other) < set(chosen) and not repeated for other, repeated in found.items())
        # Two columns of which one hardly repeats can fill most of a grid by chance.
        chance = chosen[-1] >= len(chosen) and count < 2 * max(shape[k] for k in chosen)
        if not (needless or chance) and (repeats := _repeats(lattice.part(chosen))) is not None:
            found[chosen] = repeats > 0
    lines = {chosen: sum(shape[k] for k in chosen) for chosen in found}

    def leads(chosen: tuple[int, ...]) -> bool:
        finer = any(len(other) > len(chosen) and lines[other] <= lines[chosen] for other in found)
        return chosen[-1] == len(chosen) - 1 and not finer

    def rank(chosen: tuple[int, ...]) -> tuple[object, ...]:
        computed = sum(any(v % 1 and float(f"{v:.4g}") != v for v in lattice.axes[k][:9].tolist()) for k in chosen)
        return not leads(chosen), found[chosen], lines[chosen], -len(chosen), computed, chosen

    return sorted(found, key=rank)


def is_ordered(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())


def is_mostly_ordered(values: Array) -> bool:
    """As a digitised curve's x is, with a few slips."""
    steps = np.sign(np.diff(values[~np.isnan(values)]))
    return len(steps) > 0 and bool(max((steps > 0).mean(), (steps < 0).mean()) >= 0.75)


def _repeats(lattice: Lattice) -> int | None:
    """How many points are given again, or None if they are no grid."""
    fill = lattice.fill() if lattice.points >= 4 else None
    return lattice.points - fill[0] if fill and fill[0] > _DISTINCT * lattice.points else None


def _in_whole_cells(taken: Mask) -> Mask:
    """The crossings that are a corner of a cell whose corners are all `taken`."""
    for _ in range(taken.ndim):
        taken = np.moveaxis(taken[:-1] & taken[1:], 0, -1)
    for _ in range(taken.ndim):
        rim = np.zeros((1, *taken.shape[1:]), bool)
        taken = np.moveaxis(np.concatenate([rim, taken]) | np.concatenate([taken, rim]), 0, -1)
    return taken


def _lines(values: Array) -> tuple[Array, Index]:
    known = np.isfinite(values)
    distinct, inverse = np.unique(values[known], return_inverse=True)
    with np.errstate(over="ignore"):
        new = np.diff(distinct, prepend=-np.inf) > _ROUNDING * np.abs(distinct)
    index = np.full(len(values), -1, np.intp)
    index[known] = (np.cumsum(new) - 1)[inverse]
    return distinct[new], index
