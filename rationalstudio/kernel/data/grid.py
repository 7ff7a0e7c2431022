"""A table as the algorithms see it: on its scales, and always with two axes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import EPS, AnyArray, Array, Mask, along, touching
from .errors import TableError, number_text
from .table import Table

#: Which of x, y and z are logarithmic.
Log = tuple[bool, ...]
LINEAR: Log = (False, False, False)


@dataclass(frozen=True, eq=False)
class Grid:
    """`axes` and `z` hold natural logarithms where `log` says so.

    A curve is stored as two equal rows, so that one evaluator, checker and repair serve curves and surfaces.
    """

    table: Table
    log: Log
    axes: tuple[Array, Array]
    z: Array

    @classmethod
    def of(cls, table: Table, log: Log = LINEAR) -> "Grid":
        log = (log[0], log[1] and not table.is_curve, log[2])
        y = np.array([0.0, 1.0]) if table.y is None else table.y
        z = np.stack([table.z, table.z]) if table.is_curve else table.z
        x, y, z = (_logarithm(table, k, a) if log[k] else a for k, a in enumerate((table.x, y, z)))
        return cls(table, log, (x, y), z)

    @cached_property
    def steps(self) -> tuple[Array, Array]:
        return np.diff(self.axes[0]), np.diff(self.axes[1])

    @cached_property
    def whole(self) -> Mask:
        """The cells that have all four corners."""
        return ~touching(np.isnan(self.z), 0, 1)

    @property
    def nodes(self) -> tuple[Array, Array]:
        """The coordinates of the nodes, ready to broadcast."""
        return self.axes[0][None, :], self.axes[1][:, None]

    def secants(self, axis: int) -> Array:
        """The chords' slopes, with `axis` along the rows."""
        return np.diff(along(self.z, axis)) / self.steps[axis]

    def secant_noise(self, axis: int) -> Array:
        """How far the rounding of the data itself can move each secant."""
        size, position = np.abs(along(self.z, axis)), np.abs(self.axes[axis])
        if self.log[2]:
            size = size + 1
        reach = np.maximum(position[:-1], position[1:]) + self.log[axis]
        spoil: Array = np.maximum(size[:, :-1], size[:, 1:]) + np.abs(self.secants(axis)) * reach
        return 8 * EPS * spoil / self.steps[axis]

    def scale(self, which: int, values: Array) -> Array:
        return np.log(values) if self.log[which] else values

    def unscale(self, which: int, values: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.exp(values) if self.log[which] else values

    def as_table(self, nodes: AnyArray) -> AnyArray:
        """A node or edge array without a curve's second row."""
        return nodes[0] if self.table.is_curve else nodes


def _logarithm(table: Table, which: int, values: Array) -> Array:
    if (bad := values <= 0).any():
        at = np.argwhere(bad)[0]
        place = f" at {table.place(table.x[at[1]], table.axis(1)[at[0]])}" if which == 2 else ""
        value = number_text(values[tuple(at)])
        raise TableError(f"A logarithmic scale needs values above 0, but {table.names[which]} is {value}{place}.")
    logarithm = np.log(values)
    if which < 2 and (same := np.diff(logarithm) == 0).any():
        value = number_text(values[same.argmax()])
        raise TableError(f"{table.names[which]} = {value} is too close to the next value for a logarithmic scale.")
    return logarithm
