"""Holding some inputs. What is left of a cubic tensor product is again one, with known values, slopes and twists."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..data.arrays import Array, Mask, part, spread
from ..data.grid import Grid
from ..data.ndtable import AnyTable, NdTable, table_of
from ..data.times import as_coordinates
from .calling import Caller, Clamp
from .evaluate import pieces_of
from .surface import AnySurface, Surface
from .tensor import collapse

_Held = Sequence[float | None]


def section(surface: AnySurface, at: _Held, swap: bool = False) -> Surface:
    """See `Surface.section`."""
    pieces, table, fine = surface.patches, surface.table, surface.patches.grid
    free = [axis for axis, value in enumerate(at) if value is None]
    if len(at) != len(table.axes) or len(free) not in (1, 2):
        raise ValueError(f"at must have an entry for each of the {len(table.axes)} inputs, with one or two None.")
    if len(free) == len(at) and not (swap and len(at) == 2):
        return surface
    if pieces.base or not pieces.cubic:
        raise ValueError("Only a surface with cubic edges has sections: leave u, v and slack as they are.")
    jets, held, caller = pieces.jets, list(at), Caller(pieces, "error", ())
    for axis, value in enumerate(at):
        if value is not None:
            place = caller.locate(axis, as_coordinates(value, table.units[axis]).reshape(1))
            if np.isnan(place.values[0]):
                raise ValueError(f"{table.names[axis]} must be held at a number, not {value!r}.")
            held[axis] = float(place.values[0])
            jets = collapse(jets, axis, fine.steps[axis], place.interval, place.t, 0)
    jets = jets.reshape([2] * len(free) + [len(fine.axes[axis]) for axis in free[::-1]])
    if swap and len(free) == 2:
        jets, free = jets.transpose(1, 0, 3, 2), free[::-1]
    whole = section_cells(fine.outward(fine.whole), fine.table, held, swap)
    clamps = tuple(
        Clamp(c.sign, c.level, section_cells(fine.outward(c.cells), fine.table, held, swap)) for c in surface.clamps
    )
    z = np.where(spread(whole, 0, 1), jets[(0,) * len(free)], np.nan)
    values = fine.unscale(-1, z)
    for sign, level, cells in clamps:
        values = np.where(spread(cells, 0, 1) & (sign * values < sign * level), level, values)
    grid, data = _grid(fine, free, z, values, whole), None
    if set(surface.refinement.refined) & set(free):
        lines = [surface.refinement.lines[axis] for axis in free]
        nodes = np.ix_(lines[1] if len(free) == 2 else np.arange(2), lines[0])
        cells = section_cells(surface.whole, table, held, swap)
        data = _grid(surface.refinement.coarse, free, z[nodes], values[nodes], cells)
    repaired, unsolved = (section_cells(cells, table, held, swap) for cells in (surface.repaired, surface.unsolved))
    patches = pieces_of(grid, jets)
    return Surface(patches, surface.scheme, surface.outside, repaired, unsolved, clamps, clash=surface.clash, data=data)


def section_cells(cells: Mask, table: AnyTable, at: _Held, swap: bool = False) -> Mask:
    """An array over the cells of `table`, cut to those of its section `at`; indexed [j, i].

    On a grid line a cell is marked if it is on either side. `at` must lie within the table.
    """
    marks: Any = cells.T if isinstance(table, NdTable) else cells
    for axis, (knots, value) in enumerate(zip(table.axes, at, strict=True)):
        if value is not None:
            near = np.flatnonzero(
                (knots[:-1] <= (inside := np.clip(value, knots[0], knots[-1]))) & (inside <= knots[1:])
            )
            marks = part(marks, axis, near).any(-1 - axis, keepdims=True)
    sizes = [len(knots) - 1 for knots, value in zip(table.axes, at, strict=True) if value is None]
    result: Mask = marks.reshape(-1, sizes[0])
    return result.T if swap and len(sizes) == 2 else result


def _grid(source: Grid, free: list[int], z: Array, values: Array, whole: Mask) -> Grid:
    """The grid along the `free` axes of `source`, with `z` on its scale and `values` in the data's units."""
    labels = ([texts[axis] for axis in (*free, -1)] for texts in (source.table.names, source.table.units))
    table = table_of([source.knots[axis] for axis in free], values.T if len(free) == 2 else values[0], *labels)
    log, period = ([of[axis] for axis in free] + [None] * (2 - len(free)) for of in (source.log, source.period))
    axes = (*(source.axes[axis] for axis in free), np.array([0.0, 1.0]))[:2]
    return Grid(table, (*map(bool, log), source.log[-1]), axes, z, whole, tuple(period))
