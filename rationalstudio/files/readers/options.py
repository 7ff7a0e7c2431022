"""What a user can say about a file, the error that asks for it, and the limits."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...kernel.data.errors import TableError

MAX_BYTES = 500_000_000
MAX_UNPACKED = 1_000_000_000
#: The rectangles around the used cells of all sheets. The largest table fits as x, y, z rows.
MAX_CELLS = 30_000_000

LAYOUTS = {
    "matrix": "x in the first row, y in the first column",
    "values": "values only, without axes",
    "columns": "a point on each row",
}
DATES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "space": " ", "comma": ","}
DECIMALS = {"point": ".", "comma": ","}
_MAX_NAMED = 12


@dataclass(frozen=True)
class Options:
    """The named options of `read_table`. What is None is found out from the file."""

    sheet: str | int | None = None
    block: int | str | None = None
    cells: str | None = None
    layout: str | None = None
    columns: str | Sequence[str | int] | None = None
    x_cells: str | None = None
    y_cells: str | None = None
    transpose: bool = False
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    outputs: str | Sequence[str | int] | None = None
    weights: str | int | None = None
    levels: str | Sequence[float] | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise TableError(f"layout must be one of {', '.join(LAYOUTS)}, not {self.layout!r}.")
        for name, known in (("separator", SEPARATORS | {"\\t": "\t"}), ("decimal", DECIMALS)):
            object.__setattr__(self, name, known.get(getattr(self, name), getattr(self, name)))
        if self.decimal not in (None, ".", ","):
            raise TableError(f"decimal must be point or comma, not {self.decimal!r}.")
        if (mark := self.separator) is not None and (len(mark) != 1 or mark in '"\r\n'):
            raise TableError(f"separator must be one character or one of {', '.join(SEPARATORS)}, not {mark!r}.")


class Choice(NamedTuple):
    """A value for an option, and what it stands for."""

    value: str | int
    meaning: str = ""


class ChoiceError(TableError):
    """A file can be read in several ways. Giving `option` the value of one of `choices` settles `question`."""

    def __init__(self, question: str, option: str, choices: Iterable[Choice]) -> None:
        self.question, self.option, self.choices = question, option, tuple(choices)
        named = [f"{value!r} ({meaning})" if meaning else repr(value) for value, meaning in self.choices[:_MAX_NAMED]]
        if (more := len(self.choices) - _MAX_NAMED) > 0:
            named.append(f"and {more} more")
        super().__init__(f"{question} Choose with {spelled(option)}: {'; '.join(named)}.")

    def __reduce__(self) -> tuple[type["ChoiceError"], tuple[object, ...]]:
        return type(self), (self.question, self.option, self.choices)


class CellError(TableError):
    """The cells cannot be used as they stand, but options may help. `fault` is the message without that advice."""

    def __init__(self, fault: str, advice: str = "") -> None:
        super().__init__(f"{fault} {advice}".strip())
        self.fault = fault


def spelled(option: str) -> str:
    """An option as the library and the command line spell it."""
    return f"{option}= (--{option.replace('_', '-')})"


def check_cells(count: int, what: str = "The file") -> None:
    if count > MAX_CELLS:
        raise TableError(
            f"{what} spans at least {count:,} cells; the limit is {MAX_CELLS:,}. Remove what is not part of the table."
        )
