"""The coefficients of a fit: without a shape, and the nearest that are proven to have one."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..data.arrays import EPS, Array
from ..data.errors import TableError
from ..data.ndtable import table_of
from ..data.shape import Shape
from ..data.table import MAX_MAGNITUDE
from ..interpolation import surface_from_jets
from ..patch.surface import AnySurface
from ..solve.solver import Sparse
from .influence import Influence
from .smoothing import TOO_UNEVEN, Equations, Penalty

#: A point whose leverage is this close to 1 is all but met.
_TIGHT = 1e-4
_RAISES = (1e2, 1e4, 1e6, 1e8, 1e10)


@dataclass(frozen=True, eq=False)
class Solution:
    """Coefficients for the sample's `rest`, which minimise a penalised sum of squares with this `hessian`.

    `held` are the inequalities that the shape holds at their limit, if any, and `excess` is what they add to the
    `least` sum. `pinned` has the bound for each coefficient that lies exactly on one, and otherwise NaN.
    """

    equations: Equations
    penalty: Penalty
    hessian: Sparse
    coefficients: Array
    least: float
    held: Sparse = None
    excess: float = 0.0
    pinned: Array | None = None

    @classmethod
    def free(cls, equations: Equations, penalty: Penalty) -> "Solution":
        """Where very unequal cells leave no Cholesky factor, the diagonal is raised a little."""
        matrix, diagonal = equations.matrix(penalty), equations.space.diagonal
        for rise in (1e-13, 1e-11, 1e-9):
            with suppress(np.linalg.LinAlgError):
                coefficients, least, _ = equations.solve(penalty, matrix)
                return cls(equations, penalty, equations.space.sparse(equations.gram + matrix), coefficients, least)
            matrix[diagonal] += rise * (equations.gram + matrix)[diagonal]
        raise TableError(TOO_UNEVEN)

    @cached_property
    def from_centre(self) -> Array:
        """The coefficients of the values on their scale, less the sample's centre."""
        sample, bases = self.equations.sample, self.equations.space.bases
        slopes = [slope * (basis.identity - 0.5) for slope, basis in zip(sample.plane, bases, strict=True)]
        total: Array = self.equations.space.sum_of(slopes) + sample.spread * self.coefficients
        return total

    @property
    def variance(self) -> float:
        """What one point's noise adds to the sum of squares, as REML estimates it."""
        sample = self.equations.sample
        return self.least / (len(sample.rows) - len(sample.spans) - 1)

    @cached_property
    def influence(self) -> Influence:
        return Influence(self.equations, self.hessian, self.held, self.coefficients)

    @cached_property
    def missed_without(self) -> Array:
        """By how much the fit would miss each point if that one were left out, on the values' scale.

        For a point that the fit all but meets, this is a quotient of two numbers that rounding has spoilt. Both grow
        in proportion to the penalty while they are small, so the penalty is raised until they can be told.
        """
        equations, room = self.equations, self.influence.room
        misses, left = self.influence.misses / room, room < _TIGHT
        if left.any():
            matrix = equations.space.sparse(equations.matrix(self.penalty))
            force = matrix @ (self.coefficients + equations.offset(self.penalty))
            for more in _RAISES:
                stiffer = Influence(equations, self.hessian + more * matrix, self.held, self.coefficients, more * force)
                misses[left] = (stiffer.misses / stiffer.room)[left]
                if not (left := left & (stiffer.room < _TIGHT)).any():
                    break
        return misses

    @cached_property
    def jets(self) -> Array:
        """Values and derivatives at the grid lines, on the scales."""
        space, origin, offsets = self.equations.space, self.equations.sample.centre, self.from_centre
        if self.pinned is not None:  # Measured from the bound nearest to 0, where rounding would show most.
            centre, origin = origin, self.pinned[np.nanargmin(np.abs(self.pinned))]
            offsets = np.where(np.isnan(self.pinned), offsets + (centre - origin), self.pinned - origin)
        jets = space.jets(offsets)
        values = jets[(0,) * len(space.bases)]
        values += origin
        for level in () if self.pinned is None else np.unique(self.pinned[~np.isnan(self.pinned)]):
            values[np.abs(values - level) <= 16 * EPS * abs(level)] = level
        return jets

    def surface(self, shape: Shape, outside: str) -> AnySurface:
        """The spline as a surface, whose `unsolved` cells are those in which the checker did not prove `shape`."""
        sample, space = self.equations.sample, self.equations.space
        values = self.jets[(0,) * len(space.bases)]
        if not np.abs(values).max() <= (np.log(MAX_MAGNITUDE) if sample.log_values else MAX_MAGNITUDE):
            raise TableError(
                f"Away from the points the fit passes {MAX_MAGNITUDE:g}. Smooth more, or narrow its range."
            )
        values = np.exp(values) if sample.log_values else values
        table = table_of([basis.lines for basis in space.bases], values.T, sample.points.names, sample.points.units)
        return surface_from_jets(table, self.jets, shape, log=sample.log, outside=outside)
