"""The shape that a table's values suggest."""

from typing import Any

import numpy as np

from .data.demands import demands_of
from .data.grid import grid_of
from .data.ndtable import AnyTable
from .data.periodic import PeriodOption
from .data.shape import Shape, rule_name
from .proof.contradictions import set_aside, wrong_values


def detect_shape(table: AnyTable, *, period: PeriodOption = None) -> Shape:
    """The rules that the data obeys: its sign, an upper bound of 1 for fractions, monotony and curvature.

    Where the data is level or straight along an axis it obeys both directions, and the first is named. Curvature is
    left out where no smooth surface can have it.

    Parameters
    ----------
    table, period
        As for `interpolate`. A periodic input gets no rule.

    Returns
    -------
    Shape

    Examples
    --------
    >>> from rationalstudio import Table
    >>> detect_shape(Table([0, 1, 2], None, [2, 3, 7])).describe()
    'at least 0, increasing along x, convex along x'
    """
    grid = grid_of(table, "", period)
    if not grid.whole.any():
        return Shape()
    low, high = np.nanmin(grid.z), np.nanmax(grid.z)
    bounds: dict[str, Any] = {
        "lower": 0.0 if low >= 0 else None,
        "upper": 1.0 if 0 <= low <= high <= 1 else 0.0 if high <= 0 else None,
    }
    rules: dict[str, Any] = {}
    for kind, options in (("monotone", ("increasing", "decreasing")), ("curvature", ("convex", "concave"))):
        for axis in range(len(table.axes)):
            if grid.period[axis] or (kind == "curvature" and len(grid.axes[axis]) < 3):
                continue
            for option in options:
                rule: dict[str, Any] = {rule_name(kind, axis): option}
                if wrong_values(grid, demands_of(grid, Shape(**rule))[0]):
                    continue
                together = Shape(**bounds, **rules, **rule)
                if kind == "monotone" or not set_aside(grid, demands_of(grid, together))[1].count:
                    rules |= rule
                    break
    return Shape(**bounds, **rules)
