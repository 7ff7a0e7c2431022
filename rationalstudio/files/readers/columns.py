"""Which columns are inputs and which outputs, where each row is a point."""

import re
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import INPUTS, Array
from ...kernel.data.points import MAX_INPUTS
from ...model.dates import DATE
from .blocks import Block
from .labels import COUNTER, Label, column_labels, tagged
from .lattice import Lattice, grids_in, is_grid, is_ordered
from .options import ALL, CellError, Choice, ChoiceError, Options, listed, spelled
from .sheet import EMPTY, TIMES, Sheet, column_of, letters

_MAX_SEARCHED = 40
#: The mean step of values in random order is 1.13 times their standard deviation, and that of a curve far less.
_JUMPING = 0.7


class Columns(NamedTuple):
    """Columns of a sheet, and what to say if they are a guess."""

    inputs: list[int]
    outputs: list[int]
    weight: int | None = None
    note: str = ""


def choose_columns(sheet: Sheet, block: Block, options: Options) -> Columns:
    finder = _Finder(sheet, block, options)
    weight = None if options.weights is None else finder.column(str(options.weights).strip(), "weights")
    given, named = (
        [finder.column(name, option) for name in options.names(option)] for option in ("columns", "outputs")
    )
    free, note = [k for k in finder.labels if k not in (weight, *named)], ""
    if options.columns:
        if not 2 <= len(given) <= len(INPUTS) + 1:
            raise CellError(f"Name 2 to {len(INPUTS) + 1} columns: the inputs, and last the values.")
        inputs, outputs = given[:-1], given[-1:]
    elif len(free) + len(named) < 2 or not free:
        raise CellError("There is only one column of numbers, so there is no x.")
    else:
        finder.refuse_inputs(named, free)
        (inputs, note), outputs = finder.inputs(free, spare=not named), []
    others = finder.outputs([k for k in free if k not in inputs], alone=not outputs)
    if options.outputs == ALL or not (outputs or named):
        named = others
        if options.outputs != ALL and len(others) > 1:
            choices = [Choice(_spelled([*inputs, k]), finder.labels[k][0]) for k in others]
            raise ChoiceError(
                f"With {finder.titles(inputs)} as input, several columns could hold the values.", "columns", choices
            )
    return Columns(inputs, list(dict.fromkeys([*outputs, *named])), weight, note)


def _spelled(columns: list[int]) -> str:
    return ",".join(map(letters, columns))


