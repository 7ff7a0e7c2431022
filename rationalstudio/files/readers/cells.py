"""From rows of text and numbers to a sheet, a batch at a time."""

import contextlib
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernel.data.arrays import Array, Index
from ...kernel.data.errors import TableError
from ...model.numbers import parse_number
from .options import Choice, ChoiceError, check_cells
from .sheet import EMPTY, MISSING, NUMBER, TEXT, Sheet

MISSING_WORDS = frozenset(("nan", "-nan", "na", "n/a", "n.a.", "#n/a", "#nv", "null", "none", "-", "--", "–", "—"))
#: Text beyond this many cells is known as text, but not kept.
_MAX_TEXTS = 200_000
_MAX_WORD = 300
_NOT_PLAIN = re.compile(r"[^0-9.eE+\- \0naN]")
_GROUPED = {mark: re.compile(rf"[-+−]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}") for mark in ".,"}
_MARKED = re.compile(r"[-+−]?[0-9.,'’\s]*[0-9][.,]?([eEdD][-+]?[0-9]+)?\s?%?")
_FORTRAN = re.compile(r"(?<=[0-9.])[dD](?=[-+][0-9]+$)")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class Marks(NamedTuple):
    """The decimal mark, and whether the other mark is known to group thousands."""

    decimal: str = "."
    grouping: bool = False

    @classmethod
    def of(cls, cells: Iterable[str], given: str | None, separator: str = "") -> "Marks":
        """From a sample. 0,5 and 1.234,5 show the decimal mark, while 1,234 alone does not."""
        if given:
            return cls(given, True)
        sure, doubtful, hundreds = Counter[str](), {}, False
        for cell in (cell for cell in map(str.strip, cells) if len(cell) < 60 and _MARKED.fullmatch(cell)):
            mark = max(".,", key=cell.rfind)
            if _GROUPED[mark].fullmatch(cell):
                doubtful[mark] = cell
            elif cell.count(mark) == 1:
                sure[mark] += 1
            hundreds |= len(cell) == 3 and cell.isdigit()
        if sure:
            return cls(sure.most_common(1)[0][0], len(sure) == 1)
        if not doubtful:
            return cls()
        mark = min(doubtful)
        if len(doubtful) == 1 and (not hundreds if separator == ";" else mark == "."):
            return cls(mark)
        readings = {mark: doubtful[mark].replace(mark, "."), ".,".replace(mark, ""): doubtful[mark].replace(mark, "")}
        raise ChoiceError(
            f"“{doubtful[mark]}” could have decimals or thousands, and no other number shows the decimal mark.",
            "decimal",
            [Choice("point", f"it is {readings['.']}"), Choice("comma", f"it is {readings[',']}")],
        )

    def read(self, text: str) -> tuple[int, float]:
        """The kind and the value of a cell."""
        if not (text := text.strip()):
            return EMPTY, math.nan
        if text.lower() in MISSING_WORDS:
            return MISSING, math.nan
        if text[0].isalpha() or len(text) > _MAX_WORD:
            return TEXT, math.nan
        text, other = _FORTRAN.sub("e", text.translate(_NARROW)), ".,".replace(self.decimal, "")
        if self.grouping and _GROUPED[other].fullmatch(text):
            text = text.replace(other, "")
        try:
            number = parse_number(text, self.decimal)
        except TableError:
            return TEXT, math.nan
        return MISSING if math.isnan(number) else NUMBER, number


class Builder:
    """Collects rows whose cells are text or numbers. `used` counts the cells of the sheets before this one."""

    def __init__(self, marks: Marks, used: int = 0) -> None:
        self.marks, self.used, self.height, self.width = marks, used, 0, 0
        self.batches: list[tuple[Index, NDArray[np.uint8], Array]] = []
        self.texts: dict[tuple[int, int], str] = {}

    def add(self, rows: Sequence[Sequence[Any]]) -> None:
        lengths = np.fromiter(map(len, rows), np.intp, len(rows))
        self.width = max(self.width, int(lengths.max(initial=1)))
        check_cells(self.used + (self.height + len(rows)) * self.width)
        parts = [self._plain(list(chain.from_iterable(rows)))]
        if parts[0] is None:
            parts = [self._plain(row) or self._mixed(self.height + k, row) for k, row in enumerate(rows)]
        kinds, values = (np.concatenate([part[k] for part in parts if part]) for k in (0, 1))
        self.batches.append((lengths, kinds, values))
        self.height += len(rows)

    def sheet(self, name: str = "") -> Sheet:
        size = self.height, self.width
        sheet = Sheet(np.empty(size), np.zeros(size, np.uint8), name, self.texts, lengths=np.zeros(size[0], np.intp))
        stop = self.height
        while self.batches and sheet.lengths is not None:
            lengths, kinds, values = self.batches.pop()
            rows, filled = slice(stop - len(lengths), stop), np.arange(self.width) < lengths[:, None]
            sheet.values[rows] = np.nan
            sheet.values[rows][filled], sheet.kinds[rows][filled], sheet.lengths[rows] = values, kinds, lengths
            stop = rows.start
        return sheet

    def _plain(self, cells: Sequence[Any]) -> tuple[NDArray[np.uint8], Array] | None:
        """All at once, if the cells hold nothing but bare numbers."""
        types = set(map(type, cells))
        if types == {str}:
            joined, count = "\0".join(cells), len(cells)
            if self.marks.decimal == ",":
                if "." in joined:
                    return None
                cells = (joined := joined.replace(",", ".")).split("\0")
            if _NOT_PLAIN.search(joined) or len(cells) != count:
                return None
        elif not types <= {float, int, str} or (str in types and any(c for c in cells if type(c) is str)):
            return None
        with contextlib.suppress(ValueError, OverflowError):
            values = np.array([math.nan if cell == "" else float(cell) for cell in cells], float)
            kinds, gaps = np.full(len(cells), NUMBER, np.uint8), np.flatnonzero(np.isnan(values))
            kinds[gaps] = [EMPTY if cells[k] == "" else MISSING for k in gaps.tolist()]
            return kinds, values
        return None

    def _mixed(self, row: int, cells: Sequence[Any]) -> tuple[NDArray[np.uint8], Array]:
        read = [(NUMBER, cell) if type(cell) is float else self.marks.read(str(cell)) for cell in cells]
        for column, (kind, _) in enumerate(read):
            if kind == TEXT and len(self.texts) < _MAX_TEXTS:
                self.texts[row, column] = " ".join(str(cells[column])[:_MAX_WORD].split())
        return np.array([kind for kind, _ in read], np.uint8), np.array([value for _, value in read], float)
