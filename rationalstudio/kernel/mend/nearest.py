"""The nearest table, in least squares, that has a proven surface of a shape."""

from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ..data.arrays import Mask, part
from ..data.demands import unscaled
from ..data.errors import ShapeError
from ..data.grid import Grid, grid_of
from ..data.ndtable import AnyTable, table_of
from ..data.periodic import PeriodOption, unrolled
from ..data.shape import Shape
from ..interpolation import interpolate
from ..proof.judge import Progress, share_of, silent
from .candidates import candidates

_Table = TypeVar("_Table", bound=AnyTable)


def mend(
    table: _Table,
    shape: Shape,
    progress: Progress | None = None,
    *,
    log: str = "",
    period: PeriodOption = None,
    only: ArrayLike | None = None,
    spare: ArrayLike | None = None,
) -> _Table:
    """The table with the least sum of squared changes for which `interpolate` proves `shape`.

    Under bounds and trends the values alone are projected. A bend needs more than values that bend the right way,
    since straight runs must not meet at an angle; so there the values and a surface through them are found together.

    Parameters
    ----------
    table, shape, log, period, progress
        As for `interpolate`. With a logarithmic z, the changes of the logarithms count.
    only, spare : boolean arrays shaped like the table's z, or an NdTable's values
        Change only these values, or never these.

    Returns
    -------
    Table or NdTable
        `table` itself if it needs no change. Missing values stay missing.

    Raises
    ------
    ShapeError
        If the rules leave no room, or the values that may change are not enough.

    Examples
    --------
    >>> from rationalstudio import Table
    >>> mend(Table([0, 1, 2, 3], None, [-1, 3, 2, 4]), Shape(lower=0, monotone_x="increasing")).z.tolist()
    [0.0, 2.5, 2.5, 4.0]
    """
    grid, report = grid_of(table, log, period).plain, progress or silent
    free, reason = _free(grid, table, only, spare), ""
    for k, z in enumerate(candidates(grid, shape, free, share_of(report, 0, 0.8))):
        values = np.where(z == grid.filled, grid.table.values.T, unscaled(grid, shape, z)).T if k else grid.table.values
        values = values[tuple(map(slice, table.values.shape))]
        mended = cast(_Table, table_of(table.axes, values, table.names, table.units)) if k else table
        try:
            interpolate(mended, shape, log=log, period=period, progress=share_of(report, 0.8, 1))
        except ShapeError as error:
            reason = str(error)
        else:
            return mended
    if free[~np.isnan(grid.z)].all():
        raise ShapeError(f"No table was found that obeys these rules. {reason}")
    raise ShapeError(f"Changing just the values that may change is not enough. {reason}")


def _free(grid: Grid, table: AnyTable, only: ArrayLike | None, spare: ArrayLike | None) -> Mask:
    """The nodes of the plain `grid` whose values may change."""
    free = np.ones(table.values.shape, bool)
    for name, given in (("only", only), ("spare", spare)):
        if given is not None:
            marks = np.asarray(given, bool)
            marks = marks if len(table.axes) > 2 else (marks.reshape(-1) if table.is_curve else marks.T)
            if marks.shape != free.shape:
                raise ValueError(f"{name} must have a True or False for each of the table's values, in their shape.")
            free &= marks == (name == "only")
    free = free.T
    for axis in (axis for axis in grid.every if grid.period[axis]):
        free = part(free, axis, unrolled(len(grid.steps[axis]), 0)[0])
    return free & ~np.isnan(grid.z)
