"""Which cells of a block are x, y and z. What cannot be told from the cells is asked."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ...kernel.arrays import Array, Index
from .blocks import Block
from .labels import Label, are_numbered, column_labels
from .options import LAYOUTS, CellError, Choice, ChoiceError, Options, spelled
from .points import is_grid
from .sheet import EMPTY, NUMBER, TEXT, Area, Sheet, column_of, letters

#: A first row or column stands apart from the values if the step to it is this many times any step among them.
_APART = 4.0
_MAX_SEARCHED = 8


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
    layout = options.layout or ("columns" if options.columns else None if options.cells else sheet.layout)
    if not layout and (block.x_cells or (x_cells and y_cells)):
        layout = "values"
    headers = _headers(sheet, block)
    layout = layout or ("matrix" if headers or x_cells else _guess(sheet, block))
    if layout == "columns":
        return Plan(layout, block.rows, _columns(sheet, block, options))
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
    ordered, apart = (_ordered(values[0, 1:]), _ordered(values[1:, 0])), (_apart(values), _apart(values.T))
    if all(ordered) and any(apart) and values[0, 0] in (0, width - 1) and height > 2:
        return "matrix"
    likely, question = "matrix", "The first row and column could be axes or values."
    if all(ordered):
        continued = _ordered(values[0]) and _ordered(values[:, 0]) and values[0, 0] != 0
        unclear = any(apart) or not continued or min(height, width) < 4
    else:
        unclear = titled or (ordered[0] and (apart[0] or height == 2)) or (ordered[1] and apart[1])
    if not (all(ordered) or named) and (width == 3 or (width <= 6 and height > 5 * width)):
        unclear, likely = True, "values"
        question = "As x, y, z rows these are scattered points, not a grid. They can be read only as a matrix."
    if unclear:
        raise ChoiceError(question, "layout", [Choice(k, LAYOUTS[k]) for k in sorted(LAYOUTS, key=likely.__ne__)])
    return "values"


def _gridded(sheet: Sheet, block: Block) -> bool:
    return is_grid(*sheet.values[np.ix_(block.rows, block.columns[:2])].T)


def _ordered(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())


def _apart(values: Array) -> bool:
    """Whether the first row lies far from the second, compared with the steps between the next rows."""
    with np.errstate(all="ignore"):
        steps = np.nan_to_num(np.abs(np.diff(values[:12, 1:], axis=0))).mean(1)
        return len(steps) > 1 and bool(steps[0] > _APART * steps[1:].max())


def _columns(sheet: Sheet, block: Block, options: Options) -> Index:
    labels = dict(zip(block.columns.tolist(), column_labels(sheet, block.above, block.columns), strict=True))
    if options.columns:
        wanted = options.columns.split(",") if isinstance(options.columns, str) else options.columns
        if len(wanted) not in (2, 3):
            raise CellError("Three columns are needed, for x, y and z, or two for a curve.")
        return np.array([_column(sheet, labels, str(name).strip()) for name in wanted])
    columns, names = list(labels), {name.lower(): k for k, (name, _) in labels.items()}
    if len(columns) > 2 and len(names) > 2 and names.get("") == columns[0]:  # Row numbers, as pandas and R write them.
        columns = columns[int((np.diff(sheet.values[block.rows, columns[0]]) == 1).all()) :]
    if len(columns) < 2:
        raise CellError("There is only one column of numbers, so there is no x.")
    if len(columns) == 2:
        return np.array(sorted(columns, key=lambda k: k != names.get("x")))
    pairs = list(combinations(columns[:_MAX_SEARCHED], 2))
    if {"x", "y"} <= names.keys():
        pairs.insert(0, (names["x"], names["y"]))
    axes: tuple[int, ...] = next((pair for pair in pairs if is_grid(*sheet.values[np.ix_(block.rows, pair)].T)), ())
    question = "Several columns could hold the values."
    if not axes:
        if not _ordered(sheet.values[block.rows, columns[0]]):
            return np.array(columns[:3])  # Filling the grid then says what is wrong with it.
        axes, question = (columns[0],), "The points are not a grid, but each column could be a curve along the first."
    others = [k for k in columns if k not in axes]
    if len(others) > 1:
        choices = [Choice(",".join(map(letters, (*axes, k))), labels[k][0]) for k in others]
        raise ChoiceError(question, "columns", choices)
    return np.array([*axes, *others])


def _column(sheet: Sheet, labels: dict[int, Label], name: str) -> int:
    """By its capital letter, its header, or its number from 1."""
    addressed = name.isascii() and name.isalpha() and name.isupper() and column_of(name[:7]) in labels
    for same in () if addressed else (str, str.lower):
        for column, label in labels.items():
            if name and same(label[0]) == same(name):
                return column
    plain = name.isascii() and len(name) < 7
    column = int(name) - 1 if plain and name.isdigit() else column_of(name) if plain and name.isalpha() else -1
    if not 0 <= column < sheet.kinds.shape[1] or (sheet.kinds[:, column] == EMPTY).all():
        known = ", ".join(f"{letters(k)} {label[0]}".strip() for k, label in list(labels.items())[:12])
        raise CellError(
            f"There is no column “{name[:40]}”. Those with numbers are {known}.", f"See {spelled('columns')}."
        )
    return column
