"""Writing a surface for other programs: as a finer table, a mesh or a stand-alone evaluator."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from ...kernel.data.shape import Shape
from ...kernel.patch.surface import Surface
from ...kernel.proof.checker import check
from ...kernel.proof.judge import Progress
from ...kernel.proof.report import Report
from ..atomic import atomic_write
from .formats import FORMATS, Format
from .request import ExportError, Job, Request, identifier, unproven

__all__ = ["FORMATS", "ExportError", "export", "format_of"]


def export(
    surface: Surface,
    path: str | os.PathLike[str],
    shape: Shape | None = None,
    *,
    format: str | None = None,
    report: Report | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> list[str]:
    """Write `surface` in `format`, or else by `path`'s suffix, and return what the user should be told about it.

    With a `shape`, the notes say if it is not proven (`report` saves checking again), and whether a rounded table
    keeps it. The options are `size` (points along each axis, 200 by default), `x` and `y` (axes, in place of a
    size), `points` (rows of x and y, in place of a grid), `quantity` ("value", "dx", "dy", "dxx", "dyy", "dxy"),
    `digits` (significant; all by default) and `fit` (scale a mesh into a box).

    Raises a ValueError for what cannot be exported and `WriteError` for a file that cannot be written. Then, and if
    `progress` raises to cancel, an existing file is unchanged.
    """
    chosen, request, shape = format_of(path, format), Request(**options), shape or Shape()
    given = [f.name for f in fields(request) if _differs(getattr(request, f.name), f.default)]
    if unused := [name for name in given if name not in chosen.takes]:
        raise ExportError(f"The option {unused[0]} does not apply to the format {chosen.name}.")
    if "points" in given and {"size", "x", "y"} & set(given):
        raise ExportError("Give either points, or the size or axes of a grid.")
    if surface.table.is_curve and not chosen.curves:
        raise ExportError(f"The format {chosen.name} holds a surface, and this is a curve.")
    report = report or check(surface, shape)
    notes = [] if report.ok else [unproven(report)]
    job = Job(surface, shape, report, request, identifier(Path(path).stem), progress or (lambda done: None), notes)
    with atomic_write(path) as file:
        chosen.write(file, job)
    return notes


def format_of(path: str | os.PathLike[str], name: str | None = None) -> Format:
    """The format called `name`, or else the usual one for `path`'s suffix."""
    suffix = Path(path).suffix.lower()
    for entry in FORMATS.values():
        if entry.name == name or (name is None and entry.suffix == suffix):
            return entry
    if name is not None:
        raise ExportError(f"format must be one of {', '.join(FORMATS)}, not {name!r}.")
    known = ", ".join(dict.fromkeys(entry.suffix for entry in FORMATS.values()))
    raise ExportError(f"The format of {Path(path).name} cannot be told from its ending. Use one of {known}.")


def _differs(value: object, default: object) -> bool:
    return value is not None if default is None else value != default
