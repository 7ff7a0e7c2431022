"""Taking the table out of a sheet, once it is known where its parts are."""

from typing import NoReturn

import numpy as np

from ...kernel.data.arrays import Array, Index
from ...kernel.data.errors import number_text
from ...kernel.data.table import MAX_MAGNITUDE, Table, check_size
from .blocks import Block
from .labels import NO_LABEL, Label, axis_label, column_labels, corner_labels, split_label
from .layout import Plan
from .options import CellError, spelled
from .points import Lattice
from .sheet import NUMBER, TEXT, Area, Sheet

_ADVICE = f"Correct the file, or leave that part out with {spelled('cells')}."


def extract(sheet: Sheet, block: Block, plan: Plan, whole: bool) -> Table:
    """`whole` says that the user gave no range, so that nothing beside the block may be passed over in silence."""
    if not (len(plan.rows) and len(plan.columns)):
        raise CellError("There are no values besides the axes.")
    _check_lengths(sheet, plan)
    if whole and block.above and block.above[-1] == block.rows[0] - 1:
        kinds = sheet.kinds[block.above[-1], block.columns]
        if kinds.all() and NUMBER in kinds and TEXT in kinds and plan.layout == "columns":
            _refuse(sheet, block.above[-1], block.columns[(kinds == TEXT).argmax()], "a number")
    x, y, z, labels = _points(sheet, block, plan) if plan.layout == "columns" else _matrix(sheet, block, plan)
    names = [name or usual for (name, _), usual in zip(labels, "xyz", strict=True)]
    given = sheet.labels or (names, [unit for _, unit in labels])
    return Table(x, y, z, names=given[0], units=given[1])


def numbers(sheet: Sheet, rows: Index, columns: Index, needed: str = "") -> Array:
    """The cells' values. Text is refused, and so is a gap where a number is `needed`."""
    where = np.ix_(rows, columns)
    kinds, values = sheet.kinds[where], sheet.values[where]
    if (bad := (kinds != NUMBER if needed else kinds == TEXT) | (np.abs(values) > MAX_MAGNITUDE)).any():
        j, i = np.unravel_index(bad.argmax(), bad.shape)
        _refuse(sheet, int(rows[j]), int(columns[i]), needed)
    return values


def _refuse(sheet: Sheet, row: int, column: int, needed: str) -> NoReturn:
    text, kind, advice = sheet.text(row, column)[:40], sheet.kinds[row, column], _ADVICE
    if kind == NUMBER:
        fault = f"{text} is too large; values must lie within ±{MAX_MAGNITUDE:g}."
    elif kind != TEXT:
        fault = f"{needed} is missing."
    elif text.replace(",", "", 1).replace(".", "", 1).lstrip("+-").isdigit():
        fault, advice = f"“{text}” could have decimals or thousands.", f"Set {spelled('decimal')}."
    else:
        fault = f"“{text}” is not a number."
    raise CellError(f"{sheet.place(row, column)}: {fault}", advice)


def _check_lengths(sheet: Sheet, plan: Plan) -> None:
    """A short line may end in holes only if separators mark its gaps and a header shows the table's width."""
    if sheet.lengths is None:
        return
    lengths = sheet.lengths[plan.rows]
    if sheet.separator == " " or plan.layout == "values":
        odd = lengths <= plan.columns.max()
    else:
        usual = sheet.separator == "," and plan.layout == "columns" and np.median(lengths)
        odd = lengths > usual if usual else np.zeros(len(lengths), bool)
        odd[odd] = (sheet.kinds[plan.rows[odd], int(usual) :] == NUMBER).any(1)
    if odd.any() and lengths.min() < lengths.max():
        k, other = odd.argmax(), (~odd).argmax()
        raise CellError(
            f"Line {plan.rows[k] + 1} has {lengths[k]} fields, but line {plan.rows[other] + 1} has {lengths[other]}.",
            "Give every line the same number, with NaN for a missing value.",
        )


