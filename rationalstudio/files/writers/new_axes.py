"""The axes of a finer table, as the options ask for them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...kernel.data.arrays import EPS, INPUTS, Array
from ...kernel.data.ndtable import MAX_COEFFICIENTS, AnyTable
from ...kernel.data.round_numbers import multiples, round_step, round_steps
from ...kernel.data.times import as_coordinates
from ...model.axis_values import divided
from ...model.values import tidy
from .request import DEFAULT_SIZE, MAX_POINTS, ExportError, Request

#: Points along each of n inputs, where only round steps are asked for.
USUAL_SIZES = (DEFAULT_SIZE, DEFAULT_SIZE, 40, 20, 10, 7)
_USUAL_PARTS, _USUAL_POINTS = 4, 1_000_000


def new_axes(
    table: AnyTable, log: Sequence[bool], request: Request, even: bool = False, limit: int = MAX_POINTS
) -> list[Array]:
    """An ascending axis for each input of `table`. Raises an `ExportError` before a grid beyond `limit` is made.

    Unless they must be `even`, the inputs that are `log` are spaced by ratio.
    """
    count, given = len(table.axes), _given(table, request)
    size = np.reshape(USUAL_SIZES[count - 1] if request.size is None else request.size, -1).tolist()
    if len(size) not in (1, max(count, 2)):
        raise ExportError(f"size must be one number of points, or one for each of the {count} inputs, not {len(size)}.")
    size, parts = size * count, request.divide
    if count > 2 and not (parts or request.size is not None or request.round_steps):
        parts = usual_parts(table)
    counts = [
        len(given[k]) if k in given else (len(axis) - 1) * int(parts) + 1 if parts else size[k]
        for k, axis in enumerate(table.axes)
    ]
    if min(counts) < 2:
        raise ExportError("Each axis needs at least two points.")
    check_count(counts, limit)
    axes = []
    for k, old in enumerate(table.axes):
        by_ratio = log[k] and not even
        if k in given:
            axes.append(given[k])
        elif parts:
            axes.append(divided(old, parts, by_ratio))
        else:
            axes.append(_spread(float(old[0]), float(old[-1]), counts[k], by_ratio, request.round_steps, even))
        if even and not is_even(axes[-1]):
            raise ExportError(f"This format needs evenly spaced axes, and the values of {table.names[k]} are not.")
    check_count(list(map(len, axes)), limit)
    return axes


def usual_parts(table: AnyTable) -> int:
    """Into how many parts to divide each cell, if nobody says: 4, or fewer where that would make a huge table."""
    sizes = ((math.prod((len(axis) - 1) * n + 1 for axis in table.axes), n) for n in range(_USUAL_PARTS, 1, -1))
    return next((parts for size, parts in sizes if size <= min(_USUAL_POINTS, point_limit(len(table.axes)))), 1)


def point_limit(inputs: int, limit: int = MAX_POINTS) -> int:
    """The most points of an exported grid: no more than can be read again."""
    return min(limit, MAX_COEFFICIENTS >> inputs)


def check_count(lengths: Sequence[int], limit: int) -> None:
    if (count := math.prod(lengths)) > (limit := point_limit(len(lengths), limit)):
        raise ExportError(f"That is {count:,} points; the limit for this format is {limit:,}.")


def is_even(axis: Array) -> bool:
    noise = 1e-9 * (axis[-1] - axis[0]) / len(axis) + 8 * EPS * np.abs(axis).max()
    return bool(np.abs(axis - np.linspace(axis[0], axis[-1], len(axis))).max() <= noise)


def input_number(names: Sequence[str], name: str) -> int:
    """Which of the inputs called `names`, from 0, is meant: by its name, or else by x, y or its number from 1."""
    wanted, count = name.strip(), len(names)
    numbers = [str(k + 1) for k in range(count)]
    for spellings in (list(names), [own.casefold() for own in names], list(INPUTS[:count]), numbers):
        if (found := spellings.count(wanted)) > 1:
            raise ExportError(f"{found} inputs are called “{name}”. Give the number of one, from 1.")
        if found:
            return spellings.index(wanted)
        wanted = wanted.casefold()
    raise ExportError(f"There is no input “{name}”. The inputs are {', '.join(names)}.")


def _given(table: AnyTable, request: Request) -> dict[int, Array]:
    """The axes that were given outright, sorted, by the input's number."""
    count, axes = len(table.axes), () if request.axes is None else request.axes
    if count == 1 and request.y is not None:
        raise ExportError("A curve has no y axis.")
    pairs: list[tuple[int, ArrayLike | None]] = [(0, request.x), (1, request.y)]
    if isinstance(axes, Mapping):
        pairs += [(input_number(table.names[:count], str(name)), values) for name, values in axes.items()]
    elif len(axes) in (0, count):
        pairs += enumerate(axes)
    else:
        raise ExportError(f"axes must have a list of values, or None, for each of the {count} inputs.")
    found: dict[int, Array] = {}
    for k, values in pairs:
        if values is None:
            continue
        if k in found:
            raise ExportError(f"The values of {table.names[k]} are given twice.")
        found[k] = np.sort(as_coordinates(values, table.units[k]).reshape(-1))
        if not np.isfinite(found[k]).all() or not np.diff(found[k]).all():
            raise ExportError(f"The values of {table.names[k]} must be finite numbers, each given once.")
    return found


def _spread(low: float, high: float, count: int, by_ratio: bool, rounded: bool, even: bool) -> Array:
    if rounded and even:
        if len(values := multiples(round_step((high - low) / (count - 1)), low, high)) < 2:
            raise ExportError("Each axis needs at least two points. Ask for more.")
        return values
    if rounded:
        return round_steps(low, high, count, by_ratio)
    if by_ratio:
        return np.asarray(np.geomspace(low, high, count))
    values = np.linspace(low, high, count)
    if not even:
        values[1:-1] = tidy(values[1:-1], max(abs(low), abs(high)))
    return values
