"""Surfer ASCII grids."""

from typing import BinaryIO

import numpy as np

from ...kernel.data.errors import number_text
from ...kernel.data.ndtable import AnyTable
from ..readers.surfer import BLANK
from .request import ExportError, Job


def write_surfer(file: BinaryIO, table: AnyTable, job: Job) -> None:
    (x, y), known = table.axes, table.values[~np.isnan(table.values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)
    if high >= BLANK:
        raise ExportError(f"Surfer takes values from {BLANK:g} up as blanks, and the surface reaches {high:g}.")
    pairs = (len(x), len(y)), (x[0], x[-1]), (y[0], y[-1]), (low, high)
    file.write(("DSAA\n" + "".join(f"{number_text(a)} {number_text(b)}\n" for a, b in pairs)).encode())
    job.write_rows(file, table.values.T, " ", "1.70141e+38")
