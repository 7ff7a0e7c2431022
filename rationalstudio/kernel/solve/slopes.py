"""The derivatives at the nodes from which a scheme starts: estimated, given, or some of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..data.arrays import EPS, Array, Mask, along, blocks
from ..data.grid import Grid
from ..data.table import MAX_MAGNITUDE
from ..patch.edges import Weights, between, bulge
from .estimators import ESTIMATORS

#: What "auto" chooses from, in order of preference. All are local, so an edit or a hole reaches only a few cells.
CANDIDATES = ("harmonic", "parabola", "quartic")
#: A bolder candidate must predict this much better to be chosen.
_MARGIN = 1.03
_TRIAL_LINES = 24


@dataclass(frozen=True, eq=False)
class Slopes:
    """Given derivatives dz/dx, dz/dy and d²z/dxdy, each shaped like the table's (sorted) z.

    Where an array is None or holds NaN, `estimator` decides: a name, one for each axis, or None for the scheme's own.
    """

    x: ArrayLike | None = None
    y: ArrayLike | None = None
    xy: ArrayLike | None = None
    estimator: str | tuple[str, str] | None = None


SlopesOption = str | Slopes | Sequence[str] | Sequence[ArrayLike | None] | ArrayLike | None


class Start(NamedTuple):
    """Slopes on the grid's scales, which of them were given, and the given twists (NaN elsewhere)."""

    estimators: tuple[str, str]
    slopes: tuple[Array, Array]
    given: Mask
    twist: Array | None

    def twists(self, grid: Grid) -> Array:
        """Each slope differentiated across its axis, and the two averaged, so that x and y count alike."""
        twist = estimate(grid, self.slopes[0], 1, self.estimators[1])
        twist += estimate(grid, self.slopes[1], 0, self.estimators[0])
        twist /= 2
        return twist if self.twist is None else np.where(np.isnan(self.twist), twist, self.twist)


def starting_slopes(grid: Grid, option: SlopesOption, default: str) -> Start:
    """Read `interpolate`'s `slopes` option."""
    slopes = _as_slopes(option, grid.table.is_curve)
    wanted = slopes.estimator or default
    names = (wanted, wanted) if isinstance(wanted, str) else tuple(wanted)
    if len(names) != 2 or not set(names) <= {"auto", *ESTIMATORS}:
        raise ValueError(f"slopes must be 'auto', {', '.join(map(repr, ESTIMATORS))} or derivatives, not {wanted!r}.")
    first, second = (best_estimator(grid, axis) if name == "auto" else name for axis, name in enumerate(names))
    values = [estimate(grid, grid.z, axis, name) for axis, name in enumerate((first, second))]
    given, factors = np.zeros(grid.z.shape, bool), _unit_factors(grid)
    for axis, name in enumerate("x" if grid.table.is_curve else "xy"):
        if (array := _given(grid, slopes, name)) is not None:
            given |= (known := ~np.isnan(array))
            values[axis][known] = (array / factors[axis])[known]
    twist = None if grid.table.is_curve else _given(grid, slopes, "xy")
    if twist is not None:
        twist = twist / factors[2] - (values[0] * values[1] if grid.log[2] else 0)
    return Start((first, second), (values[0], values[1]), given, twist)


def estimate(grid: Grid, values: Array, axis: int, name: str) -> Array:
    """The derivative of node `values` along `axis`; 0 at missing and isolated nodes."""
    result, h = np.empty(values.shape), grid.steps[axis]
    holes = not grid.whole.all()
    turned = along(np.where(np.isnan(grid.z), np.nan, values) if holes else values, axis)
    for lines in blocks(len(turned), len(turned) if name == "spline" else max(64, 2**17 // len(h))):
        along(result, axis)[lines] = ESTIMATORS[name](h, np.diff(turned[lines]) / h)
    return np.nan_to_num(result, copy=False) if holes else result


def best_estimator(grid: Grid, axis: int) -> str:
    """The candidate that best predicts the table's own grid lines when every other one is left out."""
    z, knots = along(grid.z, axis), grid.axes[axis]
    if len(z) > 2 * _TRIAL_LINES:  # A sample that is its own mirror image, so that mirroring keeps the choice.
        half = np.linspace(0, len(z) // 2 - 1, _TRIAL_LINES).astype(int)
        z = z[np.r_[half, len(z) - 1 - half]]
    size = np.nanmax(np.abs(z), initial=0) or 1.0
    errors = np.zeros(len(CANDIDATES))
    for parity in (1, 2):
        out = np.arange(parity, len(knots) - 1, 2)
        kept = np.setdiff1d(np.arange(len(knots)), out)
        h, i = np.diff(knots[kept]), np.searchsorted(kept, out) - 1
        t, d = (knots[out] - knots[out - 1]) / h[i], np.diff(z[:, kept]) / h
        miss = between(z[:, out - 1], z[:, out + 1], t, 0.0) - z[:, out]
        for k, name in enumerate(CANDIDATES):
            m = ESTIMATORS[name](h, d)
            curve = h[i] * bulge(t, m[:, i] - d[:, i], m[:, i + 1] - d[:, i], Weights())
            errors[k] += np.nansum(((miss + curve) / size) ** 2)
    errors = np.sqrt(errors)
    return CANDIDATES[int(np.argmax(errors <= errors.min() * _MARGIN + 64 * EPS * z.size**0.5))]


def node_derivatives(grid: Grid, zx: Array, zy: Array, zxy: Array) -> tuple[Array, Array, Array]:
    """Derivatives on the grid's scales, in the data's units and the table's shape."""
    scaled = zx, zy, zxy + zx * zy if grid.log[2] else zxy
    first, second, third = (
        grid.as_table(np.where(np.isnan(grid.z), np.nan, values * factor))
        for values, factor in zip(scaled, _unit_factors(grid), strict=True)
    )
    return first, second, third


def _unit_factors(grid: Grid) -> tuple[Array | float, ...]:
    x, y = (grid.unscale(axis, nodes) if grid.log[axis] else 1.0 for axis, nodes in enumerate(grid.nodes))
    z = grid.unscale(2, grid.z) if grid.log[2] else 1.0
    return z / x, z / y, z / x / y


def _as_slopes(option: SlopesOption, curve: bool) -> Slopes:
    if isinstance(option, Slopes):
        return option
    if option is None or isinstance(option, str):
        return Slopes(estimator=option)
    parts = list(option) if isinstance(option, tuple | list | np.ndarray) else []
    if len(parts) == 2 and all(isinstance(part, str) for part in parts):
        return Slopes(estimator=(str(parts[0]), str(parts[1])))
    if curve and parts:
        return Slopes(parts[0] if np.ndim(parts[0]) else parts)
    if len(parts) not in (2, 3):
        raise ValueError("slopes must be an estimator's name, a Slopes, or the arrays (dz/dx, dz/dy).")
    return Slopes(*parts)


def _given(grid: Grid, slopes: Slopes, name: str) -> Array | None:
    if (values := getattr(slopes, name)) is None:
        return None
    array = np.asarray(values, float)
    if array.shape != grid.table.z.shape or (np.abs(array) > MAX_MAGNITUDE).any():
        raise ValueError(
            f"slopes: the derivatives along {name} must be numbers within ±{MAX_MAGNITUDE:g} or NaN, in the table's "
            f"shape {grid.table.z.shape}; their shape is {array.shape}."
        )
    return np.where(np.isnan(grid.z), np.nan, array)
