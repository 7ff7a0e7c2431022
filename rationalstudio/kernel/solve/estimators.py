"""Slopes at the nodes, estimated along the rows of an array.

Each estimator takes the knots' spacing `h` and the secants `d`. A NaN secant ends a run of data, which is then
treated like the end of the table; a node with no neighbour gets NaN.
"""

from collections.abc import Callable

import numpy as np

from ..data.arrays import Array, Index, blocks, quotient

Estimator = Callable[[Array, Array], Array]


def mean(h: Array, d: Array) -> Array:
    """The plain mean of the two secants, as in all five papers."""
    return _with_ends(h, d, (d[:, :-1] + d[:, 1:]) / 2)


def parabola(h: Array, d: Array) -> Array:
    """The slope of the parabola through three nodes."""
    return _with_ends(h, d, d[:, :-1] + (d[:, 1:] - d[:, :-1]) * (h[:-1] / (h[:-1] + h[1:])))


def harmonic(h: Array, d: Array) -> Array:
    """The weighted harmonic mean of Fritsch and Butland (1984), as in PCHIP: level at every turn."""
    left, right = d[:, :-1], d[:, 1:]
    weight = (h[:-1] + 2 * h[1:]) / (3 * (h[:-1] + h[1:]))
    mixed = weight * right + (1 - weight) * left
    inner = left * quotient(right, mixed, np.sign(left) * np.sign(right) > 0) + 0 * mixed
    return _with_ends(h, d, inner, clipped=True)


def quartic(h: Array, d: Array) -> Array:
    """The slope of the polynomial through the five nearest nodes: as accurate as a spline's, but local."""
    count, width = len(h) + 1, min(4, len(h))
    first = np.clip(np.arange(count) - 2, 0, count - 1 - width)
    steps, node = h[first + np.arange(width)[:, None]], np.arange(count) - first
    weights = np.concatenate([secant_weights(steps[:, some], node[some]) for some in blocks(count, 4096)], 1)
    slopes = np.empty_like(d, shape=(len(d), count))
    inner = max(count - 4, 0)
    # Differences from one secant keep straight data exact.
    for nodes, take in ((slice(2, 2 + inner), None), *((slice(k, k + 1), k) for k in _rim(count))):
        start, size = (0, inner) if take is None else (first[take], 1)
        anchor = d[:, start : start + size]
        total = anchor.copy(order="K")
        for k in range(1, width):
            total += weights[k, nodes] * (d[:, start + k : start + k + size] - anchor)
        slopes[:, nodes] = total
    if (gaps := np.isnan(slopes)).any():
        slopes[gaps] = parabola(h, d)[gaps]
    return slopes


def limited(h: Array, d: Array) -> Array:
    """The quartic's slope, held between 0 and 3 times each secant beside it (Hyman 1983): level at every turn."""
    padded = np.pad(d, ((0, 0), (1, 1)), constant_values=np.nan)
    left, right = padded[:, :-1], padded[:, 1:]
    return np.clip(quartic(h, d), np.minimum(3 * np.fmax(left, right), 0), np.maximum(3 * np.fmin(left, right), 0))


def spline(h: Array, d: Array) -> Array:
    """The slopes of the C2 cubic spline with not-a-knot ends."""
    result = parabola(h, d)  # Already right for runs of two or three nodes.
    if len(h) < 3:
        return result
    shape = result.shape
    below, diagonal, above, known = np.zeros(shape), np.ones(shape), np.zeros(shape), np.nan_to_num(result)
    j, i = np.nonzero(np.isfinite(d[:, :-1] + d[:, 1:]))
    share = h[i + 1] / (h[i] + h[i + 1])
    below[j, i + 1], diagonal[j, i + 1], above[j, i + 1] = share, 2, 1 - share
    known[j, i + 1] = 3 * (share * d[j, i] + (1 - share) * d[j, i + 1])
    padded = np.pad(d, ((0, 0), (3, 3)), constant_values=np.nan)
    for (j, i), way, neighbour in zip(_run_ends(d), (1, -1), (above, below), strict=True):
        long = np.isfinite(padded[j, i + 3 + way] + padded[j, i + 3 + 2 * way])
        j, i, node = j[long], i[long], i[long] + (way < 0)
        share = h[i + way] / (h[i] + h[i + way])
        diagonal[j, node], neighbour[j, node] = share, 1
        known[j, node] = (2 + (1 - share)) * share * d[j, i] + (1 - share) ** 2 * d[j, i + way]
    return solve_tridiagonal(below, diagonal, above, known) + 0 * result


ESTIMATORS: dict[str, Estimator] = {f.__name__: f for f in (mean, parabola, harmonic, quartic, limited, spline)}


def solve_tridiagonal(below: Array, diagonal: Array, above: Array, known: Array) -> Array:
    """Solve one system to a row. `below` begins, and `above` ends, with 0."""
    from scipy.linalg import solve_banded

    bands = np.stack([np.roll(above.ravel(), 1), diagonal.ravel(), np.roll(below.ravel(), -1)])
    return np.asarray(solve_banded((1, 1), bands, known.ravel(), check_finite=False)).reshape(known.shape)


def _rim(count: int) -> set[int]:
    """The nodes that lack two neighbours on a side."""
    return {0, 1, count - 2, count - 1}


def secant_weights(steps: Array, node: Index) -> Array:
    """For each stencil (a column of `steps`), the weights on its secants that give the polynomial's slope at `node`.

    Newton's form: p'(x) = Σk f[x0, ..., xk] ωk'(x), with ωk the product of x - x0 to x - x(k-1). Each divided
    difference is carried as its weights on the secants. Steps too uneven to tell apart give NaN.
    """
    width, count = steps.shape
    knots = np.concatenate([np.zeros((1, count)), np.cumsum(steps / steps.sum(0), 0)])
    gaps = np.take_along_axis(knots, node[None], 0) - knots
    differences, weights = np.eye(width)[..., None], np.zeros((width, count))
    value, slope = gaps[0], np.ones(count)
    with np.errstate(all="ignore"):
        for k in range(1, width + 1):
            weights += differences[0] * slope
            differences = np.diff(differences, axis=0) / (knots[k + 1 :] - knots[: -k - 1])[:, None]
            value, slope = value * gaps[k], slope * gaps[k] + value
    return np.where(np.abs(weights) < 1e6, weights, np.nan)


def _run_ends(d: Array) -> list[tuple[Index, ...]]:
    """The (row, interval) of the first secant of every run, and of the last."""
    known = ~np.isnan(d)
    if known.all():
        rows = np.arange(len(d))
        return [(rows, np.full(len(d), i)) for i in (0, d.shape[1] - 1)]
    padded = np.pad(known, ((0, 0), (1, 1)))
    return [np.nonzero(known & ~padded[:, :-2]), np.nonzero(known & ~padded[:, 2:])]


def _with_ends(h: Array, d: Array, inner: Array, clipped: bool = False) -> Array:
    """Complete the inner slopes with the three-point formula at each end of a run."""
    slopes = np.empty_like(d, shape=(len(d), len(h) + 1))
    slopes[:, 1:-1] = inner
    slopes[:, [0, -1]] = np.nan
    for (j, i), way in zip(_run_ends(d), (1, -1), strict=True):
        k = np.clip(i + way, 0, len(h) - 1)
        near = d[j, i]
        slope = near + np.nan_to_num(near - d[j, k]) * (h[i] / (h[i] + h[k]))
        if clipped:
            slope = np.clip(slope, np.minimum(0, 3 * near), np.maximum(0, 3 * near))
        slopes[j, i + (way < 0)] = slope
    return slopes
