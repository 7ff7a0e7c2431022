"""Rows of x, y, z in any order: telling a grid from scattered points, and filling it."""

from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import Array, Index, spread, touching
from ...kernel.data.table import MAX_VALUES

#: Coordinates that differ by this fraction or less are one grid line, computed twice.
_ROUNDING = 1e-14


class Lattice(NamedTuple):
    """The grid lines that points lie on, and each point's flat index among their crossings."""

    x: Array
    y: Array
    places: Index

    @classmethod
    def of(cls, x: Array, y: Array) -> "Lattice":
        (xs, i), (ys, j) = _lines(x), _lines(y)
        return cls(xs, ys, j * len(xs) + i)

    @property
    def size(self) -> int:
        return len(self.x) * len(self.y)

    def is_filled(self) -> bool:
        """Whether the points take most crossings, or else mostly form whole cells, as an island's heights do."""
        count = len(self.places)
        if min(len(self.x), len(self.y)) < 2 or self.size > min(20 * count, 4 * MAX_VALUES):
            return False
        taken = np.zeros((len(self.y), len(self.x)), bool)
        taken.flat[self.places] = True
        in_cells = spread(~touching(~taken, 0, 1), 0, 1).sum()
        return bool(in_cells and (taken.mean() > 0.6 or in_cells >= 0.8 * taken.sum()))

    def repeats(self, z: Array) -> tuple[int, int] | None:
        """Two points at one crossing with different values."""
        order = np.argsort(self.places, kind="stable")
        same = np.flatnonzero(np.diff(self.places[order]) == 0)
        first, second = z[order[same]], z[order[same + 1]]
        clash = same[(first != second) & ~(np.isnan(first) & np.isnan(second))]
        return (int(order[clash[0]]), int(order[clash[0] + 1])) if len(clash) else None


def is_grid(x: Array, y: Array) -> bool:
    """Whether the points fill a grid, with few of them given twice."""
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < 4:
        return False
    lattice = Lattice.of(x[known], y[known])
    return lattice.is_filled() and np.count_nonzero(np.bincount(lattice.places)) > 0.75 * known.sum()


def is_ordered(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())


def _lines(values: Array) -> tuple[Array, Index]:
    distinct = np.unique(values)
    with np.errstate(over="ignore"):
        lines = distinct[np.r_[True, np.diff(distinct) > _ROUNDING * np.abs(distinct[1:])]]
    return lines, np.searchsorted(lines, values, "right") - 1
