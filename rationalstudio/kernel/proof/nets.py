"""Bernstein coefficients ("nets") of the quantity that a demand wants non-negative.

Over a common denominator that quantity is a polynomial over a positive one, so its sign is the numerator's. A net
has shape (degree in t + 1, degree in s + 1, cells), with t along the demand's axis.

Rounding: each net is raised by `ROUNDING` times the size of the cell's own coefficients, and for a derivative by as
much as an error of that size in the slopes could change it. "Proven" means proven up to this allowance. Without it,
data that lies exactly on a bound, or on a straight line, would be judged by its last bit.
"""

from functools import cache, reduce
from math import comb

import numpy as np

from ..data.arrays import EPS, Array
from ..data.demands import Demand
from ..data.polynomial import Polynomial
from ..patch.edges import Value, Weights, bulge_terms
from ..patch.patches import Cells

ROUNDING = 32 * EPS
#: How much differentiating a cubic 0, 1 or 2 times can amplify an error in its coefficients, roughly.
_GAIN = (1, 4, 16)

_VALUE, _SLOPE = np.array([[1, 0], [1, 0], [0, 1], [0, 1]]), np.array([[0, 0], [1, 0], [0, -1], [0, 0]]) / 3
_TO_NET = np.hstack([np.einsum("pa,qb->pqba", x, y).reshape(16, 4) for y in (_VALUE, _SLOPE) for x in (_VALUE, _SLOPE)])


def bicubic_net(values: Array, slopes: Array, cross_slopes: Array, twists: Array) -> Array:
    """The 4x4 net of the bicubic with these corner data, each indexed [b, a, cell]."""
    net: Array = _TO_NET @ np.concatenate([values, slopes, cross_slopes, twists]).reshape(16, -1)
    return net.reshape(4, 4, -1)


class CubicNets:
    """For cells that are bicubic polynomials. All demands share one net, and there is no denominator."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.net = bicubic_net(cells.values, cells.slopes, cells.cross_slopes, cells.twists)
        self.size: Array = np.abs(self.net).max((0, 1))

    def __call__(self, demand: Demand) -> Array:
        cells, net = self.cells, self.net
        offset, size = _offset(cells, demand)
        if np.ndim(offset):
            net = net + offset
        if demand.axis:
            net = net.transpose(1, 0, 2)
        allowance = ROUNDING * _GAIN[demand.order] * (self.size + size + _axis_noise(cells, demand))
        if demand.order:
            return np.diff(net, demand.order, 0) * (demand.sign * (3, 6)[demand.order - 1]) + allowance
        if not np.ndim(offset):
            net = net + offset
        return allowance + net if demand.sign > 0 else allowance - net


def rational_net(cells: Cells, demand: Demand) -> Array:
    """For any cells, gathered with the demand's axis. A net that overflows is NaN, and proves nothing."""
    order, count = demand.order, len(cells.j)
    f, m, n, twists = cells.values, cells.slopes, cells.cross_slopes, cells.twists
    offset, size = _offset(cells, demand)
    size = size + _axis_noise(cells, demand) + np.abs(f).max((0, 1)) + np.abs(twists).max((0, 1)) / 9
    size += _swing(n.transpose(1, 0, 2), cells.cross_weights)
    size += np.abs(m).max((0, 1)) if order else _swing(m, cells.weights)
    unit = demand.sign / np.where(size > 1e-300, size, 1)
    with np.errstate(all="ignore"):
        x = _Denominators(cells.weights, cells.strip, order, count)
        y = _Denominators(cells.cross_weights, cells.cross_strip, 0, count)
        rise, climb = f[:, 1] - f[:, 0], f[1] - f[0]
        sides = [y.edge(a, (n[0, a] - climb[a]) * unit, (n[1, a] - climb[a]) * unit) for a in (0, 1)]
        slopes = y.blends()
        bend = -(slopes[0] + slopes[1])
        chords = [_times(_column(1 - b, b), y.whole) for b in (0, 1)]
        blends = chords[0] - bend, chords[1] + bend
        skew = sides[1] - sides[0] - (climb[1] - climb[0]) * unit * bend
        terms = []
        for k, blend in enumerate(x.blends()):
            terms.append((blend, (slopes[0] * twists[0, k] + slopes[1] * twists[1, k]) * unit - skew))
            edge = x.edge(k, (m[k, 0] - rise[k]) * unit, (m[k, 1] - rise[k]) * unit)
            if order:
                edge += 2 * ROUNDING * (np.abs(x.edge(k, 1.0, 0.0)) + np.abs(x.edge(k, 0.0, 1.0)))
            terms.append((edge, blends[k]))
        curved = np.ndim(offset) == 3
        level = (0.0 if curved else offset) * unit + ROUNDING
        if order == 0:
            for a in (0, 1):
                side = sides[a] + sum(chords[b] * (f[b, a] * unit + level) for b in (0, 1))
                terms.append((_times(_column(1 - a, a), x.whole), side))
        elif order == 1:
            terms.append((x.whole, sides[1] - sides[0] + (chords[0] * rise[0] + chords[1] * rise[1]) * unit))
        if curved:
            net = np.diff(offset, order, 0) * ((1, 3, 6)[order] * unit) + ROUNDING * _GAIN[order] * bool(order)
            for p, row in enumerate(net):
                basis = _binomials(3 - order) * (np.arange(4 - order) == p)[:, None]
                terms.append((_times(basis, x.whole), _times(row * _binomials(3), y.whole)))
        left, right = (_common_degree([term[side] for term in terms]) for side in (0, 1))
        net = np.ascontiguousarray((left.transpose(2, 1, 0) @ right.transpose(2, 0, 1)).transpose(1, 2, 0))
        net[:, :, ~np.isfinite(net).all((0, 1))] = np.nan
    return net


