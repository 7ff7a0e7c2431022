"""New axes: typed as a list or a range, divided from an old one, or in round steps."""

import math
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
    values = tidy(first + step * np.arange(int(steps) + 1), max(abs(first), abs(last)))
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


def round_step(rough: float) -> float:
    """The step of 1, 2, 2.5 or 5 times a power of ten that is nearest to `rough`, by ratio."""
    power = math.floor(math.log10(rough))
    steps = (float(f"{digits}e{power}") for digits in (1, 2, 2.5, 5, 10))
    return min(steps, key=lambda step: abs(math.log(step / rough)))


def multiples(step: float, low: float, high: float) -> Array:
    """Those of a `round_step` from `low` to `high`, each the number that its decimal digits stand for."""
    digits, power = f"{step:.1e}".replace(".", "").split("e")
    counts = range(math.floor(low / step), math.ceil(high / step) + 1)
    values = np.array([float(f"{count * int(digits)}e{int(power) - 1}") for count in counts])
    return np.unique(values[(values >= low) & (values <= high)])


def round_steps(low: float, high: float, count: int, log: bool = False) -> Array:
    """About `count` round values from `low` to `high`, and these two. With `log` they grow by about one ratio.

    >>> round_steps(0.7, 3, 6).tolist(), round_steps(1, 100, 7, log=True).tolist()
    ([0.7, 1.0, 1.5, 2.0, 2.5, 3.0], [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0])
    """
    if log:
        rough = np.geomspace(low, high, count)
        gap = math.log(high / low) / (count - 1) / 1000
        digits = min(max(math.ceil(-math.log10(1000 * gap) + 0.7), 1), 17)
        values = np.array([float(f"{value:.{digits}g}") for value in rough[1:-1].tolist()])
        inner = (values > low * (1 + gap)) & (values < high * (1 - gap))
    else:
        values = multiples(step := round_step((high - low) / (count - 1)), low, high)
        inner = (values > low + step / 1000) & (values < high - step / 1000)
    return np.unique(np.r_[low, values[inner], high])
