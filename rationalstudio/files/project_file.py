"""The .rsurf format: versioned JSON, described in docs/project-format.md."""

import base64
import json
import math
import os
from collections.abc import Iterator
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..kernel.data.arrays import Array
from ..kernel.data.shape import Shape
from ..kernel.data.table import Table, check_size
from ..kernel.proof.judge import Progress
from ..model.project import Project, Settings
from ..model.view import View
from .atomic import atomic_write

SUFFIX = ".rsurf"
FORMAT, VERSION = "rationalstudio", 1
MAX_BYTES = 1_000_000_000
#: Larger arrays are stored as their bytes, which is as exact and many times faster than digits.
_MAX_READABLE = 100_000

_Record = TypeVar("_Record", Settings, View)


class ProjectError(ValueError):
    """A project file is missing, damaged, or from a newer version."""


def save_project(project: Project, path: str | os.PathLike[str], *, progress: Progress | None = None) -> None:
    """Write `project` so that it reads back exactly. If that fails, an existing file is left as it was."""
    project.validate()
    total = len(project.table.rows) * (1 + len(project.layers)) + 40
    with atomic_write(path) as file:
        for done, piece in enumerate(_pieces(project)):
            file.write(piece.encode("utf-8", "backslashreplace"))
            if progress:
                progress(min(done / total, 1))


def load_project(path: str | os.PathLike[str]) -> Project:
    """Read a project. Raises `ProjectError`, with the place and the cause, and nothing else."""
    name = Path(path).name
    try:
        if os.path.getsize(path) > MAX_BYTES:
            raise ProjectError(f"{name} is larger than the limit of {MAX_BYTES // 10**6:,} MB for a project.")
        data = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise ProjectError(f"Could not read {os.fspath(path)}: {error.strerror or error}.") from error
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ProjectError(f"{name} is damaged or cut short at {place}: {error.msg}.") from error
    except ProjectError:
        raise
    except (ValueError, RecursionError) as error:
        raise ProjectError(f"{name} is not a Rational Studio project: it is not readable as JSON text.") from error
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ProjectError(f"{name} is not a Rational Studio project.")
    if type(version := data.get("version")) is not int or version < 1:
        raise ProjectError(f"{name} is damaged: its format version is {version!r}.")
    if version > VERSION:
        raise ProjectError(
            f"{name} was saved by a newer Rational Studio (format {version}; this one reads up to {VERSION}). "
            "Install the newer version to open it."
        )
    return _Reader(name, data).project()


def _pieces(project: Project) -> Iterator[str]:
    table = project.table
    head = {"format": FORMAT, "version": VERSION, "title": project.title, "source": project.source}
    head |= {name: asdict(getattr(project, name)) for name in ("shape", "settings", "view")}
    yield "{\n" + _entries(head | {"reference": project.reference}, " ") + ' "table": {\n'
    axes = {"x": table.x.tolist(), "y": None if table.y is None else table.y.tolist()}
    yield _entries({"names": table.names, "units": table.units} | axes, "  ")
    yield from _array("z", table.rows)
    yield '\n },\n "layers": {'
    for k, (name, layer) in enumerate(sorted(project.layers.items())):
        yield ",\n" if k else "\n"
        yield from _array(name, layer)
    yield "\n }\n}\n"


def _entries(entries: dict[str, Any], indent: str) -> str:
    return "".join(
        f'{indent}"{key}": {json.dumps(value, ensure_ascii=False, default=lambda number: number.item())},\n'
        for key, value in entries.items()
    )


def _array(name: str, rows: Array) -> Iterator[str]:
    yield f'  "{name}": ['
    for k, row in enumerate(rows):
        if rows.size > _MAX_READABLE:
            text = f'"{base64.b64encode(row.astype("<f8").tobytes()).decode()}"'
        else:
            text = json.dumps([None if math.isnan(value) else value for value in row.tolist()])
        yield f"{',' * bool(k)}\n   {text}"
    yield "\n  ]"


class _Reader:
    """Builds the project section by section, so that an error can name its section."""

    def __init__(self, name: str, data: dict[str, Any]) -> None:
        self.name, self.data, self.place = name, data, ""

    def project(self) -> Project:
        try:
            entries = self.section("table", dict)
            x, y = _row(entries["x"]), None if entries["y"] is None else _row(entries["y"])
            size = (1 if y is None else len(y), len(x))
            check_size(size[0] * size[1])
            table = Table(x, y, _rows(entries["z"], size), names=entries["names"], units=entries["units"])
            layers = {name: _rows(rows, size) for name, rows in self.section("layers", dict).items()}
            shape = Shape(**self.section("shape", dict))
            settings, view = (
                _record(Settings, self.section("settings", dict)),
                _record(View, self.section("view", dict)),
            )
            texts = {name: self.section(name, str) for name in ("reference", "title", "source")}
            self.place = "contents"
            project = Project(table, shape, settings, layers, view, **texts)
            project.validate()
        except KeyError as error:
            raise ProjectError(f"{self.name} is damaged in its {self.place}: {error} is missing.") from error
        except (ValueError, TypeError, OverflowError) as error:
            raise ProjectError(f"{self.name} is damaged in its {self.place}: {error}") from error
        return project

    def section(self, key: str, kind: type) -> Any:
        self.place = key
        if not isinstance(value := self.data[key], kind):
            raise TypeError(f"it must be {'text' if kind is str else 'an object'}.")
        return value


def _row(row: Any) -> Array:
    if isinstance(row, str):
        return np.frombuffer(base64.b64decode(row, validate=True), "<f8").astype(float)
    if not isinstance(row, list) or not set(map(type, row)) <= {int, float, type(None)}:
        raise TypeError("a row holds something other than numbers.")
    return np.array(row, float)


def _rows(rows: Any, size: tuple[int, int]) -> Array:
    if not isinstance(rows, list) or len(rows) != size[0]:
        raise ValueError(f"there must be {size[0]} rows, one for each y.")
    values = np.empty(size)
    for j, row in enumerate(map(_row, rows)):
        if len(row) != size[1]:
            raise ValueError(f"row {j + 1} has {len(row)} values, but there are {size[1]} values of x.")
        values[j] = row
    return values


def _record(kind: type[_Record], entries: dict[str, Any]) -> _Record:
    defaults = {f.name: f.default for f in fields(kind)}
    if unknown := entries.keys() - defaults.keys():
        raise ValueError(f"{min(unknown)!r} is unknown.")
    return kind(**{name: _like(name, value, defaults[name]) for name, value in entries.items()})


def _like(name: str, value: Any, default: Any) -> Any:
    if isinstance(default, tuple) and isinstance(value, list) and len(value) == len(default):
        return tuple(_like(name, *pair) for pair in zip(value, default, strict=True))
    if type(value) is type(default) or (type(value), type(default)) == (int, float):
        return type(default)(value)
    raise TypeError(f"{name} cannot be {str(value)[:40]}.")
