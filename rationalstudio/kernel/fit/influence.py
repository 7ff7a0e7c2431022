"""How far a fit is from each point, how far it would be without that point, and which points stand out."""

import math
from functools import cached_property

import numpy as np

from ..data.arrays import Array, Index, Mask
from ..data.errors import TableError
from ..solve.solver import Sparse
from .band import band_of, factor_of, inverse_band, solved
from .smoothing import TOO_UNEVEN, Equations

#: With more points than this, each is taken to have the mean leverage, which is then small.
_MAX_EXACT = 30_000
_MAX_SUSPECTS = 400
#: A point is no outlier if it is this close, as a fraction of the values' standard deviation.
_NEGLIGIBLE = 0.03


class Influence:
    """The hat matrix H = W½ B Σ Bᵀ W½ of a fit, in which the inequalities that are `held` count as equalities.

    `misses` are the residuals of the sample's rows on the values' scale. Without point i the fit would miss it by
    `misses[i]` / (1 - H[i, i]): exactly if there is no shape, and nearly if there is. A `force` is the
    gradient at the `coefficients`, where they are not yet the solution for this `hessian`.
    """

    def __init__(
        self, equations: Equations, hessian: Sparse, held: Sparse, coefficients: Array, force: Array | None = None
    ) -> None:
        self.equations, sample = equations, equations.sample
        if held is not None:
            stiffness = 1e3 * self.equations.gram[self.equations.space.diagonal].max()
            hessian = hessian + stiffness * (held.T @ held)
        if (factor := factor_of(band_of(hessian, equations.space.depth), 1e-13)) is None:
            raise TableError(TOO_UNEVEN)
        self._factor = factor
        if force is not None:
            coefficients = coefficients - solved(factor, force)
        self.misses: Array = sample.spread * (sample.rest - equations.space.values(coefficients, sample.places))
        #: The band of Σ, which is all that a single point meets.
        self._inverse = inverse_band(factor)

    @cached_property
    def freedom(self) -> float:
        """The trace of H: how many numbers the fit has in effect taken from the points."""
        space = self.equations.space
        terms = self._inverse[space.rows - space.columns, space.columns] * self.equations.gram
        return float(2 * terms.sum() - terms[space.diagonal].sum())

    @cached_property
    def room(self) -> Array:
        """1 - H[i, i] for each point."""
        sample = self.equations.sample
        leverage = self.freedom * sample.weights
        if len(leverage) <= _MAX_EXACT:
            for rows, columns, factors in self.equations.space.by_cell(sample.places):
                block = self._inverse[np.abs(columns[:, None] - columns), np.minimum(columns[:, None], columns)]
                leverage[rows] = ((factors @ block) * factors).sum(1) * sample.weights[rows]
        room: Array = np.maximum(1 - leverage, 1e-9)
        return room

    @cached_property
    def outliers(self) -> Mask:
        """The points whose residual, over its standard error, is too large for chance among so many.

        The standard error comes from the median, which outliers do not move. One wrong point pulls the fit from its
        neighbours too, so the worst is taken out, and the rest judged as if the fit had been made without it.
        """
        sample = self.equations.sample
        weighted, found = self.misses * np.sqrt(sample.weights), np.zeros(len(self.misses), bool)
        if len(weighted) < 8:
            return found
        scores = np.abs(weighted) / np.sqrt(self.room)
        chance = math.sqrt(2 * math.log(len(scores))) + 0.8 + 20 / len(scores)
        limit = chance * 1.4826 * _usual(scores, sample.values - self.misses)
        least = _NEGLIGIBLE * sample.deviation * np.sqrt(sample.weights)
        suspects = np.flatnonzero((scores > limit) & (np.abs(weighted) / self.room > least) & (sample.deviation > 0))
        if not 1 < len(suspects) <= _MAX_SUSPECTS:
            found[suspects] = True
            return found
        misses, rest, left = weighted[suspects], self._unexplained(suspects), np.ones(len(suspects), bool)
        while left.any():
            room = np.maximum(np.diag(rest), 1e-9)
            scores = np.abs(misses) / np.sqrt(room)
            scores *= left & (scores > limit[suspects]) & (np.abs(misses) / room > least[suspects])
            if not scores[worst := scores.argmax()]:
                break
            most = np.sqrt(room * room[worst])  # Only rounding takes a covariance past this, and it would then grow.
            found[suspects[worst]], left[worst], shared = True, False, rest[worst].clip(-most, most)
            misses, rest = misses - shared / room[worst] * misses[worst], rest - np.outer(shared, shared / room[worst])
        return found

    def _unexplained(self, rows: Index) -> Array:
        """I - H among `rows`."""
        sample, space = self.equations.sample, self.equations.space
        design = np.zeros((len(rows), space.size))
        columns, factors = space.design(sample.places[:, rows])
        np.put_along_axis(design, columns, factors * np.sqrt(sample.weights[rows, None]), 1)
        rest: Array = np.eye(len(rows)) - design @ solved(self._factor, design.T)
        return rest


def _usual(scores: Array, levels: Array) -> Array:
    """The median score, or that among points at about the same level if it is larger: noise grows with values."""
    groups = np.array_split(np.argsort(levels), min(max(len(scores) // 25, 1), 8))
    centres, medians = np.transpose([(np.median(levels[rows]), np.median(scores[rows])) for rows in groups])
    usual: Array = np.maximum(np.interp(levels, centres, medians), np.median(scores))
    return usual
