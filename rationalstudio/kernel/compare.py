"""All schemes that apply, side by side on one table."""

import time
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from .data.arrays import Array, along
from .data.errors import TableError
from .data.formula import Formula
from .data.shape import Shape
from .data.table import Table
from .interpolation import interpolate
from .patch.patches import Patches
from .patch.surface import Surface
from .proof.checker import check
from .proof.judge import Progress
from .proof.report import Report
from .schemes import SCHEMES

#: Along each axis, for the roughness and the errors. Karim et al. (2019) do not state theirs.
SAMPLES = 201


@dataclass(frozen=True, eq=False)
class Errors:
    """The surface less a reference, at `x` and `y`, and its summary. Points where either has no value are left out."""

    x: Array = field(repr=False)
    y: Array | None = field(repr=False)
    difference: Array = field(repr=False)
    rmse: float
    r_squared: float
    largest: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """One scheme's figures.

    `continuity` is "C1", or "C0" where slopes jump. `roughness` is the root mean square of the second differences on
    the sample grid, scaled to a unit box, so creases count too. `left_out` is the root mean square error on every
    other grid line when the scheme gets only the rest; None if the table is too small.
    """

    scheme: str
    surface: Surface = field(repr=False)
    report: Report = field(repr=False)
    seconds: float
    continuity: str
    roughness: float
    left_out: float | None
    errors: Errors | None


def compare(
    table: Table,
    shape: Shape,
    reference: str | None = None,
    *,
    log: str = "",
    options: dict[str, dict[str, Any]] | None = None,
    progress: Progress | None = None,
) -> list[Comparison]:
    """Build and check every scheme that covers `shape`, each with the parameters of its paper's examples.

    Parameters
    ----------
    table, shape, log, progress
        As for `interpolate`, with one or two inputs.
    reference : str
        A formula in x and y for the truth.
    options : dict
        For each scheme that it names, options of `interpolate` in place of the usual ones.

    Returns
    -------
    list of Comparison
        One for each scheme, with its surface, its report and its figures.
    """
    formula = Formula(reference) if reference else None
    if formula and table.is_curve and (step := formula.uses("y")):
        raise step.error("A curve has only x")
    schemes, rows = [scheme for scheme in SCHEMES.values() if not scheme.uncovered(shape)], []
    for k, scheme in enumerate(schemes):

        def advance(done: float, k: int = k) -> None:
            if progress:
                progress((k + done) / len(schemes))

        chosen = (
            scheme.usual | (options or {}).get(scheme.name, {}) | {"log": log, "strict": False, "progress": advance}
        )
        chosen["scheme"] = scheme.name
        start = time.perf_counter()
        surface = interpolate(table, shape, **chosen)
        seconds = time.perf_counter() - start
        edges = cast(Patches, surface.patches).edges[: 1 if table.is_curve else 2]
        continuity = "C0" if any(not np.array_equal(e.start, e.end) for e in edges) else "C1"
        report, errors = check(surface, shape, progress=advance), errors_against(surface, formula) if formula else None
        left_out = _left_out(table, shape, chosen | _without_local(chosen, scheme.usual))
        rows.append(
            Comparison(scheme.name, surface, report, seconds, continuity, _roughness(surface), left_out, errors)
        )
    return rows


def errors_against(surface: Surface, reference: Formula) -> Errors:
    x, y = sample_points(surface)
    truth = reference(x) if y is None else reference(x, y[:, None])
    difference = surface.grid(x, y) - truth
    if not (known := np.isfinite(difference)).any():
        raise reference.steps[-1].error("The reference formula has no value within the table's range")
    with np.errstate(all="ignore"):
        rmse, spread = _rms(difference[known]), _rms(truth[known] - truth[known].mean())
        r_squared = 1 - np.square(rmse / spread) if spread else np.nan
    return Errors(x, y, difference, rmse, float(r_squared), float(np.abs(difference[known]).max()))


def sample_points(surface: Surface) -> tuple[Array, Array | None]:
    table, log = surface.table, surface.log
    x, y = ((np.geomspace if log[k] else np.linspace)(table.axis(k)[0], table.axis(k)[-1], SAMPLES) for k in (0, 1))
    return x, None if table.is_curve else y


def _roughness(surface: Surface) -> float:
    grid = surface.patches.grid
    z = np.atleast_2d(grid.scale(2, surface.grid(*sample_points(surface))))
    bends = np.concatenate([np.diff(along(z, axis), 2).ravel() for axis in (0, 1)])
    span = float(np.nanmax(grid.z) - np.nanmin(grid.z)) or 1.0
    return _rms(bends[np.isfinite(bends)]) * (SAMPLES - 1) ** 2 / span


def _without_local(options: dict[str, Any], usual: dict[str, float]) -> dict[str, Any]:
    """In place of the options that are given edge by edge or node by node, and so fit only the whole table."""
    general: dict[str, Any] = {name: value for name, value in usual.items() if not np.isscalar(options[name])}
    slopes = options.get("slopes")
    return general | {"slopes": slopes if isinstance(slopes, str) else getattr(slopes, "estimator", None)}


def _left_out(table: Table, shape: Shape, options: dict[str, Any]) -> float | None:
    i, j = (np.unique(np.r_[0 : len(a) : 2, len(a) - 1]) for a in (table.x, table.axis(1)))
    try:
        surface = interpolate(Table(table.x[i], table.axis(1)[j], table.rows[j][:, i]), shape, **options)
    except TableError:  # What is left has a hole in every cell.
        return None
    miss = np.atleast_2d(surface.grid(table.x, table.y) - table.z)
    miss[j[:, None], i] = np.nan
    return _rms(miss[known]) if (known := np.isfinite(miss)).any() else None


def _rms(values: Array) -> float:
    size = float(np.abs(values).max(initial=0))
    return size * float(np.sqrt(np.mean((values / size) ** 2))) if size else 0.0
