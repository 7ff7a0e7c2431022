"""The errors that unusable input raises. Each message names the place and the cause."""

from collections.abc import Iterable, Sequence


class TableError(ValueError):
    """A table, or the file that should hold one, cannot be used."""


class ShapeError(ValueError):
    """A shape is malformed or cannot be kept. `cells` lists the cells at fault, if any."""

    def __init__(self, message: str, cells: Iterable[tuple[int, ...]] = ()) -> None:
        super().__init__(message)
        self.cells = list(cells)


class FormulaError(ValueError):
    """A formula has a mistake: `reason` applies to `length` characters from `position`, counted from 0."""

    def __init__(self, reason: str, position: int = 0, length: int = 1) -> None:
        super().__init__(f"{reason} (at character {position + 1})")
        self.reason, self.position, self.length = reason, position, length


def number_text(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value) + 0.0).removesuffix(".0")


def place_text(names: Sequence[str], at: Sequence[float | None]) -> str:
    """A point in words, as in "speed = 900, load = 0.5". Coordinates without a name are left out."""
    return ", ".join(f"{name} = {value:.12g}" for name, value in zip(names, at, strict=False) if value is not None)
