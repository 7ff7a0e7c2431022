"""Edits to a table's grid. What is set for single edges and nodes moves with them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..kernel.data.arrays import AXES, Array, Index, along
from ..kernel.data.errors import TableError, number_text
from ..kernel.data.formula import Formula
from ..kernel.data.table import Table, check_size
from ..kernel.patch.surface import Surface
from .change import take_lines
from .project import EDGE_LAYERS, Project
from .values import tidy

_SWAP = str.maketrans("xyXY", "yxYX")


def set_axis_value(project: Project, axis: int, index: int, value: float) -> Project:
    """A line whose new value passes others moves to its place in the order."""
    knots = project.table.axis(axis).copy()
    if value in np.delete(knots, index):
        raise TableError(f"{project.table.names[axis]} = {number_text(value)} is already in the table.")
    knots[index] = value
    return _regridded(project, axis, knots, np.arange(len(knots)))


def insert_line(project: Project, axis: int, value: float, surface: Surface | None) -> Project:
    """A new column or row: from `surface` within the table's range, and otherwise a copy of the nearest line."""
    table, knots = project.table, project.table.axis(axis)
    if value in knots:
        raise TableError(f"{table.names[axis]} = {number_text(value)} is already in the table.")
    place = int(np.searchsorted(knots, value))
    line = along(table.rows, axis)[:, min(place, len(knots) - 1)]
    if surface and 0 < place < len(knots):
        line = surface(table.x, value) if axis else np.atleast_1d(surface(value, table.y))
    grown = _regridded(project, axis, np.insert(knots, place, value), np.insert(np.arange(len(knots)), place, -1))
    rows = grown.layer("z")
    along(rows, axis)[:, place] = line
    return grown.with_layer("z", rows)


def value_at_gap(project: Project, axis: int, gap: int) -> float:
    """The axis value for a line inserted before line `gap`: half way, or one more step at an end."""
    knots, log = project.table.axis(axis), AXES[axis] in project.settings.log
    if len(knots) == 1:
        return float(knots[0] + (1 if gap else -1))
    k = min(max(gap - 1, 0), len(knots) - 2)
    low, high = knots[k : k + 2]
    t = 0.5 if 0 < gap < len(knots) else 2 if gap else -1
    value = low * (high / low) ** t if log else low + t * (high - low)
    return float(tidy(np.asarray(value), np.asarray(abs(value) if log else max(abs(low), abs(high)))))


def delete_lines(project: Project, axis: int, indices: Sequence[int]) -> Project:
    """A table that is left with one row becomes a curve."""
    knots = project.table.axis(axis)
    kept = np.setdiff1d(np.arange(len(knots)), indices)
    if len(kept) < 2 - axis:
        raise TableError("A table needs at least one row." if axis else "A table needs at least two columns.")
    return _regridded(project, axis, knots[kept], kept)


def paste_block(project: Project, layer: str, top: int, left: int, block: Array) -> Project:
    """Write `block` from a position in the sheet, where row and column -1 are the axes. The table grows to fit."""
    size = (left + block.shape[1], top + block.shape[0])
    check_size(max(size[0], len(project.table.x)) * max(size[1], len(project.table.rows)))
    for axis in (0, 1):
        knots = project.table.axis(axis)
        if (extra := size[axis] - len(knots)) > 0:
            following = value_at_gap(project, axis, len(knots))
            more = np.arange(1.0, extra + 1)
            if AXES[axis] in project.settings.log and knots[-1] > 0:
                added = knots[-1] * (following / knots[-1]) ** np.minimum(more, 1) * more
            else:
                added = knots[-1] + (following - knots[-1]) * more
            added = tidy(added, np.maximum(np.abs(added), abs(knots[-1])))
            project = _regridded(project, axis, np.r_[knots, added], np.r_[np.arange(len(knots)), np.full(extra, -1)])
    values, inner = project.layer(layer), block[top < 0 :, left < 0 :]
    values[max(top, 0) : size[1], max(left, 0) : size[0]] = inner
    project = project.with_layer(layer, values)
    for axis, (across, start, given) in enumerate(
        ((top, left, block[0, left < 0 :]), (left, top, block[top < 0 :, 0]))
    ):
        if across < 0 and not (axis and project.table.is_curve):
            knots = project.table.axis(axis).copy()
            knots[max(start, 0) : size[axis]] = given
            project = _regridded(project, axis, knots, np.arange(len(knots)))
    return project


