"""ESRI ASCII grids."""

import math
from typing import BinaryIO

import numpy as np

from ...kernel.data.errors import number_text
from ...kernel.data.ndtable import AnyTable
from .request import Job


def write_esri(file: BinaryIO, table: AnyTable, job: Job) -> None:
    """Every value has a decimal point: without one GDAL takes the grid for 32-bit integers, and large ones overflow."""
    (x, y), z = table.axes, table.values.T
    dx, dy = ((axis[-1] - axis[0]) / (len(axis) - 1) for axis in (x, y))
    # GDAL reads single precision, unless the mark for holes is beyond it.
    largest = np.fmax.reduce(np.abs(z), None)
    blank = -1e300 if largest > 1e38 or 0 < largest < 1e-30 else -9999.0
    while (abs(z - blank) < 1e-3 * -blank).any():
        blank = 10 * blank - 9
    steps = {"cellsize": dx} if math.isclose(dx, dy, rel_tol=1e-14) else {"dx": dx, "dy": dy}
    if len(steps) == 2:
        job.notes.append("The cells are not square, so the header has dx and dy. GDAL reads that, but ArcGIS may not.")
    header = {"ncols": len(x), "nrows": len(y), "xllcenter": x[0], "yllcenter": y[0], **steps}
    file.write("".join(f"{key} {number_text(value)}\n" for key, value in header.items()).encode())
    file.write(f"NODATA_value {blank!r}\n".encode())
    job.write_rows(file, z[::-1], " ", repr(blank), points=True)
