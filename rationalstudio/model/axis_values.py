"""New axes: typed as a list or a range, or divided from an old one."""

import re

import numpy as np

from ..kernel.data.arrays import Array
from ..kernel.data.errors import TableError
from ..kernel.data.table import MAX_VALUES
from .numbers import required_number
from .values import tidy

AXIS_FORMS = "A list such as 1, 2, 5, or first:last:step such as 0:10:0.5"


def parse_axis(text: str, decimal: str = ".") -> Array:
    """Axis values from a list, or from first:last:step.

    A comma between digits is a decimal mark where something else separates the numbers.

    Parameters
    ----------
    text : str
    decimal : "." or ","
        The user's own mark. With a comma, a comma and a space separate numbers too.

    Returns
    -------
    array of shape (count,)
        In the order given. Raises `TableError` if there is none.

    Examples
    --------
    >>> parse_axis("0:0.3:0.1").tolist(), parse_axis("1,2,5").tolist(), parse_axis("0,5; 2").tolist()
    ([0.0, 0.1, 0.2, 0.3], [1.0, 2.0, 5.0], [0.5, 2.0])
    """
    quoted, text = f"“{text[:40]}”", text.strip()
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
