"""Modelica table files: `#1`, then matrices that are each declared as `double name(rows, columns)`."""

import re
from itertools import islice

import numpy as np

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .options import check_cells
from .sheet import EMPTY, TEXT, Sheet
from .stream import read_numbers

_MAX_TABLES = 1000
_DECLARATION = re.compile(
    r"^[ \t]*(?:double|float)[ \t]+([^\s(]+)[ \t]*\( *([0-9]{1,9}) *, *([0-9]{1,9}) *\)[ \t]*(?:#(.*))?", re.MULTILINE
)


def is_modelica(text: str) -> bool:
    return text.startswith("#1") and bool(_DECLARATION.search(text))


def read_modelica(text: str, progress: Progress) -> list[Sheet]:
    """A sheet for each matrix. A 2-D table has 0 in its corner, x in the first row and y in the first column."""
    found, sheets = list(islice(_DECLARATION.finditer(text), _MAX_TABLES + 1)), []
    if len(found) > _MAX_TABLES:
        raise TableError(f"The file has more than {_MAX_TABLES:,} tables, which is the limit.")
    check_cells(sum(int(head[2]) * int(head[3]) for head in found))
    for head, stop in zip(found, [*(head.start() for head in found[1:]), len(text)], strict=True):
        rows, columns, remark = int(head[2]), int(head[3]), (head[4] or "").strip()
        try:
            values = read_numbers(text, head.end(), stop, rows * columns, progress, listed=True).reshape(rows, columns)
        except TableError as error:
            raise TableError(f"Table {head[1]}: {error}") from None
        sheet = Sheet.of_numbers(values, head[1], "columns")
        if rows > 2 and columns > 2 and all(np.all(axis[2:] > axis[1:-1]) for axis in (values[0], values[:, 0])):
            # A narrow time table that starts at 0 can look just the same, so there the cells must decide.
            sure = "\\" in remark or values[1, 0] <= values[0, 0] or (values[0, 0] == 0 and columns > 3)
            sheet.layout = "matrix" if sure else None
        if sheet.layout == "matrix":
            sheet.kinds[0, 0], sheet.values[0, 0] = TEXT if "\\" in remark else EMPTY, np.nan
            sheet.texts[0, 0] = remark if "\\" in remark else ""
        sheets.append(sheet)
    return sheets
