"""Edits to a selection's values. Each takes the rows of a table and a mask, and returns new rows."""

import numpy as np

from ..kernel.data.arrays import AXES, EPS, Array, Mask, along, quotient, spread, touching
from ..kernel.data.demands import at_nodes, demands_of
from ..kernel.data.errors import TableError
from ..kernel.data.grid import Grid
from ..kernel.data.polynomial import Polynomial
from ..kernel.data.table import Table
from ..kernel.interpolation import grid_of
from .project import EDGE_LAYERS, Project
from .selection import Selection


def step_size(table: Table) -> float:
    """One step of the keyboard: a power of ten near a hundredth of the data's range."""
    span = float(np.fmax.reduce(table.z, None) - np.fmin.reduce(table.z, None))
    return float(10.0 ** round(np.log10(span / 100))) if span > 1e-90 else 1.0


def tidy(values: Array, size: Array | float) -> Array:
    """Remove the rounding error of arithmetic on numbers of about `size`, so that 0.1 + 0.2 is 0.3.

    Each value is rounded to the 15th digit of `size`, unless that moves it by more than 2 EPS `size`: then its last
    digits are real, as on an axis of small steps far from 0.
    """
    with np.errstate(all="ignore"):
        power = 14 - np.floor(np.log10(size))
        rounded = np.rint(values * 10**power) / 10**power
        exact = (power >= 0) & (power <= 22)  # Only these powers of ten are floats.
        return np.where(exact & (np.abs(rounded - values) <= 2 * EPS * size), rounded, values)


def calculate(rows: Array, selected: Mask, operation: str, number: float) -> Array:
    """The selected values set to `number`, or with it added ("add") or as a factor ("scale")."""
    result, old = rows.copy(), rows[selected]
    with np.errstate(over="ignore"):
        if operation == "add":
            result[selected] = tidy(old + number, np.maximum(np.abs(old), abs(number)))
        elif operation == "scale":
            result[selected] = tidy(old * number, np.abs(old * number))
        else:
            result[selected] = number
    return result


def interpolate_across(table: Table, selection: Selection, axes: tuple[int, ...]) -> Array:
    """Straight lines between the ends of each selected block, along each of `axes` in turn."""
    result = table.rows.copy()
    if not any(b.right - b.left > 1 if axis == 0 else b.bottom - b.top > 1 for b in selection.blocks for axis in axes):
        raise TableError("Select at least three values in a line: the outer ones stay and the rest are interpolated.")
    for block in selection.blocks:
        for axis in axes:
            knots, values = table.axis(axis)[block.slices[1 - axis]], along(result[block.slices], axis)
            t = (knots[1:-1] - knots[0]) / (knots[-1] - knots[0] or 1)
            line = values[:, :1] + t * (values[:, -1:] - values[:, :1])
            np.copyto(values[:, 1:-1], line, where=~np.isnan(line))
    return result


def fill(rows: Array, selection: Selection, axis: int) -> Array:
    """Copy the first line of each selected block along `axis`. A block of one line takes the line before it."""
    result = rows.copy()
    for block in selection.blocks:
        across, lines = block.slices[::-1] if axis else block.slices
        source = lines.start - (lines.stop - lines.start == 1 and lines.start > 0)
        along(result, axis)[across, lines] = along(rows, axis)[across, source, None]
    return result


def fill_holes(table: Table, selected: Mask) -> Array:
    """Fill the selected missing values from straight lines across each gap, the shorter gap counting more.

    A value with data on one side only takes the nearest.
    """
    result = table.rows.copy()
    if not (selected & np.isnan(result)).any():
        raise TableError("There is no missing value to fill.")
    for one_sided in (False, False, True, True):
        mean, weight = np.zeros(result.shape), np.zeros(result.shape)
        for axis in (0, 1):
            values, knots = along(result, axis), table.axis(axis)
            index, known, lines = np.arange(len(knots)), ~np.isnan(values), np.arange(len(values))[:, None]
            low = np.maximum.accumulate(np.where(known, index, 0), 1)
            high = np.minimum.accumulate(np.where(known, index, len(knots) - 1)[:, ::-1], 1)[:, ::-1]
            before, after = values[lines, low], values[lines, high]
            if one_sided:
                before, after = np.where(np.isnan(before), after, before), np.where(np.isnan(after), before, after)
            line = before + (after - before) * quotient(knots - knots[low], knots[high] - knots[low], high > low)
            share = np.where(np.isnan(line), 0, 1 / np.maximum(high - low, 1) ** 2)
            along(weight, axis)[:] += share
            along(mean, axis)[:] += quotient(share, along(weight, axis), share > 0) * np.nan_to_num(
                line - along(mean, axis)
            )
        np.copyto(result, mean, where=selected & np.isnan(result) & (weight > 0))
    return result


