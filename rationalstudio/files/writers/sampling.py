"""The surface as a finer table or at given points, and whether rounding keeps its shape."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...kernel.data.arrays import EPS, Array, corners
from ...kernel.data.demands import demands_of
from ...kernel.data.grid import Grid
from ...kernel.data.table import Table
from ...kernel.patch.surface import Surface
from ...kernel.proof.contradictions import wrong_values
from ...model.values import tidy
from .request import DEFAULT_SIZE, MAX_POINTS, QUANTITIES, ExportError, Job

#: In every note which says that rounding did harm.
BREAKS = "BREAKS the shape"
_OUTSIDE = "Some points lie outside the table, where nothing is proven."


def axes(job: Job, even: bool = False, limit: int = MAX_POINTS) -> tuple[Array, Array | None]:
    """The ascending axes that were asked for. Unless they must be `even`, a logarithmic scale sets the spacing."""
    table, request = job.surface.table, job.request
    if table.is_curve and request.y is not None:
        raise ExportError("A curve has no y axis.")
    given = (request.x,) if table.is_curve else (request.x, request.y)
    size = np.broadcast_to(DEFAULT_SIZE if request.size is None else request.size, 2).tolist()
    counts = [size[k] if values is None else np.size(values) for k, values in enumerate(given)]
    if min(counts) < 2:
        raise ExportError("Each axis needs at least two points.")
    if math.prod(counts) > limit:
        raise ExportError(f"That is {math.prod(counts):,} points; the limit for this format is {limit:,}.")
    found = [_axis(job.surface, k, values, counts[k], even) for k, values in enumerate(given)]
    return found[0], None if table.is_curve else found[1]


def resample(job: Job, even: bool = False, limit: int = MAX_POINTS) -> Table:
    """The table that the request stands for. The verdict on rounding it goes to the job's notes."""
    surface, (x, y), (dx, dy) = job.surface, axes(job, even, limit), _orders(job)
    z = np.empty((1 if y is None else len(y), len(x)))
    for part in job.within(0, 0.3).batches(len(z), len(x) // 16 + 1):
        z[part] = surface.grid(x, None if y is None else y[part], dx, dy)
    if _beyond(surface.table, [x] if y is None else [x, y]):
        job.notes.append(_OUTSIDE)
    if digits := job.request.digits:
        _round(job.within(0.3, 1), z.reshape(-1), digits)
    name, unit = _label(job)
    table = Table(x, y, z, names=(*surface.table.names[:2], name), units=(*surface.table.units[:2], unit))
    if digits and job.shape.rules and not (dx or dy):
        job.notes.append(_rounding_verdict(job, table))
    return table


def at_points(job: Job) -> tuple[list[str], Array]:
    """The headers and rows of the request's points, with their values."""
    table = job.surface.table
    points, count = np.asarray(job.request.points, float), 1 if table.is_curve else 2
    points = points.reshape(-1, 1) if count == 1 and points.ndim < 2 else points
    if points.ndim != 2 or points.shape[1] != count or not 0 < len(points) <= MAX_POINTS:
        raise ExportError(f"points must have from 1 to {MAX_POINTS:,} rows of {'x' if count == 1 else 'x and y'}.")
    (dx, dy), z = _orders(job), np.empty(len(points))
    for part in job.within(0, 0.5).batches(len(z)):
        z[part] = job.surface(points[part, 0], None if count == 1 else points[part, 1], dx, dy)
    if _beyond(table, list(points.T)):
        job.notes.append(_OUTSIDE)
    if digits := job.request.digits:
        exact = z.copy()
        _round(job.within(0.5, 1), z, digits)
        if job.shape.rules and not (dx or dy):
            job.notes.append(_points_verdict(job, points, exact, z))
    name, unit = _label(job)
    return [*map(table.label, range(count)), f"{name} ({unit})" if unit else name], np.column_stack([points, z])


def _axis(surface: Surface, k: int, given: ArrayLike | None, count: int, even: bool) -> Array:
    low, high = surface.table.axis(k)[[0, -1]]
    if given is not None:
        values = np.sort(np.asarray(given, float).reshape(-1))
        if not np.isfinite(values).all() or not np.diff(values).all():
            raise ExportError(f"The values of {'xy'[k]} must be finite numbers, each given once.")
        noise = 1e-9 * (values[-1] - values[0]) / count + 8 * EPS * np.abs(values).max()
        if even and np.abs(values - np.linspace(values[0], values[-1], count)).max() > noise:
            raise ExportError(f"This format needs evenly spaced axes, and the values of {'xy'[k]} are not.")
        return values
    if surface.log[k] and not even:
        return np.asarray(np.geomspace(low, high, count))
    values = np.linspace(low, high, count)
    if not even:
        values[1:-1] = tidy(values[1:-1], max(abs(low), abs(high)))
    return values


def _beyond(table: Table, values: list[Array]) -> bool:
    return any(a.min() < table.axis(k)[0] or a.max() > table.axis(k)[-1] for k, a in enumerate(values))


def _orders(job: Job) -> tuple[int, int]:
    if (orders := QUANTITIES[job.request.quantity])[1] and job.surface.table.is_curve:
        raise ExportError("A curve has no derivative along y.")
    return orders


def _label(job: Job) -> tuple[str, str]:
    table, orders = job.surface.table, _orders(job)
    if not any(orders):
        return table.names[2], table.units[2]
    used = [(k, "²" * (order == 2)) for k, order in enumerate(orders) if order]
    name = f"d{'²' * (sum(orders) == 2)}{table.names[2]}/" + " ".join(f"d{table.names[k]}{power}" for k, power in used)
    per = "".join(f" per {table.units[k]}{power}" for k, power in used if table.units[k])
    return name, (table.units[2] + per).strip()


def _round(job: Job, values: Array, digits: int) -> None:
    """To significant digits, in place, through text, so that the number is exactly what a reader of the file gets."""
    for part in job.batches(len(values)):
        values[part] = list(map(float, map(f"%.{digits}g".__mod__, values[part].tolist())))


def _rounding_verdict(job: Job, table: Table) -> str:
    """Rounding never reverses a step, so local monotony needs no check. `no_overshoot` is on the source's cells."""
    shape, source = job.shape, job.surface.table
    local = {rule: None for rule in ("monotone_x", "monotone_y") if getattr(shape, rule) == "local"}
    log = job.surface.log
    if log[2] and (table.z <= 0).any():
        table = table.with_values(np.where(table.z > 0, table.z, np.nan))
    if any(log[k] and table.axis(k)[0] <= 0 for k in (0, 1)):
        log = (False, False, log[2])
    grid, broken = Grid.of(table, log), {}
    for demand in demands_of(grid, replace(shape, no_overshoot=False, **local)):
        if fault := wrong_values(grid, demand):
            first = fault.first[: len(table.rows)]
            broken[demand.rule] = int(first.sum()), np.unravel_index(first.argmax(), first.shape)
    if shape.no_overshoot and (over := _overshoots(source, table.x, table.axis(1)[:, None], table.rows)).any():
        broken["no_overshoot"] = int(over.sum()), np.unravel_index(over.argmax(), over.shape)
    start = f"Rounded to {job.request.digits} digit{'s' * (job.request.digits != 1)}, the table"
    if not broken:
        return f"{start} still keeps the shape."
    faults = [
        f"“{shape.describe(rule, names=table.names)}” fails in {count:,} place{'s' * (count > 1)}, first at "
        f"{table.place(table.x[i], table.axis(1)[j])}"
        for rule, (count, (j, i)) in broken.items()
    ]
    return f"{start} {BREAKS}: {'; '.join(faults)}.{' Use more digits.' * job.report.ok}"


def _overshoots(source: Table, x: Array, y: Array, z: Array) -> Array:
    grid = Grid.of(source)
    i, j = (np.searchsorted(grid.axes[k][1:-1], values, "right") for k, values in enumerate((x, y)))
    low, high = np.minimum.reduce(corners(grid.z)), np.maximum.reduce(corners(grid.z))
    noise = 16 * EPS * np.maximum(np.abs(low), np.abs(high))
    return np.asarray((z < (low - noise)[j, i]) | (z > (high + noise)[j, i]))


def _points_verdict(job: Job, points: Array, exact: Array, z: Array) -> str:
    """Scattered values can be held only to the bounds."""
    x, y = points[:, 0], points[:, -1] * (points.shape[1] - 1)
    wrong = np.zeros(len(z), bool)
    for demand in demands_of(Grid.of(job.surface.table), job.shape):
        if demand.rule in ("lower", "upper"):
            level = demand.level(x, y) if callable(demand.level) else demand.level
            wrong |= (demand.sign * (z - level) < 0) & (z != exact)
    if job.shape.no_overshoot:
        wrong |= _overshoots(job.surface.table, x, y, z).astype(bool)
    start = f"Rounded to {job.request.digits} digits,"
    if wrong.any():
        return f"{start} the list {BREAKS}: {int(wrong.sum()):,} of its values are past a bound."
    return f"{start} no value is past a bound. Other rules cannot be checked on a list of points."
