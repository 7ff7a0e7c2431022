"""A rectangle of cells: what every format is turned into, and what the import dialog shows."""

import re
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernel.data.arrays import Array, Index
from ...kernel.data.errors import TableError, number_text
from ...kernel.data.table import Table

#: The kinds of cell. MISSING is written as such, as NaN or n/a is.
EMPTY, NUMBER, MISSING, TEXT = range(4)
_CORNER = r"\$?([A-Z]{1,6})\$?([1-9][0-9]{0,8})"


def letters(column: int) -> str:
    """A column's name in a spreadsheet.

    >>> letters(0), letters(27), column_of("AB")
    ('A', 'AB', 27)
    """
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_of(name: str) -> int:
    return reduce(lambda total, letter: 26 * total + ord(letter) - 64, name.upper(), 0) - 1


class Area(NamedTuple):
    """A range of cells, counted from 0, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "Area":
        if not (found := re.fullmatch(f"{_CORNER}:{_CORNER}", text.upper().replace(" ", ""))):
            raise TableError(f"“{text[:40]}” is not a range of cells. Write it like B2:F10.")
        rows, columns = sorted(int(found[k]) - 1 for k in (2, 4)), sorted(column_of(found[k]) for k in (1, 3))
        return cls(rows[0], columns[0], rows[1], columns[1])

    @classmethod
    def around(cls, rows: Index | list[int], columns: Index | list[int]) -> "Area":
        return cls(int(rows[0]), int(columns[0]), int(rows[-1]), int(columns[-1]))

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom + 1), slice(self.left, self.right + 1)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def __str__(self) -> str:
        return f"{letters(self.left)}{self.top + 1}:{letters(self.right)}{self.bottom + 1}"


@dataclass(eq=False)
class Sheet:
    """`values` is NaN wherever `kinds` is not NUMBER. A line of text is a row, and a comment a row without cells.

    `lengths` counts the fields on each line of a text file. `layout` and `labels` (names and units) are set where
    the format itself says what they are.
    """

    values: Array
    kinds: NDArray[np.uint8]
    name: str = ""
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    comments: dict[int, str] = field(default_factory=dict)
    lengths: Index | None = None
    separator: str = ""
    layout: str | None = None
    labels: tuple[tuple[str, str, str], tuple[str, str, str]] | None = None

    @classmethod
    def of_numbers(cls, values: Array, name: str = "", layout: str | None = None) -> "Sheet":
        kinds = np.where(np.isnan(values), np.uint8(MISSING), np.uint8(NUMBER))
        return cls(values, kinds, name, layout=layout)

    @classmethod
    def of_table(cls, table: Table, name: str = "") -> "Sheet":
        values = np.full(np.add(table.rows.shape, 1), np.nan)
        values[0, 1:], values[1:, 0], values[1:, 1:] = table.x, table.axis(1), table.rows
        sheet = cls.of_numbers(values, name, "matrix")
        sheet.kinds[0, 0], sheet.labels = EMPTY, (table.names, table.units)
        return sheet

    def text(self, row: int, column: int) -> str:
        """A cell as it is shown."""
        kind = self.kinds[row, column]
        if (text := self.texts.get((int(row), int(column)))) is not None:
            return text
        return number_text(self.values[row, column]) if kind == NUMBER else ("", "", "NaN", "…")[kind]

    def words(self, row: int, columns: Index | None = None) -> list[str]:
        """The text in each of a row's `columns`; nothing for a cell that holds none."""
        chosen = range(self.kinds.shape[1]) if columns is None else columns
        return [self.text(row, k) if self.kinds[row, k] == TEXT else "" for k in chosen]

    def place(self, row: int, column: int) -> str:
        cell = f"{letters(int(column))}{row + 1}"
        if self.lengths is not None:
            return f"Line {row + 1}, column {column + 1} (cell {cell})"
        return f"Cell {cell} of “{self.name}”" if self.name else f"Cell {cell}"
