"""From the JSON of a project file to the project. The file may have been edited by hand."""

import base64
import difflib
import math
import types
from collections.abc import Collection, Sequence
from dataclasses import fields
from typing import Any, TypeVar, get_args, get_origin

import numpy as np

from ..kernel.data.arrays import AXES, Array, along
from ..kernel.data.ndtable import AnyTable, check_grid_size, table_of
from ..kernel.data.points import Points
from ..kernel.data.shape import RULES, Shape
from ..model.cut import Cut
from ..model.fitting import Fitting
from ..model.output import EDGE_LAYERS, SLOPE_LAYERS, Baseline, Output, Settings
from ..model.periodic import with_ends
from ..model.project import AnyProject, Project
from ..model.view import OF_OUTPUT, View

_Record = TypeVar("_Record", Settings, View, Cut)
_OUTPUT = ("table", "layers", "shape", "settings", "reference")
_PROJECT = ("format", "version", "title", "source", "view", *_OUTPUT)
_KINDS: dict[type, str] = {str: "text", dict: "an object", list: "a list", int: "a whole number"}
_LABELS = ("names", "units")


class Reader:
    """Builds the project section by section. After an error, `place` names the section."""

    def __init__(self, version: int) -> None:
        self.version, self.place, self._within = version, "contents", ""

    def project(self, data: dict[str, Any]) -> AnyProject:
        data = self._keys(data, _PROJECT, ("period", "cut", "fit", "baseline", "current", "others"))
        self.place = "table"
        axes = self._axes(self._keys(data["table"], ("x", "y", "z", *_LABELS), ("further",)))
        first, others = self._output(data, axes), []
        for k, other in enumerate(self._part(data, "others", list, [])):
            self.place = f"other output number {k + 1}"
            self._within = f" of the {self.place}"
            other = self._keys(other, _OUTPUT, ("view", "fit", "baseline"))
            self._keys(self._part(other, "table", dict), ("z", *_LABELS))
            others.append(self._output(other, axes))
        self._within = ""
        project = Project(
            **vars(first),
            others=tuple(others),
            cut=_record(Cut, self._part(data, "cut", dict, {})),
            current=_like("it", self._part(data, "current", int, 0), int),
            period=_like("it", self._part(data, "period", list, []), tuple[float | None, ...]),
            title=self._part(data, "title", str),
            source=self._part(data, "source", str),
        )
        self.place = "contents"
        project.validate()
        with_ends(project)
        return project

    def _output(self, data: dict[str, Any], axes: list[Array]) -> Output:
        table = _table(self._part(data, "table", dict), axes)
        _known(entries := self._part(data, "layers", dict), EDGE_LAYERS + SLOPE_LAYERS)
        layers = {name: _in_order(name, _rows(rows, axes), axes) for name, rows in entries.items()}
        _known(entries := self._part(data, "shape", dict), RULES)
        shape, settings = Shape(**entries), _record(Settings, self._part(data, "settings", dict))
        reference, fit, baseline = self._part(data, "reference", str), None, None
        if "fit" in data:
            entries = self._part(data, "fit", dict)
            fit = _fit(self._keys(entries, ("columns", *_LABELS), ("left_out", "smoothing", "ranges")), len(axes))
        if "baseline" in data:
            entries = self._keys(self._part(data, "baseline", dict), ("title", "table"))
            other = self._keys(entries["table"], ("x", "y", "z", *_LABELS), ("further",))
            baseline = Baseline(_table(other, self._axes(other)), _like("title", entries["title"], str))
        entries = self._part(data, "view", dict, {})
        if self._within:
            _known(entries, OF_OUTPUT)
        return Output(table, shape, settings, layers, reference, fit, baseline, _record(View, entries))

    def _axes(self, table: dict[str, Any]) -> list[Array]:
        """In the file's order, which need not ascend."""
        further = table.get("further", [])
        axes = [_row(axis) for axis in ([table["x"]] if table["y"] is None else [table["x"], table["y"], *further])]
        check_grid_size([len(axis) for axis in axes])
        return axes

    def _part(self, data: dict[str, Any], key: str, kind: type, default: object = None) -> Any:
        self.place = key + self._within
        if not isinstance(value := data.get(key, default), kind):
            raise TypeError(f"it must be {_KINDS[kind]}.")
        return value

    def _keys(self, entries: Any, needed: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Any]:
        """`entries`, checked. Format 1 has none of the `optional` keys, and passes over those that it does not know."""
        if not isinstance(entries, dict):
            raise TypeError("it must be an object.")
        for key in needed:
            if key not in entries:
                near = difflib.get_close_matches(key, entries.keys() - {*needed, *optional}, 1)
                raise ValueError(f"{key!r} is missing." + (f" Is {near[0]!r} a misspelling of it?" if near else ""))
        if self.version == 1:
            return {key: entries[key] for key in needed}
        _known(entries, (*needed, *optional))
        return entries


