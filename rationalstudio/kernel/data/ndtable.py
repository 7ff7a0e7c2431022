"""A table of three to six inputs, validated once and never changed."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .arrays import INPUTS, Array
from .errors import TableError, place_text
from .labelled import Line, aligned
from .table import MAX_MAGNITUDE, Table, check_axis, checked_labels, first_huge, same_values, with_unit
from .times import dated_place

#: With n inputs a surface has 2ⁿ coefficients for each value, and building it takes several copies of them.
MAX_COEFFICIENTS = 36_000_000


class NdTable:
    """Values on a rectangular grid of three to six inputs.

    Parameters
    ----------
    axes : sequence of n arrays
        The grid lines of each input, at least two each. They are sorted on entry. Dates and durations become elapsed
        time, with a unit such as "days since 2024-01-01".
    values : array of shape (len(axes[0]), ..., len(axes[n - 1]))
        `values[i, j, k]` belongs to `axes[0][i]`, `axes[1][j]` and `axes[2][k]`, as in SciPy. NaN is a missing value.
        An xarray array is placed by its labels.
    names, units : sequences of n + 1 texts
        Those of the inputs, and last that of the values.

    Examples
    --------
    >>> NdTable([[0, 1], [0, 1], [0, 5, 10]], np.zeros((2, 2, 3)))
    <Table of z, 2 x 2 x 3>
    """

    is_curve = False

    def __init__(
        self,
        axes: Sequence[ArrayLike],
        values: ArrayLike,
        *,
        names: Sequence[str] | None = None,
        units: Sequence[str] | None = None,
    ) -> None:
        count = len(axes) if hasattr(axes, "__len__") else 0
        if not 3 <= count <= len(INPUTS):
            hint = " For one or two, use Table." if 0 < count < 3 else ""
            raise TableError(f"An NdTable needs a list of 3 to {len(INPUTS)} axes, and got {count}.{hint}")
        self.names = checked_labels("names", names, (*(f"x{k + 1}" for k in range(count)), "z"))
        units = checked_labels("units", units, ("",) * (count + 1))
        lines, axis_units = zip(*map(with_unit, self.names, axes, units), strict=True)
        for name, axis in zip(self.names, lines, strict=False):
            check_axis(name, axis)
        check_grid_size(wanted := tuple(map(len, lines)))
        numbers, unit = with_unit("values", values, units[-1])
        numbers = aligned(values, numbers, list(map(Line, axes, lines, self.names, axis_units)))
        self.units: tuple[str, ...] = (*axis_units, unit)
        if numbers.shape != wanted:
            raise TableError(f"values has shape {numbers.shape}, but needs {wanted}: a dimension for each axis.")
        if at := first_huge(numbers):
            place = place_text(self.names, [axis[k] for axis, k in zip(lines, at, strict=True)])
            raise TableError(f"The value at {place} is {numbers[at]:g}; values must lie within ±{MAX_MAGNITUDE:g}.")
        for dimension, axis in enumerate(lines):
            if (np.diff(axis) < 0).any():
                numbers = numbers.take(np.argsort(axis), dimension)
                axis.sort()
            axis.flags.writeable = False
        numbers.flags.writeable = False
        self.axes: tuple[Array, ...] = tuple(lines)
        self.values: Array = numbers

    def axis(self, axis: int) -> Array:
        return self.axes[axis]

    def label(self, axis: int) -> str:
        """The name of an input, or of the values (-1), with its unit."""
        return f"{self.names[axis]} ({self.units[axis]})" if self.units[axis] else self.names[axis]

    def place(self, *at: float | None) -> str:
        """A point in words, for messages."""
        return dated_place(self.names[:-1], self.units, at)

    def with_values(self, values: ArrayLike) -> "NdTable":
        """The same axes and labels with other values."""
        return NdTable(self.axes, values, names=self.names, units=self.units)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, NdTable)
            and (self.names, self.units) == (other.names, other.units)
            and all(np.array_equal(a, b) for a, b in zip(self.axes, other.axes, strict=True))
            and same_values(self.values, other.values)
        )

    def __repr__(self) -> str:
        return f"<Table of {self.names[-1]}, {' x '.join(str(len(axis)) for axis in self.axes)}>"


AnyTable = Table | NdTable


def table_of(axes: Sequence[ArrayLike], values: ArrayLike, names: Sequence[str], units: Sequence[str]) -> AnyTable:
    """The table for any number of `axes`, with `values` in their order. A curve's labels may leave out y's."""
    if len(axes) > 2:
        return NdTable(axes, values, names=names, units=units)
    if len(names) == 2:
        names, units = (names[0], "y", names[1]), (units[0], "", units[1])
    return Table(axes[0], axes[1] if len(axes) == 2 else None, np.transpose(values), names=names, units=units)


def check_grid_size(lengths: Sequence[int]) -> None:
    """Refuse a table with axes of these `lengths` if it is too large, before it is allocated."""
    if (count := math.prod(lengths)) > (limit := MAX_COEFFICIENTS >> max(len(lengths), 2)):
        raise TableError(f"The table would have {count:,} values; with {len(lengths)} inputs the limit is {limit:,}.")
