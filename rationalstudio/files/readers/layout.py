"""Which cells of a block are x, y and z. What cannot be told from the cells is asked."""

from dataclasses import dataclass, replace

import numpy as np

from ...kernel.data.arrays import Array, Index
from .blocks import Block
from .columns import choose_columns
from .labels import are_numbered, column_labels
from .options import LAYOUTS, CellError, Choice, ChoiceError, Options
from .points import is_grid, is_ordered
from .sheet import EMPTY, NUMBER, TEXT, Area, Sheet, letters

#: A first row or column stands apart from the values if the step to it is this many times any step among them.
_APART = 4.0


@dataclass(frozen=True, eq=False)
class Plan:
    """The values are at `rows` and `columns`, and the axes in `x_cells` and `y_cells`, or else are indices.

    With the layout "columns", `columns` are those of x, y and z, or of x and z.
    """

    layout: str
    rows: Index
    columns: Index
    x_cells: Area | None = None
    y_cells: Area | None = None


def plan(sheet: Sheet, block: Block, options: Options) -> Plan:
    x_cells, y_cells = (Area.parse(text) if text else None for text in (options.x_cells, options.y_cells))
    for area in (x_cells, y_cells):
        if area and (area.bottom >= sheet.kinds.shape[0] or area.right >= sheet.kinds.shape[1]):
            raise CellError(f"The cells {area} lie outside the data.")
    layout = options.layout or ("columns" if options.columns else None if options.cells else sheet.layout)
    if not layout and (block.x_cells or (x_cells and y_cells)):
        layout = "values"
    headers = _headers(sheet, block)
    if not (layout or x_cells) and headers and _is_hole(sheet, block, headers):
        raise _which_layout("The first row and column could be axes, or values around a gap.", "values")
    layout = layout or ("matrix" if headers or x_cells else _guess(sheet, block))
    if layout == "columns":
        return Plan(layout, block.rows, choose_columns(sheet, block, options))
    if layout == "values":
        rows, columns = block.rows, np.arange(block.columns[0], block.columns[-1] + 1)
        if x_cells and x_cells.top == x_cells.bottom:
            rows = rows[rows != x_cells.top]
        if y_cells and y_cells.left == y_cells.right:
            columns = columns[columns != y_cells.left]
        return Plan(layout, rows, columns, x_cells or block.x_cells, y_cells or block.y_cells)
    found = _matrix(sheet, block, headers, x_cells)
    return replace(found, y_cells=y_cells or found.y_cells)


def _headers(sheet: Sheet, block: Block) -> list[int]:
    """The rows that could hold a matrix's x: numbers after a corner that is text or empty."""
    rows, columns = block.rows, block.columns
    if len(columns) < 3:
        return []
    leading = rows[: int((sheet.kinds[rows, columns[0]] == NUMBER).argmax())].tolist()
    if leading and block.above and (sheet.kinds[block.above[-1], columns] == TEXT).all() and _gridded(sheet, block):
        leading = []  # Named columns of points, and the first point lacks its x.
    if len(rows) > 2 and sheet.lengths is not None and (sheet.lengths[rows[1:]] == sheet.lengths[rows[0]] + 1).all():
        leading = [int(rows[0])]
    if (sheet.kinds[block.above[-2:-1]][:, columns] == TEXT).all(1).any() and _gridded(sheet, block):
        return []  # Named columns of points, with text in the first point.
    cells = {row: sheet.kinds[row, columns[1:]] for row in [*block.above, *leading]}
    full = [row for row, kinds in cells.items() if row in leading or (kinds.all() and (kinds == NUMBER).any())]
    return full or [row for row, kinds in cells.items() if (kinds == NUMBER).sum() >= max(2, len(kinds) / 2)]


def _matrix(sheet: Sheet, block: Block, headers: list[int], x_cells: Area | None) -> Plan:
    rows, first, columns = block.rows, block.columns[0], block.columns[1:]
    labelled = first > 0 and len(rows) == 2 and not headers and sheet.kinds[rows[1], first - 1] == TEXT
    if labelled or not len(columns):  # A curve in two rows, with their names in front.
        return Plan("matrix", rows[1:], block.columns, Area.around(rows[:1], block.columns))
    if len(headers) > 1 and not x_cells:
        choices = [Choice(str(Area.around([k], columns)), sheet.text(k, first)[:40]) for k in headers]
        raise ChoiceError("Several rows above the values could hold x.", "x_cells", choices)
    header = x_cells.top if x_cells else headers[0] if headers else int(rows[0])
    rows = rows[~np.isin(rows, [header, *headers])]
    if not len(rows):
        raise CellError(f"Row {header + 1} has no values under it.")
    short = sheet.lengths is not None and sheet.lengths[header] == columns[-1] and sheet.kinds[header, first] == NUMBER
    if not (x_cells or short):  # A column without values keeps its place, as holes.
        while columns[-1] + 1 < sheet.kinds.shape[1] and sheet.kinds[header, columns[-1] + 1] == NUMBER and headers:
            columns = np.r_[columns, columns[-1] + 1]
        between = np.arange(first + 1, columns[-1])
        columns = np.union1d(columns, between[sheet.kinds[header, between] == NUMBER])
    x_cells = x_cells or Area.around([header], columns - int(short))
    return Plan("matrix", rows, columns, x_cells, Area.around(rows, [first]))


