"""The interpolant as users call it: in the data's units, with holes and the world outside the table."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..data.arrays import Array, Index, Mask, along, blocks, intervals
from ..data.table import Table
from ..solve.slopes import node_derivatives
from .evaluate import at_points
from .evaluate_grid import on_grid
from .patches import Patches

OUTSIDE = ("error", "nan", "hold", "linear")
_POINTS_PER_BLOCK = 2**16


class Clamp(NamedTuple):
    """A constant bound and the cells proven to keep it, where any excess is rounding and is cut off."""

    sign: int
    level: float
    cells: Mask


class _Place(NamedTuple):
    """Points on one axis: their interval, the position in it, and the scaled distance outside the table."""

    values: Array
    interval: Index
    t: Array
    beyond: Array

    def turned(self) -> "_Place":
        return _Place(self.values[:, None], self.interval[:, None], self.t[:, None], self.beyond[:, None])


@dataclass(eq=False)
class Surface:
    """A surface or curve from `interpolate`. Call it for values and derivatives.

    `repaired` marks the cells that the guaranteed scheme had to change, and `unsolved` those for which it found no
    surface of the shape although the data allows one.
    """

    patches: Patches = field(repr=False)
    scheme: str
    outside: str
    repaired: Mask = field(repr=False)
    unsolved: Mask = field(repr=False)
    clamps: tuple[Clamp, ...] = field(default=(), repr=False)

    @property
    def table(self) -> Table:
        return self.patches.grid.table

    @property
    def log(self) -> tuple[bool, ...]:
        """Which scales are logarithmic: those of the inputs, and last that of the values."""
        return self.patches.grid.log

    @property
    def whole(self) -> Mask:
        """The cells that are no holes."""
        return self.patches.grid.whole

    def scale(self, which: int, values: Array) -> Array:
        """`values` of an input, or of the output, on its scale."""
        return self.patches.grid.scale(which, values)

    def __call__(self, x: ArrayLike, y: ArrayLike | None = None, dx: int = 0, dy: int = 0) -> Array:
        """The values, or derivatives up to order 2 along each axis, at broadcast points. A curve takes x alone."""
        self._check_call(y is not None, dx, dy)
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(0.0 if y is None else y, float))
        result, shape = np.empty(xs.size), xs.shape
        xs, ys = xs.reshape(-1), ys.reshape(-1)
        for part in blocks(len(result), _POINTS_PER_BLOCK):
            result[part] = self._at(xs[part], ys[part], dx, dy)
        return result.reshape(shape)[()]

    def grid(self, xs: ArrayLike, ys: ArrayLike | None = None, dx: int = 0, dy: int = 0) -> Array:
        """The values or derivatives at every pair of `xs` and `ys`, with shape (len(ys), len(xs))."""
        self._check_call(ys is not None, dx, dy)
        if ys is None:
            return self(np.ravel(xs), dx=dx)
        given = [np.asarray(a, float).reshape(-1) for a in (xs, ys)]
        if not (len(given[0]) and len(given[1])):
            return np.empty((len(given[1]), len(given[0])))
        if not all((np.diff(a) >= 0).all() or np.isnan(a).any() for a in given):
            (x, i), (y, j) = (np.unique(a, return_inverse=True) for a in given)
            return self.grid(x, y, dx, dy)[j[:, None], i]
        if any(np.isnan(a).any() for a in given):
            return self(given[0], given[1][:, None], dx, dy)
        px, py = self._locate(0, given[0]), self._locate(1, given[1])
        result = self._finish(
            lambda a, b: on_grid(self.patches, py.interval, px.interval, px.t, py.t, a, b), px, py.turned(), dx, dy
        )
        if not self.patches.grid.whole.all():  # A line between a hole and a whole cell belongs to the whole cell.
            j, i = np.nonzero(np.isnan(result) & ((px.t == 0) | (py.t == 0)[:, None]))
            result[j, i] = self(px.values[i], py.values[j], dx, dy)
        return result

    def slopes(self) -> tuple[Array, Array, Array]:
        """dz/dx, dz/dy and d²z/dxdy at the nodes. Where a C0 surface has two slopes, the one ahead."""
        grid, twist = self.patches.grid, np.broadcast_to(self.patches.twist, self.patches.z.shape)
        scaled = [edges.start for edges in self.patches.edges] + [twist]
        if base := self.patches.base:
            scaled = [d + base(*grid.nodes, *order) for d, order in zip(scaled, ((1, 0), (0, 1), (1, 1)), strict=True)]
        return node_derivatives(grid, *scaled)

    def tension(self, axis: int = 0) -> Array:
        """The tension τ of each edge along x (axis 0) or y (1); 2 is cubic where u = v = 1."""
        tension = np.broadcast_to(self.patches.edges[axis].weights.tension, self.patches.z.shape)
        return self.patches.grid.as_table(along(along(tension, axis)[:, :-1], axis))

    def _check_call(self, has_y: bool, dx: int, dy: int) -> None:
        if self.table.is_curve and (has_y or dy):
            raise ValueError("A curve takes x alone, and derivatives as dx=1 or dx=2.")
        if not (self.table.is_curve or has_y):
            raise ValueError("A surface needs both x and y.")
        if dx not in (0, 1, 2) or dy not in (0, 1, 2):
            raise ValueError(f"dx and dy must be 0, 1 or 2, not {dx!r} and {dy!r}.")

    def _locate(self, axis: int, values: Array) -> _Place:
        grid = self.patches.grid
        knots = grid.axes[1] if axis and self.table.is_curve else self.table.axis(axis)
        inside = np.clip(values, knots[0], knots[-1])
        beyond = np.zeros(len(values))
        if (out := inside != values).any():
            if self.outside == "error" and (far := out & ~np.isnan(values)).any():
                raise ValueError(
                    f"{self.table.names[axis]} = {float(values[far][0])!r} is outside the table ({knots[0]:.15g} to "
                    f"{knots[-1]:.15g}). The option outside can be 'nan', 'hold' or 'linear' instead."
                )
            with np.errstate(all="ignore"):
                distance = grid.scale(axis, values[out]) - grid.scale(axis, inside[out])
            if self.outside == "hold":
                distance = np.sign(values[out] - inside[out])
            beyond[out] = np.nan if self.outside == "nan" else np.where(np.isinf(distance), np.nan, distance)
            inside[np.isnan(values)] = knots[0]
        interval = intervals(knots, inside)
        t = (grid.scale(axis, inside) - grid.axes[axis].take(interval)) / grid.steps[axis].take(interval)
        return _Place(values, interval, np.clip(t, 0, 1), beyond)

    def _at(self, x: Array, y: Array, dx: int, dy: int) -> Array:
        px, py = self._locate(0, x), self._locate(1, y)
        whole = self.patches.grid.whole
        if not whole.all():  # A point on the rim of a hole moves to a whole cell that shares it.
            for left, down in ((1, 0), (0, 1), (1, 1)):
                j, i = py.interval - down, px.interval - left
                move = ~whole[py.interval, px.interval] & whole[j, i] & (i >= 0) & (j >= 0)
                for place, step in ((px, left), (py, down)):
                    if step:
                        move &= place.t == 0
                for place, step in ((px, left), (py, down)):
                    place.interval[move] -= step
                    place.t[move] += step
        return self._finish(
            lambda a, b: at_points(self.patches, py.interval, px.interval, px.t, py.t, a, b), px, py, dx, dy
        )

    def _finish(self, inner: Callable[[int, int], Array], px: _Place, py: _Place, dx: int, dy: int) -> Array:
        """From the patches' derivatives at the nearest points inside the table to the answer."""
        grid, linear = self.patches.grid, self.outside == "linear"
        function = _extended(_extended(inner, 0, px.beyond, linear), 1, py.beyond, linear)
        if grid.log[2]:
            function = _exponential(function)
        for axis, place in enumerate((px, py)):
            if grid.log[axis]:
                function = _unlogged(function, axis, place.values)
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            result = function(dx, dy)
        for sign, level, cells in self.clamps if dx == dy == 0 else ():
            where = True if cells.all() else cells[py.interval, px.interval]
            if linear:
                where = where & (px.beyond == 0) & (py.beyond == 0)
            if (np.fmin.reduce(result, None) < level) if sign > 0 else (np.fmax.reduce(result, None) > level):
                (np.maximum if sign > 0 else np.minimum)(result, level, out=result, where=where)
        if not grid.whole.all():
            result[~grid.whole[py.interval, px.interval]] = np.nan
        return result


