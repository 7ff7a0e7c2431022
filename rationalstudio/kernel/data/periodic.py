"""Periodic axes. A table is closed by repeating its first line a period on, so the seam is one more grid line."""

import math
from collections.abc import Sequence
from typing import TypeVar, cast

import numpy as np

from .arrays import EPS, Index, rim_slack
from .errors import TableError, number_text
from .ndtable import AnyTable, table_of

#: An entry or None for each input. A curve takes a plain number too.
PeriodOption = float | Sequence[float | None] | None
_Table = TypeVar("_Table", bound=AnyTable)


def periods_of(table: AnyTable, period: PeriodOption) -> tuple[float | None, ...]:
    """The option `period`, validated, with an entry for each of the table's axes."""
    count = len(table.axes)
    if period is None:
        return (None,) * count
    listed = isinstance(period, tuple | list | np.ndarray)
    entries = list(cast(Sequence[float | None], period)) if listed else [cast(float, period)]
    if (listed or count == 1) and all(entry is None for entry in entries[count:]):
        try:
            periods = [None if entry is None else float(entry) for entry in entries[:count]]
        except (TypeError, ValueError):
            periods = [math.nan]
        if all(length is None or 0 < length < math.inf for length in periods):
            return (*periods, *[None] * (count - len(periods)))
    example = repr((*[None] * (count - 1), 360)) if count > 1 else "360"
    raise ValueError(f"period must have a positive number or None for each input, as in {example}, not {period!r}.")


def unrolled(intervals: int, margin: int) -> tuple[Index, Index]:
    """The nodes and the intervals of a closed axis, continued by `margin` more on each side."""
    nodes = np.arange(-margin, intervals + margin + 1) % intervals
    return nodes, nodes[:-1]


def closed(table: _Table, period: PeriodOption) -> _Table:
    """`table` with the first line of each periodic axis repeated at its end. Raises `TableError` if it does not fit."""
    axes, values = list(table.axes), table.values
    for k, length in enumerate(periods_of(table, period)):
        if length is None:
            continue
        axis, name, first = axes[k], table.names[k], values.take([0], k)
        gap, slack = axis[0] + length - axis[-1], sum(rim_slack(axis))
        if gap < -slack:
            span = f"runs from {number_text(axis[0])} to {number_text(axis[-1])}"
            raise TableError(f"{name} {span}, which is more than its period of {number_text(length)}.")
        if gap > slack:
            axes[k], values = np.r_[axis, axis[0] + length], np.concatenate([values, first], k)
        elif not np.array_equal(first, last := values.take([-1], k), equal_nan=True):
            noise = 64 * EPS * np.nanmax(np.abs(values))
            if (apart := (np.abs(first - last) > noise) | (np.isnan(first) != np.isnan(last))).any():
                at = tuple(np.argwhere(apart)[0])
                ends = [[a[i] for a, i in zip(axes, (*at[:k], end, *at[k + 1 :]), strict=True)] for end in (0, -1)]
                texts = ["missing" if np.isnan(side[at]) else number_text(side[at]) for side in (first, last)]
                raise TableError(
                    f"{name} has the period {number_text(length)}, so its two ends must have the same values. But "
                    f"{table.names[-1]} is {texts[0]} at {table.place(*ends[0])} and {texts[1]} at "
                    f"{table.place(*ends[1])}. Make them equal, or delete the last line."
                )
            values = np.concatenate([np.delete(values, -1, k), first], k)
    return table if values is table.values else cast(_Table, table_of(axes, values, table.names, table.units))
