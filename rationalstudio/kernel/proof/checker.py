"""`check`: the verdict on a surface and a shape."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.arrays import ENDS, Mask
from ..data.demands import Demand, demands_of
from ..data.shape import Shape
from ..patch.patches import differing_cells
from ..patch.surface import Surface
from .judge import Progress, failing_cells, judge
from .report import RECORD, Report, Violations
from .witness import confirmed, creases, witnesses


def check(surface: Surface, shape: Shape, *, progress: Progress | None = None) -> Report:
    """Prove `shape` in each cell of `surface` from its coefficients, or find a point at which it fails.

    The proof covers the table's range, up to rounding: see `nets`. `progress` is called with the fraction done,
    and may raise to cancel.

    >>> from rationalstudio import Table, interpolate
    >>> dip = interpolate(Table([0, 1, 2, 3], None, [9, 1, 1, 9]), scheme="hermite")
    >>> check(dip, Shape(lower=0.5)).violations[0]
    Violation(cell=(0, 1), rule='lower', x=1.5, y=None, amount=0.5)
    """
    return _check(surface, shape, surface.patches.grid.whole, None, progress)


def recheck(surface: Surface, shape: Shape, old: Surface, old_report: Report, progress: Progress) -> Report:
    """As `check`, given the report on an `old` surface for the same shape: only cells that differ are judged again."""
    return _check(surface, shape, differing_cells(surface.patches, old.patches), old_report, progress)


def _check(surface: Surface, shape: Shape, among: Mask, rest: Report | None, progress: Progress | None) -> Report:
    grid = surface.patches.grid
    demands = demands_of(grid, shape)
    verdicts = judge(surface.patches, demands, among & grid.whole, progress=progress)
    found, unproven = [witnesses(surface, verdict) for verdict in verdicts], failing_cells(verdicts, among.shape)
    if rest is not None and not among.all():
        kept = rest.violations.records
        found.append(kept[~among[kept["j"], kept["i"]]])
        unproven |= rest.undecided & ~among
    for demand in demands:
        edges = surface.patches.edges[demand.axis]
        if demand.order == 2 and edges.start is not edges.end:
            found.append(creases(surface, demand))
        if demand.rule in ("lower", "upper") and isinstance(demand.level, float):
            found += _data_past_bound(surface, demand, demand.level)
    records = _worst_of_each(np.concatenate([np.empty(0, RECORD), *found]), grid.whole)
    broken = np.zeros_like(grid.whole)
    broken[records["j"], records["i"]] = True
    undecided = unproven & ~broken
    return Report(grid.whole & ~broken & ~undecided, broken, undecided, Violations(records, surface.table.is_curve))


def _data_past_bound(surface: Surface, demand: Demand, level: float) -> Iterator[NDArray[Any]]:
    """A value in the table is exact, so it gets no allowance for rounding, however large its neighbours are."""
    z = surface.patches.grid.z
    if (past := z < level if demand.sign > 0 else z > level).any():
        for b, (rows, _) in enumerate(ENDS):
            for a, (columns, _) in enumerate(ENDS):
                j, i = np.nonzero(past[rows, columns] & demand.cells)
                yield confirmed(surface, demand, j, i, np.repeat([[float(a)], [float(b)]], len(j), 1))


def _worst_of_each(records: NDArray[Any], cells: Mask) -> NDArray[Any]:
    """One record for each cell and rule."""
    records = records[np.argsort(-records["size"], kind="stable")]
    key = (records["rule"].astype(np.int64) * cells.shape[0] + records["j"]) * cells.shape[1] + records["i"]
    return records[np.unique(key, return_index=True)[1]]
