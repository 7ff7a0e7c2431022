"""The headers and rows that CSV files and workbooks share."""

from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import Array
from ...kernel.data.table import Table


class Cells(NamedTuple):
    """A first row of text and numbers, and rows of numbers under it."""

    header: list[str | float]
    rows: Array


def corner(table: Table) -> str:
    r"""`y\x`, with z in front where it has a name of its own."""
    return f"{table.label(2)}: " * (table.label(2) != "z") + f"{table.label(1)}\\{table.label(0)}"


def as_matrix(table: Table) -> Cells:
    if table.y is None:
        return as_rows(table)
    return Cells([corner(table), *table.x.tolist()], np.column_stack([table.y, table.z]))


def as_rows(table: Table) -> Cells:
    if table.y is None:
        return Cells([table.label(0), table.label(2)], np.column_stack([table.x, table.z]))
    rows = np.stack(np.broadcast_arrays(table.x, table.y[:, None], table.z), -1).reshape(-1, 3)
    return Cells([table.label(k) for k in range(3)], rows)
