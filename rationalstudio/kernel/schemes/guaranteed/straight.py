"""Beside a straight run of data, a convex surface needs the slopes across the run to be in line too."""

import numpy as np

from ...data.arrays import Array, Mask, along, quotient, spread
from ...solve.limits import Range


class Runs:
    """The stretches of marked `edges` (with `axis` along the rows), as lists of nodes."""

    def __init__(self, edges: Mask, knots: Array, axis: int) -> None:
        self.axis, self.nodes = axis, np.nonzero(spread(edges, 0))
        begins = ~np.pad(edges, ((0, 0), (1, 0)))[self.nodes]
        self.first, self.label = np.flatnonzero(begins), np.cumsum(begins) - 1
        self.last = np.flatnonzero(~np.pad(edges, ((0, 0), (0, 1)))[self.nodes])
        self.x = knots[self.nodes[1]] - knots[self.nodes[1][self.first]][self.label]

    def chords(self, z: Array) -> Array:
        """At each node of a run, the slope from end to end: the estimate least disturbed by rounding."""
        values = along(z, self.axis)[self.nodes]
        slopes: Array = (values[self.last] - values[self.first]) / self.x[self.last]
        return slopes.take(self.label)

    def line_up(self, cross_slopes: Array, ranges: list[Range], twists: Range) -> Array:
        """Replace `cross_slopes` on each run by the nearest line within the first of `ranges` that has room for one.

        Returns the lines' slopes at the nodes, which are the twists there.
        """
        turned = along(cross_slopes, self.axis)
        values, count = turned[self.nodes], self.last - self.first + 1
        x = self.x - (np.add.reduceat(self.x, self.first) / count)[self.label]
        middle = np.add.reduceat(values, self.first) / count
        tilt = np.add.reduceat(x * (values - middle[self.label]), self.first) / np.add.reduceat(x * x, self.first)
        least, most = (
            extreme.reduceat(along(side, self.axis)[self.nodes], self.first)
            for extreme, side in ((np.maximum, twists.low), (np.minimum, twists.high))
        )
        tilt = np.minimum(np.maximum(tilt, least), most)
        sides = [(along(r.low, self.axis)[self.nodes], along(r.high, self.axis)[self.nodes]) for r in ranges]
        line = middle[self.label] + tilt[self.label] * x
        noise = 1e-14 * np.maximum.reduceat(np.abs(line), self.first)[self.label]
        for run in np.unique(self.label[(line < sides[0][0] - noise) | (line > sides[0][1] + noise)]):
            part = slice(self.first[run], self.last[run] + 1)
            for low, high in ((low[part], high[part]) for low, high in sides):
                flattest, steepest = _tilts(x[part], low, high)
                flattest, steepest = max(flattest, least[run]), min(steepest, most[run])
                tilt[run] = min(max(tilt[run], flattest), steepest)
                height = min(max(middle[run], (low - tilt[run] * x[part]).max()), (high - tilt[run] * x[part]).min())
                line[part] = height + tilt[run] * x[part]
                if flattest <= steepest:
                    break
        turned[self.nodes] = np.minimum(np.maximum(line, sides[-1][0]), sides[-1][1])
        return np.asarray(tilt[self.label])


def _tilts(x: Array, low: Array, high: Array) -> tuple[float, float]:
    """The range of slopes of the lines that pass between `low` and `high`."""
    gap, need = x[:, None] - x, low[:, None] - high
    return float(quotient(need, gap, gap > 0, -np.inf).max()), float(quotient(need, gap, gap < 0, np.inf).min())
