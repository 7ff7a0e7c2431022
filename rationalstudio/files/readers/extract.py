"""Taking the numbers out of a sheet, once it is known where the parts of the table are."""

import numpy as np

from ...kernel.data.arrays import Index
from ...kernel.data.table import check_size
from .blocks import Block
from .data import Data, Quantity, lowered, repeated
from .labels import NO_LABEL, Label, axis_label, column_labels, corner_labels, side_titles, split_label
from .layout import Plan
from .options import CellError
from .quantities import ADVICE, numbers, quantity, refuse
from .sheet import EMPTY, NUMBER, TEXT, Area, Sheet


def extract(sheet: Sheet, block: Block, plan: Plan, whole: bool) -> Data:
    """`whole` says that the user gave no range, so that a spoiled first row may not pass for a header.

    A word that comes again is the heading of one of several blocks.
    """
    if not (len(plan.rows) and len(plan.columns)):
        raise CellError("There are no values besides the axes.")
    if not block.beside:
        _check_lengths(sheet, plan)
    if whole and block.above and block.above[-1] == block.rows[0] - 1:
        kinds = sheet.kinds[block.above[-1], block.columns]
        title = sheet.separator == " " and (sheet.kinds[block.above[-1]] == TEXT).sum() > 1
        if kinds.all() and NUMBER in kinds and TEXT in kinds and plan.layout == "columns" and not title:
            cell = block.above[-1], int(block.columns[(kinds == TEXT).argmax()])
            if list(sheet.texts.values()).count(sheet.text(*cell)) < 2 or not sheet.text(*cell)[:1].isalpha():
                refuse(sheet, *cell, "a number")
    take = _points if plan.layout == "columns" else _pivoted if len(plan.keys) > 1 else _matrix
    return take(sheet, block, plan)


def _check_lengths(sheet: Sheet, plan: Plan) -> None:
    """A short line may end in holes only if separators mark its gaps and a header shows the table's width."""
    if sheet.lengths is None:
        return
    lengths = sheet.lengths[plan.rows]
    if sheet.separator == " " or plan.layout == "values":
        odd = lengths <= plan.columns.max()
        odd = lengths < lengths.max() if odd.all() else odd
    else:
        usual = sheet.separator == "," and plan.layout == "columns" and np.median(lengths)
        odd = lengths > usual if usual else np.zeros(len(lengths), bool)
        odd[odd] = (sheet.kinds[plan.rows[odd], int(usual) :] == NUMBER).any(1)
    if odd.any():
        k, other = odd.argmax(), (~odd).argmax()
        raise CellError(
            f"Line {plan.rows[k] + 1} has {lengths[k]} fields, but line {plan.rows[other] + 1} has {lengths[other]}.",
            "Give every line the same number, with NaN for a missing value.",
        )


