"""What is to be exported, and the limits."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...kernel.data.arrays import INPUTS, Array, blocks
from ...kernel.data.ndtable import AnyTable
from ...kernel.data.shape import Shape
from ...kernel.data.table import MAX_VALUES
from ...kernel.patch.surface import AnySurface
from ...kernel.proof.judge import Progress
from ...kernel.proof.report import Report

MAX_POINTS = MAX_VALUES
MAX_MESH_POINTS = MAX_EVALUATOR_VALUES = 4_000_000
DEFAULT_SIZE = 200
#: In pixels: the shortest and longest side of a picture, and its usual width and height.
MIN_SIDE, MAX_SIDE, PICTURE_SIZE = 200, 8000, (1600, 1000)
_VALUES_PER_BATCH = 2**14
#: Options that each settle where the surface is sampled, and the options that each rules out.
_RIVALS = {
    "points": ("size", "x", "y", "axes", "divide", "round_steps", "tolerance"),
    "tolerance": ("size", "x", "y", "axes", "divide", "round_steps", "quantity"),
    "divide": ("size", "round_steps"),
}


class ExportError(ValueError):
    """What was asked for cannot be exported. Nothing was written."""


@dataclass(frozen=True, eq=False)
class Request:
    """The named options of `export`."""

    size: int | Sequence[int] | None = None
    x: ArrayLike | None = None
    y: ArrayLike | None = None
    points: ArrayLike | None = None
    quantity: str = "value"
    digits: int | None = None
    fit: bool = False
    axes: Mapping[str, ArrayLike] | Sequence[ArrayLike | None] | None = None
    divide: int | None = None
    round_steps: bool = False
    tolerance: float | str | Sequence[float | str] | None = None
    guesswork: bool = True
    header: bool = False
    single: bool = False
    name: str | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(f"value|d[{INPUTS}]{{1,2}}", str(self.quantity)):
            raise ExportError(
                f"quantity must be one of value, dx, dy, dxx, dyy, dxy, or likewise with 3 to {len(INPUTS)} for "
                f"further inputs, not {self.quantity!r}."
            )
        if self.digits is not None and self.digits not in range(1, 18):
            raise ExportError(f"digits must be from 1 to 17, not {self.digits!r}.")
        if self.size is not None and (np.ndim(self.size) > 1 or np.asarray(self.size).dtype.kind != "i"):
            raise ExportError(f"size must be a whole number of points, or one for each input, not {self.size!r}.")
        if self.divide is not None and not (isinstance(self.divide, int | np.integer) and self.divide > 0):
            raise ExportError(f"divide must be a whole number of parts, 1 or more, not {self.divide!r}.")
        if self.name is not None and not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,45}", str(self.name)):
            raise ExportError(f"name must be a letter and up to 45 letters, digits or underscores, not {self.name!r}.")
        for option in self.given:
            if rival := next((other for other in _RIVALS.get(option, ()) if other in self.given), None):
                raise ExportError(f"Give either {option} or {rival}, not both.")

    @property
    def given(self) -> list[str]:
        """The options that were set."""
        pairs = ((f, getattr(self, f.name)) for f in fields(self))
        return [f.name for f, value in pairs if (value is not None if f.default is None else value != f.default)]

    def orders(self, table: AnyTable) -> tuple[int, ...]:
        """The order of the quantity's derivative along each input."""
        letters, count = "" if self.quantity == "value" else self.quantity[1:], len(table.axes)
        if absent := next((letter for letter in letters if letter not in INPUTS[:count]), None):
            holder = "A curve" if count == 1 else f"A table of {count} inputs"
            raise ExportError(f"{holder} has no derivative along {'input ' * absent.isdigit()}{absent}.")
        return tuple(letters.count(letter) for letter in INPUTS[:count])


class Output(NamedTuple):
    """A surface, the shape asked of it, and the checker's verdict."""

    surface: AnySurface
    shape: Shape
    report: Report


class Job(NamedTuple):
    """What a writer works from. It may add to `notes`. `name` is the file's, fit to be a name in a program."""

    outputs: tuple[Output, ...]
    request: Request
    name: str
    progress: Progress
    notes: list[str]

    @property
    def table(self) -> AnyTable:
        """The first output's. All have the same inputs."""
        table: AnyTable = self.outputs[0].surface.table
        return table

    def note(self, output: Output, text: str) -> None:
        """Tell the user `text`, if there is any, and which output it is about if there are several."""
        if text:
            self.notes.append(f"{output.surface.table.names[-1]}: {text}" if len(self.outputs) > 1 else text)

    def within(self, start: float, stop: float) -> "Job":
        """The job for a step that takes the progress from `start` to `stop`."""
        return self._replace(progress=lambda done: self.progress(start + (stop - start) * done))

    def step(self, index: int, count: int) -> "Job":
        """The job for one of `count` equal steps."""
        return self.within(index / count, (index + 1) / count)

    def batches(self, rows: int, width: int = 1) -> Iterator[slice]:
        """Slices of `rows` rows, with progress reported after each."""
        for part in blocks(rows, max(1, _VALUES_PER_BATCH // width)):
            yield part
            self.progress(part.stop / rows)

    def write_rows(self, file: BinaryIO, rows: Array, separator: str, missing: str, points: bool = False) -> None:
        """Lines of numbers, each the shortest text that reads back exactly. With `points`, whole ones end in .0."""
        for part in self.batches(*rows.shape):
            text = "".join(separator.join(map(repr, row)) + "\n" for row in (rows[part] + 0.0).tolist())
            if not points:
                text = text.replace(".0" + separator, separator).replace(".0\n", "\n")
            file.write(text.replace("nan", missing).encode())


def identifier(text: str) -> str:
    """A name that C, Python and Modelica accept.

    >>> identifier("2 pump map")
    'table_2_pump_map'
    """
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]
    return name if name[:1].isalpha() else f"table_{name}".rstrip("_")


def identifiers(texts: Sequence[str]) -> list[str]:
    """An `identifier` for each text, numbered where two would be the same.

    >>> identifiers(["fuel flow", "NOx", "fuel-flow", "η"])
    ['fuel_flow', 'NOx', 'fuel_flow_3', 'output_4']
    """
    names: list[str] = []
    for number, text in enumerate(texts, 1):
        name = identifier(text) if re.search("[A-Za-z0-9]", text) else f"output_{number}"
        while name in names:
            name += f"_{number}"
        names.append(name)
    return names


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