def smooth(table: Table, selected: Mask) -> Array:
    """Move each selected value half way to the line between its neighbours, along x and then y. Planes stay."""
    result = table.rows.copy()
    for axis in (0, 1):
        values, h = along(result, axis), np.diff(table.axis(axis))
        line = values[:, :-2] + (values[:, 2:] - values[:, :-2]) * (h[:-1] / (h[:-1] + h[1:]))
        where = along(selected, axis)[:, 1:-1] & ~np.isnan(line)
        np.copyto(values[:, 1:-1], (values[:, 1:-1] + line) / 2, where=where)
    return result


def set_edges(project: Project, selection: Selection, **parameters: float) -> Project:
    """Set u, v or slack on the selected edges; NaN returns them to the general value."""
    for name, value in parameters.items():
        for axis, letter in enumerate(AXES):
            layer = project.layer(f"{name}_{letter}")
            layer[selection.edges(layer.shape, axis)] = value
            project = project.with_layer(f"{name}_{letter}", layer)
    return project


def has_edge_settings(project: Project) -> bool:
    return any(name in project.layers for name in EDGE_LAYERS)


class Drag:
    """Moving the selected values up and down together, on the z scale."""

    def __init__(self, project: Project, selected: Mask, keep_shape: bool) -> None:
        self.project, self.selected, self.keep_shape = project, selected, keep_shape
        self.grid = grid_of(project.table, project.settings.log)
        self.reach = _allowed_shift(self.grid, project, selected) if keep_shape else (-np.inf, np.inf)

    def moved(self, shift: float) -> Project:
        """The project after a shift from where the drag began."""
        if not (shift := min(max(shift, self.reach[0]), self.reach[1])):
            return self.project
        rows, shape = self.project.layer("z"), self.project.shape
        old = rows[self.selected]
        new = old * np.exp(min(shift, 50)) if self.grid.log[2] else old + shift
        if shift not in self.reach:
            new = tidy(new, np.maximum(np.abs(old), np.abs(new)))
        elif (nearest := self._nearest_unmoved(new)) is not None:
            new = np.where(np.abs(new - nearest) <= 8 * EPS * np.maximum(np.abs(old), np.abs(new)), nearest, new)
        for bound, inside in ((shape.lower, np.maximum), (shape.upper, np.minimum)):
            if self.keep_shape and isinstance(bound, float):  # Rounding must not carry a value past its bound.
                new = np.where(inside(old, bound) == old, inside(new, bound), new)
        rows[self.selected] = new
        return self.project.with_layer("z", rows)

    def _nearest_unmoved(self, new: Array) -> Array | None:
        """For each value the closest one around the selection, so that stopping at a neighbour gives an exact tie."""
        around = spread(touching(self.selected, 0), 0)
        if not self.project.table.is_curve:
            around |= spread(touching(self.selected, 1), 1)
        others = np.unique(self.project.table.rows[around & ~self.selected])
        if not len(others := others[~np.isnan(others)]):
            return None
        nearest: Array = others[np.searchsorted((others[:-1] + others[1:]) / 2, new)]
        return nearest


def _allowed_shift(grid: Grid, project: Project, selected: Mask) -> tuple[float, float]:
    """Every rule on the data is linear in the shift: margin + shift * rate >= 0. A broken one may not get worse."""
    moves = np.broadcast_to(selected, grid.z.shape).astype(float)
    low, high = -np.inf, np.inf
    for demand in demands_of(grid, project.shape):
        if demand.rule == "no_overshoot" or getattr(project.shape, demand.rule) == "local":
            continue
        axis, asked = demand.axis, spread(demand.cells, 0, 1)
        level = at_nodes(grid, demand.level) if isinstance(demand.level, Polynomial) else demand.level
        margin, rate = along(grid.z - level, axis), along(moves, axis)
        if demand.order:
            margin, rate = np.diff(margin) / grid.steps[axis], np.diff(rate) / grid.steps[axis]
            asked = along(spread(demand.cells, 1 - axis), axis)
        if demand.order == 2:  # Stop just short of a straight run, which could meet another at an angle.
            margin, rate, asked = 0.99 * np.diff(margin), np.diff(rate), asked[:, :-1] & asked[:, 1:]
        asked = asked & (rate != 0)
        stops = -np.maximum(demand.sign * margin[asked], 0) / (rate := demand.sign * rate[asked])
        low, high = stops[rate > 0].max(initial=low), stops[rate < 0].min(initial=high)
    return float(low), float(high)
