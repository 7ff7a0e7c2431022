"""A shape, spelled out cell by cell as inequalities."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from .arrays import AXES, Array, Mask, along, corners, touching
from .errors import ShapeError
from .grid import Grid
from .polynomial import Polynomial
from .shape import Shape

SIGNS = {"lower": 1, "upper": -1, "increasing": 1, "decreasing": -1, "convex": 1, "concave": -1}


@dataclass(frozen=True, eq=False)
class Demand:
    """In `cells`, `sign` times (the derivative of `order` along `axis`, less `level`) is at least 0.

    Only values (order 0) have a level: a number, a polynomial, or one number for each cell.
    """

    rule: str
    sign: int
    cells: Mask
    order: int = 0
    axis: int = 0
    level: float | Polynomial | Array = 0.0

    def without(self, cells: Mask) -> "Demand":
        return replace(self, cells=self.cells & ~cells)

    def corner_level(self, grid: Grid, rows: slice, columns: slice, dx: int = 0, dy: int = 0) -> Array | float:
        """The level, or a derivative of it, at one corner of every cell."""
        if isinstance(self.level, Polynomial):
            return self.level(grid.axes[0][None, columns], grid.axes[1][rows, None], dx, dy)
        return 0.0 if dx or dy else self.level


def demands_of(grid: Grid, shape: Shape) -> list[Demand]:
    """What `shape` asks of each cell that is no hole."""
    demands = []
    for rule in shape.rules:
        value = getattr(shape, rule)
        if rule in ("lower", "upper"):
            if (level := _level(grid, rule, value)) is not None:
                demands.append(Demand(rule, SIGNS[rule], grid.whole, level=level))
            continue
        if rule == "no_overshoot":
            for sign, extreme in ((1, np.minimum), (-1, np.maximum)):
                demands.append(Demand(rule, sign, grid.whole, level=reduce(extreme, corners(grid.z))))
            continue
        axis = AXES.index(rule[-1])
        if axis and grid.table.is_curve:
            raise ShapeError(f"A curve has no y axis, so {rule} does not apply to it.")
        if value == "local":
            rise = along(np.diff(along(grid.z, axis)), axis)
            for sign in (1, -1):
                demands.append(Demand(rule, sign, grid.whole & ~touching(sign * rise < 0, 1 - axis), 1, axis))
        else:
            demands.append(Demand(rule, SIGNS[value], grid.whole, 1 if rule.startswith("monotone") else 2, axis))
    return demands


def _level(grid: Grid, rule: str, bound: float | str) -> float | Polynomial | None:
    """The bound on the grid's scales, or None if the scale alone keeps it."""
    if isinstance(bound, float):
        if not grid.log[2] or bound > 0:
            return float(grid.scale(2, np.asarray(bound)))
        if rule == "upper":
            raise ShapeError("On a logarithmic z scale the upper bound must be above 0.")
        return None
    level = Polynomial.of(bound, *grid.axes)
    if grid.table.is_curve and level.uses(1):
        raise ShapeError(f"The {rule} bound {bound} uses y, but a curve has only x.")
    if grid.log[2] or any(grid.log[axis] and level.uses(axis) for axis in (0, 1)):
        raise ShapeError(
            f"The {rule} bound {bound} is no polynomial on a logarithmic scale. Use a constant bound, or linear "
            "scales for z and for the axes that the formula uses."
        )
    return level
