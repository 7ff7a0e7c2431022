"""Run the proof of some demands over many cells."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, Index, Mask, blocks
from ..data.demands import Demand
from ..patch.patches import Cells, Patches
from .nets import CubicNets, rational_net
from .subdivide import FULL_DEPTH, decide

#: Called with the fraction done, between blocks of work. It may raise to cancel.
Progress = Callable[[float], None]

_CUBIC_BLOCK = 4096
_RATIONAL_BLOCK = 1024


class Verdict(NamedTuple):
    """The cells (j, i) in which `demand` is not proven. `point` and `reach` are rows for x and y, within the cell."""

    demand: Demand
    j: Index
    i: Index
    broken: Mask
    point: Array
    reach: Array


def judge(
    patches: Patches, demands: Sequence[Demand], among: Mask, depth: int = FULL_DEPTH, progress: Progress | None = None
) -> list[Verdict]:
    """One verdict for each demand that is not proven in all the cells marked in `among`."""
    found: dict[Demand, list[Verdict]] = {demand: [] for demand in demands}
    rows, columns = np.nonzero(among & bool(demands))
    rational = np.zeros(len(rows), bool)
    for part in blocks(len(rows), _CUBIC_BLOCK):
        if progress:
            progress(part.start / len(rows) / 2)
        cells = Cells(patches, rows[part], columns[part])
        rational[part] = ~(cubic := cells.cubic)
        if cubic.any():
            nets = CubicNets(cells if cubic.all() else cells.select(cubic))
            for demand in demands:
                found[demand] += _verdicts(demand, nets.cells, nets(demand), depth)
    rows, columns = rows[rational], columns[rational]
    for part in blocks(len(rows), _RATIONAL_BLOCK):
        if progress:
            progress((1 + part.start / len(rows)) / 2)
        for demand in demands:
            if (asked := demand.cells[rows[part], columns[part]]).any():
                cells = Cells(patches, rows[part][asked], columns[part][asked], demand.axis)
                found[demand] += _verdicts(demand, cells, rational_net(cells, demand), depth)
    return [
        Verdict(demand, *(np.concatenate(field, -1) for field in list(zip(*parts, strict=True))[1:]))
        for demand, parts in found.items()
        if parts
    ]


def failing_cells(verdicts: Sequence[Verdict], shape: tuple[int, ...]) -> Mask:
    cells = np.zeros(shape, bool)
    for verdict in verdicts:
        cells[verdict.j, verdict.i] = True
    return cells


def _verdicts(demand: Demand, cells: Cells, nets: Array, depth: int) -> Iterator[Verdict]:
    j, i = cells.j, cells.i
    if not (asked := demand.cells[j, i]).all():
        nets, j, i = nets.compress(asked, 2), j[asked], i[asked]
    if failures := decide(nets, depth):
        turn = slice(None, None, -1 if demand.axis else 1)
        index = failures.which
        yield Verdict(demand, j[index], i[index], failures.broken, failures.point[turn], failures.reach[turn])
