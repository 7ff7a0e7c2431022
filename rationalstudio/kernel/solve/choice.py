"""Which estimator "auto" stands for."""

import numpy as np

from ..data.arrays import EPS, along
from ..data.grid import Grid
from ..patch.edges import Weights, between, bulge
from .estimators import ESTIMATORS

CANDIDATES = ("harmonic", "parabola", "quartic")
_MARGIN = 1.03
_TRIAL_LINES = 24


def best_estimator(grid: Grid, axis: int) -> str:
    z, knots = along(grid.z, axis).reshape(-1, len(grid.axes[axis])), grid.axes[axis]
    if len(z) > 2 * _TRIAL_LINES:  # A sample that is its own mirror image, so that mirroring keeps the choice.
        half = np.linspace(0, len(z) // 2 - 1, _TRIAL_LINES).astype(int)
        z = z[np.r_[half, len(z) - 1 - half]]
    size = np.nanmax(np.abs(z), initial=0) or 1.0
    errors = np.zeros(len(CANDIDATES))
    for parity in (1, 2):
        out = np.arange(parity, len(knots) - 1, 2)
        kept = np.delete(np.arange(len(knots)), out)
        h, i = np.diff(knots[kept]), np.searchsorted(kept, out) - 1
        t, d = (knots[out] - knots[out - 1]) / h[i], np.diff(z[:, kept]) / h
        miss = between(z[:, out - 1], z[:, out + 1], t, 0.0) - z[:, out]
        for k, name in enumerate(CANDIDATES):
            m = ESTIMATORS[name](h, d)
            curve = h[i] * bulge(t, m[:, i] - d[:, i], m[:, i + 1] - d[:, i], Weights())
            errors[k] += np.nansum(((miss + curve) / size) ** 2)
    errors = np.sqrt(errors)
    return CANDIDATES[int(np.argmax(errors <= errors.min() * _MARGIN + 64 * EPS * z.size**0.5))]