def _known(entries: dict[str, Any], keys: Collection[str]) -> None:
    if unknown := entries.keys() - keys:
        near = difflib.get_close_matches(key := min(unknown), keys, 1)
        hint = f"Did you mean {near[0]!r}?" if near else f"The keys are {', '.join(keys)}."
        raise ValueError(f"{key[:40]!r} is unknown. {hint}")


def _table(entries: dict[str, Any], axes: list[Array]) -> AnyTable:
    values = _rows(entries["z"], axes).reshape([len(axis) for axis in axes[::-1]]).T
    names, units = (_like(key, entries[key], tuple[str, ...]) for key in _LABELS)
    if not len(names) == len(units) == (count := max(len(axes), 2) + 1):
        raise ValueError(f"names and units must each be {count} texts.")
    return table_of(axes, values, names, units)


def _fit(entries: dict[str, Any], inputs: int) -> Fitting:
    columns = [_row(column) for column in _like("columns", entries["columns"], list)]
    if len(columns) - inputs not in (1, 2) or len({len(column) for column in columns}) > 1:
        raise ValueError(f"columns must be equally long: one for each of {inputs} inputs, the values and any weights.")
    left_out = _like("left_out", entries.get("left_out", []), tuple[int, ...])
    if not all(0 <= row < len(columns[0]) for row in left_out):
        raise ValueError(f"left_out must count the {len(columns[0])} points from 0.")
    names, units = (_like(key, entries[key], tuple[str, ...]) for key in _LABELS)
    used, weights = ~np.isin(np.arange(len(columns[0])), left_out), columns[-1] if len(columns) > inputs + 1 else None
    points = Points(np.stack(columns[:inputs], 1), columns[inputs], weights, used=used, names=names, units=units)
    given = (f for f in fields(Fitting)[1:] if f.name in entries)
    return Fitting(points, **{f.name: _like(f.name, entries[f.name], f.type) for f in given})


def _row(row: Any) -> Array:
    if isinstance(row, str):
        return np.frombuffer(base64.b64decode(row, validate=True), "<f8").astype(float)
    if not isinstance(row, list) or not set(map(type, row)) <= {int, float, type(None)}:
        raise TypeError("a row holds something other than numbers.")
    return np.array(row, float)


def _rows(rows: Any, axes: list[Array]) -> Array:
    size = math.prod(map(len, axes[1:])), len(axes[0])
    if not isinstance(rows, list) or len(rows) != size[0]:
        raise ValueError(f"there must be {size[0]} rows, one for each y{' on each page' * (len(axes) > 2)}.")
    values = np.empty(size)
    for j, row in enumerate(map(_row, rows)):
        if len(row) != size[1]:
            raise ValueError(f"row {j + 1} has {len(row)} values, but there are {size[1]} values of x.")
        values[j] = row
    return values


def _in_order(name: str, layer: Array, axes: list[Array]) -> Array:
    """A layer sorted as its table is. Each entry stays with its node."""
    for axis, knots in enumerate(axes[:2]):
        layer = along(along(layer, axis)[:, np.argsort(knots)], axis)
        edges = along(layer, axis)
        at_upper_ends = np.isnan(edges[:, 0]).all() and not np.isnan(edges[:, -1]).all()
        if name in EDGE_LAYERS and name[-1] == AXES[axis] and (np.diff(knots) < 0).all() and at_upper_ends:
            layer = along(np.roll(edges, -1, 1), axis)  # No edge rises from the top node: they run in the file's order.
    return np.ascontiguousarray(layer)


def _record(kind: type[_Record], entries: dict[str, Any]) -> _Record:
    _known(entries, kinds := {f.name: f.type for f in fields(kind)})
    return kind(**{name: _like(name, value, kinds[name]) for name, value in entries.items()})


def _like(name: str, value: Any, kind: Any) -> Any:
    """`value` as the type `kind` of an annotation."""
    for option in get_args(kind) if isinstance(kind, types.UnionType) else (kind,):
        if get_origin(option) is tuple and isinstance(value, list):
            parts = get_args(option)
            if len(parts := parts[:1] * len(value) if parts[-1] is ... else parts) == len(value):
                return tuple(_like(name, *pair) for pair in zip(value, parts, strict=True))
        elif type(value) is option or (type(value), option) == (int, float):
            return float(value) if option is float else value
    raise TypeError(f"{name} cannot be {str(value)[:40]}.")
