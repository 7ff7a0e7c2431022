"""Axes in round steps."""

import math

import numpy as np

from .arrays import Array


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
