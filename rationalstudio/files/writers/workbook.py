"""A workbook that evaluates the surface with plain formulas: no macros, arrays or recent functions.

The first sheet has a row for each point: the inputs, the results, and the working, whose columns follow the C
evaluator step by step. The second holds the coefficients, each array as a named column.
"""

import contextlib
import math
from typing import BinaryIO

import numpy as np

from ...kernel.data.arrays import Array
from ..readers.sheet import letters
from .coefficients import coefficients_of
from .request import ExportError, Job
from .sampling import first_outside, given_points
from .source_code import Pool, about
from .workbook_formulas import Working
from .xlsx import BOLD, ENTRY, GREY, GREY_BOLD, PLAIN, Book, Cell, Formula, check_sheet

#: Rows that are ready for a point.
READY_ROWS = 1000
_MAX_POINTS = 100_000
_HELP = "Type or paste into the yellow cells. For more rows, fill the last row down, grey columns too."
_MORE = [
    "The sheet Calculate works out the surface itself, with plain formulas, from the sheet Coefficients.",
    "#N/A means that the point is in a hole of the table, or beyond the table where it is not continued.",
]


def check_points(count: int, outputs: int) -> None:
    if count > (limit := _MAX_POINTS // outputs):
        raise ExportError(f"That is {count:,} points; the limit for this workbook of formulas is {limit:,}.")


def write_workbook(file: BinaryIO, job: Job) -> None:
    count, pool, outputs = len(job.table.axes), Pool(), [output.surface for output in job.outputs]
    points = _first_point(job) if job.request.points is None else given_points(job.table, job.request)
    working = Working(count, len(outputs), pool)
    results = [working.add(coefficients_of(surface), number) for number, surface in enumerate(outputs, 1)]
    arrays, height = pool.arrays, max(len(points), READY_ROWS)
    check_sheet(length := max(map(len, arrays.values())) + 1, len(arrays))
    ranges = {
        name: f"Coefficients!${letters(k)}$2:${letters(k)}${len(arrays[name]) + 1}" for k, name in enumerate(arrays)
    }
    header = [*map(job.table.label, range(count)), *(surface.table.label(-1) for surface in outputs)]
    known = np.full((height, len(header)), math.nan)
    known[: len(points)] = np.column_stack([points, *(_shown(job, k, points) for k in range(len(outputs)))])
    width, greys = len(header) + len(working.columns), len(working.columns)
    with contextlib.closing(Book(file, ["Calculate", "Coefficients", "About"], ranges)) as book:
        widths = [min(max(len(text) + 3, 14), 40) for text in header]
        with book.sheet("Calculate", height + 2, width, widths, frozen=2) as sheet:
            sheet.add([[_HELP]], [GREY])
            sheet.add([[*header, *working.columns]], [BOLD] * len(header) + [GREY_BOLD] * greys)
            for part in job.within(0, 0.5).batches(height, width):
                for number, row in enumerate(known[part].tolist(), part.start + 3):
                    cells: list[Cell] = row[:count]
                    cells += (
                        Formula(text.replace("@", str(number)), z) for text, z in zip(results, row[count:], strict=True)
                    )
                    cells += (Formula(text.replace("@", str(number))) for text in working.columns.values())
                    sheet.add([cells], [ENTRY] * count + [PLAIN] * len(results) + [GREY] * greys)
        with book.sheet("Coefficients", length, len(arrays), [16] * len(arrays), frozen=1) as sheet:
            sheet.add([list(arrays)], [BOLD] * len(arrays))
            for part in job.within(0.5, 1).batches(length - 1, len(arrays)):
                rows = np.full((part.stop - part.start, len(arrays)), math.nan)
                for k, values in enumerate(arrays.values()):
                    rows[: len(values[part]), k] = values[part]
                sheet.add(rows.tolist())
        with book.sheet("About", len(lines := about(job) + _MORE), 1, [110]) as sheet:
            sheet.add([[line] for line in lines])


def _first_point(job: Job) -> Array:
    """An example to start from: the node nearest the middle that is no hole."""
    nodes = np.argwhere(~np.isnan(job.table.values))
    middle = np.array(job.table.values.shape) // 2
    node = nodes[np.abs(nodes - middle).sum(1).argmin()] if len(nodes) else middle
    return np.array([[axis[k] for axis, k in zip(job.table.axes, node, strict=True)]])


def _shown(job: Job, number: int, points: Array) -> Array:
    """The values for a viewer that does not calculate, such as Excel's protected view."""
    surface = job.outputs[number].surface
    if surface.outside == "error" and first_outside(surface.table, surface.period, list(points.T)):
        return np.full(len(points), math.nan)
    return surface(*points.T)
