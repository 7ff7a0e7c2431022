"""The penalised least-squares problem, and the choice of its penalty by restricted maximum likelihood (REML).

On the unit cube, the fit f minimises

    Σ w (z - f)² + a L⁴ ∫ |∇²f|² + (1 - a) L⁶ ∫ |∇³f|²,    Σ w = 1,

where ∇ᵐf are all derivatives of order m. Among evenly spread points that halves a wave of length 2πL, which is the
`smoothing` that users see. With a = 1 it is the thin-plate spline; a small a suits smooth laws. Each input may have
its own L, and a shorter one where its points are dense, because people measure densely where things change quickly.
Where the spacing grows many times over, as with doses of 0, 0.1, 1 and 10, the derivatives may also be taken along a
coordinate that spreads the points more evenly. That does what a logarithmic scale would, and allows a 0.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from .band import solved
from .basis import Space
from .sample import Sample

#: The range of smoothing within which it makes a difference.
LEAST, MOST = 1e-4, 1e3
#: L is at most so many cells, for orders 2 and 3. Beyond that, rounding in the penalty would drown the points.
_STIFFEST = {2: 200.0, 3: 30.0}
#: The penalty is at least this fraction of the points' term, so that it still decides where there are no points.
_FAINTEST = 1e-8
TOO_UNEVEN = "The points are spaced too unevenly for this smoothing. Smooth more, or use logarithmic scales."


class Penalty(NamedTuple):
    """`smoothing` is 2πL, and `mix` is log(a / (1 - a)).

    Along input k, L is multiplied by exp(`stretch[k]`) and divided by the points' density to the power `warp[k]`.
    The derivatives are along the coordinate whose slope is that density to the power `even[k]`.
    """

    smoothing: float
    mix: float
    stretch: tuple[float, ...]
    warp: tuple[float, ...]
    even: tuple[float, ...]


class Equations:
    """The normal equations (`gram` + penalty) c = `moments` of a `sample` in a `space`.

    `densities` are the logarithms of the points' density in each cell of each input.
    """

    def __init__(
        self, sample: Sample, space: Space, densities: Sequence[Array], progress: Callable[[float], None]
    ) -> None:
        self.sample, self.space, self.densities = sample, space, densities
        gram, self.moments, done = np.zeros((space.size, space.size)), np.zeros(space.size), 0
        for rows, columns, factors in space.by_cell(sample.places):
            progress((done := done + len(rows)) / len(sample.rows))
            weighted = factors.T * sample.weights[rows]
            gram[columns[:, None], columns] += weighted @ factors
            self.moments[columns] += weighted @ sample.rest[rows]
        self.gram: Array = gram[space.rows, space.columns]
        self.total = float(sample.rest**2 @ sample.weights)
        self._coordinates: dict[tuple[int, float], tuple[Array, Array, Array]] = {}

    def matrix(self, penalty: Penalty) -> Array:
        """The penalty as a quadratic form in the coefficients."""
        share, terms = 1 / (1 + math.exp(-penalty.mix)), []
        along = [self._along(k, power) for k, power in enumerate(penalty.even)]
        for order, weight in ((2, share), (3, 1 - share)):
            length = min(max(penalty.smoothing, LEAST), MOST) / (2 * math.pi) * weight ** (1 / (2 * order))
            parts = []
            for k, (basis, (_, products, widths)) in enumerate(zip(self.space.bases, along, strict=True)):
                density = np.exp(penalty.warp[k] * self.densities[k])
                share_of_axis = density * widths / (density @ widths)
                cells = np.minimum(length * math.exp(penalty.stretch[k]) / share_of_axis, _STIFFEST[order])
                parts.append([basis.diagonals(products[m], share_of_axis * cells ** (2 * m)) for m in range(order + 1)])
            for orders in itertools.product(range(order + 1), repeat=len(parts)):
                if sum(orders) == order:
                    first, *others = (part[m] for part, m in zip(parts, orders, strict=True))
                    terms.append([first * (math.factorial(order) / math.prod(map(math.factorial, orders))), *others])
        matrix, diagonal = self.space.kronecker_sum(terms), self.space.diagonal
        return matrix * max(1.0, _FAINTEST * float(self.gram[diagonal].mean() / np.median(matrix[diagonal])))

    def offset(self, penalty: Penalty) -> Array:
        """What is added to the coefficients before they are penalised.

        The sample lacks a plane in the inputs, but it is planes in the evened coordinates that cost nothing. So the
        difference between two such planes is put back.
        """
        bases, plane = self.space.bases, self.sample.plane / self.sample.spread
        parts = [plane[k] * (bases[k].identity - self._along(k, power)[0]) for k, power in enumerate(penalty.even)]
        return self.space.sum_of(parts)

    def solve(self, penalty: Penalty, matrix: Array) -> tuple[Array, float, Array]:
        """Under `penalty` and its `matrix`: the coefficients, the penalised sum of squares, and the Cholesky factor."""
        space, back = self.space, self.offset(penalty)
        moments = self.moments + space.times(self.gram, back) if back.any() else self.moments
        total, factor = self.total + float(back @ (self.moments + moments)), space.factor(self.gram + matrix)
        coefficients = solved(factor, moments)
        rounding = 1e-12 * max(total, 1)
        return coefficients - back, max(total - float(coefficients @ moments), rounding), factor

    def misfit(self, coefficients: Array) -> float:
        """The weighted sum of the squared residuals."""
        return self.total + float(coefficients @ (self.space.times(self.gram, coefficients) - 2 * self.moments))

    def surprise(self, penalty: Penalty) -> float:
        """-2 log of the restricted likelihood, but for a constant: (N - n - 1) log(least) + log|G + P| - log|P|₊.

        P is singular for planes. Adding p to n + 1 diagonal entries that fix a plane multiplies |P|₊ by each p.
        """
        space, matrix = self.space, self.matrix(penalty)
        strides = np.cumprod([1, *space.shape[::-1]])
        pins = space.diagonal[np.r_[0, strides[1:] - strides[:-1]]]
        try:
            _, least, factor = self.solve(penalty, matrix)
            matrix[pins] *= 2
            prior = 2 * np.log(space.factor(matrix)[0]).sum() - np.log(matrix[pins]).sum()
        except np.linalg.LinAlgError:
            return math.inf
        freedom = len(self.sample.rows) - len(pins)
        return float(freedom * math.log(least) + 2 * np.log(factor[0]).sum() - prior)

    def _along(self, axis: int, power: float) -> tuple[Array, Array, Array]:
        """An input's coordinate for `power`, and its `Basis.products`."""
        if (axis, power) not in self._coordinates:
            basis = self.space.bases[axis]
            coordinate = basis.coordinate(np.exp(power * self.densities[axis])) if power else basis.identity
            self._coordinates[axis, power] = coordinate, *basis.products(coordinate)
        return self._coordinates[axis, power]


