"""What is to be exported, and the limits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...kernel.data.arrays import Array, blocks
from ...kernel.data.shape import Shape
from ...kernel.data.table import MAX_VALUES
from ...kernel.patch.surface import Surface
from ...kernel.proof.judge import Progress
from ...kernel.proof.report import Report

MAX_POINTS = MAX_VALUES
MAX_MESH_POINTS = MAX_EVALUATOR_VALUES = 4_000_000
DEFAULT_SIZE = 200
#: In pixels: the shortest and longest side of a picture, and its usual width and height.
MIN_SIDE, MAX_SIDE, PICTURE_SIZE = 200, 8000, (1600, 1000)
#: The orders of the derivative along x and y.
QUANTITIES = {"value": (0, 0), "dx": (1, 0), "dy": (0, 1), "dxx": (2, 0), "dyy": (0, 2), "dxy": (1, 1)}
_VALUES_PER_BATCH = 2**14


class ExportError(ValueError):
    """What was asked for cannot be exported. Nothing was written."""


@dataclass(frozen=True, eq=False)
class Request:
    """The named options of `export`."""

    size: int | tuple[int, int] | None = None
    x: ArrayLike | None = None
    y: ArrayLike | None = None
    points: ArrayLike | None = None
    quantity: str = "value"
    digits: int | None = None
    fit: bool = False

    def __post_init__(self) -> None:
        if self.quantity not in QUANTITIES:
            raise ExportError(f"quantity must be one of {', '.join(QUANTITIES)}, not {self.quantity!r}.")
        if self.digits is not None and self.digits not in range(1, 18):
            raise ExportError(f"digits must be from 1 to 17, not {self.digits!r}.")
        if self.size is not None and (np.shape(self.size) not in ((), (2,)) or np.asarray(self.size).dtype.kind != "i"):
            raise ExportError(f"size must be a whole number of points, or one for x and one for y, not {self.size!r}.")


class Job(NamedTuple):
    """What a writer works from. It may add to `notes`. `name` is the file's, fit to be a name in a program."""

    surface: Surface
    shape: Shape
    report: Report
    request: Request
    name: str
    progress: Progress
    notes: list[str]

    def within(self, start: float, stop: float) -> "Job":
        """The job for a step that takes the progress from `start` to `stop`."""
        return self._replace(progress=lambda done: self.progress(start + (stop - start) * done))

    def batches(self, rows: int, width: int = 1) -> Iterator[slice]:
        """Slices of `rows` rows, with progress reported after each."""
        for part in blocks(rows, max(1, _VALUES_PER_BATCH // width)):
            yield part
            self.progress(part.stop / rows)

    def write_rows(self, file: BinaryIO, rows: Array, separator: str, missing: str) -> None:
        for part in self.batches(*rows.shape):
            file.write(rows_text(rows[part], separator, missing).encode())


def rows_text(rows: Array, separator: str, missing: str) -> str:
    """Lines of numbers, each the shortest text that reads back exactly."""
    text = "".join(separator.join(map(repr, row)) + "\n" for row in (rows + 0.0).tolist())
    return text.replace(".0" + separator, separator).replace(".0\n", "\n").replace("nan", missing)


def identifier(text: str) -> str:
    """A name that C, Python and Modelica accept.

    >>> identifier("2 pump map")
    'table_2_pump_map'
    """
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]
    return name if name[:1].isalpha() else f"table_{name}".rstrip("_")


def one_line(text: str) -> str:
    """Without line breaks and control characters."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def unproven(report: Report) -> str:
    """A warning, or nothing if the shape is proven."""
    if report.ok:
        return ""
    counts = (("broken", report.broken), ("undecided", report.undecided))
    found = " and ".join(f"{word} in {int(cells.sum()):,}" for word, cells in counts if cells.any())
    return f"The shape is NOT proven: it is {found} of {report.cells:,} cell{'s' * (report.cells != 1)}."
