"""Reading tables as other programs saved them.

A format's reader gives sheets of cells. `blocks` finds the numbers in a sheet, `layout` decides which are x, y and
z, and `extract` makes the table. Where a step has a choice that no option settles, it raises `ChoiceError`.
"""

import os
from typing import Any

from ...kernel.data.arrays import Array
from ...kernel.data.table import Table
from ...kernel.proof.judge import Progress
from .formats import SUFFIXES, load_file, load_text
from .options import ChoiceError, Options
from .reading import choose_sheet, points_in, read_sheet
from .result import Reading, ReadWarning

__all__ = [
    "SUFFIXES",
    "ChoiceError",
    "Options",
    "ReadWarning",
    "Reading",
    "read_data",
    "read_places",
    "read_points",
    "read_table",
    "read_text",
]


def read_table(path: str | os.PathLike[str], *, progress: Progress | None = None, **options: Any) -> Table:
    """The table in a text file, workbook, NumPy file, ESRI or Surfer grid, Modelica table file or project.

    Raises `TableError` with the place and the cause, or `ChoiceError` if one of these options is needed:

    - `sheet`: a sheet, array or Modelica table, by name or by number from 1; `block`: a block on it, from 1.
    - `cells`: the range to read, such as "B3:H20", with its axes or headers.
    - `layout`: "matrix" (x in the first row, y in the first column), "values" (no axes) or "columns".
    - `columns`: those of x, y and z, or x and z, by name, letter or number from 1.
    - `x_cells`, `y_cells`: where a matrix's axes are; `transpose`: swap x and y.
    - `separator`, `decimal`, `encoding`: for text.

    `progress` is called with the fraction done, and may raise to cancel.
    """
    chosen = Options(**options)
    return read_sheet(choose_sheet(load_file(path, chosen, progress or _quiet), chosen.sheet), chosen).table


def read_text(text: str, *, progress: Progress | None = None, **options: Any) -> Table:
    r"""As `read_table`, for text such as the clipboard's.

    >>> table = read_text("load (Nm)\\speed (rpm);1000;2000\n10;0,5;0,6\n20;0,7;0,8")
    >>> table.label(0), table.z.tolist()
    ('speed (rpm)', [[0.5, 0.6], [0.7, 0.8]])
    """
    chosen = Options(**options)
    return read_sheet(choose_sheet(load_text(text, chosen, progress or _quiet), chosen.sheet), chosen).table


def read_data(path: str | os.PathLike[str], *, progress: Progress | None = None, **options: Any) -> Reading:
    """What a file holds, with an account of what was read."""
    return Reading((read_table(path, progress=progress, **options),), options=Options(**options))


def read_places(path: str | os.PathLike[str], table: Table, *, progress: Progress | None = None) -> Array:
    """The points in a file at which to evaluate `table`'s surface: shape (count, 2), or (count, 1) for a curve."""
    return points_in(choose_sheet(load_file(path, Options(), progress or _quiet), None), table)


read_points = read_places


def _quiet(done: float) -> None:
    """Nobody is watching."""
