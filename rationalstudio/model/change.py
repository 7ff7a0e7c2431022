"""The difference between two projects, kept for undo in memory that follows the size of the edit."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ..kernel.data.arrays import Array, Index
from ..kernel.data.table import Table
from .project import Project

_SMALL = tuple(f.name for f in fields(Project) if f.name not in ("table", "layers", "view"))


@dataclass(frozen=True, eq=False)
class Change:
    """Turns one project into another. The view is no part of it.

    `axes` are the new ones, or None if they stay. Each new grid line starts as a copy of an old one, and `entries`
    holds the flat indices and values of all that differs from that copy, for the values ("z") and each layer.
    """

    small: dict[str, Any]
    axes: tuple[Array, Array | None] | None
    labels: dict[str, tuple[str, str, str]]
    entries: dict[str, tuple[Index | slice, Array]]

    @classmethod
    def between(cls, old: Project, new: Project) -> "Change":
        before, after = old.table, new.table
        columns, rows = (_origins(before.axis(axis), after.axis(axis)) for axis in (0, 1))
        entries: dict[str, tuple[Index | slice, Array]] = {}
        for name in ("z", *new.layers):
            was, now = (p.table.rows if name == "z" else p.layers.get(name) for p in (old, new))
            if now is None or (before is after if name == "z" else was is now):
                entries[name] = np.empty(0, np.intp), np.empty(0)
                continue
            differs = _carried(was, rows, columns).view(np.int64) != np.ascontiguousarray(now).view(np.int64)
            index = slice(None) if np.count_nonzero(differs) > differs.size // 2 else np.flatnonzero(differs)
            entries[name] = index, now.reshape(-1)[index]
        small = {name: getattr(new, name) for name in _SMALL}
        labels = {"names": after.names, "units": after.units}
        same = all(np.array_equal(before.axis(axis), after.axis(axis)) for axis in (0, 1))
        return cls(small, None if same else (after.x, after.y), labels, entries)

    def apply(self, old: Project) -> Project:
        (x, y), arrays = self.axes or (old.table.x, old.table.y), {}
        columns, rows = _origins(old.table.x, x), _origins(old.table.axis(1), np.zeros(1) if y is None else y)
        for name, (index, values) in self.entries.items():
            arrays[name] = _carried(old.table.rows if name == "z" else old.layers.get(name), rows, columns)
            if len(values):
                arrays[name] = arrays[name].copy()
                arrays[name].reshape(-1)[index] = values
        table = Table(x, y, arrays.pop("z"), **self.labels)
        return replace(old, table=table, layers=arrays, **self.small)


def _origins(old: Array, new: Array) -> Index:
    """For each new axis value the old line that it most likely came from. A wrong guess only costs memory."""
    nearest = np.minimum(np.searchsorted(old, new), len(old) - 1)
    origins = np.where(old[nearest] == new, nearest, -1)
    gone, added = np.setdiff1d(np.arange(len(old)), origins), np.flatnonzero(origins < 0)
    if len(gone) == len(added):
        origins[added] = gone
    return origins


def _carried(values: Array | None, rows: Index, columns: Index) -> Array:
    if values is None:
        return np.full((len(rows), len(columns)), np.nan)
    if all(np.array_equal(index, np.arange(size)) for index, size in zip((rows, columns), values.shape, strict=True)):
        return np.ascontiguousarray(values)
    return take_lines(values, rows, columns)


def take_lines(values: Array, rows: Index, columns: Index) -> Array:
    """The listed rows and columns of `values`, with NaN for -1."""
    taken = values.take(rows, 0).take(columns, 1)
    taken[rows < 0], taken[:, columns < 0] = np.nan, np.nan
    return taken
