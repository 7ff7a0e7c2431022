"""The library against SciPy. A benchmark yields (work, figure, unit, target, note)."""

import time

import numpy as np

import rationalstudio as rs

RISING = rs.Shape(lower=0, monotone_x="increasing", monotone_y="increasing")
POSITIVE = rs.Shape(lower=0)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def against(work, target, ours, peer, runs=7):
    """The median ratio of alternating runs."""
    times = np.array([(seconds(ours), seconds(peer)) for _ in range(runs)])
    ours, peer = 1000 * np.median(times, 0)
    return work, np.median(times[:, 0] / times[:, 1]), "x", target, f"{ours:.3g} ms against {peer:.3g} ms"


def rough_table(size):
    return rs.Table(*[np.linspace(0, 1, size)] * 2, np.random.default_rng(1).lognormal(0, 1, (size, size)))


def smooth_table(size):
    x = np.linspace(0, 1, size)
    return rs.Table(x, x, np.exp(x * x[:, None]) + x + x[:, None])


def staircase(size):
    """Rough and monotone; two values in five tie with a neighbour."""
    rng, z = np.random.default_rng(1), np.zeros((size + 1, size + 1))
    for j, i in np.ndindex(size, size):
        z[j + 1, i + 1] = max(z[j, i + 1], z[j + 1, i]) + rng.lognormal(0, 2) * (rng.random() > 0.4)
    return rs.Table(range(size), range(size), z[1:, 1:])


def kernel():
    from scipy.interpolate import RectBivariateSpline, RegularGridInterpolator

    def spline(table):
        return RectBivariateSpline(table.y, table.x, table.z)

    def build(table, shape):
        return rs.interpolate(rs.Table(table.x, table.y, table.z), shape)

    rough, smooth, stairs, dense = rough_table(200), smooth_table(1000), staircase(200), np.linspace(0, 1, 2000)
    ours, peer, (a, b) = build(rough, POSITIVE), spline(rough), np.random.default_rng(2).random((2, 10**6))
    pchip = RegularGridInterpolator((rough.y, rough.x), rough.z, method="pchip")
    yield against(
        "2000x2000 grid from a 200x200 table", 0.6, lambda: ours.grid(dense, dense), lambda: peer(dense, dense)
    )
    yield against("A million scattered points", 1.25, lambda: ours(a, b), lambda: peer.ev(b, a))
    yield against(
        "3,000 scattered points, against pchip",
        0.01,
        lambda: ours(a[:3000], b[:3000]),
        lambda: pchip((b[:3000], a[:3000])),
        3,
    )
    yield against(
        "Build and prove 1000x1000, smooth, bounded, monotone",
        10,
        lambda: build(smooth, RISING),
        lambda: spline(smooth),
    )
    yield against(
        "Build and prove 200x200, rough, positive", 100, lambda: build(rough, POSITIVE), lambda: spline(rough)
    )
    yield (
        "Build and prove 200x200, rough, monotone with ties",
        np.median([seconds(lambda: build(stairs, RISING)) for _ in range(3)]),
        "s",
        2,
        "",
    )
