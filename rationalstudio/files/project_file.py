"""The .rsurf format: versioned JSON, described in docs/project-format.md."""

import base64
import json
import math
import os
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..kernel.data.arrays import Array
from ..kernel.data.ndtable import AnyTable
from ..kernel.proof.judge import Progress
from ..model.fitting import Fitting
from ..model.output import Output
from ..model.project import AnyProject, Project
from .atomic import atomic_write
from .project_reader import Reader

SUFFIX = ".rsurf"
FORMAT, VERSION = "rationalstudio", 2
MAX_BYTES = 1_000_000_000
#: Larger arrays are stored as their bytes, which is as exact and many times faster than digits.
_MAX_READABLE = 100_000


class ProjectError(ValueError):
    """A project file is missing, damaged, or from a newer version."""


def save_project(project: AnyProject, path: str | os.PathLike[str], *, progress: Progress | None = None) -> None:
    """Write a project so that it reads back exactly. If that fails, an existing file is left as it was.

    Parameters
    ----------
    project : Project
    path : str or path
    progress : callable, optional
        Called with the fraction done. It may raise to cancel.
    """
    if not isinstance(project, Project):
        given = type(project).__name__
        raise TypeError(f"save_project takes a Project first, not {given}: save_project(Project(table, shape), path).")
    project.validate()
    total, done = sum(_numbers(output) for output in project.outputs), 0
    with atomic_write(path) as file:
        for text, numbers in _pieces(_tree(project), ""):
            file.write(text.encode("utf-8", "backslashreplace"))
            if progress and numbers:
                progress(min((done := done + numbers) / total, 1))
        file.write(b"\n")


def load_project(path: str | os.PathLike[str]) -> AnyProject:
    """Read a project of this or any earlier format.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Project

    Raises
    ------
    ProjectError
        With the place and the cause. Nothing else is raised.
    """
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
    reader = Reader(version)
    try:
        return reader.project(data)
    except (ValueError, TypeError, OverflowError) as error:
        raise ProjectError(f"{name} is damaged in its {reader.place}: {error}") from error


class _Spread(dict[str, Any]):
    """An object that is written with a line for each key."""


def _tree(project: AnyProject) -> _Spread:
    """Whatever a project does not use is left out."""
    tree = _Spread(format=FORMAT, version=VERSION, title=project.title, source=project.source)
    tree["view"] = asdict(project.view)
    if project.period:
        tree["period"] = project.period
    if project.cut.at or project.cut.shown != (0, 1):
        tree["cut"] = asdict(project.cut)
    tree.update(_output(project.output, axes=True))
    if project.others:
        others = [_Spread(view=other.ranges, **_output(other, axes=False)) for other in project.others]
        tree.update(current=project.current, others=others)
    return tree


def _output(output: Output, axes: bool) -> _Spread:
    shape = {rule: value for rule, value in asdict(output.shape).items() if value or not rule[-1].isdigit()}
    tree = _Spread(shape=shape, settings=asdict(output.settings), reference=output.reference)
    tree.update(table=_table(output.table, axes), layers=_Spread(sorted(output.layers.items())))
    if output.fit:
        tree["fit"] = _fit(output.fit)
    if output.baseline:
        tree["baseline"] = _Spread(title=output.baseline.title, table=_table(output.baseline.table, axes=True))
    return tree


def _table(table: AnyTable, axes: bool) -> _Spread:
    tree = _Spread(names=table.names, units=table.units)
    if axes:
        x, y, *further = [axis.tolist() for axis in table.axes] + [None] * table.is_curve
        tree.update({"x": x, "y": y} | ({"further": further} if further else {}))
    tree["z"] = table.values.T.reshape(-1, len(table.axes[0]))
    return tree


def _fit(fit: Fitting) -> _Spread:
    points = fit.points
    tree = _Spread(smoothing=fit.smoothing, ranges=fit.ranges, names=points.names, units=points.units)
    tree["left_out"] = np.flatnonzero(~points.used).tolist()
    tree["columns"] = np.vstack([points.inputs.T, points.values, *([] if points.weights is None else [points.weights])])
    return tree


def _numbers(output: Output) -> int:
    count = output.table.values.size * (1 + len(output.layers))
    count += output.fit.points.inputs.size + len(output.fit.points) if output.fit else 0
    return count + (output.baseline.table.values.size if output.baseline else 0)


def _pieces(value: Any, indent: str) -> Iterator[tuple[str, int]]:
    """The text of `value` in pieces, each with the count of array entries in it."""
    inner = indent + " "
    if isinstance(value, _Spread) and value:
        for k, (key, item) in enumerate(value.items()):
            yield f'{"," if k else "{"}\n{inner}"{key}": ', 0
            yield from _pieces(item, inner)
        yield f"\n{indent}}}", 0
    elif isinstance(value, np.ndarray):
        for k, row in enumerate(value):
            yield f"{',' if k else '['}\n{inner}{_row(row, value.size > _MAX_READABLE)}", len(row)
        yield f"\n{indent}]", 0
    elif isinstance(value, list) and value and isinstance(value[0], _Spread):
        for k, item in enumerate(value):
            yield ", " if k else "[", 0
            yield from _pieces(item, indent)
        yield "]", 0
    else:
        yield json.dumps(value, ensure_ascii=False, default=lambda number: number.tolist()), 0


def _row(row: Array, packed: bool) -> str:
    if packed:
        return f'"{base64.b64encode(row.astype("<f8").tobytes()).decode()}"'
    return json.dumps([None if math.isnan(value) else value for value in row.tolist()])
