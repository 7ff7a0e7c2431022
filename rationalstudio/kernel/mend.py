"""The nearest table, in least squares, that obeys a shape's bounds and monotony."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .data.arrays import Array, Mask, along, spread
from .data.demands import demands_of
from .data.errors import ShapeError
from .data.grid import Grid
from .data.polynomial import Polynomial
from .data.shape import Shape
from .data.table import Table
from .proof.judge import Progress

_MAX_ROUNDS = 3000
#: Relative to the data's range: where the iteration stops, and the grid on which changed values are rounded.
_TOLERANCE, _ROUNDED_TO = 1e-12, 1e-9


@dataclass(frozen=True, eq=False)
class _Order:
    """Along `axis`, `sign` times the value may not fall over the `linked` edges (with that axis along the rows)."""

    axis: int
    sign: int
    linked: Mask

    def project(self, z: Array, low: Array, high: Array) -> Array:
        """The nearest values in order and within the bounds, by pooling adjacent violators in all rows at once."""
        low, high = (low, high) if self.sign > 0 else (-high, -low)
        total, low, high = (along(a, self.axis).reshape(-1) for a in (self.sign * z, low, high))
        joins, count = np.pad(self.linked, ((0, 0), (1, 0))).reshape(-1), np.ones(z.size, int)
        while True:
            level = np.minimum(np.maximum(total / count, low), high)
            first = np.flatnonzero(~(joins & (np.diff(level, prepend=0) < 0)))
            if len(first) == len(level):
                return self.sign * along(np.repeat(level, count).reshape(len(self.linked), -1), self.axis)
            total, count, joins = np.add.reduceat(total, first), np.add.reduceat(count, first), joins[first]
            low, high = np.maximum.reduceat(low, first), np.minimum.reduceat(high, first)


def mend(table: Table, shape: Shape, progress: Progress | None = None) -> Table:
    """The table that obeys the bounds and the increasing or decreasing rules with the least sum of squared changes.

    Other rules are ignored. With monotony along both axes it is found by Dykstra's alternating projections, with
    momentum. Changed values are rounded to nine digits of the data's range, and obey the rules exactly.

    >>> mend(Table([0, 1, 2, 3], None, [-1, 3, 2, 4]), Shape(lower=0, monotone_x="increasing")).z.tolist()
    [0.0, 2.5, 2.5, 4.0]
    """
    grid = Grid.of(table)
    z, orders = np.nan_to_num(grid.z), []
    bounds = {sign: np.full(z.shape, -sign * np.inf) for sign in (1, -1)}
    for demand in demands_of(grid, replace(shape, curvature_x=None, curvature_y=None, no_overshoot=False)):
        if demand.order == 0:
            level = demand.level(*grid.nodes) if isinstance(demand.level, Polynomial) else demand.level
            np.copyto(bounds[demand.sign], level, where=spread(demand.cells, 0, 1))
        elif getattr(shape, demand.rule) != "local":
            orders.append(_Order(demand.axis, demand.sign, along(spread(demand.cells, 1 - demand.axis), demand.axis)))
    low, high = _raised(bounds[1], orders), -_raised(-bounds[-1], [replace(o, sign=-o.sign) for o in orders])
    if (crossed := low > high).any():
        j, i = np.argwhere(crossed[: len(table.rows)])[0]
        place = table.place(table.x[i], table.axis(1)[j])
        raise ShapeError(f"No table can obey these rules: they leave no room between the bounds at {place}.")
    span = float(np.ptp(np.r_[table.z[~np.isnan(table.z)], np.clip(z, low, high)[~np.isnan(grid.z)]])) or 1.0
    best = np.clip(z, low, high)
    for done, best in enumerate(_approximations(z, orders, low, high, span)):  # noqa: B007
        if progress:
            progress(1 - 0.98**done)
    step = 10.0 ** np.floor(np.log10(span * _ROUNDED_TO))
    rounded = np.round(best, -round(np.log10(step)))
    best = _raised(np.clip(np.where(np.abs(best - z) < step, z, rounded), low, high), orders)
    return table.with_values(grid.as_table(np.where(np.isnan(grid.z), np.nan, best)))


def _approximations(z: Array, orders: list[_Order], low: Array, high: Array, span: float) -> Iterator[Array]:
    if len(orders) < 2:
        yield from (order.project(z, low, high) for order in orders)
        return
    correction = ahead = np.zeros(z.shape)
    run = 0
    for _ in range(_MAX_ROUNDS):
        first = orders[0].project(z - ahead, low, high)
        second = orders[1].project(first + ahead, low, high)
        yield second
        if np.abs(first - second).max() <= _TOLERANCE * span + 1e-15 * np.abs(z).max():
            return
        change = ahead + first - second - correction
        run = run + 1 if ((first - second) * change).sum() > 0 else 0
        correction = correction + change
        ahead = correction + run / (run + 3) * change


def _raised(z: Array, orders: list[_Order]) -> Array:
    """The lowest values at or above `z` that are in order."""
    z, settled = z.copy(), False
    while not settled:
        settled = True
        for order in orders:
            values, linked = along(z, order.axis)[:, :: order.sign], order.linked[:, :: order.sign]
            for k in range(linked.shape[1]):
                if (behind := linked[:, k] & (values[:, k + 1] < values[:, k])).any():
                    values[behind, k + 1], settled = values[behind, k], False
    return z
