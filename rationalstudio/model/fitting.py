"""Measured points, and how a surface is to be fitted to them."""

import math
from dataclasses import dataclass

import numpy as np

from ..kernel.data.ndtable import AnyTable, table_of
from ..kernel.data.points import Points


@dataclass(frozen=True)
class Fitting:
    """The arguments of `fit` that a project keeps.

    Parameters
    ----------
    points : Points
    smoothing : "auto" or number
    ranges : tuple, optional
        A (low, high) or None for each input.
    """

    points: Points
    smoothing: float | str = "auto"
    ranges: tuple[tuple[float, float] | None, ...] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.points, Points):
            raise ValueError(f"points must be a Points, not {type(self.points).__name__}.")
        if self.smoothing != "auto" and (isinstance(self.smoothing, str) or not 0 <= self.smoothing < math.inf):
            raise ValueError(f"smoothing must be 'auto' or a number from 0, not {self.smoothing!r}.")
        if self.ranges is not None and not (
            len(self.ranges) == self.points.dimensions
            and all(ends is None or -math.inf < ends[0] < ends[1] < math.inf for ends in self.ranges)
        ):
            raise ValueError("ranges must have a lower and then a higher number for each input.")

    def central(self) -> list[float]:
        """The place of the point in the middle of the others, so that slices there pass through points."""
        places = self.points.inputs[self.points.counted]
        places = places[:: len(places) // 2000 + 1]
        ranks = np.stack([np.unique(column, return_inverse=True)[1] for column in places.T], 1)
        return list(places[((ranks / np.maximum(ranks.max(0), 1) - 0.5) ** 2).sum(1).argmin()].tolist())

    def frame(self) -> AnyTable:
        """A table without values that has the points' labels and spans their range."""
        axes, points = [], self.points
        places = points.inputs[points.counted]
        for column, ends in zip(places.T, self.ranges or (None,) * points.dimensions, strict=True):
            low, high = ends or ((column.min(), column.max()) if len(column) else (1.0, 1.0))
            axes.append((low, high if high > low else low + max(1, abs(low))))
        return table_of(axes, np.full((2,) * len(axes), np.nan), points.names, points.units)
