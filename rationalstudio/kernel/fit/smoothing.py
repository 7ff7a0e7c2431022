"""The penalised least-squares problem, and the choice of its penalty by restricted maximum likelihood (REML).

On the unit cube, the fit f minimises

    Σ w (z - f)² + a L⁴ ∫ |∇²f|² + (1 - a) L⁶ ∫ |∇³f|²,    Σ w = 1,

where ∇ᵐf are all derivatives of order m. Among evenly spread points that halves a wave of length 2πL, which is the
`smoothing` that users see. With a = 1 it is the thin-plate spline; a small a suits smooth laws. Each input may have
its own L, and a shorter one where its points are dense, because people measure densely where things change quickly.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from .basis import Space
from .sample import Sample

#: The range of smoothing within which it makes a difference.
LEAST, MOST = 1e-4, 1e3
#: L is at most so many cells, for orders 2 and 3. Beyond that, rounding in the penalty would drown the points.
_STIFFEST = {2: 200.0, 3: 30.0}
#: The penalty is at least this fraction of the points' term, so that it still decides where there are no points.
_FAINTEST = 1e-8


class Penalty(NamedTuple):
    """`smoothing` is 2πL, and `mix` is log(a / (1 - a)).

    Along input k, L is multiplied by exp(`stretch[k]`) and divided by the points' density to the power `warp[k]`.
    """

    smoothing: float
    mix: float
    stretch: tuple[float, ...]
    warp: tuple[float, ...]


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

    def matrix(self, penalty: Penalty) -> Array:
        """The penalty as a quadratic form in the coefficients."""
        share, terms = 1 / (1 + math.exp(-penalty.mix)), []
        for order, weight in ((2, share), (3, 1 - share)):
            length = min(max(penalty.smoothing, LEAST), MOST) / (2 * math.pi) * weight ** (1 / (2 * order))
            parts = []
            for k, basis in enumerate(self.space.bases):
                density = np.exp(penalty.warp[k] * self.densities[k])
                share_of_axis = density * basis.steps / (density @ basis.steps)
                cells = np.minimum(length * math.exp(penalty.stretch[k]) / share_of_axis, _STIFFEST[order])
                parts.append([basis.diagonals(m, share_of_axis * cells ** (2 * m)) for m in range(order + 1)])
            for orders in itertools.product(range(order + 1), repeat=len(parts)):
                if sum(orders) == order:
                    first, *others = (part[m] for part, m in zip(parts, orders, strict=True))
                    terms.append([first * (math.factorial(order) / math.prod(map(math.factorial, orders))), *others])
        matrix, diagonal = self.space.kronecker_sum(terms), self.space.diagonal
        return matrix * max(1.0, _FAINTEST * float(self.gram[diagonal].mean() / np.median(matrix[diagonal])))

    def solve(self, matrix: Array) -> tuple[Array, Array]:
        """The coefficients under the penalty `matrix`, and the Cholesky factor of the equations."""
        from scipy.linalg import cho_solve_banded

        factor = self.space.factor(self.gram + matrix)
        return cho_solve_banded((factor, True), self.moments, check_finite=False), factor

    def least(self, coefficients: Array) -> float:
        """The penalised sum of squares at the solution. The floor is the rounding of this difference."""
        return max(self.total - float(coefficients @ self.moments), 1e-12)

    def surprise(self, penalty: Penalty) -> float:
        """-2 log of the restricted likelihood, but for a constant: (N - n - 1) log(least) + log|G + P| - log|P|₊.

        P is singular for planes. Adding p to n + 1 diagonal entries that fix a plane multiplies |P|₊ by each p.
        """
        space, matrix = self.space, self.matrix(penalty)
        strides = np.cumprod([1, *space.shape[::-1]])
        pins = space.diagonal[np.r_[0, strides[1:] - strides[:-1]]]
        try:
            coefficients, factor = self.solve(matrix)
            matrix[pins] *= 2
            prior = 2 * np.log(space.factor(matrix)[0]).sum() - np.log(matrix[pins]).sum()
        except np.linalg.LinAlgError:
            return math.inf
        freedom = len(self.sample.rows) - len(pins)
        return float(freedom * math.log(self.least(coefficients)) + 2 * np.log(factor[0]).sum() - prior)


def choose_penalty(equations: Equations, start: Penalty | None, progress: Callable[[float], None]) -> Penalty:
    """The most likely penalty, by a compass search. From a `start`, only its smoothing and mix are tuned.

    A weak prior keeps a few points from choosing extreme proportions, or no smoothing at all.
    """
    n = len(equations.densities)
    # The unknowns are log(smoothing), mix, n - 1 contrasts of the stretch, and the warps.
    contrasts = np.array([[1, 0.5], [-1, 0.5], [0, -1]])[:n, : n - 1]
    usual = np.r_[0, -2, np.zeros(2 * n - 1)]
    firmness = np.r_[0, 1 / 9, np.ones(2 * n - 1)]
    low = np.r_[math.log(10 * LEAST), -12, [-2] * (n - 1), [0] * n]
    high = np.r_[math.log(10), 6, [2] * (n - 1), [1.5 * (np.ptp(d) > 0.4) for d in equations.densities]]
    steps = np.r_[0.6, 2, [0.4] * (n - 1), [0.5] * n]
    seen: dict[bytes, float] = {}

    def penalty(v: Array) -> Penalty:
        if start:
            return start._replace(smoothing=math.exp(v[0]), mix=float(v[1]))
        return Penalty(math.exp(v[0]), float(v[1]), tuple(contrasts @ v[2 : n + 1]), tuple(v[n + 1 :]))

    def score(v: Array) -> float:
        if (key := v.round(6).tobytes()) not in seen:
            progress(1 - 0.97 ** len(seen))
            seen[key] = equations.surprise(penalty(v)) + float(firmness @ (v - usual) ** 2) - 0.7 * min(v[0], -1)
        return seen[key]

    if start:
        best = np.r_[math.log(start.smoothing), start.mix, usual[2:]]
    else:
        best = min((np.r_[s, usual[1:]] for s in np.log([3, 1, 0.3, 0.1, 0.03, 0.01])), key=score)
    for shrink in (0.5, 0.25) if start else (1, 1, 0.5, 0.25):
        for k, sign in itertools.product(range(2 if start else len(best)), (1, -1)):
            step = sign * shrink * steps * (np.arange(len(best)) == k)
            while score(trial := np.clip(best + step, low, high)) < score(best) - 0.02:
                best = trial
    return penalty(best)._replace(smoothing=float(f"{math.exp(best[0]):.3g}"))
