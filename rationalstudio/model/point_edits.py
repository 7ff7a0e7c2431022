"""Edits of a fit's points. Each is a function from project to project.

A point's *fields* are its inputs, its value, and its weight if the points have weights.
"""

from collections.abc import Sequence

import numpy as np

from ..kernel.data.arrays import Array, Index
from ..kernel.data.errors import TableError
from ..kernel.data.points import Points
from .project import AnyProject


def points_of(project: AnyProject) -> Points:
    if project.fit is None:
        raise TableError("The project has a table, and no points.")
    return project.fit.points


def fields_of(points: Points) -> list[Array]:
    return [*points.inputs.T, points.values, *([] if points.weights is None else [points.weights])]


def with_fields(project: AnyProject, rows: Index, fields: Sequence[int], block: Array | float) -> AnyProject:
    """Write `block`, of shape (rows, fields) or one number. Rows past the end are added. An empty weight is 1."""
    points = points_of(project)
    added, n = max(int(rows.max(initial=-1)) + 1 - len(points), 0), points.dimensions
    table = np.pad(np.column_stack(fields_of(points)), ((0, added), (0, 0)), constant_values=np.nan)
    if max(fields, default=0) >= table.shape[1]:
        names = ", ".join([*points.names, "weight"][: table.shape[1]])
        raise TableError(f"That is more columns than there is room for. The points have only {names}.")
    table[np.ix_(rows, np.array(fields, int))] = block
    weights = None if points.weights is None else np.nan_to_num(table[:, -1], nan=1)
    used = np.pad(points.used, (0, added), constant_values=True)
    return project.with_fit(points=points.replace(inputs=table[:, :n], values=table[:, n], weights=weights, used=used))


def with_ticks(project: AnyProject, rows: Index, used: bool) -> AnyProject:
    points = points_of(project)
    ticks = points.used.copy()
    ticks[rows] = used
    return project.with_fit(points=points.replace(used=ticks))


def without_rows(project: AnyProject, rows: Index) -> AnyProject:
    points = points_of(project)
    return project.with_fit(points=points.take(np.delete(np.arange(len(points)), rows)))


def with_weights(project: AnyProject, weighted: bool) -> AnyProject:
    """With a weight of 1 for every point, or with no weights."""
    points = points_of(project)
    return project.with_fit(points=points.replace(weights=np.ones(len(points)) if weighted else None))
