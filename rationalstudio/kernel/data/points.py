"""Measured points, which need not lie on a grid. They are validated once and never changed."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Array, Mask
from .errors import TableError, place_text
from .ndtable import AnyTable
from .table import MAX_MAGNITUDE, MAX_VALUES, as_numbers, checked_labels, with_unit

MAX_INPUTS = 3
_NAMES = (("x", "z"), ("x", "y", "z"), ("x1", "x2", "x3", "z"))


class Points:
    """Values at scattered places, in any order and with any repeats.

    Parameters
    ----------
    inputs : array of shape (count, n), for n = 1 to 3
        One input may also be given with shape (count,). A column of dates or durations becomes elapsed time.
    values : array of shape (count,)
        NaN, here or in `inputs`, is a missing number. A fit passes over such a point.
    weights : array of shape (count,), optional
        How much each point counts: 1 / s² for a measurement with the standard deviation s. Only the ratios matter.
    used : boolean array of shape (count,), optional
        False leaves a point out of the fit, but keeps it in the list.
    names, units : sequences of n + 1 texts
        Those of the inputs, and last that of the values.

    Examples
    --------
    >>> Points([[997, 0.5], [1001, 0.5], [2003, 0.8]], [31.0, 30.6, 38.2], names=("speed", "load", "efficiency"))
    <3 points of efficiency(speed, load)>
    """

    def __init__(
        self,
        inputs: ArrayLike,
        values: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        used: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        units: Sequence[str] | None = None,
    ) -> None:
        places = _by_column(inputs)
        if places.ndim != 2 or not 1 <= (n := places.shape[1]) <= MAX_INPUTS:
            turned = places.ndim == 2 and 1 <= len(places) <= MAX_INPUTS
            raise TableError(
                f"inputs must have a row for each point and a column for each of 1 to {MAX_INPUTS} inputs, not the "
                f"shape {places.shape}.{' Transpose it, or use numpy.column_stack.' if turned else ''}"
            )
        if (count := len(places)) > MAX_VALUES:
            raise TableError(f"There are {count:,} points; the limit is {MAX_VALUES:,}.")
        self.names = checked_labels("names", names, _NAMES[n - 1])
        labels = checked_labels("units", units, ("",) * (n + 1))
        *columns, (numbers, _) = found = [
            with_unit(*named) for named in zip(self.names, (*places.T, values), labels, strict=True)
        ]
        self.units = tuple(unit for _, unit in found)
        self.inputs: Array = np.column_stack([column for column, _ in columns])
        self.values: Array = _column("values", numbers, count)
        self.weights: Array | None = None if weights is None else _column("weights", weights, count)
        self.used: Mask = np.ones(count, bool) if used is None else _ticks(used, count)
        for name, column in zip(self.names, (*self.inputs.T, self.values), strict=True):
            _refuse(np.abs(column) > MAX_MAGNITUDE, name, column, f"lie within ±{MAX_MAGNITUDE:g}")
        if self.weights is not None:
            fine = (self.weights >= 0) & (self.weights <= MAX_MAGNITUDE)
            _refuse(~fine, "The weight", self.weights, f"be a number from 0 to {MAX_MAGNITUDE:g}")
        for array in (self.inputs, self.values, self.weights, self.used):
            if array is not None:
                array.flags.writeable = False

    @classmethod
    def of_table(cls, table: AnyTable) -> "Points":
        """The values of `table` that are not missing, as points, with the first input varying fastest."""
        if (n := len(table.axes)) > MAX_INPUTS:
            raise TableError(f"A fit takes at most {MAX_INPUTS} inputs, and this table has {n}.")
        present = ~np.isnan(table.values.T)
        inputs = np.column_stack([axis[k] for axis, k in zip(table.axes, np.nonzero(present)[::-1], strict=True)])
        names, units = ((*labels[:n], labels[-1]) for labels in (table.names, table.units))
        return cls(inputs, table.values.T[present], names=names, units=units)

    @property
    def dimensions(self) -> int:
        """The number of inputs."""
        return int(self.inputs.shape[1])

    @cached_property
    def counted(self) -> Mask:
        """The points that count in a fit: used, with a weight above 0 and no number missing."""
        counted: Mask = self.used & ~np.isnan(self.values) & ~np.isnan(self.inputs).any(1)
        if self.weights is not None:
            counted &= self.weights > 0
        counted.flags.writeable = False
        return counted

    def label(self, axis: int) -> str:
        """The name of an input, or of the values (-1), with its unit."""
        return f"{self.names[axis]} ({self.units[axis]})" if self.units[axis] else self.names[axis]

    def place(self, *at: float | None) -> str:
        """A place in words, for messages."""
        return place_text(self.names[:-1], at)

    def replace(self, **changes: Any) -> "Points":
        """The same points but for `changes`, which are arguments of the constructor."""
        kept = {name: getattr(self, name) for name in ("inputs", "values", "weights", "used", "names", "units")}
        return Points(**kept | changes)

    def take(self, rows: Any) -> "Points":
        """The points chosen by `rows`: indices, a mask or a slice."""
        weights = None if self.weights is None else self.weights[rows]
        return self.replace(inputs=self.inputs[rows], values=self.values[rows], weights=weights, used=self.used[rows])

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Points)
            and (self.names, self.units, self.weights is None) == (other.names, other.units, other.weights is None)
            and all(
                a is None or b is None or np.array_equal(a, b, equal_nan=True)
                for a, b in ((self.values, other.values), (self.inputs, other.inputs), (self.weights, other.weights))
            )
            and np.array_equal(self.used, other.used)
        )

    def __repr__(self) -> str:
        return f"<{len(self)} point{'s' * (len(self) != 1)} of {self.names[-1]}({', '.join(self.names[:-1])})>"


def _by_column(inputs: ArrayLike) -> NDArray[Any]:
    """`inputs` with a column for each, not yet converted: a column of dates must keep its type."""
    try:
        places = np.asanyarray(inputs)
    except ValueError:
        raise TableError("inputs must have the same number of entries for every point.") from None
    return places[:, np.newaxis] if places.ndim == 1 else places


def _column(name: str, given: ArrayLike, count: int) -> Array:
    column = as_numbers(name, given)
    if column.shape not in ((count,), (count, 1)):
        raise TableError(f"{name} has shape {column.shape}, but needs ({count},): one number for each point.")
    return column.reshape(-1)


def _ticks(given: ArrayLike, count: int) -> Mask:
    column = _column("used", given, count)
    _refuse((column != 0) & (column != 1), "used", column, "be True or False")
    ticks: Mask = column == 1
    return ticks


def _refuse(bad: Mask, name: str, column: Array, must: str) -> None:
    if bad.any():
        raise TableError(f"{name} is {column[bad.argmax()]:g} at point number {bad.argmax() + 1}; it must {must}.")
