"""ESRI ASCII grids."""

import math
from typing import BinaryIO

from ...kernel.data.errors import number_text
from ...kernel.data.table import Table
from .request import Job


def write_esri(file: BinaryIO, table: Table, job: Job) -> None:
    x, y = table.x, table.axis(1)
    dx, dy = ((axis[-1] - axis[0]) / (len(axis) - 1) for axis in (x, y))
    blank = -9999.0
    while (abs(table.z - blank) < 1e-3 * -blank).any():
        blank = 10 * blank - 9
    steps = {"cellsize": dx} if math.isclose(dx, dy, rel_tol=1e-14) else {"dx": dx, "dy": dy}
    if len(steps) == 2:
        job.notes.append("The cells are not square, so the header has dx and dy. GDAL reads that, but ArcGIS may not.")
    header = {"ncols": len(x), "nrows": len(y), "xllcenter": x[0], "yllcenter": y[0], **steps, "NODATA_value": blank}
    file.write("".join(f"{key} {number_text(value)}\n" for key, value in header.items()).encode())
    job.write_rows(file, table.z[::-1], " ", number_text(blank))
