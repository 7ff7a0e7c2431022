"""The ranges that a picture shows, and their ticks."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..kernel.data.arrays import Array


def plotted(values: ArrayLike, log: bool) -> Array:
    """Where values lie along a plot's axis: themselves, or their decimal logarithm."""
    with np.errstate(all="ignore"):
        return np.log10(np.asarray(values, float)) if log else np.asarray(values, float)


def unplotted(positions: ArrayLike, log: bool) -> Array:
    return 10 ** np.clip(np.asarray(positions, float), -300, 300) if log else np.asarray(positions, float)


@dataclass(frozen=True)
class Span:
    """From `low` to `high` in plotted positions, mapped to -1 to 1 so that float32 loses nothing that shows."""

    low: float
    high: float
    log: bool = False

    @classmethod
    def around(cls, low: float, high: float, log: bool = False) -> "Span":
        """Level data gets some room."""
        if high - low <= 1e-15 * abs(high):
            room = abs(high) / 10 or 1.0
            low, high = low - room, high + room
        return cls(float(low), float(high), log)

    @classmethod
    def of(cls, values: ArrayLike, log: bool = False) -> "Span":
        """Around the data `values`, of which some may be missing."""
        low, high = plotted([np.fmin.reduce(values, None), np.fmax.reduce(values, None)], log)
        return cls.around(low, high, log)

    def to_unit(self, values: ArrayLike) -> Array:
        return (plotted(values, self.log) - self.low) * (2 / (self.high - self.low)) - 1

    def from_unit(self, units: ArrayLike) -> Array:
        return unplotted(self.low + (np.asarray(units) + 1) * ((self.high - self.low) / 2), self.log)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Up to about `most` round values, as (unit position, text)."""
        most = max(most, 2)
        if not max(-self.low, self.high) < (300 if self.log else 1e300) or self.high - self.low < 1e-300:
            return []
        if self.log and self.high - self.low >= 1:
            decades = range(math.floor(self.low), math.ceil(self.high) + 1)
            leading = (1, 2, 5) if 3 * (self.high - self.low) <= most else (1,)
            stride = math.ceil((self.high - self.low) / most)
            values = [k * 10.0**power for power in decades if power % stride == 0 for k in leading]
            digits = 6
        else:
            low, high = unplotted([self.low, self.high], self.log)
            if low == high:
                return []
            power = 10.0 ** math.floor(math.log10((high - low) / most))
            step = next(k * power for k in (1, 2, 5, 10) if (high - low) / (k * power) <= most)
            values = [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]
            digits = min(max(6, 2 + int(math.log10(max(abs(low), abs(high)) / step))), 16)
        return [
            (float(unit), f"{value:.{digits}g}")
            for value, unit in zip(values, self.to_unit(values), strict=True)
            if abs(unit) <= 1 + 1e-9
        ]


#: The spans of x, y and z.
Box = tuple[Span, Span, Span]
