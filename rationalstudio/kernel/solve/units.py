"""The units in which the programme measures a change. They are local, since a table can span 100 decades."""

from collections.abc import Sequence

import numpy as np

from ..data.arrays import Array, lying, over_cells, over_nodes, part
from ..data.demands import Demand, bent_axes, level_jets
from ..data.grid import Grid
from ..data.polynomial import Polynomial
from ..patch.refinement import Refinement
from ..patch.tensor import interleaved, separated

#: In the square integral of the change, a slope times its step counts about a quarter as much as a value.
_SLOPE_SCALE = 4.0
#: A unit exceeds what the rules allow by at most this factor.
_CEILING = 30.0


def natural_units(refinement: Refinement, jets: Array, demands: Sequence[Demand], size: float | None) -> Array:
    """For each of the `jets` on the fine grid: `size`, or how much the surface and its curved bounds vary nearby.

    A derivative's unit is divided by the mean step along each of its axes. `demands` are on the table's cells.
    """
    grid = refinement.fine
    lengths = _lengths(grid)
    if size is not None:
        return size / lengths
    variation = np.zeros(grid.z.shape)
    for source in (jets, *(level_jets(grid, d.level) for d in demands if isinstance(d.level, Polynomial))):
        values, *derivatives = (source * lengths).reshape(-1, *grid.z.shape)
        ranges = over_nodes(np.maximum, np.where(grid.whole, _ranges(values), 0))
        variation = np.max([variation, ranges, *np.abs(derivatives)], 0)
    for _ in range(2):  # Rounding errors in a level stretch must be able to move.
        variation = np.maximum(variation, over_nodes(np.maximum, over_cells(np.maximum, variation)) / 100)
    if any(demand.curved for demand in demands):
        return variation / lengths
    present = np.abs(jets) * lengths
    values, present[(0,) * len(grid.axes)] = jets[(0,) * len(grid.axes)], 0
    for axis in refinement.refined:
        steps = over_nodes(np.maximum, np.abs(np.diff(values, axis=-1 - axis)), axis)
        np.maximum(own := present[(0,) * len(grid.axes)], steps, out=own)
    return np.asarray(np.maximum(np.minimum(variation, _CEILING * _reach(refinement, demands)), present) / lengths)


def _reach(refinement: Refinement, demands: Sequence[Demand]) -> Array:
    """Shaped like the jets: about how much the rules let each of them be, judging by the cells around its knot.

    That is the range of the flatter cell along an axis with a trend, or along which nothing is derived; and never more
    than the least distance from a bound. In a tail that falls by many decades a cell, a larger unit would bury the
    values under the solver's residue.
    """
    coarse, count = refinement.coarse, len(refinement.coarse.axes)
    everywhere = [demand for demand in demands if (demand.cells == coarse.whole).all()]
    reach = np.where(coarse.whole, _ranges(coarse.filled), np.nan)
    trends = {demand.axis for demand in everywhere if demand.order == 1}
    for axis in bent_axes(demands) - trends:  # A neighbour can force a dip.
        reach = over_cells(np.fmax, over_nodes(np.fmax, reach, axis), axis)
    reach = refinement.to_pieces(reach)
    reach = np.broadcast_to(reach, (1,) * count + reach.shape)
    for axis in coarse.every:
        both = [over_nodes(combine, reach, axis) for combine in (np.fmin, np.fmin if axis in trends else np.fmax)]
        reach = np.concatenate(both, count - 1 - axis)
    for bound in (demand for demand in everywhere if not demand.order and isinstance(demand.level, float)):
        gaps = over_cells(np.maximum, np.abs(coarse.z - np.asarray(bound.level)))
        reach = np.fmin(reach, over_nodes(np.fmin, refinement.to_pieces(gaps)))
    return np.nan_to_num(reach)


def ceiling(grid: Grid, unknowns: Array) -> Array:
    """For each of the interleaved `unknowns`, a multiple of its own size or of that of the smallest cell beside it."""
    jets = separated(unknowns)
    cells = np.where(grid.whole, over_cells(np.maximum, np.abs(jets[(0,) * len(grid.axes)])), np.nan)
    return interleaved(_CEILING * np.fmax(np.abs(jets), (over_nodes(np.fmin, cells) + grid.log[-1]) / _lengths(grid)))


def _lengths(grid: Grid) -> Array:
    count, lengths = len(grid.axes), np.ones((2,) * len(grid.axes) + grid.z.shape)
    for axis, steps in enumerate(grid.steps):
        mean = over_nodes(np.add, steps) / over_nodes(np.add, np.ones(len(steps)))
        part(lengths, axis + count, slice(1, 2))[...] *= lying(mean, axis) / _SLOPE_SCALE
    return lengths


def _ranges(values: Array) -> Array:
    return np.asarray(over_cells(np.maximum, values) - over_cells(np.minimum, values))
