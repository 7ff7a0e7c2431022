"""The shape that a table's values suggest."""

from typing import Any

import numpy as np

from .data.arrays import AXES
from .data.demands import demands_of
from .data.grid import Grid
from .data.shape import Shape
from .data.table import Table
from .proof.contradictions import data_fault, set_aside


def detect_shape(table: Table) -> Shape:
    """The rules that the data obeys: its sign, an upper bound of 1 for fractions, monotony and curvature.

    Where the data is level or straight along an axis it obeys both directions, and the first is named. Curvature is
    left out where no smooth surface can have it.

    >>> detect_shape(Table([0, 1, 2], None, [2, 3, 7])).describe()
    'at least 0, increasing along x, convex along x'
    """
    grid = Grid.of(table)
    if not grid.whole.any():
        return Shape()
    low, high = np.nanmin(table.z), np.nanmax(table.z)
    bounds: dict[str, Any] = {
        "lower": 0.0 if low >= 0 else None,
        "upper": 1.0 if 0 <= low <= high <= 1 else 0.0 if high <= 0 else None,
    }
    rules: dict[str, Any] = {}
    for kind, options in (("monotone", ("increasing", "decreasing")), ("curvature", ("convex", "concave"))):
        for axis, name in enumerate(AXES[: 1 if table.is_curve else 2]):
            if kind == "curvature" and len(grid.axes[axis]) < 3:
                continue
            for option in options:
                rule: dict[str, Any] = {f"{kind}_{name}": option}
                if data_fault(grid, demands_of(grid, Shape(**rule))[0]):
                    continue
                together = Shape(**bounds, **rules, **rule)
                if kind == "monotone" or not set_aside(grid, demands_of(grid, together))[1].count:
                    rules |= rule
                    break
    return Shape(**bounds, **rules)