def _guess(sheet: Sheet, block: Block) -> str:
    """The layout of numbers that have no corner to show it."""
    rows, columns = block.rows, block.columns
    labels = column_labels(sheet, block.above, columns)
    named, (height, width) = any(name for name, _ in labels), (len(rows), len(columns))
    titled = columns[0] > 0 and (sheet.kinds[rows[1:], columns[0] - 1] == TEXT).all() and height > 1
    if height == 2 and width > 2 and titled and not named:
        return "matrix"
    if width == 1 and (words := np.flatnonzero((sheet.kinds[rows[:100]] == TEXT).all(0))).size:
        text = sheet.text(rows[0], words[0])[:40]
        question = f"{sheet.place(rows[0], words[0])} holds “{text}”, and only one column has numbers, so x is missing."
        raise ChoiceError(question, "layout", [Choice("values", "number the rows from 0")])
    if width == 1 and block.above and sheet.separator != " " and sum(map(bool, sheet.words(block.above[-1]))) > 1:
        question = f"Row {block.above[-1] + 1} names several columns, but only {letters(columns[0])} has numbers."
        raise ChoiceError(question, "layout", [Choice("values", "take them as values, and number the rows from 0")])
    if width == 1 or (height == 1 and not named):
        return "values"
    if width == 2:
        return "columns"
    if are_numbered(labels) and width > 3:
        return "values"
    if named and are_numbered(labels[1:]) and not labels[0][0]:
        return "columns" if width == 4 and is_grid(*sheet.values[np.ix_(rows, columns[1:3])].T) else "matrix"
    if _gridded(sheet, block) or (named and not are_numbered(labels)):
        return "columns"
    values = sheet.values[np.ix_(rows, columns)]
    ordered, apart = (is_ordered(values[0, 1:]), is_ordered(values[1:, 0])), (_apart(values), _apart(values.T))
    if all(ordered) and any(apart) and values[0, 0] in (0, width - 1) and height > 2:
        return "matrix"
    likely, question = "matrix", "The first row and column could be axes or values."
    if all(ordered):
        continued = is_ordered(values[0]) and is_ordered(values[:, 0]) and values[0, 0] != 0
        unclear = any(apart) or not continued or min(height, width) < 4
    else:
        unclear = titled or (ordered[0] and (apart[0] or height == 2)) or (ordered[1] and apart[1])
    if not (all(ordered) or named) and (width == 3 or (width <= 6 and height > 5 * width)):
        unclear, likely = True, "values"
        question = "As x, y, z rows these are scattered points, not a grid. They can be read only as a matrix."
    if unclear:
        raise _which_layout(question, likely)
    return "values"


def _which_layout(question: str, likely: str) -> ChoiceError:
    return ChoiceError(question, "layout", [Choice(k, LAYOUTS[k]) for k in sorted(LAYOUTS, key=likely.__ne__)])


def _is_hole(sheet: Sheet, block: Block, headers: list[int]) -> bool:
    """Whether what looks like an empty corner may be a missing value, since the axes would be in no order."""
    rows, columns = block.rows, block.columns
    if headers[0] != rows[0] or (corner := sheet.kinds[rows[0], columns[0]]) == NUMBER:
        return False
    axes = sheet.values[rows[0], columns[1:]], sheet.values[rows[1:], columns[0]]
    jumbled = [not is_ordered(axis[~np.isnan(axis)]) for axis in axes]
    return all(jumbled) if corner == EMPTY else any(jumbled)


def _gridded(sheet: Sheet, block: Block) -> bool:
    return is_grid(*sheet.values[np.ix_(block.rows, block.columns[:2])].T)


def _apart(values: Array) -> bool:
    """Whether the first row lies far from the second, compared with the steps between the next rows."""
    with np.errstate(all="ignore"):
        steps = np.nan_to_num(np.abs(np.diff(values[:12, 1:], axis=0))).mean(1)
        return len(steps) > 1 and bool(steps[0] > _APART * steps[1:].max())
