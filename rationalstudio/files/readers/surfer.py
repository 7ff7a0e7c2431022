"""Surfer ASCII grids (.grd). The first row is the lowest y."""

import re

import numpy as np

from ...kernel.data.errors import TableError
from ...kernel.data.table import Table, check_size
from ...kernel.proof.judge import Progress
from .sheet import Sheet
from .stream import header_count, header_number, read_numbers

#: Values from here up are blanks. Surfer writes 1.70141e38, which other programs round either way.
BLANK = 1.7014e38


def is_surfer(text: str) -> bool:
    return bool(re.match(r"\s*DSAA\s", text))


def read_surfer(text: str, progress: Progress) -> list[Sheet]:
    if not (header := re.match(r"\s*DSAA" + r"\s+(\S+)" * 8, text)):
        raise TableError("The header of this Surfer grid is cut short: it needs two counts and three ranges.")
    nx, ny = header_count(header[1], "the number of columns"), header_count(header[2], "the number of rows")
    check_size(nx * ny)
    x0, x1, y0, y1 = (header_number(header[k], f"the range of {'xy'[k > 4]}") for k in range(3, 7))
    z = read_numbers(text, header.end(), len(text), nx * ny, progress).reshape(ny, nx)
    z[z >= BLANK] = np.nan
    return [Sheet.of_table(Table(np.linspace(x0, x1, nx), np.linspace(y0, y1, ny), z), source="the Surfer grid")]
