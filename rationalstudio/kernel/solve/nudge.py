"""Values that break a trend or a bend by rounding alone are moved by that rounding.

A straight line computed as 0.3 x - 30 is bent at random in its last digits, and near its zero by more than the checker
allows for. Widening the allowance would prove false things; so the surface misses such values, by at most `_REACH`
times their `Grid.noise`.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..data.arrays import along, over_cells, spread
from ..data.demands import Demand
from ..data.grid import Grid
from ..proof.judge import Progress
from .inequalities import data_inequalities
from .projection import project

_REACH = 4


def nudged(grid: Grid, demands: Sequence[Demand], progress: Progress) -> Grid:
    """`grid`, a plain one, with values that obey `demands` to their own last digits if rounding explains the rest."""
    if not any(_is_broken(grid, demand) for demand in demands if demand.order):
        return grid
    noise = np.array(grid.noise)
    for axis in (axis for axis in grid.every if grid.period[axis]):
        along(noise, axis)[..., [0, -1]] = along(noise, axis)[..., [0, -1]].max(-1, keepdims=True)
    z = project(data_inequalities(grid, demands), grid.filled, noise, lambda x: x, progress).x
    if (np.abs(z - grid.filled) > _REACH * noise).any():
        return grid
    return replace(grid, z=np.where(np.isnan(grid.z), np.nan, z))


def _is_broken(grid: Grid, demand: Demand) -> bool:
    change = demand.sign * grid.secants(demand.axis)
    if not ((change := np.diff(change, demand.order - 1)) < 0).any():
        return False
    asked, noise = along(spread(demand.cells, *grid.others(demand.axis)), demand.axis), grid.last_digit(demand.axis)
    if demand.order == 2:
        asked, noise = over_cells(np.logical_and, asked, 0), over_cells(np.add, noise, 0)
    return bool((asked & (change < -noise)).any())
