"""Values at a few hundred points in the fewest NumPy calls, which are then most of the work.

Each quarter of a bicubic cell is stored as its Taylor polynomial about the nearest node, so nodes and plateaus come out
exactly. Anything unusual gives NaN, and is left to the general path.
"""

from collections.abc import Callable

import numpy as np

from ..data.arrays import Array, part
from .calling import Clamp
from .patches import Patches

#: The values at points given by two flat arrays, or None if the general path must answer.
Lean = Callable[[Array, Array], Array | None]
#: A larger table would take longer to prepare than a thousand calls save.
_MAX_CELLS = 10_000
#: A coefficient is divided by six steps, and must stay within the range of floats.
_MAX_STEP = 1e20


def lean_function(patches: Patches, clamps: tuple[Clamp, ...]) -> Lean | None:
    """None for a surface that is no plain bicubic on linear scales, or is large."""
    grid = patches.grid
    if patches.base or any(grid.log) or grid.whole.size > _MAX_CELLS or not patches.cubic:
        return None
    if not all(steps.min() > 1 / _MAX_STEP and steps.max() < _MAX_STEP for steps in grid.steps):
        return None
    if any((clamp.cells != grid.whole).any() for clamp in clamps):
        return None
    rows = np.stack([_taylor(values, slopes, grid.steps[0], 0) for values, slopes in patches.jets])
    terms = _taylor(rows[0], rows[1], grid.steps[1], 1)
    terms[..., ~grid.whole.repeat(2, 0).repeat(2, 1)] = np.nan
    terms = np.pad(terms, [(0, 0), (0, 0), (1, 1), (1, 1)], constant_values=np.nan)
    width, terms = terms.shape[-1], terms.reshape(4, 4, -1)
    (x_ends, x_nodes), (y_ends, y_nodes) = map(_halves, grid.axes)

    def lean(x: Array, y: Array) -> Array | None:
        i, j = x_ends.searchsorted(x, "right"), y_ends.searchsorted(y, "right")
        c, t, s = terms.take(j * width + i, 2), x - x_nodes.take(i), y - y_nodes.take(j)
        c = ((c[3] * s + c[2]) * s + c[1]) * s + c[0]
        z: Array = ((c[3] * t + c[2]) * t + c[1]) * t + c[0]
        if np.count_nonzero(np.isfinite(z)) < len(z):
            return None
        for sign, level, _ in clamps:
            (np.maximum if sign > 0 else np.minimum)(z, level, out=z)
        return z

    return lean


def _taylor(values: Array, slopes: Array, steps: Array, axis: int) -> Array:
    """The four coefficients, along a new first dimension, of each interval's cubic about its start and its end in turn.

    With a = d0 - Δ and b = d1 - Δ they are f0, d0, -(2a + b) / h, (a + b) / h² and f1, d1, (a + 2b) / h, (a + b) / h².
    """
    (f0, f1), (d0, d1) = ((part(a, axis, slice(-1)), part(a, axis, slice(1, None))) for a in (values, slopes))
    h = steps.reshape(-1, *[1] * axis)
    a, b = d0 - (f1 - f0) / h, d1 - (f1 - f0) / h
    both = np.stack(
        [[f0, d0, -(2 * a + b) / h, (a + b) / h / h], [f1, d1, (a + 2 * b) / h, (a + b) / h / h]], -1 - axis
    )
    shape = [4, *f0.shape]
    shape[-1 - axis] *= 2
    return both.reshape(shape)


def _halves(knots: Array) -> tuple[Array, Array]:
    """Where the half intervals begin, and each one's node; with one more beyond each end."""
    ends = np.r_[np.stack([knots[:-1], (knots[:-1] + knots[1:]) / 2], 1).ravel(), np.nextafter(knots[-1], np.inf)]
    return ends, knots.repeat(2)
