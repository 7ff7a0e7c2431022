"""Points as the fit sees them: on their scales, in the unit cube, and less the plane that fits them best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..data.arrays import EPS, INPUTS, Array, Index
from ..data.errors import TableError, number_text
from ..data.points import Points
from ..data.table import MAX_MAGNITUDE, as_numbers, check_axis
from ..data.times import as_coordinates

#: A (low, high), or None for the points' own, for each input.
Ranges = Sequence[Sequence[float] | None] | None


@dataclass(frozen=True)
class Span:
    """The range of one input, and whether its scale is logarithmic."""

    low: float
    high: float
    log: bool

    @property
    def length(self) -> float:
        """On the scale."""
        return float(np.log(self.high) - np.log(self.low)) if self.log else self.high - self.low

    def to_unit(self, values: Array) -> Array:
        return (np.log(values) - np.log(self.low) if self.log else values - self.low) / self.length

    def from_unit(self, unit: Array) -> Array:
        return np.exp(np.log(self.low) + unit * self.length) if self.log else self.low + unit * self.length


class Sample:
    """The `rows` of `points` that count and lie within the `spans`.

    On its scale, a value is `centre + plane · (place - 1/2) + spread * rest`. The `places` have shape (n, count),
    and the `weights` add up to 1. No penalty touches a plane, so taking it out changes nothing but the rounding.
    """

    def __init__(self, points: Points, ranges: Ranges, log: str) -> None:
        if not isinstance(points, Points):
            hint = " For a table, use Points.of_table(table)." if hasattr(points, "axes") else ""
            raise TableError(f"points must be a Points, not {type(points).__name__}.{hint}")
        n = points.dimensions
        if not isinstance(log, str) or not set(log) <= {*INPUTS[: max(n, 2)], "z"}:
            letters = ", ".join(INPUTS[:n])
            raise ValueError(f"log must name the logarithmic scales among {letters} and z, as in 'xz', not {log!r}.")
        self.points, self.log, self.log_values = points, log, "z" in log
        limits, within = _limits(points, ranges), points.counted.copy()
        for column, limit in zip(points.inputs.T, limits, strict=True):
            if limit is not None:
                within &= (column >= limit[0]) & (column <= limit[1])
        self.rows: Index = np.flatnonzero(within)
        if len(self.rows) < n + 2:
            idle = " that count. Those that are left out, have the weight 0 or lack a number do not"
            among = " within the ranges" if len(self.rows) < points.counted.sum() else idle
            raise TableError(
                f"A fit with {n} input{'s' * (n > 1)} needs at least {n + 2} complete points, and has "
                f"{len(self.rows)}{among if len(self.rows) < len(points) else ''}."
            )
        self.spans = tuple(self._span(k, limit, INPUTS[k] in log) for k, limit in enumerate(limits))
        self.places: Array = np.stack([span.to_unit(self.column(k)) for k, span in enumerate(self.spans)]).clip(0, 1)
        weights = np.ones(len(self.rows)) if points.weights is None else points.weights[self.rows]
        self.weights: Array = weights / weights.sum()
        self.values: Array = (
            self._positive(-1, points.values[self.rows]) if self.log_values else points.values[self.rows]
        )
        if self.log_values:
            self.values = np.log(self.values)
        self._take_out_plane()

    def column(self, axis: int) -> Array:
        """One input of the rows, in the data's units."""
        column: Array = self.points.inputs[self.rows, axis]
        return column

    def root_mean_square(self, values: Array) -> float:
        """Weighted, of a number for each row. Their squares need not be within the range of floats."""
        size = float(np.abs(values).max())
        return size and size * float(np.sqrt((values / size) ** 2 @ self.weights))

    def _positive(self, axis: int, values: Array) -> Array:
        if (bad := values <= 0).any():
            raise TableError(
                f"A logarithmic scale needs values above 0, but {self.points.names[axis]} is "
                f"{number_text(values[bad.argmax()])} at point number {self.rows[bad.argmax()] + 1}."
            )
        return values

    def _span(self, axis: int, limit: tuple[float, float] | None, log: bool) -> Span:
        name, column = self.points.names[axis], self._positive(axis, self.column(axis)) if log else self.column(axis)
        if not np.ptp(column) > max(1e3 * EPS * np.abs(column).max(), 1e6 / MAX_MAGNITUDE):
            raise TableError(
                f"All points have {name} = {column[0]:.12g}, so they do not show how {self.points.names[-1]} changes "
                f"with it. Add points at another {name}{', or leave that input out' * (self.points.dimensions > 1)}."
            )
        low, high = limit or (float(column.min()), float(column.max()))
        if log and low <= 0:
            raise TableError(f"A logarithmic scale needs values above 0, but the range of {name} starts at {low:g}.")
        return Span(low, high, log)

    def _take_out_plane(self) -> None:
        middle = self.places @ self.weights
        offsets = self.places - middle[:, None]
        moments = (offsets * self.weights) @ offsets.T
        widths = np.sqrt(np.diag(moments))
        if not widths.min() > 1e-9 or np.linalg.eigvalsh(moments / widths / widths[:, None])[0] < 1e-10:
            *others, last, output = self.points.names
            inputs = f"{', '.join(others)} and {last}" if others else last
            raise TableError(
                f"The points lie {('at one place', 'on one line', 'in one plane')[len(middle) - 1]} of "
                f"{inputs}, so they do not show how {output} changes away from it. Add points "
                f"off it{', or leave one input out' * (len(middle) > 1)}."
            )
        rise = self.values - self.values[0]  # Exactly 0 where all values are equal.
        mean = rise @ self.weights
        self.plane: Array = np.linalg.solve(moments, offsets @ (self.weights * (rise - mean)))
        self.centre = float(self.values[0] + mean + self.plane @ (0.5 - middle))
        #: The standard deviation of the values, on their scale.
        self.deviation = self.root_mean_square(rise - mean)
        rest = rise - mean - self.plane @ offsets
        self.spread = self.root_mean_square(rest)
        if self.spread <= 16 * EPS * np.abs(self.values).max():
            rest, self.spread = 0 * rest, self.deviation or abs(self.centre) or 1.0
        self.rest: Array = rest / self.spread