class _Denominators:
    """Two edges and their strip's blends over one denominator, as coefficients of t^k (1-t)^(n-k)."""

    def __init__(self, weights: Weights, strip: Value, order: int, count: int) -> None:
        pairs = [np.broadcast_to(part, (2, count)) for part in weights]
        self.weights = [Weights(*(part[k] for part in pairs)) for k in (0, 1)] + [Weights(tension=strip)]
        self.order, self.count = order, count
        first, second, third = (reduce(_times, [self._stack(list(w))] * (order + 1)) for w in self.weights)
        self.others = _times(second, third), _times(first, third), _times(first, second)
        self.whole = _times(first, self.others[0])

    def edge(self, k: int, p: Value, r: Value) -> Array:
        return _times(self._stack(bulge_terms(p, r, self.weights[k], self.order)), self.others[k])

    def blends(self) -> tuple[Array, Array]:
        return self.edge(2, 1.0, 0.0), self.edge(2, 0.0, 1.0)

    def _stack(self, terms: list[Value]) -> Array:
        result = np.empty((len(terms), self.count))
        for k, term in enumerate(terms):
            result[k] = term
        return result


def _offset(cells: Cells, demand: Demand) -> tuple[Value, Value]:
    """The surface's base less the demand's level (a number, one for each cell, or a net), and their size."""
    level = demand.level
    offset: Value = 0.0
    if not isinstance(level, Polynomial):
        offset = -(level[cells.j, cells.i] if isinstance(level, np.ndarray) else level)
    size: Value = float(cells.patches.grid.log[2])  # A logarithm's rounding error is absolute.
    for sign, polynomial in ((1, cells.patches.base), (-1, level)):
        if isinstance(polynomial, Polynomial):
            offset = offset + sign * polynomial_net(cells, polynomial)
            size = size + polynomial.magnitude(*cells.points).max((0, 1))
    return offset, size


def polynomial_net(cells: Cells, polynomial: Polynomial) -> Array:
    x, y = cells.points
    data = []
    for across in (0, 1):
        for ahead in (0, 1):
            dx, dy = (across, ahead) if cells.axis else (ahead, across)
            data.append(polynomial(x, y, dx, dy) * cells.length**ahead * cells.width**across)
    return bicubic_net(*data)


def _axis_noise(cells: Cells, demand: Demand) -> Value:
    """Rounded knots bend a straight line as much as rounded values do."""
    if demand.order < 2:
        return 0.0
    grid, interval = cells.patches.grid, cells.j if demand.axis else cells.i
    knots = np.abs(grid.axes[demand.axis]) + grid.log[demand.axis]
    rise = np.abs(np.diff(cells.values, axis=int(demand.axis == cells.axis))).max((0, 1))
    noise: Array = rise * np.maximum(knots[interval], knots[interval + 1]) / grid.steps[demand.axis][interval]
    return noise


def _swing(slopes: Array, weights: Weights) -> Array:
    """How far two edges' inner control points lie from their ends."""
    u, tension, v = weights
    swing: Array = np.maximum(np.abs(slopes[:, 0]) * u / (tension + u), np.abs(slopes[:, 1]) * v / (tension + v))
    return np.asarray(swing.max(0))


def _column(*coefficients: float) -> Array:
    return np.array(coefficients, float)[:, None]


@cache
def _binomials(degree: int) -> Array:
    return _column(*(comb(degree, k) for k in range(degree + 1)))


def _times(short: Array, long: Array) -> Array:
    """The product of two polynomials for each cell."""
    if len(short) > len(long):
        short, long = long, short
    product = np.zeros((len(short) + len(long) - 1, max(short.shape[1], long.shape[1])))
    for k, coefficient in enumerate(short):
        product[k : k + len(long)] += coefficient * long
    return product


def _common_degree(polynomials: list[Array]) -> Array:
    """Bernstein coefficients of one degree, indexed [polynomial, coefficient, cell]."""
    size = max(map(len, polynomials))
    raised = [p if len(p) == size else _times(_binomials(size - len(p)), p) for p in polynomials]
    return np.stack(raised) / _binomials(size - 1)
