"""A cheap first proof for cubic pieces, which clears the cells that have room to spare without forming their nets.

Each Bézier point of a cell is its corner's value plus a signed sum of the corner's derivatives times thirds of the
cell's sides. So it is at least the value less the sum of their sizes, with the longer step beside the node. For a
trend or a bend the same bound is applied, across the axis, to the differences of the Bézier points along it.
"""

from collections.abc import Sequence

import numpy as np

from ..data.arrays import ENDS, Array, Mask, lying, over_cells, part
from ..data.demands import Demand
from ..data.grid import Grid
from ..data.polynomial import Polynomial

_NODES_PER_BAND = 2**15


def cleared(grid: Grid, jets: Array, demand: Demand) -> Mask:
    """The cells in which this proves `demand`."""
    result = np.zeros_like(grid.whole)
    if isinstance(demand.level, Polynomial):
        return result
    longer = [np.maximum(np.r_[0, steps], np.r_[steps, 0]) / 3 for steps in grid.steps]
    rows = max(_NODES_PER_BAND * len(grid.z) // grid.z.size, 8)
    for start in range(0, len(result), rows):
        cells, nodes = slice(start, start + rows), slice(start, start + rows + 1)
        band, reach = part(jets, grid.every[-1], nodes), [*longer[:-1], longer[-1][nodes]]
        if demand.order:
            steps = grid.steps[demand.axis]
            result[cells] = _differences(band, reach, steps[cells] if demand.axis == grid.every[-1] else steps, demand)
        else:
            level = demand.level[cells] if isinstance(demand.level, np.ndarray) else demand.level
            lowest = over_cells(np.minimum, _lowest(band, demand.sign, reach, grid.every))
            result[cells] = lowest >= demand.sign * level
    return result


def _differences(jets: Array, reach: Sequence[Array], steps: Array, demand: Demand) -> Mask:
    axis, count = demand.axis, len(reach)
    others = [other for other in range(count) if other != axis]
    values, slopes = np.moveaxis(jets, count - 1 - axis, 0)
    secant = np.diff(values, axis=-1 - axis) / lying(steps, axis)
    first, last = (part(slopes, axis, end) for end, _ in ENDS)
    middle = 3 * secant - first - last
    if demand.order == 1:
        ends = over_cells(np.minimum, _lowest(slopes, demand.sign, reach, others), axis)
        lowest = np.minimum(ends, _lowest(middle, demand.sign, reach, others))
    else:
        lowest = np.minimum(*(_lowest(a, demand.sign, reach, others) for a in (middle - first, last - middle)))
    return np.asarray((over_cells(np.minimum, lowest, *others) if others else lowest) >= 0)


def _lowest(jets: Array, sign: int, reach: Sequence[Array], axes: Sequence[int]) -> Array:
    """A lower bound on `sign` times the Bézier points around each node, from `jets` over `axes`."""
    if not len(axes):
        return sign * jets
    spread = np.abs(jets[1])
    for axis in axes[-2::-1]:
        spread = spread[0] + spread[1] * lying(reach[axis], axis)
    return np.asarray(_lowest(jets[0], sign, reach, axes[:-1]) - spread * lying(reach[axes[-1]], axes[-1]))