#: Derivatives of a function at fixed points, by their orders along x and y.
_Jet = Callable[[int, int], Array]


def _of_order(jet: _Jet, axis: int, order: int, a: int, b: int) -> Array:
    return jet(a, order) if axis else jet(order, b)


def _extended(jet: _Jet, axis: int, beyond: Array, linear: bool) -> _Jet:
    """Continue past the table's ends along `axis`, level or with the slope at the end. NaN in `beyond` stays NaN."""
    if not beyond.any():
        return jet

    def extended(a: int, b: int) -> Array:
        order = b if axis else a
        if order > linear:
            return np.asarray(jet(a, b) * (beyond == 0) + 0 * beyond)
        return jet(a, b) + beyond * (_of_order(jet, axis, 1, a, b) if linear and order == 0 else 0)

    return extended


def _exponential(jet: _Jet) -> _Jet:
    """The derivatives of exp(g) from those of g, by Leibniz's rule on (exp g)' = g' exp g."""
    inner = cache(jet)

    def outer(a: int, b: int) -> Array:
        if not (a or b):
            return np.exp(inner(0, 0))
        da, db = (1, 0) if a else (0, 1)
        a, b = a - da, b - db
        pairs = [(p, q) for p in range(a + 1) for q in range(b + 1)]
        return np.asarray(sum(comb(a, p) * comb(b, q) * inner(p + da, q + db) * outer(a - p, b - q) for p, q in pairs))

    return outer


def _unlogged(jet: _Jet, axis: int, values: Array) -> _Jet:
    """Derivatives along an axis from those along its logarithm."""
    values = np.where(values > 0, values, 1.0)

    def unlogged(a: int, b: int) -> Array:
        order = b if axis else a
        if order == 2:
            return (jet(a, b) - _of_order(jet, axis, 1, a, b)) / values**2
        return jet(a, b) / values if order else jet(a, b)

    return unlogged
