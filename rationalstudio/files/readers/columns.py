"""Which columns hold x, y and z, where each row is a point."""

from itertools import combinations

import numpy as np

from ...kernel.data.arrays import Index
from .blocks import Block
from .labels import Label, column_labels
from .options import CellError, Choice, ChoiceError, Options, spelled
from .points import is_grid, is_ordered
from .sheet import EMPTY, Sheet, column_of, letters

_MAX_SEARCHED = 8


def choose_columns(sheet: Sheet, block: Block, options: Options) -> Index:
    """Those of x, y and z, or of x and z for a curve."""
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
        if not is_ordered(sheet.values[block.rows, columns[0]]):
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
