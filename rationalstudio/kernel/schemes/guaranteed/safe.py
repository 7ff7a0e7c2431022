"""The derivatives towards which a failing cell retreats.

With cubic edges and no slopes or twists, a cell is a blend of its corners. It then keeps constant bounds, monotony
and `no_overshoot` whatever its neighbours do. A polynomial bound is itself a bicubic, so with the bound's own
derivatives the same holds for the distance to that bound.
"""

from collections.abc import Sequence

import numpy as np

from ...data.arrays import ENDS, Array, quotient
from ...data.demands import Demand
from ...data.grid import Grid
from ...data.polynomial import Polynomial
from ...solve.limits import slope_range, twist_range

_ORDERS = ((1, 0), (0, 1), (1, 1))


def has_rivals(demands: Sequence[Demand]) -> bool:
    """Whether a curved bound meets other kinds of rule. Then no derivatives are safe for all of them."""
    curved = any(isinstance(demand.level, Polynomial) for demand in demands)
    return curved and any(demand.rule not in ("lower", "upper") for demand in demands)


def safe_derivatives(grid: Grid, demands: Sequence[Demand]) -> list[Array] | None:
    """dz/dx, dz/dy and the twist at each node; None if all are 0."""
    bounds = [demand for demand in demands if demand.rule in ("lower", "upper")]
    if not any(isinstance(demand.level, Polynomial) for demand in bounds):
        return None
    levels = [d.level if isinstance(d.level, Polynomial) else Polynomial.of(float(d.level)) for d in bounds]
    gaps = [np.fmax(d.sign * (grid.z - level(*grid.nodes)), 0) for d, level in zip(bounds, levels, strict=True)]
    safe = [levels[0](*grid.nodes, *order) for order in _ORDERS]
    if len(bounds) == 2:  # Between two bounds, each counts by its nearness.
        share = quotient(gaps[0], gaps[0] + gaps[1], gaps[0] + gaps[1] > 0)
        safe = [d + share * (levels[1](*grid.nodes, *order) - d) for d, order in zip(safe, _ORDERS, strict=True)]
    if not has_rivals(demands):
        return safe
    # The other rules want no slopes at all, so take as little of the bounds' as they need.
    needed = np.zeros(grid.z.shape)
    for demand, level, gap in zip(bounds, levels, gaps, strict=True):
        own = [level(*grid.nodes, *order) for order in _ORDERS]
        for rows, up in ENDS:
            for columns, right in ENDS:
                across, down = right * grid.steps[0] / 3, up * grid.steps[1][:, None] / 3
                for a, b in ((across, 0), (0, down), (across, down)):
                    bound, gain = (
                        demand.sign * (a * dx[rows, columns] + b * dy[rows, columns] + a * b * dxy[rows, columns])
                        for dx, dy, dxy in (own, safe)
                    )
                    part = quotient(bound - gap[rows, columns], gain, (gain > 0) & demand.cells)
                    np.maximum(needed[rows, columns], np.minimum(part, 1), out=needed[rows, columns])
    slopes = [slope_range(grid, demands, axis).clip(needed * safe[axis]) for axis in (0, 1)]
    return [*slopes, twist_range(grid, demands, slopes).clip(needed * safe[2])]
