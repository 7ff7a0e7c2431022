"""A line through a surface, parallel to an axis: its values, where it breaks the shape, and where it has a value."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..kernel.data.arrays import Array, Mask, along
from ..kernel.data.polynomial import Polynomial
from ..kernel.data.shape import rule_axis
from ..kernel.patch.surface import Surface
from ..kernel.proof.witness import excess
from .result import Result
from .words import held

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

    def intervals(self, cells: Mask) -> list[Array]:
        """The two ends of each stretch in which the slice passes through marked `cells`."""
        others = self.surface.table.axis(1 - self.axis)
        strip = along(cells, self.axis)[np.searchsorted(others[1:-1], self.at, "right")]
        return [self.knots[[first, last + 1]] for first, last in runs(strip)]

    def stretch_around(self, place: float, wrong: Callable[[Array], Mask]) -> tuple[float, float]:
        """The ends of the stretch of `wrong` places that contains `place`, however thin it is."""
        knots, k = self.knots, np.searchsorted(self.knots[1:-1], place, "right")
        steps = (knots[k + 1] - knots[k]) * np.geomspace(1e-9, 2, 140)
        trials = np.clip(place + np.array([-steps, steps]), knots[0], knots[-1])
        fine = ~wrong(trials.ravel()).reshape(2, -1)
        fine[:, -1] = True
        start, end = trials[[0, 1], fine.argmax(1)].tolist()
        return start, end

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


def offending(result: Result, hermite: bool, line: Slice, places: Array, rule: str = "") -> Mask:
    """Which `places` on a slice of `result` break a bound or a rule along the slice; or only `rule`.

    The checker is asked about the whole surface, as a section's cells have other corners than the table's.
    """
    whole, along_it = result.whole, result.shown[line.axis]
    shape, kind = whole.project.shape, rule.partition("_")[0]
    rules = [name for name in shape.rules if rule_axis(name) in (None, along_it) and name.startswith(kind)]
    at: dict[int, ArrayLike] = {**dict(held(result)), result.shown[1 - line.axis]: line.at, along_it: places}
    inputs = [at[axis] for axis in range(len(whole.project.table.axes))]
    amounts = excess(whole.hermite if hermite else whole.surface, shape.only(*rules), *inputs)
    return np.asarray(sum(amounts.values(), np.zeros(len(places))) > 0)


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each run of marked entries."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))
