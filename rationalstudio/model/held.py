"""A slice of a result as a result of its own, to be checked, asked or exported."""

import re
from collections.abc import Sequence

import numpy as np

from ..kernel.data.errors import number_text
from ..kernel.data.ndtable import AnyTable, table_of
from ..kernel.data.shape import Shape
from ..kernel.patch.surface import AnySurface
from ..kernel.proof.checker import check
from ..kernel.proof.contradictions import Contradictions
from .project import Project
from .result import AnyResult, Result

#: For each input its value, or None if it stays free.
Held = Sequence[float | None]


def held_result(result: AnyResult, at: Held, guesswork: bool = True) -> Result:
    """The surface with the inputs held `at` their values, proven anew under the rules that carry over.

    Without `guesswork`, a fit has holes where it is far from any point.
    """
    project, shape = result.project, held_shape(result.project.shape, at)
    whole: AnySurface = result.surface if guesswork or result.fit is None else result.fit.trimmed()
    surface, hermite = whole.section(at), result.hermite.section(at)
    if not surface.whole.any():
        raise ValueError(f"The table has no cell at {project.table.place(*at)}: all there are holes.")
    report = check(surface, shape)
    none = Contradictions(np.zeros(surface.table.rows.shape, bool), np.zeros_like(report.broken), 0, ())
    flat = Project(surface.table, shape, title=project.title)
    return Result(flat, surface, report, hermite, check(hermite, shape), none, result.warning)


def held_shape(shape: Shape, at: Held) -> Shape:
    """The rules for the free inputs, which become x and y.

    "No overshoot" and following the data are about the whole table's cells, and do not carry over.

    >>> held_shape(Shape(lower="x - y", monotone=("local", "increasing"), no_overshoot=True), (2, None))
    Shape(lower='(2) - x', monotone_x='increasing')
    """
    free = [k for k, value in enumerate(at) if value is None]

    def moved(letter: re.Match[str]) -> str:
        k = "xy".index(letter[0].lower())
        return "xy"[free.index(k)] if (value := at[k]) is None else f"({number_text(value)})"

    lower, upper = (
        re.sub(r"(?i)(?<![a-z])[xy](?![a-z])", moved, bound) if isinstance(bound, str) else bound
        for bound in (shape.lower, shape.upper)
    )
    monotone = [None if shape.monotone[k] == "local" else shape.monotone[k] for k in free]
    return Shape(lower, upper, monotone=monotone, curvature=[shape.curvature[k] for k in free])


def free_frame(table: AnyTable, at: Held) -> AnyTable:
    """A table without values that has the slice's axes and labels."""
    free = [k for k, value in enumerate(at) if value is None]
    axes, labels = [table.axes[k] for k in free], ([own[k] for k in (*free, -1)] for own in (table.names, table.units))
    return table_of(axes, np.full([len(axis) for axis in axes], np.nan), *labels)
