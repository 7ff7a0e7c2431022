"""Modelica table files: `#1`, then matrices that are each declared as `double name(rows, columns)`."""

import re
from itertools import islice

import numpy as np

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .options import LAYOUTS, Choice, ChoiceError, check_cells
from .sheet import TEXT, Sheet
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
            sheet.layout = "matrix"
            if "\\" not in remark and values[1, 0] > values[0, 0]:
                _weigh_time_table(sheet, remark)
        if sheet.layout == "matrix" and "\\" in remark:
            sheet.kinds[0, 0], sheet.values[0, 0], sheet.texts[0, 0] = TEXT, np.nan, remark
        sheets.append(sheet)
    return sheets


def _weigh_time_table(sheet: Sheet, remark: str) -> None:
    """A time table whose first row rises looks just like a 2-D table. In it, that row runs on into the next.

    The numbers alone give a note. A question needs a `remark` that speaks of time or names each column.
    """
    values = sheet.values
    if values[0, 0] != 0 or values.shape[1] == 3:
        sheet.layout = None
        return
    steps = np.abs(np.diff(values[:12], axis=0))
    runs_on = np.isclose(steps[0, 0], steps[1, 0]) and (steps[0, 1:] <= 2 * steps[1:, 1:].max(0)).all()
    timed = re.search(r"\btime\b", remark, re.IGNORECASE)
    if (runs_on and timed) or remark.count(",") == values.shape[1] - 1:
        question = f"“{sheet.name}” could be a 2-D table, or a time table with a column for each curve."
        choices = [Choice(layout, LAYOUTS[layout]) for layout in ("columns", "matrix")]
        sheet.layout, sheet.doubt = None, ChoiceError(question, "layout", choices)
    elif timed or steps[0, 0] <= 4 * steps[1:, 0].max():
        sheet.layout_note = f"“{sheet.name}” was read as a 2-D table. If it is a time table, set the layout to columns."
