"""How the knots of a surface's pieces lie within its table's cells. Usually they are just the table's grid lines."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..data.arrays import AnyArray, Index, Mask, part
from ..data.grid import Grid


@dataclass(frozen=True, eq=False)
class Refinement:
    """`fine` has all the grid lines of `coarse`, and perhaps more."""

    coarse: Grid
    fine: Grid

    @cached_property
    def lines(self) -> list[Index]:
        """For each axis, the fine line that each coarse one is."""
        return [np.searchsorted(a, b) for a, b in zip(self.fine.knots, self.coarse.knots, strict=True)]

    @cached_property
    def owners(self) -> list[Index]:
        """For each axis, the coarse interval that holds each fine one."""
        return [np.repeat(np.arange(len(lines) - 1), np.diff(lines)) for lines in self.lines]

    @property
    def refined(self) -> list[int]:
        """The axes that have more knots."""
        return [axis for axis in self.fine.every if len(self.fine.axes[axis]) > len(self.coarse.axes[axis])]

    def to_pieces(self, cells: AnyArray) -> AnyArray:
        for axis in self.refined:
            cells = part(cells, axis, self.owners[axis])
        return cells

    def to_cells(self, pieces: Mask) -> Mask:
        """Mark each cell that has a marked piece."""
        for axis in self.refined:
            pieces = np.logical_or.reduceat(pieces, self.lines[axis][:-1], -1 - axis)
        return pieces

    def at_nodes(self, knots: AnyArray) -> AnyArray:
        for axis in self.refined:
            knots = part(knots, axis, self.lines[axis])
        return knots
