"""`interpolate`: from a table, a shape and options to a surface."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .data.arrays import AXES, Mask, along
from .data.demands import Demand, demands_of
from .data.errors import ShapeError, TableError
from .data.grid import Grid
from .data.shape import Shape
from .data.table import Table
from .patch.edges import Value
from .patch.surface import OUTSIDE, Clamp, Surface
from .proof.contradictions import Contradictions, set_aside
from .proof.judge import Progress
from .schemes import SCHEMES
from .schemes.base import Design, Problem, Scheme, at_first_nodes
from .solve.c2 import solve_c2
from .solve.slopes import SlopesOption, starting_slopes

#: The lowest and highest value of each of the designer's parameters.
RANGES = {"u": (1e-6, 1e6), "v": (1e-6, 1e6), "slack": (0.0, 1e12)}


class PerEdge(NamedTuple):
    """One value for each edge: `along_x` has shape (len(y), len(x) - 1) and `along_y` (len(y) - 1, len(x))."""

    along_x: ArrayLike
    along_y: ArrayLike


def interpolate(
    table: Table,
    shape: Shape | None = None,
    scheme: str = "guaranteed",
    *,
    u: ArrayLike | PerEdge = 1.0,
    v: ArrayLike | PerEdge = 1.0,
    slack: ArrayLike | PerEdge | None = None,
    slopes: SlopesOption = None,
    outside: str = "error",
    log: str = "",
    c2: bool = False,
    strict: bool = True,
    progress: Progress | None = None,
) -> Surface:
    """The surface, or curve, through `table` that keeps `shape`.

    `u` and `v` weight the two ends of an edge, and `slack` is tension added to what the scheme demands (by default
    0; 0.5 for hussain2011, which is undefined there). Each is a number, a `PerEdge` pair, or for a curve one number
    an interval. `slopes` is an estimator's name, one for each axis, or given derivatives (`Slopes`). `outside` says
    what a call beyond the table gives. `log` names the logarithmic scales, as in "xz". `c2` asks for a curve with a
    continuous second derivative. `progress` is called with the fraction done, and may raise to cancel.

    The guaranteed scheme raises `ShapeError` unless its result is proven. With `strict=False` it keeps the shape in
    every cell in which it can, and `check` lists the rest.

    >>> table = Table([0, 1, 2, 3], None, [9, 0, 0, 9])
    >>> float(interpolate(table, scheme="hermite")(1.5)), float(interpolate(table, Shape(lower=0))(1.5))
    (-1.125, 0.0)
    """
    shape = shape or Shape()
    chosen = _scheme(scheme, shape, c2, table)
    if outside not in OUTSIDE:
        raise ValueError(f"outside must be one of {', '.join(map(repr, OUTSIDE))}, not {outside!r}.")
    grid = grid_of(table, log)
    if not grid.whole.any():
        unit = "interval that has both ends" if table.is_curve else "cell that has all four corners"
        raise TableError(f"Too many values are missing: there is no {unit}.")
    if slack is None:
        slack = chosen.suggested[2] if scheme == "hussain2011" else 0.0
    parameters = [_parameter(grid, name, value) for name, value in (("u", u), ("v", v), ("slack", slack))]
    designs = Design(*(p[0] for p in parameters)), Design(*(p[1] for p in parameters))
    proves = scheme == "guaranteed" or c2
    demands = [] if scheme == "hermite" else demands_of(grid, shape)
    if proves:
        demands, found = set_aside(grid, demands)
        if strict and found.count:
            raise ShapeError(_explain(found), _listed(found.cells))
    start = starting_slopes(grid, slopes, chosen.estimator)
    problem = Problem(grid, demands, start, designs, progress or (lambda done: None))
    patches, repaired, unsolved = solve_c2(problem) if c2 else chosen.solve(problem)
    nowhere = np.zeros_like(grid.whole)
    surface = Surface(patches, scheme, outside, nowhere if repaired is None else repaired & grid.whole, nowhere)
    if unsolved is not None:
        surface.unsolved, surface.clamps = unsolved, _clamps(shape, demands, unsolved)
        if strict and unsolved.any():
            raise ShapeError(why_unsolved(surface, c2), _listed(unsolved))
    return surface


def find_contradictions(table: Table, shape: Shape, *, log: str = "") -> Contradictions:
    """The places where the data itself rules `shape` out, each with its reason."""
    grid = grid_of(table, log)
    return set_aside(grid, demands_of(grid, shape))[1]


def grid_of(table: Table, log: str) -> Grid:
    if not isinstance(table, Table):
        raise TableError(f"table must be a Table, not {type(table).__name__}.")
    if not isinstance(log, str) or not set(log) <= set("xyz"):
        raise ValueError(f"log must name the logarithmic scales among x, y and z, as in 'xz', not {log!r}.")
    return Grid.of(table, ("x" in log, "y" in log, "z" in log))


def why_unsolved(surface: Surface, c2: bool) -> str:
    """What to tell someone whose surface has `unsolved` cells."""
    table, cells = surface.table, np.argwhere(surface.unsolved)
    j, i = cells[0]
    more = f" and {len(cells) - 1} more" if len(cells) > 1 else ""
    place = f"{'interval' if table.is_curve else 'cell'} that starts at {table.place(table.x[i], table.axis(1)[j])}"
    if c2:
        return (
            f"No C2 curve of this kind has the shape in the {place}{more}. A level stretch, a straight run, a turn or "
            "a value on a bound fixes the slope there, and leaves no freedom to match the curvature. Turn C2 off."
        )
    return (
        f"No smooth surface that keeps all the rules together was found for the {place}{more}. "
        "Drop one of the rules, or move a curved bound away from the data."
    )


def _scheme(name: str, shape: Shape, c2: bool, table: Table) -> Scheme:
    if name not in SCHEMES:
        raise ValueError(f"scheme must be one of {', '.join(map(repr, SCHEMES))}, not {name!r}.")
    if not isinstance(shape, Shape):
        raise ShapeError(f"shape must be a Shape, not {type(shape).__name__}.")
    scheme = SCHEMES[name]
    if rules := scheme.uncovered(shape):
        raise ShapeError(
            f"The scheme {name} does not cover “{shape.describe(*rules)}” ({', '.join(rules)}). It is for "
            f"{scheme.covers}; the guaranteed scheme covers every shape."
        )
    if c2 and not (scheme.has_c2 and table.is_curve):
        offered = ", ".join(other.name for other in SCHEMES.values() if other.has_c2)
        raise ValueError(f"c2 is for curves, with one of the schemes {offered}.")
    return scheme


def _parameter(grid: Grid, name: str, given: ArrayLike | PerEdge) -> tuple[Value, Value]:
    """One of the designer's parameters, for the edges along x and along y."""
    curve, (low, high) = grid.table.is_curve, RANGES[name]
    pair = isinstance(given, PerEdge) or (not curve and isinstance(given, tuple | list) and len(given) == 2)
    parts: Sequence[ArrayLike] = given if pair else (given, given)  # type: ignore[assignment]
    result: list[Value] = []
    for axis, part in enumerate(parts):
        wanted = along(along(grid.z, axis)[:, 1:], axis).shape
        try:
            values = np.asarray(float(name != "slack") if axis and curve else part, float)
            result.append(
                at_first_nodes(along(np.broadcast_to(values, wanted), axis), axis) if values.ndim else float(values)
            )
        except (TypeError, ValueError):
            raise ValueError(
                f"{name} must be a number, or have one for each edge: {wanted[curve:]} along {AXES[axis]}."
            ) from None
        if not ((values >= low) & (values <= high)).all():
            raise ValueError(f"{name} must lie between {low:g} and {high:g}.")
    return result[0], result[1]


def _listed(cells: Mask) -> list[tuple[int, int]]:
    return [(j, i) for j, i in np.argwhere(cells).tolist()]


def _explain(found: Contradictions) -> str:
    count = int(found.cells.sum())
    more = f" There are {found.count - 3} more such places." if found.count > 3 else ""
    reasons = " ".join(item.message for item in found.listed[:3])
    cells = ", ".join(str(tuple(cell)) for cell in np.argwhere(found.cells)[:4].tolist()) + ", ..." * (count > 4)
    return f"The data contradicts the shape in {count} cell{'s' * (count > 1)}: {cells}. {reasons}{more}"


def _clamps(shape: Shape, demands: Sequence[Demand], unsolved: Mask) -> tuple[Clamp, ...]:
    return tuple(
        Clamp(demand.sign, level, demand.cells & ~unsolved)
        for demand in demands
        if demand.rule in ("lower", "upper") and isinstance(level := getattr(shape, demand.rule), float)
    )
