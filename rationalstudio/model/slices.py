"""A line through a surface, parallel to an axis: its values, where it breaks the shape, and where it has a value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..kernel.data.arrays import AXES, Array, Index, Mask, along
from ..kernel.data.demands import SIGNS
from ..kernel.data.polynomial import Polynomial
from ..kernel.data.shape import Shape
from ..kernel.patch.evaluate import at_points
from ..kernel.patch.surface import Surface

_FINE = np.unique(np.r_[np.linspace(0, 1, 33), 0.001, 0.005, 0.995, 0.999])[:-1]


@dataclass(frozen=True, eq=False)
class Slice:
    """`surface` along `axis`, with the other coordinate fixed `at` a value (ignored for a curve)."""

    surface: Surface
    axis: int
    at: float

    @property
    def knots(self) -> Array:
        return self.surface.table.axis(self.axis)

    @property
    def log(self) -> bool:
        return self.surface.log[self.axis]

    def __call__(self, places: ArrayLike, order: int = 0) -> Array:
        if self.axis:
            return self.surface(self.at, places, dy=order)
        return self.surface(places, None if self.surface.table.is_curve else self.at, dx=order)

    def places(self, low: float, high: float, count: int = 500) -> Array:
        """Points that draw the stretch from `low` to `high` faithfully: even ones, and more in each interval."""
        knots = self.knots
        low, high = np.clip([low, high], knots[0], knots[-1])
        parts = [(np.geomspace if self.log else np.linspace)(low, high, count)]
        near = knots[max(np.searchsorted(knots, low) - 1, 0) : np.searchsorted(knots, high) + 1]
        if len(near) <= 4 * count:
            steps = _FINE[:: 1 if len(near) < count / 16 else 6 if len(near) < count else 40]
            parts.append((near[:-1, None] + np.diff(near)[:, None] * steps).ravel())
        return np.unique(np.clip(np.concatenate(parts), low, high))

    def bound(self, bound: float | str, places: Array) -> Array:
        table, fixed = self.surface.table, np.full(len(places), self.at)
        return Polynomial.of(bound, table.x, table.y)(*((fixed, places) if self.axis else (places, fixed)))

    def offending(self, shape: Shape, broken: Mask, places: Array) -> Mask:
        """Which `places` break a bound, or a rule along this axis, in cells that the checker found `broken`."""
        table, (k, lines) = self.surface.table, self._cells(places)
        rows, values = along(table.rows, self.axis), self(places)
        corners = np.array([rows[min(lines + b, len(rows) - 1), k + a] for b in (0, 1) for a in (0, 1)])
        wrong = np.zeros(len(places), bool)
        for rule in shape.rules:
            value = getattr(shape, rule)
            if rule in ("lower", "upper"):
                wrong |= SIGNS[rule] * (values - self.bound(value, places)) < 0
            elif rule == "no_overshoot":
                wrong |= (values < corners.min(0)) | (values > corners.max(0))
            elif rule == f"monotone_{AXES[self.axis]}":
                rise, slope = corners[1::2] - corners[::2], self(places, 1)
                for sign in (1, -1):
                    wrong |= (sign * slope < 0) & (
                        (sign * rise >= 0).all(0) if value == "local" else SIGNS[value] == sign
                    )
            elif rule == f"curvature_{AXES[self.axis]}":
                wrong |= SIGNS[value] * self._bend(places) < 0
        strips = along(broken, self.axis)
        on_line = lines > 0 and self.at == table.axis(1 - self.axis)[lines]
        offending: Mask = wrong & (strips[lines, k] | strips[lines - on_line, k])
        return offending

    def intervals(self, cells: Mask) -> list[Array]:
        """The two ends of each stretch in which the slice passes through marked `cells`."""
        strip = along(cells, self.axis)[self._cells(self.knots[:1])[1]]
        return [self.knots[[first, last + 1]] for first, last in runs(strip)]

    def stretch_around(self, shape: Shape, broken: Mask, place: float) -> tuple[float, float]:
        """The ends of the offending stretch that contains `place`, however thin it is."""
        knots, k = self.knots, self._cells(np.array([place]))[0][0]
        ends = []
        for way in (-1, 1):
            trials = np.clip(place + way * (knots[k + 1] - knots[k]) * np.geomspace(1e-9, 2, 140), knots[0], knots[-1])
            fine = ~self.offending(shape, broken, trials)
            ends.append(float(trials[fine.argmax() if fine.any() else -1]))
        return ends[0], ends[1]

    def solve(self, level: float) -> list[tuple[float, float]]:
        """Where the slice has the value `level`, as (from, to): a single point unless it is level there."""
        knots, steps = self.knots, _FINE[:: 1 if len(self.knots) < 300 else 4]
        places = np.unique(np.r_[(knots[:-1, None] + np.diff(knots)[:, None] * steps).ravel(), knots[-1]])
        turns = self._roots(places, self(places, 1), 0.0, 1)  # Between its turns a slice is monotone.
        places = np.union1d(places, turns)
        miss = self(places) - level
        found = [(float(root),) * 2 for root in self._roots(places, miss, level, 0)]
        found += [(float(places[first]), float(places[last])) for first, last in runs(miss == 0)]
        return sorted(found)

    def _roots(self, places: Array, miss: Array, level: float, order: int) -> Array:
        k = np.flatnonzero(np.sign(miss[:-1]) * np.sign(miss[1:]) < 0)
        low, high, sign = places[k], places[k + 1], np.sign(miss[k])
        for _ in range(12 if len(k) else 0):  # Each round narrows every bracket to a sixteenth.
            trials = np.linspace(low, high, 17)
            past = np.maximum((sign * (self(trials, order) - level) <= 0).argmax(0), 1)
            low, high = (trials[row, np.arange(len(k))] for row in (past - 1, past))
        return (low + high) / 2

    def _cells(self, places: Array) -> tuple[Index, int]:
        """The interval of each place, and the strip of cells in which the slice lies."""
        others = self.surface.table.axis(1 - self.axis)
        return np.searchsorted(self.knots[1:-1], places, "right"), int(np.searchsorted(others[1:-1], self.at, "right"))

    def _bend(self, places: Array) -> Array:
        """The second derivative on the scales, to which curvature applies."""
        patches, axis, (k, line) = self.surface.patches, self.axis, self._cells(places)
        grid, lines = patches.grid, np.full(len(k), line)
        t = (grid.scale(axis, places) - grid.axes[axis][k]) / grid.steps[axis][k]
        s = (grid.scale(1 - axis, np.asarray(self.at)) - grid.axes[1 - axis][lines]) / grid.steps[1 - axis][lines]
        return at_points(patches, k, lines, s, t, 0, 2) if axis else at_points(patches, lines, k, t, s, 2, 0)


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each run of marked entries."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))
