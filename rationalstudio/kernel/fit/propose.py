"""The shape that measured points suggest."""

from typing import Any

import numpy as np

from ..data.arrays import intervals
from ..data.errors import ShapeError, TableError
from ..data.points import Points
from ..data.shape import Shape, rule_name
from ..proof.judge import silent
from .sample import Sample
from .shaping import shaped
from .solution import Solution
from .study import Study

_LOOKED_AT = 2000


def detect_fit_shape(points: Points, log: str = "") -> Shape:
    """The rules that `points` suggest: their sign, an upper bound of 1 for fractions, and clear trends.

    A trend is proposed if the points follow it but for their noise. A bend never is: noise hides too much of one.

    Parameters
    ----------
    points : Points
    log : str
        The logarithmic scales, as for `fit`.

    Returns
    -------
    Shape

    Examples
    --------
    >>> x = np.linspace(0, 9, 50)
    >>> detect_fit_shape(Points(x, 5 + np.sqrt(x) + np.random.default_rng(0).normal(0, 0.2, 50))).describe()
    'at least 0, increasing along x'
    """
    rows = np.flatnonzero(points.counted)
    if not len(rows):
        return Shape()
    low, high = points.values[rows].min(), points.values[rows].max()
    rules: dict[str, Any] = {
        "lower": 0.0 if low >= 0 else None,
        "upper": 1.0 if 0 <= low <= high <= 1 else 0.0 if high <= 0 else None,
    }
    some = points.take(np.random.default_rng(0).permutation(rows)[:_LOOKED_AT])
    try:
        free = Study(Sample(some, None, log), None, silent).usual
        for axis in range(points.dimensions):
            rules[rule_name("monotone", axis)] = _trend(free, some, axis)
    except (TableError, ShapeError):
        pass  # The fit itself will say what is wrong.
    return Shape(**rules)


def _trend(free: Solution, points: Points, axis: int) -> str | None:
    sample, surface = free.equations.sample, free.surface(Shape(), "error")
    slopes = surface(*points.inputs.T, d=tuple(int(k == axis) for k in range(points.dimensions)))
    lines = surface.table.axes[axis]
    rises = slopes * np.diff(lines)[intervals(lines, points.inputs[:, axis])]
    rising, falling = rises[rises > 0].sum(), -rises[rises < 0].sum()
    # Ranks, so that doses of 0.1, 1 and 10 count alike.
    ranks = np.stack([np.unique(along, return_inverse=True)[1] for along in sample.places], 1).astype(float)
    ranks = (ranks - sample.weights @ ranks) * np.sqrt(sample.weights[:, None])
    swing = np.linalg.lstsq(ranks, (sample.values - sample.values[0]) * np.sqrt(sample.weights))[0][
        axis
    ] * np.linalg.norm(ranks[:, axis])
    if min(rising, falling) >= 0.15 * max(rising, falling) or abs(swing) <= 4 * sample.spread * np.sqrt(free.variance):
        return None
    trend = "increasing" if rising > falling else "decreasing"
    if min(rising, falling) == 0:
        return trend
    kept = shaped(free, Shape(monotone=[*[None] * axis, trend]), "error", silent)[0]
    moved = np.abs(kept.coefficients - free.coefficients).max() * sample.spread  # Precise points have next to no noise.
    return trend if kept.excess <= 10 * free.variance or moved < 0.005 * sample.deviation else None
