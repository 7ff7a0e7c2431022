"""From sheets and options to a table, one choice at a time."""

from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import Array
from ...kernel.data.errors import TableError
from ...kernel.data.table import Table
from .blocks import Block, find_blocks
from .extract import extract, numbers
from .labels import column_labels
from .layout import Plan, plan
from .options import CellError, Choice, ChoiceError, Options
from .sheet import Area, Sheet


class Reading(NamedTuple):
    """A table, and the cells that it came from."""

    table: Table
    plan: Plan


def read_sheet(sheet: Sheet, options: Options) -> Reading:
    block = choose_block(sheet, options)
    found = plan(sheet, block, options)
    table = extract(sheet, block, found, not options.cells)
    if options.transpose and table.y is not None:
        (x, y, z), (a, b, c) = table.names, table.units
        table = Table(table.y, table.x, table.z.T, names=(y, x, z), units=(b, a, c))
    return Reading(table, found)


def choose_sheet(sheets: list[Sheet], wanted: str | int | None) -> Sheet:
    """By name, or by number from 1. If none is `wanted`, the only one that has a block of numbers."""
    for sheet in sheets if wanted is not None else ():
        if sheet.name == wanted:
            return sheet
    if str(wanted).isdecimal() and 1 <= int(str(wanted)) <= len(sheets):
        return sheets[int(str(wanted)) - 1]
    useful = sheets if len(sheets) == 1 else [sheet for sheet in sheets if find_blocks(sheet)]
    if not useful:
        raise TableError("There is no table: no sheet has a block of numbers.")
    if len(useful) == 1 and wanted is None:
        return useful[0]
    question = "The file holds several tables." if wanted is None else f"There is no sheet or table “{wanted}”."
    useful = sorted(useful, key=lambda sheet: sheet.layout != "matrix")
    sizes = [f"{len(sheet.kinds):,} rows, {sheet.kinds.shape[1]:,} columns" for sheet in useful]
    raise ChoiceError(question, "sheet", [Choice(s.name or 1, size) for s, size in zip(useful, sizes, strict=True)])


def choose_block(sheet: Sheet, options: Options) -> Block:
    blocks = find_blocks(sheet, Area.parse(options.cells) if options.cells else None)
    if not blocks:
        where = f" in {options.cells}" if options.cells else ""
        first = next((f" {sheet.place(*cell)} holds “{text[:40]}”." for cell, text in sheet.texts.items()), "")
        raise CellError(f"There is no table{where}: no rows of numbers were found.{'' if where else first}")
    if options.cells or (len(blocks) == 1 and options.block is None):
        return blocks[0]
    if options.block in range(1, len(blocks) + 1):
        return blocks[int(options.block or 0) - 1]
    question = (
        "There are several blocks of numbers." if options.block is None else f"There is no block {options.block}."
    )
    raise ChoiceError(question, "block", [Choice(k + 1, block.describe(sheet)) for k, block in enumerate(blocks)])


def points_in(sheet: Sheet, table: Table) -> Array:
    """A row of x and y, or of x alone for a curve, for each point: the columns named like the axes, or the first."""
    block, count = choose_block(sheet, Options()) if sheet.kinds.size > 1 else None, 1 if table.is_curve else 2
    if block is None:
        return numbers(sheet, np.arange(1), np.arange(1), "a coordinate")
    if len(block.columns) < count:
        raise TableError("The points need two columns of numbers, for x and y.")
    names = [name.lower() for name, _ in column_labels(sheet, block.above, block.columns)]
    columns = block.columns[:count]
    for wanted in (["x", "y"][:count], [name.lower() for name in table.names[:count]]):
        if set(wanted) <= set(names) and len(set(wanted)) == count:
            columns = block.columns[[names.index(name) for name in wanted]]
    return numbers(sheet, block.rows, columns, "a coordinate")
