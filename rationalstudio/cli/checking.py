"""The command `check`."""

import json
import math
from argparse import Namespace
from dataclasses import asdict
from itertools import islice
from typing import Any

import numpy as np

from ..files.writers.request import one_line
from ..kernel.proof.report import Violation
from ..model.held import Held
from ..model.listing import Listing
from ..model.result import AnyResult
from .console import NOT_PROVEN, PROVEN
from .proving import fit_lines, held_of, results_of, shape_line, sliced
from .source import Source, source_of

_MAX_SHOWN = 10


def check(args: Namespace) -> int:
    source = source_of(args)
    at = held_of(args, source)
    wholes = results_of(source)
    pairs = list(zip(wholes, sliced(args, wholes, at), strict=True))
    ok = all(result.report.ok for _, result in pairs)
    if args.json:
        reports = [_report(whole, result, source, at) for whole, result in pairs]
        read = {"read": source.reading.source, "notes": list(source.reading.notes)}
        print(json.dumps((reports[0] if len(pairs) == 1 else {"ok": ok, "outputs": reports}) | read, indent=1))
    else:
        for k, (whole, result) in enumerate(pairs):
            heading = [*[""] * (k > 0), f"Output: {whole.project.table.label(-1)}."] * (len(pairs) > 1)
            print(*map(one_line, heading + _lines(whole, result, source, at)), sep="\n")
    return PROVEN if ok else NOT_PROVEN


def _lines(whole: AnyResult, result: AnyResult, source: Source, at: Held) -> list[str]:
    table = whole.project.table
    size = " x ".join(str(len(axis)) for axis in table.axes) + (" points" if table.is_curve else " values")
    missing = f", {count:,} missing" if (count := int(np.isnan(table.values).sum())) else ""
    lines = fit_lines(whole) or [f"Table: {size}{missing}. Scheme: {whole.surface.scheme}."]
    lines += [f"Slice: {table.place(*at)}."] if at else []
    lines += [shape_line(result, source.proposed), *[result.warning] * bool(result.warning), result.verdict]
    shown = [row.text for row in islice(Listing(result, merged=False), _MAX_SHOWN + 1)]
    lines += [f"  {text}" for text in shown[:_MAX_SHOWN]]
    return lines + ["  There are more; --json lists them."] * (len(shown) > _MAX_SHOWN)


def _report(whole: AnyResult, result: AnyResult, source: Source, at: Held) -> dict[str, Any]:
    report, shape, table = result.report, result.project.shape, whole.project.table
    return {
        "ok": report.ok,
        "verdict": result.verdict,
        "warning": result.warning,
        "scheme": result.surface.scheme,
        "shape": {rule: getattr(shape, rule) for rule in shape.rules},
        "shape_from_data": source.proposed,
        "cells": report.cells,
        "proven": int(report.proven.sum()),
        "broken": int(report.broken.sum()),
        "undecided": int(report.undecided.sum()),
        "hermite_broken": int(result.hermite_report.broken.sum()),
        "violations": list(map(_violation, report.violations)),
        "undecided_cells": np.argwhere(report.undecided).tolist(),
        "contradictions": [asdict(found) for found in result.contradictions.listed],
        "inputs": list(table.names[: len(table.axes)]),
        "output": table.names[-1],
        "at": list(at) or None,
        "fit": whole.fit.figures() | {"warnings": list(whole.fit.warnings)} if whole.fit else None,
    }


def _violation(found: Violation) -> dict[str, Any]:
    amount = found.amount if math.isfinite(found.amount) else None
    return {"cell": found.cell, "rule": found.rule, "x": found.x, "y": found.y, "amount": amount, "at": found.at}