def choose_penalty(
    equations: Equations, start: Penalty | None, stepped: Sequence[bool], progress: Callable[[float], None]
) -> Penalty:
    """The most likely penalty, by a compass search. From a `start`, only its smoothing and mix are tuned.

    A weak prior keeps a few points from choosing extreme proportions, or no smoothing at all. An input that was
    `stepped` through a few very uneven levels is evened out unless the points clearly object: they say little about
    the wide gaps, and whoever chose the levels knew the scale on which the values change.
    """
    n = len(equations.densities)
    # The unknowns are log(smoothing), mix, n - 1 contrasts of the stretch, and for each input `even` and `warp`.
    contrasts = np.array([[1, 0.5], [-1, 0.5], [0, -1]])[:n, : n - 1]
    uneven = np.array([np.ptp(density) for density in equations.densities])
    count = len(equations.sample.rows)
    wide = (uneven > 2) & (count >= 15)  # Fewer points cannot tell one coordinate from another.
    chosen = wide & stepped
    usual = np.r_[0, -2, np.zeros(n - 1), chosen, np.zeros(n)]
    firmness = np.r_[0, 1 / 9, np.ones(n - 1), np.where(chosen, count / 2, 1), np.ones(n)]
    low = np.r_[math.log(10 * LEAST), -12, [-2] * (n - 1), [0] * 2 * n]
    high = np.r_[math.log(10), 6, [2] * (n - 1), 1.25 * wide, 1.5 * (uneven > 0.4)]
    steps = np.r_[0.6, 2, [0.4] * (n - 1), [0.5] * 2 * n]
    seen: dict[bytes, float] = {}

    def penalty(v: Array) -> Penalty:
        if start:
            return start._replace(smoothing=math.exp(v[0]), mix=float(v[1]))
        return Penalty(
            math.exp(v[0]), float(v[1]), tuple(contrasts @ v[2 : n + 1]), tuple(v[-n:]), tuple(v[n + 1 : -n])
        )

    def score(v: Array) -> float:
        if (key := v.round(6).tobytes()) not in seen:
            progress(1 - 0.97 ** len(seen))
            seen[key] = equations.surprise(penalty(v)) + float(firmness @ (v - usual) ** 2) - 0.7 * min(v[0], -1)
        return seen[key]

    if start:
        best = np.r_[math.log(start.smoothing), start.mix, usual[2:]]
    else:
        starts = itertools.product(np.log([3, 1, 0.3, 0.1, 0.03, 0.01]), (0 * wide, wide))
        best = min((np.r_[s, usual[1 : n + 1], even, usual[-n:]] for s, even in starts), key=score)
        low[n + 1 : -n] = 0.875 * chosen * best[n + 1 : -n]
    for shrink in (0.5, 0.25) if start else (1, 1, 0.5, 0.25):
        for k, sign in itertools.product(range(2 if start else len(best)), (1, -1)):
            step = sign * shrink * steps * (np.arange(len(best)) == k)
            while score(trial := np.clip(best + step, low, high)) < score(best) - 0.02:
                best = trial
    return penalty(best)._replace(smoothing=float(f"{math.exp(best[0]):.3g}"))
