"""The headers and rows that CSV files and workbooks share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import Array
from ...kernel.data.errors import number_text
from ...kernel.data.ndtable import AnyTable


class Cells(NamedTuple):
    """A block: a row of text and numbers, and rows of numbers under it. A `heading` takes a row above them."""

    header: Sequence[str | float]
    rows: Array
    heading: Sequence[str] = ()


def corner(table: AnyTable) -> str:
    r"""`y\x`, with z in front where it has a name of its own."""
    return f"{table.label(-1)}: " * (table.label(-1) != "z") + f"{table.label(1)}\\{table.label(0)}"


def as_matrices(tables: Sequence[AnyTable]) -> list[Cells]:
    """The first input across and the second down: a block for each output and each value of the further inputs."""
    if tables[0].is_curve:
        return as_rows(tables)
    blocks = []
    for table in tables:
        x, y, *further = table.axes
        header = [corner(table), *x.tolist()]
        for page in np.ndindex(table.values.shape[2:]):
            heading = [f"{table.label(k + 2)} = {number_text(further[k][i])}" for k, i in enumerate(page)]
            blocks.append(Cells(header, np.column_stack([y, table.values[:, :, *page].T]), heading))
    return blocks


def as_rows(tables: Sequence[AnyTable]) -> list[Cells]:
    """One block of the inputs and then the outputs. Of two inputs the first runs fastest, and of more the last."""
    first = tables[0]
    columns = [*np.meshgrid(*first.axes, indexing="ij", copy=False), *(table.values for table in tables)]
    rows = np.stack([column.T if column.ndim == 2 else column for column in columns], -1).reshape(-1, len(columns))
    return [Cells([*map(first.label, range(len(first.axes))), *(table.label(-1) for table in tables)], rows)]
