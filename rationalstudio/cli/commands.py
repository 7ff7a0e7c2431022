"""`check` and `export`."""

import json
import math
import sys
from argparse import Namespace
from dataclasses import asdict
from itertools import islice
from typing import Any

import numpy as np

from ..files import writers
from ..files.project_file import SUFFIX, save_project
from ..files.readers import read_places, read_table
from ..files.writers.request import one_line, unproven
from ..files.writers.sampling import BREAKS
from ..model.axis_values import parse_axis
from ..model.listing import Listing
from ..model.result import Result, compute
from .source import given, project_of

PROVEN, NOT_PROVEN, BAD_INPUT = 0, 1, 2
_PICTURES = (".png", ".svg")
_OUTPUT_OPTIONS = ("size", "x", "y", "axes", "points", "quantity", "digits", "fit")
_MAX_SHOWN = 10


def say(message: str) -> None:
    """A line for the user that is no part of the output."""
    print(one_line(message), file=sys.stderr)


def check(args: Namespace) -> int:
    result, proposed = _result(args)
    if args.json:
        print(json.dumps(_report(result, proposed), indent=1))
    else:
        print(*map(one_line, _lines(result, proposed)), sep="\n")
    return PROVEN if result.report.ok else NOT_PROVEN


def export(args: Namespace) -> int:
    path, options = args.output, given(args, *_OUTPUT_OPTIONS)
    suffix = "" if args.format else path.suffix.lower()
    if suffix not in (*_PICTURES, SUFFIX):
        try:
            writers.format_of(path, args.format)
        except writers.ExportError as error:
            raise ValueError(f"{error} Pictures end in .png or .svg, and a project in {SUFFIX}.") from error
    elif unused := [name for name in options if name != "size" or suffix == SUFFIX]:
        raise ValueError(f"--{unused[0]} does not apply to a {suffix} file.")
    if suffix != SUFFIX and path.exists() and args.file.exists() and path.samefile(args.file):
        raise ValueError(f"{path.name} is the file that is being read. Give the output another name.")
    result, proposed = _result(args)
    project, notes = result.project, [unproven(result.report)]
    if proposed:
        say(_shape_line(result, proposed))
    if result.warning:
        say(result.warning)
    if args.strict and not result.report.ok:
        say(f"{notes[0]} Nothing was written.")
        return NOT_PROVEN
    if suffix == SUFFIX:
        save_project(project, path)
    elif suffix in _PICTURES:
        from .. import app

        notes.append(app.export_picture(project, path, args.size))
    else:
        options = _request(result, options)
        notes = writers.export(result.surface, path, project.shape, format=args.format, report=result.report, **options)
    for note in filter(None, notes):
        say(note)
    print(one_line(f"Wrote {path}. {result.verdict}"))
    return PROVEN if result.report.ok and not any(BREAKS in note for note in notes) else NOT_PROVEN


def _result(args: Namespace) -> tuple[Result, bool]:
    project, proposed = project_of(args)
    return compute(project), proposed


def _request(result: Result, options: dict[str, Any]) -> dict[str, Any]:
    """The options of `writers.export`, with files and lists read."""
    request = options | {axis: parse_axis(options[axis]) for axis in "xy" if axis in options}
    if "axes" in request:
        other = read_table(request.pop("axes"))
        request = {"x": other.x, "y": None if result.project.table.is_curve else other.y} | request
    if "points" in request:
        request["points"] = read_places(request["points"], result.project.table)
    return request


def _shape_line(result: Result, proposed: bool) -> str:
    words = result.project.shape.describe(names=result.project.table.names)
    return f"Shape{', taken from the data' * proposed}: {words}."


def _lines(result: Result, proposed: bool) -> list[str]:
    table = result.project.table
    size = f"{len(table.x)} points" if table.y is None else f"{len(table.x)} x {len(table.y)} values"
    missing = f", {count:,} missing" if (count := int(np.isnan(table.z).sum())) else ""
    lines = [f"Table: {size}{missing}. Scheme: {result.surface.scheme}.", _shape_line(result, proposed)]
    lines += [result.warning] * bool(result.warning) + [result.verdict]
    shown = [row.text for row in islice(Listing(result, merged=False), _MAX_SHOWN + 1)]
    lines += [f"  {text}" for text in shown[:_MAX_SHOWN]]
    return lines + ["  There are more; --json lists them."] * (len(shown) > _MAX_SHOWN)


def _report(result: Result, proposed: bool) -> dict[str, Any]:
    report, shape = result.report, result.project.shape
    return {
        "ok": report.ok,
        "verdict": result.verdict,
        "warning": result.warning,
        "scheme": result.surface.scheme,
        "shape": {rule: getattr(shape, rule) for rule in shape.rules},
        "shape_from_data": proposed,
        "cells": report.cells,
        "proven": int(report.proven.sum()),
        "broken": int(report.broken.sum()),
        "undecided": int(report.undecided.sum()),
        "hermite_broken": int(result.hermite_report.broken.sum()),
        "violations": [
            asdict(found) | {"amount": found.amount if math.isfinite(found.amount) else None}
            for found in report.violations
        ],
        "undecided_cells": np.argwhere(report.undecided).tolist(),
        "contradictions": [asdict(found) for found in result.contradictions.listed],
    }
