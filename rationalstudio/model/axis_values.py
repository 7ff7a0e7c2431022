"""New axes: typed as a list or a range, or divided from an old one."""

import re

import numpy as np

from ..kernel.data.arrays import Array
from ..kernel.data.errors import TableError
from ..kernel.data.table import MAX_VALUES
from ..kernel.data.times import as_coordinates
from .dates import parse_time
from .numbers import required_number
from .values import tidy

AXIS_FORMS = "A list such as 1, 2, 5, or first:last:step such as 0:10:0.5"

_DATE = r"[0-9]{4}-[0-9]{2}(?:-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?![0-9-]))?)?)?"


def parse_coordinate(text: str, unit: str) -> float:
    """A number, or a date or duration in terms of an axis's `unit`.

    >>> parse_coordinate("1:30", "minutes"), parse_coordinate("2024-02-01", "days since 2024-01-01")
    (90.0, 31.0)
    """
    try:
        return required_number(text)
    except TableError:
        if (time := parse_time(text)) is None:
            raise
    return float(as_coordinates(time, unit))


def without_dates(text: str, unit: str) -> str:
    """`text` with each date, which has the year first, as the number that it is on an axis with `unit`.

    >>> without_dates("2024-01-02T12:00:2024-02:7", "days since 2024-01-01")
    '1.5:31.0:7'
    """
    return re.sub(_DATE, lambda date: repr(parse_coordinate(date[0], unit)), text)


def parse_axis(text: str, decimal: str = ".", unit: str = "") -> Array:
    """Axis values from a list, or from first:last:step.

    A comma between digits is a decimal mark where something else separates the numbers.

    Parameters
    ----------
    text : str
    decimal : "." or ","
        The user's own mark. With a comma, a comma and a space separate numbers too.
    unit : str
        The axis's. If it counts from a date, dates such as 2024-01-31 can stand for numbers.

    Returns
    -------
    array of shape (count,)
        In the order given. Raises `TableError` if there is none.

    Examples
    --------
    >>> parse_axis("0:0.3:0.1").tolist(), parse_axis("1,2,5").tolist(), parse_axis("0,5; 2").tolist()
    ([0.0, 0.1, 0.2, 0.3], [1.0, 2.0, 5.0], [0.5, 2.0])
    """
    quoted, text = f"“{text[:40]}”", (without_dates(text, unit) if unit else text).strip()
    advice = f"{quoted} is neither a list such as 1, 2, 5 nor first:last:step such as 0:10:0.5."
    if ":" in text:
        parts = text.split(":")
    elif re.search(r";|[0-9]\s+[-+0-9]", text) or (decimal == "," and (text.count(",") < 2 or ", " in text)):
        parts = [part.strip(",") for part in re.split(r"[;\s]+", text) if part.strip(",")]
    else:
        parts = text.replace(",", " ").split()
    try:
        numbers = [required_number(part, "," if "," in part else decimal) for part in parts]
    except TableError as error:
        raise TableError(f"{advice} {error}") from None
    if not numbers or (":" in text and len(numbers) != 3):
        raise TableError(advice)
    if ":" not in text:
        return np.array(numbers)
    first, last, step = numbers
    if not step or not 0 <= (steps := (last - first) / step + 1e-9) < MAX_VALUES:
        raise TableError(f"The step in {quoted} must lead from first to last in fewer than {MAX_VALUES:,} steps.")
    values = tidy(np.arange(int(steps) + 1.0) * step + first, max(abs(first), abs(last)))
    return np.clip(values, min(first, last), max(first, last))


def divided(axis: Array, parts: int, log: bool = False) -> Array:
    """The ascending `axis` with each interval cut into equal `parts`, or equal ratios. Its own values stay exact.

    >>> divided(np.array([0, 0.3, 1.5]), 3).tolist()
    [0.0, 0.1, 0.2, 0.3, 0.7, 1.1, 1.5]
    """
    start, end, share = axis[:-1, None], axis[1:, None], np.arange(parts)
    if log:
        values = start * (end / start) ** (share / parts)
        values = tidy(values, values)
    else:
        values = tidy(start + (end - start) * share / parts, np.maximum(np.abs(start), np.abs(end)))
    values[:, 0] = axis[:-1]
    return np.unique(np.r_[values.reshape(-1), axis[-1]])
