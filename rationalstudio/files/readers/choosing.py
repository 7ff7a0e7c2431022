"""Which sheets and blocks of a file are read."""

import re
from itertools import islice

import numpy as np

from ...kernel.data.errors import TableError
from .blocks import Block, find_blocks
from .foreign import IN_BRACKETS
from .headings import Part
from .options import ALL, CellError, Choice, ChoiceError, Options
from .sheet import Area, Sheet

_BRACKETED = re.compile(r'^[^ ]*\[[-+]?[0-9.]+$|^[-+0-9.eE]+\]+[,"]?$')
_ASSIGNED = re.compile(r"= ?[\[{]+ ?[-+.0-9]")


def choose_parts(sheets: list[Sheet], options: Options) -> list[Part]:
    if options.sheet == ALL and not any(sheet.name == ALL for sheet in sheets):
        return [Part(sheet, block) for sheet in _useful(sheets) for block in choose_blocks(sheet, options, every=True)]
    sheet = choose_sheet(sheets, options.sheet)
    return [Part(sheet, block) for block in choose_blocks(sheet, options, options.block == ALL)]


def choose_sheet(sheets: list[Sheet], wanted: str | int | None) -> Sheet:
    """By name, or by number from 1. If none is `wanted`, the only one that has a block of numbers."""
    for sheet in sheets if wanted is not None else ():
        if sheet.name == wanted:
            return sheet
    if str(wanted).isdecimal() and 1 <= int(str(wanted)) <= len(sheets):
        return sheets[int(str(wanted)) - 1]
    if len(useful := _useful(sheets)) == 1 and wanted is None:
        return useful[0]
    question = "The file holds several tables." if wanted is None else f"There is no sheet or table “{wanted}”."
    choices = [Choice(each.name or 1, _size(each)) for each in sorted(useful, key=lambda s: s.layout != "matrix")]
    raise ChoiceError(question, "sheet", choices + [Choice(ALL, "all of them together")] * (len(useful) > 1))


def choose_blocks(sheet: Sheet, options: Options, every: bool = False) -> list[Block]:
    """The one that the options name, or the only one, or else `every` one."""
    blocks = find_blocks(sheet, Area.parse(options.cells) if options.cells else None)
    if not blocks:
        if not options.cells and any(map(_ASSIGNED.search, islice(sheet.texts.values(), 1000))):
            raise CellError(IN_BRACKETS)
        where = f" in {options.cells}" if options.cells else ""
        first = next((f" {sheet.place(*cell)} holds “{text[:40]}”." for cell, text in sheet.texts.items()), "")
        raise CellError(f"There is no table{where}: no rows of numbers were found.{'' if where else first}")
    if options.cells:
        return blocks[:1]
    if not (real := {k: block for k, block in enumerate(blocks) if not _is_printed(sheet, block)}):
        raise CellError(IN_BRACKETS)
    if len(blocks) == 1 and options.block is None:
        return blocks
    if options.block in range(1, len(blocks) + 1):
        return [blocks[int(options.block or 0) - 1]]
    if every and options.block in (None, ALL):
        return blocks
    # Lone rows and columns of numbers among real tables are notes, or their axes.
    real = {
        k: block for k, block in real.items() if len(block.columns) > 1 and (block.above or len(block.rows) > 1)
    } or real
    question = (
        "There are several blocks of numbers." if options.block is None else f"There is no block {options.block}."
    )
    choices = [Choice(k + 1, block.describe(sheet)) for k, block in real.items()]
    raise ChoiceError(question, "block", choices + [Choice(ALL, "all of them together")] * (len(blocks) > 1))


def _is_printed(sheet: Sheet, block: Block) -> bool:
    """Whether the row above or below has a number with a bracket on it."""
    rows = [row for row in (block.rows[0] - 1, block.rows[-1] + 1) if 0 <= row < len(sheet.kinds)]
    return any(_BRACKETED.search(word) for row in rows for word in sheet.words(row)[:100])


def _useful(sheets: list[Sheet]) -> list[Sheet]:
    sheets = [sheet for sheet in sheets if not sheet.spare]
    if not (useful := sheets if len(sheets) == 1 else [sheet for sheet in sheets if sheet.table or find_blocks(sheet)]):
        raise TableError("There is no table: no sheet has a block of numbers.")
    return useful


def _size(sheet: Sheet) -> str:
    if sheet.table:
        return " × ".join(f"{length:,}" for length in np.shape(sheet.table.values)) + " values"
    return f"{len(sheet.kinds):,} rows, {sheet.kinds.shape[1]:,} columns"
