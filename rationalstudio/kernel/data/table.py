"""The table z(x, y), validated once and never changed."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, blocks
from .errors import TableError, number_text
from .labelled import Line, aligned
from .times import as_quantity, dated_place

MAX_VALUES = 9_000_000
#: Leaves room for the products of values, slopes and tensions that the proof forms.
MAX_MAGNITUDE = 1e100


class Table:
    """Values on a rectangular grid, or along a curve.

    Parameters
    ----------
    x, y : arrays of shape (nx,) and (ny,)
        The grid lines, sorted on entry. `y` is None for a curve, and a table of one row becomes a curve. Dates and
        durations become elapsed time, with a unit such as "days since 2024-01-01".
    z : array of shape (ny, nx), or (nx,) for a curve
        `z[j, i]` belongs to `(x[i], y[j])`, as in a spreadsheet; an xarray or pandas array is placed by its labels.
        NaN, NA and masked values are missing.
    names, units : three texts each
        Those of x, y and z.

    Examples
    --------
    The arrays are read-only copies.

    >>> Table([2, 1], [0, 5], [[20, 10], [40, 30]]).z.tolist()
    [[10.0, 20.0], [30.0, 40.0]]
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike | None,
        z: ArrayLike,
        *,
        names: Sequence[str] = ("x", "y", "z"),
        units: Sequence[str] = ("", "", ""),
    ) -> None:
        names, units = checked_labels("names", names, ("x", "y", "z")), checked_labels("units", units, ("", "", ""))
        self.names = names[0], names[1], names[2]
        check_size(math.prod(getattr(z, "shape", ())))
        (xs, x_unit), (values, z_unit) = with_unit("x", x, units[0]), with_unit("z", z, units[2])
        ys, y_unit = (None, units[1]) if y is None else with_unit("y", y, units[1])
        if ys is not None and xs.ndim == ys.ndim == 1:
            values = aligned(z, values, [Line(y, ys, names[1], y_unit), Line(x, xs, names[0], x_unit)])
        if (ys is None or ys.shape == (1,)) and values.shape in ((xs.size,), (1, xs.size)):
            ys, values = None, values.reshape(-1)
        axes = [("x", xs)] if ys is None else [("y", ys), ("x", xs)]
        for name, axis in axes:
            check_axis(name, axis)
        wanted = tuple(len(axis) for _, axis in axes)
        if values.shape != wanted:
            layout = "a value for each x" if ys is None else "a row for each y and a column for each x"
            raise TableError(f"z has shape {values.shape}, but needs {wanted}: {layout}.")
        check_size(values.size)
        if at := first_huge(values):
            place = ", ".join(f"{name} = {number_text(a[k])}" for (name, a), k in zip(axes, at, strict=True))
            raise TableError(f"z is {values[at]:g} at {place}; values must lie within ±{MAX_MAGNITUDE:g}.")
        for dimension, (_, axis) in enumerate(axes):
            if (np.diff(axis) < 0).any():
                values = values.take(np.argsort(axis), dimension)
                axis.sort()
            axis.flags.writeable = False
        values.flags.writeable = False
        self.x: Array = xs
        self.y: Array | None = ys
        self.z: Array = values
        self.units = x_unit, y_unit, z_unit

    @property
    def is_curve(self) -> bool:
        return self.y is None

    @property
    def axes(self) -> tuple[Array, ...]:
        """The axis of each input."""
        return (self.x,) if self.y is None else (self.x, self.y)

    @property
    def values(self) -> Array:
        """`z` in the order of `axes`, as an `NdTable` holds it: `values[i, j]` belongs to `(x[i], y[j])`."""
        return self.z.T

    @property
    def rows(self) -> Array:
        """`z` with two dimensions: a curve is one row."""
        return np.atleast_2d(self.z)

    def axis(self, axis: int) -> Array:
        """x for 0 and y for 1. A curve's single row is at 0."""
        return self.x if axis == 0 else np.zeros(1) if self.y is None else self.y

    def label(self, axis: int) -> str:
        """The name of x, y or z (0, 1, 2) with its unit."""
        return f"{self.names[axis]} ({self.units[axis]})" if self.units[axis] else self.names[axis]

    def place(self, x: float | None = None, y: float | None = None, *_: float | None) -> str:
        """A point in words, for messages."""
        return dated_place(self.names[: len(self.axes)], self.units, (x, y))

    def with_values(self, z: ArrayLike) -> "Table":
        """The same axes and labels with other values."""
        return Table(self.x, self.y, z, names=self.names, units=self.units)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Table)
            and (self.names, self.units) == (other.names, other.units)
            and all(np.array_equal(self.axis(k), other.axis(k)) for k in (0, 1))
            and same_values(self.z, other.z)
        )

    def __repr__(self) -> str:
        size = f"{len(self.x)} points" if self.y is None else f"{len(self.x)} x {len(self.y)}"
        return f"<Table of {self.names[2]}, {size}>"


