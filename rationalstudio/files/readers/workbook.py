"""What the workbook formats share."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from ...kernel.proof.judge import Progress
from .cells import Builder, Marks
from .options import Options
from .sheet import Sheet

_BATCH = 20_000


def add_sheet(
    sheets: list[Sheet], name: str, rows: Iterable[Sequence[Any]], height: int, options: Options, progress: Progress
) -> None:
    """Append a sheet of `rows`. Numbers that are stored as text are read as in a text file."""
    rest = iter(rows)
    batch = list(islice(rest, 100))
    marks = Marks.of((cell for row in batch for cell in row if isinstance(cell, str)), options.decimal)
    builder = Builder(marks, sum(sheet.kinds.size for sheet in sheets))
    rest = chain(batch, rest)
    while batch := list(islice(rest, 1 + _BATCH // builder.width if builder.width else 1)):
        builder.add(batch)
        progress(min(builder.height / max(height, 1), 1))
    sheets.append(builder.sheet(name))
    sheets[-1].lengths = None