def _axis(
    sheet: Sheet, area: Area | None, lines: Index, across: bool, label: Label, name: str, notes: list[str]
) -> Quantity:
    """The axis for the columns or rows `lines`, from cells beside them or from any row or column as long."""
    if area is None:
        return Quantity(np.arange(len(lines), dtype=float), *label)
    rows, columns = np.arange(area.top, area.bottom + 1), np.arange(area.left, area.right + 1)
    along = columns if across else rows
    if len(along) > len(lines) and (along[0], along[-1]) == (lines[0], lines[-1]):
        rows, columns = (rows, lines) if across else (lines, columns)
    if min(len(rows), len(columns)) > 1 or len(rows) * len(columns) != len(lines):
        raise CellError(f"{name} needs {len(lines)} cells in one row or column, and {area} is not that.")
    own = axis_label(sheet, area.top, area.left)
    axis = quantity(sheet, rows, columns, (label[0] or own[0], label[1] or own[1]), f"a value of {name}", notes)
    if pair := repeated(values := axis.values.reshape(-1)):
        first, second = ((rows[k // len(columns)], columns[k % len(columns)]) for k in pair)
        fault = f"{name} = {sheet.text(*first)} is repeated from {lowered(sheet.place(*first))}."
        raise CellError(f"{sheet.place(*second)}: {fault}", ADVICE)
    return axis._replace(values=values)


def _matrix(sheet: Sheet, block: Block, plan: Plan) -> Data:
    check_size(len(plan.rows) * len(plan.columns))
    notes, upright = list[str](), len(plan.columns) == 1 and not plan.x_cells
    labels = (
        [NO_LABEL, NO_LABEL, *column_labels(sheet, block.above, plan.columns)]
        if upright
        else _labels(sheet, block, plan)
    )
    z = quantity(sheet, plan.rows, plan.columns, labels[2], notes=notes)
    if upright:
        axes = [_axis(sheet, plan.y_cells, plan.rows, False, NO_LABEL, "x", notes)]
    else:
        axes = [_axis(sheet, plan.x_cells, plan.columns, True, labels[0], "x", notes)]
        axes += [_axis(sheet, plan.y_cells, plan.rows, False, labels[1], "y", notes)] if len(plan.rows) > 1 else []
    values = z.values.T.reshape([len(axis.values) for axis in axes])
    return Data(axes, [z._replace(values=values)], gridded=True, notes=notes)


def _pivoted(sheet: Sheet, block: Block, plan: Plan) -> Data:
    """Matrices under one row of x, with further inputs in columns left of y. A blank there repeats the value above."""
    assert plan.x_cells
    notes, header, count = list[str](), plan.x_cells.top, len(plan.columns)
    _, y, z = labels = corner_labels(sheet.text(header, plan.keys[0]))
    x = _axis(sheet, plan.x_cells, plan.columns, True, labels[0], "x", notes)
    inputs = [x._replace(values=np.tile(x.values, len(plan.rows)))]
    for column in plan.keys:
        first = column == plan.keys[0]
        given = first | (sheet.kinds[plan.rows, column] != EMPTY) | (plan.rows == plan.rows[0])
        rows, label = np.maximum.accumulate(plan.rows * given), y if first else split_label(sheet.text(header, column))
        key = quantity(sheet, rows, np.array([column]), label, f"a value of {label[0] or 'an input'}", notes)
        inputs.append(key._replace(values=key.values.repeat(count)))
    values = quantity(sheet, plan.rows, plan.columns, z, notes=notes)
    return Data(inputs, [values._replace(values=values.values.ravel())], rows=plan.rows.repeat(count), notes=notes)


def _labels(sheet: Sheet, block: Block, plan: Plan) -> list[Label]:
    """Those of a matrix's x, y and z."""
    if plan.layout != "matrix" or not plan.x_cells:
        return [NO_LABEL] * 3
    header, side = plan.x_cells.top, np.array([plan.y_cells.left if plan.y_cells else plan.columns[0] - 1])
    corner, *under = (sheet.words(k, side)[0] for k in [header, *(k for k in block.above if k > header)])
    if not plan.y_cells:
        return [split_label(corner), NO_LABEL, split_label(sheet.words(plan.rows[0], side)[0])]
    if under and under[-1] and "\\" not in corner:
        return [split_label(corner), split_label(under[-1]), NO_LABEL]
    labels = corner_labels(corner)
    for k, cell in enumerate(side_titles(sheet, header, plan.rows, plan.columns, int(side[0]))):
        if cell and labels[k] == NO_LABEL:
            labels[k] = split_label(sheet.text(*cell))
    return labels


def _points(sheet: Sheet, block: Block, plan: Plan) -> Data:
    known = dict(zip(block.columns.tolist(), column_labels(sheet, block.above, block.columns), strict=True))
    rows, notes, taken = plan.rows, list[str](), list[Quantity]()
    for k, column in enumerate(plan.columns.tolist()):
        label = known.get(column, NO_LABEL)
        own = axis_label(sheet, rows[0], column)
        needed = f"a value of {label[0] or ('xy'[k] if plan.inputs < 3 else f'x{k + 1}')}" if k < plan.inputs else ""
        found = quantity(sheet, rows, np.array([column]), (label[0] or own[0], label[1] or own[1]), needed, notes)
        taken.append(found._replace(values=found.values[:, 0]))
    weights = None if plan.weight is None else numbers(sheet, rows, np.array([plan.weight]), "a weight")[:, 0]
    if plan.weight is not None and weights is not None and (weights < 0).any():
        raise CellError(f"{sheet.place(rows[weights.argmin()], plan.weight)}: a weight cannot be negative.", ADVICE)

    def place(point: int) -> str:
        return sheet.place(rows[point], plan.columns[0])

    return Data(taken[: plan.inputs], taken[plan.inputs :], False, weights, rows, place, notes)
