"""Which estimator "auto" stands for: the one that best predicts each of the table's lines from all the others.

Leaving out one line at a time keeps the trial near the table's own spacing. With every other line left out, a small
smooth table would look rough.
"""

import numpy as np

from ..data.arrays import EPS, Array, Index, along
from ..data.grid import Grid
from .estimators import ESTIMATORS

#: The candidates, the most cautious first, and a factor on each one's error. The parabola seldom wins on the whole
#: table where it wins the trial narrowly.
CANDIDATES = {"harmonic": 1.0, "parabola": 1.1, "quartic": 1.01}
#: All that "auto" can stand for.
CHOICES = (*CANDIDATES, "limited")
#: Lines this far apart share no stencil, so they can be left out together.
_APART = 5
#: Of a large table, so many lines across the axis and stretches along it are tried, with their mirror images.
_TRIAL_LINES, _STRETCHES, _STRETCH = 24, 32, 32


def best_estimator(grid: Grid, axis: int) -> str:
    """The name of the candidate with the least root mean square error along `axis`."""
    z, knots = along(grid.z, axis).reshape(-1, len(grid.axes[axis])), grid.axes[axis]
    inner = np.arange(1, len(knots) - 1)
    if len(z) > 2 * _TRIAL_LINES:
        z = z[_mirrored(np.linspace(0, len(z) // 2 - 1, _TRIAL_LINES).astype(int), len(z))]
    if len(knots) > 4 * _STRETCHES * _STRETCH:
        starts = np.linspace(0, len(knots) // 2 - _STRETCH, _STRETCHES).astype(int)
        nodes = _mirrored((starts[:, None] + np.arange(_STRETCH)).ravel(), len(knots))
        z, knots = z[:, nodes], knots[nodes]
        inner = np.flatnonzero(nodes[6:] - nodes[:-6] == 6) + 3
    z = z / (np.nanmax(np.abs(z), initial=0) or 1.0)
    squares = sum(_squared_errors(knots, z, inner[inner % _APART == k]) for k in range(_APART))
    errors = np.sqrt(squares) * list(CANDIDATES.values())
    best = list(CANDIDATES)[int(np.argmax(errors <= errors.min() + 64 * EPS * z.size**0.5))]
    return "limited" if best == "quartic" and _levels_off(z) else best


def _levels_off(z: Array) -> bool:
    """Whether no row turns, and one has a level stretch. A polynomial would ripple beside that."""
    steps = np.diff(z)
    rises, falls = (steps > 0).any(1), (steps < 0).any(1)
    return bool(not (rises & falls).any() and ((steps == 0).any(1) & (rises | falls)).any())


def _squared_errors(knots: Array, z: Array, out: Index) -> Array:
    """For each candidate, of the Hermite cubics through the rows of `z` without the nodes `out`, at those nodes."""
    errors = np.zeros(len(CANDIDATES))
    if not len(out):
        return errors
    h, i = np.diff(np.delete(knots, out)), out - 1 - np.arange(len(out))
    t, d = (knots[out] - knots[out - 1]) / h[i], np.diff(np.delete(z, out, 1)) / h
    chord, reach = d[:, i], h[i] * t * (1 - t)
    miss = z[:, out - 1] + h[i] * t * chord - z[:, out]
    for k, name in enumerate(CANDIDATES):
        m = ESTIMATORS[name](h, d)
        errors[k] = np.nansum((miss + reach * ((1 - t) * (m[:, i] - chord) + t * (chord - m[:, i + 1]))) ** 2)
    return errors


def _mirrored(first_half: Index, count: int) -> Index:
    """A sample that is its own mirror image, so that mirroring the table keeps the choice."""
    return np.concatenate([first_half, count - 1 - first_half[::-1]])