def transposed(project: Project) -> Project:
    """Swap x and y in everything."""
    table, shape, settings = project.table, project.shape, project.settings
    if table.y is None:
        raise TableError("A curve has only one axis, so it cannot be transposed.")
    names, units = ((labels[1], labels[0], labels[2]) for labels in (table.names, table.units))
    if names[:2] == ("y", "x"):
        names = table.names
    rules = {name[:-1] + name[-1].translate(_SWAP): _swapped(value) for name, value in vars(shape).items()}
    return replace(
        project,
        table=Table(table.y, table.x, table.z.T, names=names, units=units),
        shape=replace(shape, **rules),  # type: ignore[arg-type]
        settings=replace(settings, chosen=settings.chosen[::-1], log="".join(sorted(settings.log.translate(_SWAP)))),
        layers={name.translate(_SWAP): layer.T.copy() for name, layer in project.layers.items()},
        reference=str(_swapped(project.reference)),
    )


def resampled(project: Project, surface: Surface, x: Array, y: Array | None) -> Project:
    """The surface's values on new axes. Beyond the table it follows `outside`, or holds the rim's values."""
    check_size(len(x) * (1 if y is None else len(y)))
    table = project.table
    surface = replace(surface, outside="hold") if surface.outside == "error" else surface
    return replace(project, table=Table(x, y, surface.grid(x, y), names=table.names, units=table.units), layers={})


def with_table(project: Project, table: Table) -> Project:
    """Other data under the same shape and settings. A table without names of its own keeps the old ones."""
    if (table.names, table.units) == (("x", "y", "z"), ("", "", "")):
        table = Table(table.x, table.y, table.z, names=project.table.names, units=project.table.units)
    project = replace(project, table=table, layers={}, reference="", source="")
    return (_as_curve(project) if table.is_curve else project).with_estimators_chosen()


def from_formula(text: str, x: Array, y: Array | None) -> Table:
    """Points at which the formula has no value are missing."""
    formula = Formula(text)
    if y is None and (step := formula.uses("y")):
        raise step.error("A curve has only x")
    check_size(len(x) * (1 if y is None else len(y)))
    return Table(x, y, formula(x) if y is None else formula(x, y[:, None]))


def _swapped(value: object) -> object:
    """A formula with x and y exchanged; anything else as it is."""
    if not isinstance(value, str) or value in ("", "increasing", "decreasing", "local", "convex", "concave"):
        return value
    places = {step.position for step in Formula(value).steps if step.name in ("x", "y")}
    return "".join(letter.translate(_SWAP) if k in places else letter for k, letter in enumerate(value))


def _regridded(project: Project, axis: int, knots: Array, origins: Index) -> Project:
    """New lines along `axis`, each a copy of the old line in `origins`, or empty for -1."""
    table, order = project.table, np.argsort(knots, kind="stable")
    lines, axes = [np.arange(len(table.axis(k))) for k in (0, 1)], [table.axis(0), table.axis(1)]
    lines[axis], axes[axis] = origins[order], knots[order]
    result = replace(
        project,
        table=Table(axes[0], axes[1], take_lines(table.rows, lines[1], lines[0]), names=table.names, units=table.units),
        layers={},
    )
    for name, layer in project.layers.items():
        taken = list(lines)
        if name in EDGE_LAYERS and name[-1] == AXES[axis]:  # Both halves of a split edge keep its setting.
            latest = np.maximum.accumulate(np.where(lines[axis] >= 0, np.arange(len(knots)), 0))
            taken[axis] = np.r_[lines[axis][latest][:-1], -1]
        result = result.with_layer(name, take_lines(layer, taken[1], taken[0]))
    return _as_curve(result) if result.table.is_curve and not table.is_curve else result


def _as_curve(project: Project) -> Project:
    """Drop whatever mentions y."""
    bounds = {rule: None for rule in ("lower", "upper") if "y" in str(getattr(project.shape, rule)).lower()}
    return replace(
        project,
        shape=replace(project.shape, monotone_y=None, curvature_y=None, **bounds),  # type: ignore[arg-type]
        layers={name: layer for name, layer in project.layers.items() if name.endswith("_x")},
        reference="" if project.reference and Formula(project.reference).uses("y") else project.reference,
    )
