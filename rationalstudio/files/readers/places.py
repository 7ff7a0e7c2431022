"""The places at which a surface is to be evaluated."""

import numpy as np

from ...kernel.data.arrays import Array
from ...kernel.data.errors import TableError
from ...kernel.data.ndtable import AnyTable
from ...kernel.data.times import as_coordinates
from .choosing import choose_blocks
from .labels import column_labels
from .options import Options, listed
from .quantities import numbers, quantity
from .sheet import Sheet


def places_in(sheet: Sheet, table: AnyTable) -> Array:
    """A row for each place and a column for each input of `table`: the columns named like those, or the first."""
    count = len(table.axes)
    if sheet.kinds.size == count == 1:
        return numbers(sheet, np.arange(1), np.arange(1), "a coordinate")
    block = choose_blocks(sheet, Options())[0]
    if len(block.columns) < count:
        raise TableError(f"The points need {count} columns of numbers, for {listed(table.names[:count])}.")
    names = [name.lower() for name, _ in column_labels(sheet, block.above, block.columns)]
    columns = block.columns[:count]
    for wanted in (["x", "y"][:count], [name.lower() for name in table.names[:count]]):
        if set(wanted) <= set(names) and len(set(wanted)) == count:
            columns = block.columns[[names.index(name) for name in wanted]]
    found = (quantity(sheet, block.rows, column, needed="a coordinate").values for column in columns[:, None])
    return np.hstack(list(map(as_coordinates, found, table.units)))
