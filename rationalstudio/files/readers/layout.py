"""Which cells of a block are x, y and z. What cannot be told from the cells is asked."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...kernel.data.arrays import INPUTS, Array, Index
from .blocks import Block
from .columns import choose_columns
from .foreign import IN_BRACKETS
from .labels import are_numbered, column_labels
from .lattice import Lattice, grids_in, is_grid, is_ordered
from .options import LAYOUTS, CellError, Choice, ChoiceError, NotGridError, Options
from .pairs import are_pairs
from .quantities import refuse
from .sheet import EMPTY, NUMBER, TEXT, TIMES, Area, Sheet, letters

#: A first row or column stands apart from the values if the step to it is this many times any step among them.
_APART = 4.0


@dataclass(frozen=True, eq=False)
class Plan:
    """The values are at `rows` and `columns`, and the axes in `x_cells` and `y_cells`, or else are indices.

    With the layout "columns", the first `inputs` of `columns` are the inputs and the rest outputs. `note` tells of a
    guess.
    """

    layout: str
    rows: Index
    columns: Index
    x_cells: Area | None = None
    y_cells: Area | None = None
    inputs: int = 2
    weight: int | None = None
    note: str = ""

    @property
    def keys(self) -> range:
        """The columns beside a matrix, from y leftwards to the further inputs."""
        beside = self.layout == "matrix" and self.y_cells and self.y_cells.top < self.y_cells.bottom
        return range(self.y_cells.right, self.y_cells.left - 1, -1) if self.y_cells and beside else range(0)


def layout_of(sheet: Sheet, block: Block, options: Options) -> tuple[str, str]:
    """One of `LAYOUTS`, and what to say if that is a guess."""
    if layout := options.layout or ("columns" if options.columns or options.weights is not None else None):
        return layout, ""
    if sheet.layout and not options.cells:
        return sheet.layout, sheet.layout_note
    if sheet.doubt and sheet.doubt.option == "layout" and not options.cells:
        raise sheet.doubt
    if block.x_cells or (options.x_cells and options.y_cells):
        return "values", ""
    if not (headers := _headers(sheet, block)) and not options.x_cells:
        return _guess(sheet, block, options.kind)
    if not options.x_cells and _is_hole(sheet, block, headers):
        raise _which_layout("The first row and column could be axes, or values around a gap.", "values")
    return "matrix", ""


def plan(sheet: Sheet, block: Block, options: Options) -> Plan:
    x_cells, y_cells = (Area.parse(text) if text else None for text in (options.x_cells, options.y_cells))
    for area in (x_cells, y_cells):
        if area and (area.bottom >= sheet.kinds.shape[0] or area.right >= sheet.kinds.shape[1]):
            raise CellError(f"The cells {area} lie outside the data.")
    layout, note = layout_of(sheet, block, options)
    if layout == "pairs":
        raise CellError("Several blocks that are each pairs of columns cannot be read together.")
    if layout == "columns":
        inputs, outputs, weight, guess = choose_columns(sheet, block, options)
        columns = np.array([*inputs, *outputs])
        return Plan(
            layout, _filled(sheet, block.rows, columns), columns, None, None, len(inputs), weight, guess or note
        )
    if layout == "values":
        rows, columns = block.rows, np.arange(block.columns[0], block.columns[-1] + 1)
        if x_cells and x_cells.top == x_cells.bottom:
            rows = rows[rows != x_cells.top]
        if y_cells and y_cells.left == y_cells.right:
            columns = columns[columns != y_cells.left]
        return Plan(layout, rows, columns, x_cells or block.x_cells, y_cells or block.y_cells, note=note)
    found = _matrix(sheet, block, _headers(sheet, block), x_cells)
    return replace(found, y_cells=y_cells or found.y_cells, note=note)


def plan_like(sheet: Sheet, block: Block, first: Block, model: Plan) -> Plan | None:
    """The `model` of the `first` block for one under it, if that has the same columns of points."""
    if model.layout != "columns" or not np.array_equal(block.columns, first.columns):
        return None
    if max(*model.columns, model.weight or 0) >= sheet.kinds.shape[1]:
        return None
    return replace(model, rows=_filled(sheet, block.rows, model.columns))


def _filled(sheet: Sheet, rows: Index, columns: Index) -> Index:
    """Without the rows that are blank in all `columns`, as those below the shorter of two curves are."""
    kinds = sheet.kinds[np.ix_(rows, columns)]
    return rows.compress(((kinds == NUMBER) | (kinds == TEXT)).any(1))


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
    keys = np.r_[first, columns[: (sheet.kinds[header, columns] != TEXT).argmax()]]
    if 1 < len(keys) < len(INPUTS) and keys[-1] - first < len(keys) < len(columns) and _repeats(sheet, rows, first):
        columns = columns[len(keys) - 1 :]
        return Plan("matrix", rows, columns, Area.around([header], columns), Area.around(rows, keys))
    short = sheet.lengths is not None and sheet.lengths[header] == columns[-1] and sheet.kinds[header, first] == NUMBER
    if not (x_cells or short):  # A column without values keeps its place, as holes.
        while columns[-1] + 1 < sheet.kinds.shape[1] and sheet.kinds[header, columns[-1] + 1] == NUMBER and headers:
            columns = np.r_[columns, columns[-1] + 1]
        between = np.arange(first + 1, columns[-1])
        columns = np.union1d(columns, between[sheet.kinds[header, between] == NUMBER])
    x_cells = x_cells or Area.around([header], columns - int(short))
    return Plan("matrix", rows, columns, x_cells, Area.around(rows, [first]))


def _repeats(sheet: Sheet, rows: Index, column: int) -> bool:
    """Whether a column's numbers each stand for several rows, as a further input's do in a pivot table."""
    values = sheet.values[rows, column]
    return 2 * len(np.unique(values[~np.isnan(values)])) <= len(rows)


def _guess(sheet: Sheet, block: Block, kind: str | None) -> tuple[str, str]:
    """The layout of numbers that have no corner to show it, and a note if it could be another."""
    rows, columns = block.rows, block.columns
    labels = column_labels(sheet, block.above, columns)
    named, (height, width) = any(name for name, _ in labels), (len(rows), len(columns))
    titled = columns[0] > 0 and (sheet.kinds[rows[1:], columns[0] - 1] == TEXT).all() and height > 1
    if height == 2 and width > 2 and titled and not named:
        return "matrix", ""
    if width == 1:
        _check_lone_column(sheet, block)
    if width == 1 or (height == 1 and not named):
        return "values", ""
    if width == 2:
        _check_template(sheet, block)
        return "columns", ""
    if are_numbered(labels) and width > 3 and not _gridded(sheet, block):
        return "values", ""
    if named and are_numbered(labels[1:]) and not labels[0][0]:
        return "columns" if width == 4 and is_grid(*sheet.values[np.ix_(rows, columns[1:3])].T) else "matrix", ""
    if are_pairs(sheet, block) and not _gridded(sheet, block):
        return "pairs", ""
    timed = sheet.form(rows[0], columns[0]) in TIMES and sheet.form(rows[0], columns[1]) not in TIMES
    if (named and not are_numbered(labels)) or timed or _gridded(sheet, block):
        return "columns", ""
    values = sheet.values[np.ix_(rows, columns)]
    ordered, apart = (is_ordered(values[0, 1:]), is_ordered(values[1:, 0])), (_apart(values), _apart(values.T))
    if all(ordered) and any(apart) and values[0, 0] in (0, width - 1) and height > 2:
        return "matrix", f"The first row and column were taken as axes, without the {values[0, 0]:g} in their corner."
    likely, question = "matrix", "The first row and column could be axes or values."
    if all(ordered):
        continued = is_ordered(values[0]) and is_ordered(values[:, 0]) and values[0, 0] != 0
        unclear = any(apart) or not continued or min(height, width) < 4
    else:
        unclear = titled or (ordered[0] and (apart[0] or height == 2)) or (ordered[1] and apart[1])
    if not (all(ordered) or named) and (width == 3 or (width <= 6 and height > 5 * width)):
        if kind == "points":
            return "columns", ""
        unclear, likely = True, "values" if kind else "columns"
        question = "As rows these are scattered points, not a grid."
        question += f" {NotGridError.FIT} Or else they are a matrix." if kind else " They could also be a matrix."
    if unclear:
        raise _which_layout(question, likely)
    return "values", "No axes were found, so all numbers are values, and x and y count from 0."


def _check_lone_column(sheet: Sheet, block: Block) -> None:
    """One column of numbers is a curve without x only if nothing beside it says otherwise."""
    rows, column = block.rows, block.columns[0]
    if (words := np.flatnonzero((sheet.kinds[rows[:100]] == TEXT).all(0))).size:
        text = sheet.text(rows[0], words[0])[:40]
        if text.lower() in ("true", "false"):
            refuse(sheet, rows[0], words[0], "")
        if re.search(r"[][{}]", text) and re.search("[0-9]", text):
            raise CellError(f"{sheet.place(rows[0], words[0])} holds “{text}”. {IN_BRACKETS}")
        question = f"{sheet.place(rows[0], words[0])} holds “{text}”, and only one column has numbers, so x is missing."
        raise ChoiceError(question, "layout", [Choice("values", "number the rows from 0")])
    if block.above and sheet.separator != " " and sum(map(bool, names := sheet.words(block.above[-1]))) > 1:
        question = f"Row {block.above[-1] + 1} names several columns, but only {letters(column)} has numbers"
        if not any(names[:column]):
            raise CellError(f"{question}: the table is empty, with no values.")
        raise ChoiceError(
            f"{question}.", "layout", [Choice("values", "take them as values, and number the rows from 0")]
        )


def _check_template(sheet: Sheet, block: Block) -> None:
    """Two columns that span a grid, beside a named one that is empty, are waiting for their values."""
    after = block.columns[-1] + 1
    if block.above and after < sheet.kinds.shape[1] and (name := sheet.words(block.above[-1])[after]):
        empty = (sheet.kinds[block.rows, after] != TEXT).all()
        if empty and is_grid(*sheet.values[np.ix_(block.rows, block.columns)].T):
            raise CellError(f"The table is empty: column {letters(after)} (“{name[:40]}”) has no values.")


def _which_layout(question: str, likely: str) -> ChoiceError:
    layouts = sorted(("matrix", "values", "columns"), key=likely.__ne__)
    return ChoiceError(question, "layout", [Choice(layout, LAYOUTS[layout]) for layout in layouts])


def _is_hole(sheet: Sheet, block: Block, headers: list[int]) -> bool:
    """Whether what looks like an empty corner may be a missing value, since the axes would be in no order."""
    rows, columns = block.rows, block.columns
    if headers[0] != rows[0] or (corner := sheet.kinds[rows[0], columns[0]]) == NUMBER:
        return False
    axes = sheet.values[rows[0], columns[1:]], sheet.values[rows[1:], columns[0]]
    jumbled = [not is_ordered(axis[~np.isnan(axis)]) for axis in axes]
    return all(jumbled) if corner == EMPTY else any(jumbled)


def _gridded(sheet: Sheet, block: Block) -> bool:
    """Whether the leading columns span a grid, or any do in a block far higher than wide."""
    plain = block.columns[[sheet.form(block.rows[0], k) not in TIMES for k in block.columns]]
    if 2 < len(plain) < len(block.columns) and _gridded(sheet, replace(block, columns=plain)):
        return True
    height, width = len(block.rows), len(block.columns)
    if width <= 3 or height < 2 * width:
        return is_grid(*sheet.values[np.ix_(block.rows, block.columns[:2])].T)
    columns = [sheet.values[block.rows, k] for k in block.columns[: len(INPUTS) + 1]]
    grids = grids_in(Lattice.of(columns), width - 1)
    return any(grid[-1] < len(grid) or (height > 5 * width and width <= len(columns)) for grid in grids)


def _apart(values: Array) -> bool:
    """Whether the first row lies far from the second, compared with the steps between the next rows."""
    with np.errstate(all="ignore"):
        steps = np.nan_to_num(np.abs(np.diff(values[:12, 1:], axis=0))).mean(1)
        return len(steps) > 1 and bool(steps[0] > _APART * steps[1:].max())