def checked_axes(points: Points, axes: Sequence[ArrayLike]) -> tuple[Array, ...]:
    """Grid lines that a user gave for each input of `points`, sorted."""
    n = points.dimensions
    if n == 1 and hasattr(axes, "__len__") and len(axes) > 1 and np.ndim(axes[0]) == 0:
        axes = [axes]  # type: ignore[list-item]
    if not hasattr(axes, "__len__") or len(axes) != n:
        raise TableError(f"axes must be a list of grid lines for each of the {n} inputs.")
    lines = [as_numbers(points.names[k], as_coordinates(axes[k], points.units[k])) for k in range(n)]
    for name, line in zip(points.names, lines, strict=False):
        check_axis(name, line)
    return tuple(np.sort(line) for line in lines)


def _limits(points: Points, ranges: Ranges) -> list[tuple[float, float] | None]:
    n = points.dimensions
    if ranges is None:
        return [None] * n
    if n == 1 and hasattr(ranges, "__len__") and len(ranges) == 2 and np.ndim(ranges[0]) == 0:  # type: ignore[arg-type]
        ranges = [ranges]  # type: ignore[list-item]
    if not hasattr(ranges, "__len__") or len(ranges) != n:
        raise TableError(f"ranges must have a (low, high), or None, for each of the {n} inputs, not {ranges!r}.")
    limits: list[tuple[float, float] | None] = []
    for name, unit, given in zip(points.names, points.units, ranges, strict=False):
        if given is None:
            limits.append(None)
            continue
        ends = as_numbers(f"The range of {name}", as_coordinates(given, unit))
        if ends.shape != (2,) or not -MAX_MAGNITUDE <= ends[0] < ends[1] <= MAX_MAGNITUDE:
            raise TableError(f"The range of {name} must be two numbers, the lower one first, not {given!r}.")
        limits.append((float(ends[0]), float(ends[1])))
    return limits
