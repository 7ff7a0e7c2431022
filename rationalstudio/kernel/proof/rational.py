"""Nets for cells with rational edges.

Write each edge as its chord plus a bulge (see `edges`), and let H be the bicubic that the cell would be with no
bulges. With A and B the cubic blends in t and s, and t along the demand's axis,

    S = H + Σb Bb(s) Eb(t) + Σa Aa(t) Fa(s).

The k-th derivative of a bulge Eb is a polynomial Nb over qb^(k+1), and Fa = Ma / wa. So with Q = (q0 q1)^(k+1) and
W = w0 w1, both positive, the k-th derivative of S along t has the sign of

    H⁽ᵏ⁾ Q W + Σb [Nb q(1-b)^(k+1)](t) [Bb W](s) + Σa [Aa⁽ᵏ⁾ Q](t) [Ma w(1-a)](s).

Each term is a product of a polynomial in t and one in s, so the net is one small matrix product for each cell. The
allowance enters through H alone, and so does not grow with the tension. Tension does amplify the rounding of the
bulges' own terms. Those are therefore computed without cancellation, and what error is left is taken off the net.
"""

from functools import cache, reduce
from math import comb

import numpy as np

from ..data.arrays import EPS, Array
from ..data.demands import Demand
from ..patch.edges import Value, Weights, bulge_terms
from ..patch.patches import Cells
from .nets import CubicNets

#: The blend from 0 to 1 with level ends, and its derivatives, as coefficients of t^k (1-t)^(n-k).
_RISING_BLEND = ([0, 0, 3, 1], [0, 6, 0], [6, -6])
_FALLING_BLEND = ([1, 3, 0, 0], [0, -6, 0], [-6, 6])


def rational_net(cells: Cells, demand: Demand) -> Array:
    """Shape (degree in x + 1, degree in y + 1, cells), for `cells` gathered along the demand's axis.

    A net that overflows is NaN, and proves nothing.
    """
    order, count, f = demand.order, len(cells.j), cells.values
    along, across = _bulges(cells, 0), _bulges(cells, 1)
    data = np.empty((4, 4, count))
    data[:2, :2], data[2:, 2:] = f.swapaxes(0, 1), cells.twists.swapaxes(0, 1)
    data[2:, :2], data[:2, 2:] = f[:, 1] - f[:, 0], (f[1] - f[0])[:, None]
    swing = np.maximum(_swing(*along, cells.weights), _swing(*across, cells.cross_weights))
    patches, turn = cells.patches, (0, demand.axis)
    plain = CubicNets(patches.grid, data.swapaxes(*turn), (cells.i, cells.j), patches.base, swing)
    unit = 1 / plain.size
    with np.errstate(all="ignore"):
        x, y = _Denominators(cells.weights, order, count), _Denominators(cells.cross_weights, 0, count)
        terms = []
        for k, row in enumerate(plain(demand).swapaxes(*turn) * unit):
            basis = _binomials(3 - order) * (np.arange(4 - order) == k)[:, None]
            terms.append((_times(basis, x.whole), _times(row * _binomials(3), y.whole)))
        for k, blend in enumerate((_FALLING_BLEND, _RISING_BLEND)):
            (p, r), (cross_p, cross_r) = ([side[k] * (demand.sign * unit) for side in pair] for pair in (along, across))
            edge = x.edge(k, p, r) - 8 * EPS * (np.abs(x.edge(k, p, 0.0)) + np.abs(x.edge(k, 0.0, r))) * (order > 0)
            terms.append((edge, _times(_column(*blend[0]), y.whole)))
            terms.append((_times(_column(*blend[order]), x.whole), y.edge(k, cross_p, cross_r)))
        left, right = (_common_degree([term[side] for term in terms]) for side in (0, 1))
        net = (left.transpose(2, 1, 0) @ right.transpose(2, 0, 1)).transpose(1, 2, 0)
        net = np.ascontiguousarray(net.swapaxes(*turn))
        net[:, :, ~np.isfinite(net).all((0, 1))] = np.nan
    return net


class _Denominators:
    """Two edges over one denominator, `whole`. Polynomials are coefficients of t^k (1-t)^(n-k), indexed [k, cell]."""

    def __init__(self, weights: Weights, order: int, count: int) -> None:
        pairs = [np.broadcast_to(part, (2, count)) for part in weights]
        self.weights = [Weights(*(part[k] for part in pairs)) for k in (0, 1)]
        self.order, self.count = order, count
        self.each = [reduce(_times, [self._stack(list(w))] * (order + 1)) for w in self.weights]
        self.whole = _times(*self.each)

    def edge(self, k: int, p: Value, r: Value) -> Array:
        """The numerator of edge `k`'s bulge."""
        return _times(self._stack(bulge_terms(p, r, self.weights[k], self.order)), self.each[1 - k])

    def _stack(self, terms: list[Value]) -> Array:
        result = np.empty((len(terms), self.count))
        for k, term in enumerate(terms):
            result[k] = term
        return result


def _bulges(cells: Cells, across: int) -> tuple[Array, Array]:
    """p = m0 - D and r = m1 - D, indexed [edge, cell], each to its own last bit (Dekker's and Knuth's exact sums)."""
    edges, step = cells.patches.edges[cells.axis ^ across], cells.width if across else cells.length
    nodes, f = cells.nodes.swapaxes(0, across), cells.values.swapaxes(0, across)
    rise = f[:, 1] - f[:, 0]
    back = rise - f[:, 1]
    rise_error = (f[:, 1] - (rise - back)) - (f[:, 0] + back)
    ends = []
    for end, slopes in enumerate((edges.start, edges.end)):
        slope = slopes.reshape(-1).take(nodes[:, end])
        (a, b), (c, d), product = _halves(slope), _halves(step), slope * step
        ends.append((product - rise) + ((((a * c - product) + a * d + b * c) + b * d) - rise_error))
    return ends[0], ends[1]


def _halves(values: Array) -> tuple[Array, Array]:
    """Two parts of 26 bits, whose products are exact."""
    raised = values * (2.0**27 + 1)
    high = raised - (raised - values)
    return high, values - high


def _swing(p: Array, r: Array, weights: Weights) -> Array:
    """How far two edges' inner control points lie from their chords."""
    u, tension, v = weights
    return np.asarray(np.maximum(np.abs(p) * u / (tension + u), np.abs(r) * v / (tension + v)).max(0))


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