def _axis(sheet: Sheet, name: str, area: Area | None, lines: Index, across: bool) -> Array:
    """The axis for the columns or rows `lines`, from cells beside them or from any row or column as long."""
    if area is None:
        return np.arange(len(lines), dtype=float)
    rows, columns = np.arange(area.top, area.bottom + 1), np.arange(area.left, area.right + 1)
    along = columns if across else rows
    if len(along) > len(lines) and (along[0], along[-1]) == (lines[0], lines[-1]):
        rows, columns = (rows, lines) if across else (lines, columns)
    if min(len(rows), len(columns)) > 1 or len(rows) * len(columns) != len(lines):
        raise CellError(f"{name} needs {len(lines)} cells in one row or column, and {area} is not that.")
    values = numbers(sheet, rows, columns, f"a value of {name}").reshape(-1)
    _check_distinct(sheet, name, values, *(a.reshape(-1) for a in np.broadcast_arrays(rows[:, None], columns)))
    return values


def _check_distinct(sheet: Sheet, name: str, values: Array, rows: Index, columns: Index) -> None:
    order = np.argsort(values, kind="stable")
    if len(same := np.flatnonzero(np.diff(values[order]) == 0)):
        first, second = (sheet.place(rows[k], columns[k]) for k in order[same[0] : same[0] + 2])
        value = number_text(values[order[same[0]]])
        raise CellError(f"{second}: {name} = {value} is repeated from {first[0].lower()}{first[1:]}.", _ADVICE)


def _matrix(sheet: Sheet, block: Block, plan: Plan) -> tuple[Array, Array | None, Array, list[Label]]:
    check_size(len(plan.rows) * len(plan.columns))
    z, labels = numbers(sheet, plan.rows, plan.columns), [NO_LABEL] * 3
    if len(plan.columns) == 1 and not plan.x_cells:
        label = column_labels(sheet, block.above, plan.columns)
        return _axis(sheet, "x", plan.y_cells, plan.rows, False), None, z[:, 0], labels[:2] + label
    x = _axis(sheet, "x", plan.x_cells, plan.columns, True)
    y = _axis(sheet, "y", plan.y_cells, plan.rows, False) if len(plan.rows) > 1 else None
    if plan.layout == "matrix" and plan.x_cells:
        header, side = plan.x_cells.top, np.array([plan.y_cells.left if plan.y_cells else plan.columns[0] - 1])
        corner, *under = (sheet.words(k, side)[0] for k in [header, *(k for k in block.above if k > header)])
        if not plan.y_cells:
            labels = [split_label(corner), NO_LABEL, split_label(sheet.words(plan.rows[0], side)[0])]
        elif under and under[-1] and "\\" not in corner:
            labels = [split_label(corner), split_label(under[-1]), NO_LABEL]
        else:
            labels = corner_labels(corner)
    for k, area in enumerate((plan.x_cells, plan.y_cells)):
        if area:
            name, unit = axis_label(sheet, area.top, area.left)
            labels[k] = labels[k][0] or name, labels[k][1] or unit
    return x, y, z, labels


def _points(sheet: Sheet, block: Block, plan: Plan) -> tuple[Array, Array | None, Array, list[Label]]:
    rows, columns = plan.rows, plan.columns
    known = dict(zip(block.columns.tolist(), column_labels(sheet, block.above, block.columns), strict=True))
    labels = [known.get(k, NO_LABEL) for k in columns.tolist()]
    axes = [numbers(sheet, rows, columns[k : k + 1], f"a value of {'xy'[k]}")[:, 0] for k in range(len(columns) - 1)]
    z = numbers(sheet, rows, columns[-1:])[:, 0]
    if len(axes) == 1:
        _check_distinct(sheet, "x", axes[0], rows, np.broadcast_to(columns[0], rows.shape))
        return axes[0], None, z, [labels[0], NO_LABEL, labels[1]]
    lattice = Lattice.of(*axes)
    if len(lattice.y) > 1 and not lattice.is_filled():
        raise CellError(
            f"The {len(rows):,} points are scattered, not a grid: they have {len(lattice.x):,} different values of x "
            f"and {len(lattice.y):,} of y, and a grid has a point for (nearly) every pair.",
            f"If other columns hold x, y and z, name them with {spelled('columns')}.",
        )
    if clash := lattice.repeats(z):
        point = f"x = {number_text(axes[0][clash[0]])}, y = {number_text(axes[1][clash[0]])}"
        raise CellError(
            f"Rows {rows[clash[0]] + 1} and {rows[clash[1]] + 1} give different values for {point}, so the points are "
            "not a grid.",
            _ADVICE,
        )
    check_size(lattice.size)
    grid = np.full((len(lattice.y), len(lattice.x)), np.nan)
    grid.flat[lattice.places] = z
    return lattice.x, lattice.y, grid, labels