class _Finder:
    def __init__(self, sheet: Sheet, block: Block, options: Options) -> None:
        self.sheet, self.block, self.kind = sheet, block, options.kind
        found = column_labels(sheet, block.above, block.columns)
        self.labels: dict[int, Label] = dict(zip(block.columns.tolist(), found, strict=True))

    def values(self, column: int) -> Array:
        return self.sheet.values[:, column].take(self.block.rows)

    def titles(self, columns: list[int]) -> str:
        return listed(self.labels[k][0] or f"column {letters(k)}" for k in columns)

    def column(self, name: str, option: str) -> int:
        """By its capital letter, its header, or its number from 1."""
        sheet, labels = self.sheet, self.labels
        addressed = name.isascii() and name.isalpha() and name.isupper() and column_of(name[:7]) in labels
        for same in () if addressed else (str, str.lower):
            for column, (title, unit) in labels.items():
                if name and same(name) in (same(title), same(f"{title} ({unit})")):
                    return column
        plain = name.isascii() and len(name) < 7
        column = int(name) - 1 if plain and name.isdigit() else column_of(name) if plain and name.isalpha() else -1
        if not 0 <= column < sheet.kinds.shape[1] or (sheet.kinds[:, column] == EMPTY).all():
            known = ", ".join(f"{letters(k)} {label[0]}".strip() for k, label in list(labels.items())[:12])
            raise CellError(
                f"There is no column “{name[:40]}”. Those with numbers are {known}.", f"See {spelled(option)}."
            )
        return column

    def outputs(self, columns: list[int], alone: bool) -> list[int]:
        """Those of `columns` that are measurements, and no inputs held at one value. If `alone`, there must be some."""
        inputs = tagged(self.sheet, self.block.above, self.block.columns, "input")
        found = [k for k in columns if not (self._is_time(k) or self._counts(k) or k in inputs)]
        return list(dropwhile(self._is_constant, found)) or found or columns * alone

    def inputs(self, columns: list[int], spare: bool) -> tuple[list[int], str]:
        """Which of `columns` are the inputs, with one to `spare` for the values, and a note if that is a guess."""
        sheet, block, names = self.sheet, self.block, {self.labels[k][0].lower(): k for k in columns}
        inputs, outputs = (tagged(sheet, block.above, block.columns, role) for role in ("input", "output"))
        if (inputs := [k for k in inputs if k in columns]) and len(inputs) <= len(columns) - spare:
            return inputs, ""
        if any(k in columns for k in outputs) and len(rest := [k for k in columns if k not in outputs]):
            columns, spare = rest, False
        columns = self._measured(columns, spare)
        columns = sorted(columns, key=lambda k: (k != names.get("x"), "x" not in names or k != names.get("y")))
        plain = [k for k in columns if not self._is_time(k)]
        if len(columns) == 2 and len(plain) == 1 and sheet.form(block.rows[0], columns[1]) == DATE:
            columns.reverse()
        for tried in (plain, columns) if plain != columns else (plain,):
            if len(tried) - spare > 1 and (found := self._grid(tried, len(tried) - spare)):
                return found
        columns = [k for k in columns if k == columns[0] or k in plain] if len(plain) > spare else columns
        if len(columns) - spare <= 1:
            return columns[:1], ""
        if len(plain) - spare > len(INPUTS) and is_grid(*map(self.values, plain[: len(INPUTS) + 1])):
            raise CellError(f"A table has at most {len(INPUTS)} inputs, and more columns than that span a grid here.")
        if self._are_curves(*columns[:2]):
            return columns[:1], f"The rows form no grid, so they were read as curves along {self.titles(columns[:1])}."
        return self._scattered(columns, min(len(columns) - spare, MAX_INPUTS), spare)

    def refuse_inputs(self, named: list[int], free: list[int]) -> None:
        """Raise if the `free` columns span no grid only because an input of it was `named` as an output."""
        if not named or self.kind == "points" or (len(free) > 1 and self._grid(free, len(free))):
            return
        grid = (self._grid(columns := sorted([*free, *named]), len(columns) - 1) or ([], ""))[0]
        if wrong := [k for k in named if k in grid]:
            outputs = self.titles([k for k in columns if k not in grid])
            raise CellError(
                f"Column {letters(wrong[0])} is one of the inputs, {self.titles(grid)}. The outputs are {outputs}."
            )

    def _measured(self, columns: list[int], spare: bool) -> list[int]:
        """Without those that only count. One that repeats stays if the rest need it to span a grid."""
        measured = [k for k in columns if not self._counts(k)]
        if sum(not self._is_time(k) for k in measured) > 1 + spare:
            return measured
        if not self._is_row_number(columns[0]) or len(columns) - spare < 2:
            return columns
        return columns[1:] if len(measured) <= spare or is_grid(*map(self.values, columns[1:3])) else measured

    def _are_curves(self, first: int, second: int) -> bool:
        """Scattered points are often sorted too, but then in uneven steps, along which the `second` input jumps."""
        if not is_ordered(x := self.values(first)) or self._is_time(first) or self.kind == "points":
            return is_ordered(x) and self._is_time(first)
        y = self.values(second)
        if len(x) < 8 or not np.isfinite([x, y]).all() or np.allclose(np.diff(x), x[1] - x[0], 0.01, 0):
            return True
        y = y / (np.abs(y).max() or 1)
        return bool(np.abs(np.diff(y)).mean() <= _JUMPING * y.std())

    def _grid(self, columns: list[int], most: int) -> tuple[list[int], str] | None:
        if not (grids := grids_in(Lattice.of([self.values(k) for k in columns[:_MAX_SEARCHED]]), most)):
            return None
        found, *rivals = ([columns[k] for k in grid] for grid in grids if len(grid) == len(grids[0]))
        if rivals and max(grids[0]) >= len(found):
            return found, f"{self.titles(found)} were taken as the inputs; {self.titles(rivals[0])} form a grid too."
        return found, ""

    def _scattered(self, columns: list[int], most: int, spare: bool) -> tuple[list[int], str]:
        """The first two columns, and the third if it was stepped through while those were held."""
        if most == 2:
            return columns[:2], ""
        lattice, count = Lattice.of([self.values(k) for k in columns[:3]]), len(self.block.rows)
        held = (np.diff(lattice.indices[0]) == 0) & (np.diff(lattice.indices[1]) == 0)
        steps = np.sign(np.diff(lattice.indices[2]))[held]
        stepped = lattice.shape[2] <= count / 2 or (held.sum() > 0.6 * len(held) and abs(steps.mean()) > 0.8)
        repeated = lattice.part((0, 1)).distinct() < 0.75 * count
        found = columns[: 3 if (repeated and stepped) or not spare else 2]
        if spare and min(lattice.shape[:2]) > count / 2 and not repeated and self.kind != "table":
            ways = [[*columns[:3], k] for k in columns[3:]] + [[*columns[:2], k] for k in columns[2:]]
            ways += [[columns[0], k] for k in columns[1:] if is_ordered(self.values(columns[0]))]
            choices = [Choice(_spelled(way), f"{self.titles(way[-1:])} from {self.titles(way[:-1])}") for way in ways]
            raise ChoiceError("The points are scattered, and do not show which columns are inputs.", "columns", choices)
        return found, f"The rows form no grid; {self.titles(found)} were taken as the inputs."

    def _is_time(self, column: int) -> bool:
        return self.sheet.form(self.block.rows[0], column) in TIMES

    def _is_constant(self, column: int) -> bool:
        values = self.values(column)
        return bool((values == values[0]).all())

    def _is_row_number(self, column: int) -> bool:
        """As pandas and R write them, under no name."""
        named = sum(bool(name) for name, _ in self.labels.values())
        unnamed = named > 1 and re.fullmatch("(Unnamed: 0)?", self.labels[column][0])
        return bool(unnamed and column == self.block.columns[0] and (np.diff(self.values(column)) == 1).all())

    def _counts(self, column: int) -> bool:
        """Whether a column only numbers the rows, or the runs of an experiment."""
        if not COUNTER.fullmatch(self.labels[column][0]):
            return self._is_row_number(column)
        return bool((np.diff(np.unique(self.values(column))) == 1).all())
