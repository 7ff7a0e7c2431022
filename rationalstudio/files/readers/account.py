"""Saying which cells were read, and what was left out."""

from collections.abc import Sequence

import numpy as np

from ...kernel.data.arrays import Index
from ...model.dates import DATE
from .blocks import Block, find_blocks
from .data import Data
from .labels import side_titles
from .layout import Plan
from .options import ALL, Options, listed
from .sheet import NUMBER, TEXT, Area, Sheet, letters


def source_of(sheet: Sheet, plan: Plan, data: Data) -> str:
    """The cells that `plan` takes, whose contents are `data`, as the object of a sentence."""
    names = [each.name for each in (*data.inputs, *data.outputs)]
    where = f" of “{sheet.name}”" if sheet.name else ""
    if plan.layout == "columns":
        taken = [f"{name} from column {letters(k)}" for name, k in zip(names, plan.columns.tolist(), strict=True)]
        weights = [] if plan.weight is None else [f"weights from column {letters(plan.weight)}"]
        return f"{listed(taken + weights, 12)}, in rows {plan.rows[0] + 1} to {plan.rows[-1] + 1}{where}"
    areas = [plan.y_cells] if len(plan.columns) == 1 and not plan.x_cells else [plan.x_cells, plan.y_cells]
    if len(plan.keys) > 1:
        areas[1:] = [Area.around(plan.rows, [k]) for k in plan.keys]
    axes = [
        f"{name} from {area}" if area else f"{name} as 0, 1, …" for name, area in zip(names[:-1], areas, strict=False)
    ]
    return listed([*axes, f"{names[-1]} from {Area.around(plan.rows, plan.columns)}"]) + where


def place_of(sheet: Sheet, plan: Plan) -> str:
    """In short, for one of several blocks: its values, or its columns if each row is a point."""
    where = f" of “{sheet.name}”" if sheet.name else ""
    if plan.layout == "columns":
        columns = ",".join(map(letters, plan.columns.tolist()))
        return f"columns {columns} in rows {plan.rows[0] + 1} to {plan.rows[-1] + 1}{where}"
    return f"{Area.around(plan.rows, plan.columns)}{where}"


def left_out(sheet: Sheet, taken: Sequence[tuple[Block, Plan]], options: Options) -> list[str]:
    """A sentence each on the rows and the columns that have content and were not read, unless the user chose so."""
    if options.cells:
        return []
    rows, columns = (np.zeros(length, bool) for length in sheet.kinds.shape)
    for _, plan in taken:
        rows[plan.rows] = True
    body, first = rows.copy(), int(rows.argmax())
    for block in find_blocks(sheet) if options.block not in (None, ALL) else ():
        if not np.array_equal(block.rows, taken[0][0].rows) or block.columns[0] != taken[0][0].columns[0]:
            rows[block.rows] = rows[block.above] = columns[block.columns] = True
            for area in filter(None, (block.x_cells, block.y_cells)):
                rows[area.top] = True
    for block in find_blocks(sheet) if options.block == ALL or options.sheet == ALL else ():
        rows[block.above] = True
    for block, plan in taken:
        columns[plan.columns] = True
        columns[[] if plan.weight is None else [plan.weight]] = True
        rows[[*block.above, *block.headings]] |= len(taken) > 1 or options.levels is not None
        rows[block.rows] |= plan.layout == "columns"
        for area in filter(None, (plan.x_cells, plan.y_cells)):
            rows[area.top : area.bottom + 1] = True
        side = plan.y_cells.left if plan.y_cells else plan.columns[0] - (plan.layout == "matrix")
        columns[plan.y_cells.slices[1] if plan.y_cells else side] = True
        if plan.layout == "matrix" and plan.x_cells and side > 0:
            title = side_titles(sheet, plan.x_cells.top, plan.rows, plan.columns, int(side))[1]
            columns[side - 1] |= title is not None
    notes = _rows(sheet, np.flatnonzero(~rows), first, int(columns.sum()))
    if not (options.columns or options.names("outputs")):
        notes += _columns(sheet, np.flatnonzero(~columns), np.flatnonzero(body), taken[0][0].above)
    return notes


def _rows(sheet: Sheet, rows: Index, first: int, width: int) -> list[str]:
    """Above the table, numbers among as many words are part of a title. Below its top, a row of text as wide as it
    counts too.
    """
    numbers, filled = (sheet.kinds[rows] == NUMBER).sum(1), np.count_nonzero(sheet.kinds[rows], axis=1)
    wide = (filled >= max(width, 2)) & (sheet.separator != " ")
    if sheet.separator == " ":  # A title's words and numbers are cells there.
        numbers = np.where((rows < first) & (filled - numbers > 1), 0, numbers)
    if not len(lost := rows[np.where(rows < first, numbers > np.maximum(filled - numbers, 1), (numbers > 0) | wide)]):
        return []
    word = "Row" if sheet.lengths is None else "Line"
    return [
        _sentence(
            word,
            [f"{row + 1}{_quoted(next(filter(None, sheet.words(row)), ''))}" for row in lost[:7]],
            len(lost),
            sheet,
        )
    ]


def _columns(sheet: Sheet, columns: Index, body: Index, above: list[int]) -> list[str]:
    """Also a column that has a name in the header and nothing under it."""
    headed = (
        (sheet.kinds[above[-1], columns] == TEXT) & (sheet.separator != " ") if above else np.zeros(len(columns), bool)
    )
    if above and np.count_nonzero(sheet.kinds[above[-1]]) < headed.sum() + 2:
        headed[:] = False
    filled = sheet.kinds[np.ix_(body, columns)].any(0)
    if sheet.forms is not None:  # The name of a column of times that were joined to their dates.
        headed &= sheet.forms[body[0], columns - 1] != DATE
    if not len(lost := columns[filled | headed]):
        return []

    def title(column: int) -> str:
        cells = [*above[-1:], *body[sheet.kinds[body, column] == TEXT][:1]]
        return next(filter(None, (sheet.text(row, column) for row in cells)), "")

    return [_sentence("Column", [letters(k) + _quoted(title(k)) for k in lost[:7].tolist()], len(lost), sheet)]


def _quoted(text: str) -> str:
    return f" (“{text[:30]}”)" if text else ""


def _sentence(word: str, first: list[str], count: int, sheet: Sheet) -> str:
    names = listed(first if count <= 7 else [*first[:6], f"{count - 6:,} more"], 7)
    where = f" of “{sheet.name}”" if sheet.name else ""
    return f"{word}s {names}{where} were left out." if count > 1 else f"{word} {names}{where} was left out."
