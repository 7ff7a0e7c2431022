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
    "pairs": "curves side by side, each a pair of columns",
}
DATES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "space": " ", "comma": ","}
DECIMALS = {"point": ".", "comma": ","}
KINDS = {"table": "a table", "points": "points to fit"}
#: For `sheet`, `block` and `outputs`.
ALL = "all"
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
    #: One of `KINDS`, which is up to the function called. The window leaves it open.
    kind: str | None = None

    def __post_init__(self) -> None:
        for name, known in (("layout", LAYOUTS), ("dates", DATES), ("kind", KINDS)):
            if getattr(self, name) not in (None, *known):
                raise TableError(f"{name} must be one of {', '.join(known)}, not {getattr(self, name)!r}.")
        if isinstance(self.block, str) and self.block.isdecimal():
            object.__setattr__(self, "block", int(self.block))
        for name in ("cells", "x_cells", "y_cells", "separator", "encoding"):
            if not isinstance(getattr(self, name), str | None):
                raise TableError(f"{name} must be text, not {getattr(self, name)!r}.")
        for name in ("columns", "outputs", "levels"):
            if not isinstance(value := getattr(self, name), str | None):
                object.__setattr__(self, name, tuple(value) if isinstance(value, Iterable) else (value,))
        for name, known in (("separator", SEPARATORS | {"\\t": "\t"}), ("decimal", DECIMALS)):
            object.__setattr__(self, name, known.get(getattr(self, name), getattr(self, name)))
        if self.decimal not in (None, ".", ","):
            raise TableError(f"decimal must be point or comma, not {self.decimal!r}.")
        if (mark := self.separator) is not None and (len(mark) != 1 or mark in '"\r\n'):
            raise TableError(f"separator must be one character or one of {', '.join(SEPARATORS)}, not {mark!r}.")

    @property
    def by_columns(self) -> bool:
        """Whether the user says that each row is a point."""
        return bool(self.columns) or self.layout == "columns"

    @property
    def loading(self) -> tuple[object, ...]:
        """All that the cells of a file depend on."""
        return self.separator, self.decimal, self.encoding, self.dates, self.by_columns

    def names(self, option: str) -> list[str]:
        """The entries of `columns` or `outputs`. "all" has none."""
        given = getattr(self, option)
        if not given or given == ALL:
            return []
        return [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given)]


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


class NotGridError(CellError):
    """The numbers are sound, but they are points to fit and no table."""

    FIT = "Fit a surface to them with rs.read_points and rs.fit (--fit-points)."

    def __init__(self, fault: str, advice: str = "") -> None:
        super().__init__(fault, f"{self.FIT} {advice}")

    def __reduce__(self) -> tuple[type[CellError], tuple[str]]:
        return CellError, (str(self),)


def listed(items: Iterable[object], most: int = 6) -> str:
    """The first few `items`, for a sentence.

    >>> listed("abc"), listed(range(9), 2)
    ('a, b and c', '0, 1 and 7 more')
    """
    words = list(map(str, items))
    words = [*words[:most], f"{len(words) - most:,} more"] if len(words) > most + 1 else words
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def spelled(option: str) -> str:
    """An option as the library and the command line spell it."""
    return f"{option}= (--{option.replace('_', '-')})"


def check_cells(count: int, what: str = "The file") -> None:
    if count > MAX_CELLS:
        raise TableError(
            f"{what} spans at least {count:,} cells; the limit is {MAX_CELLS:,}. Remove what is not part of the table."
        )