def check_size(count: int) -> None:
    """Refuse a table of `count` values that is too large, before it is allocated."""
    if count > MAX_VALUES:
        raise TableError(f"The table would have {count:,} values; the limit is {MAX_VALUES:,}.")


def same_values(first: Array, second: Array) -> bool:
    """Whether two arrays are equal, and missing in the same places. It stops at the first block that differs."""
    if first.shape != second.shape:
        return False
    for rows in blocks(len(first), max(2**19 * len(first) // max(first.size, 1), 1)):
        differ = first[rows] != second[rows]
        if not (np.isnan(first[rows][differ]).all() and np.isnan(second[rows][differ]).all()):
            return False
    return True


def first_huge(values: Array) -> tuple[int, ...]:
    """The index of the first value beyond the limit, or nothing."""
    if not max(np.fmax.reduce(values, None), -np.fmin.reduce(values, None)) > MAX_MAGNITUDE:
        return ()
    return tuple(np.argwhere(np.abs(values) > MAX_MAGNITUDE)[0])


def as_numbers(name: str, values: ArrayLike) -> Array:
    """A copy of the argument `name` as floats, with NaN for what is missing."""
    return with_unit(name, values, "")[0]


def with_unit(name: str, values: ArrayLike, unit: str) -> tuple[Array, str]:
    """As `as_numbers`, with the unit: dates and durations become elapsed time, and the unit says so."""
    try:
        numbers, unit = as_quantity(values, unit)
    except (TypeError, ValueError, OverflowError) as error:
        raise TableError(f"{name} is not a regular array of numbers: {str(error).rstrip('.')}.") from None
    return np.array(numbers, order="C"), unit


def check_axis(name: str, axis: Array) -> None:
    if axis.ndim != 1:
        raise TableError(f"{name} must be a list of numbers, not an array of shape {axis.shape}.")
    if len(axis) < 2:
        raise TableError(f"{name} needs at least two values, and has {len(axis)}.")
    if (bad := ~(np.abs(axis) <= MAX_MAGNITUDE)).any():
        k = int(bad.argmax())
        found = "missing" if np.isnan(axis[k]) else f"{axis[k]:g}"
        raise TableError(f"{name} value number {k + 1} is {found}; it must be a number within ±{MAX_MAGNITUDE:g}.")
    if np.diff(axis).min() >= 1 / MAX_MAGNITUDE:
        return
    order = np.argsort(axis, kind="stable")
    steps = np.diff(axis[order])
    if steps[k := int(steps.argmin())] < 1 / MAX_MAGNITUDE:
        fault = "is repeated" if steps[k] == 0 else f"is within {1 / MAX_MAGNITUDE:g} of the next"
        raise TableError(
            f"{name} = {number_text(axis[order[k]])} {fault} (values number {order[k] + 1} and {order[k + 1] + 1})."
        )


def checked_labels(name: str, labels: Sequence[str] | None, default: tuple[str, ...]) -> tuple[str, ...]:
    """The argument `name`, with as many texts as its `default`."""
    if labels is None:
        return default
    if isinstance(labels, str) or len(labels) != len(default) or not all(isinstance(text, str) for text in labels):
        raise TableError(f"{name} must be {len(default)} texts: one for each input, and one for the values.")
    return tuple(labels)
