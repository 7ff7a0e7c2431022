"""Surfaces that between them use every part of an evaluator, and the points to try them at."""

import numpy as np

import rationalstudio as rs
from rationalstudio.kernel.schemes import SCHEMES

RANDOM = np.random.default_rng(4)
AXES = X, Y, _, _ = [np.array(a) for a in ([1, 2, 2.5, 4, 7, 8], [0.5, 1, 3, 4, 6], [0.1, 0.2, 0.3, 0.7], [10.0, 30])]
WILD = RANDOM.random((5, 6)) ** 6 * 10 + 0.001
RISING, BOWL = WILD.cumsum(0).cumsum(1), np.exp(X / 2) + (Y[:, None] - 2) ** 4 + 1
HOLED = np.where(np.isin(np.arange(30).reshape(5, 6), [0, 15, 29]), np.nan, WILD)
POSITIVE, MONOTONE = rs.Shape(lower=0), rs.Shape(monotone_x="increasing", monotone_y="increasing")
BOUND = "x^3/100 + x*y^2/20 - y - 1"
ABOVE = WILD + X**3 / 100 + X * Y[:, None] ** 2 / 20 - Y[:, None] - 1
EDGES = rs.PerEdge(RANDOM.uniform(0.5, 2, (5, 5)), RANDOM.uniform(0.5, 2, (4, 6)))
FOUR = RANDOM.random((6, 5, 4, 2)) ** 4 + 0.01
THREE = np.where(np.isin(np.arange(120).reshape(6, 5, 4), [0, 50, 119]), np.nan, FOUR[..., 0])
CASES = {
    "guaranteed": (HOLED, POSITIVE, {"outside": "linear", "u": EDGES, "slack": 0.5}),
    "hermite": (HOLED, POSITIVE, {"outside": "nan"}),
    "abbas2012": (WILD, POSITIVE, {"u": 0.5, "outside": "hold"}),
    "abbas2014": (RISING, MONOTONE, {"v": 2, "outside": "linear"}),
    "hussain2011": (HOLED, POSITIVE, {"outside": "hold"}),
    "karim2019": (ABOVE, rs.Shape(lower=BOUND), {"outside": "linear"}),
    "qin2016": (HOLED, POSITIVE, {}),
    "curved bound": (ABOVE, rs.Shape(lower=BOUND), {"outside": "hold"}),
    "convex": (BOWL, rs.Shape(curvature_x="convex", curvature_y="convex"), {"outside": "linear"}),
    "clamps": (np.clip(WILD, 0.1, 0.7), rs.Shape(lower=0.1, upper=0.7), {"outside": "hold"}),
    "log": (HOLED, rs.Shape(lower=0.001), {"log": "xyz", "outside": "linear"}),
    "log and hold": (RISING, MONOTONE, {"log": "xy", "outside": "hold"}),
    "level": (np.ones((5, 6)), POSITIVE, {}),
    "periodic": (np.where(X > 1, WILD, np.where(Y[:, None] == 3, np.nan, 1)), POSITIVE, {"period": (None, 7)}),
    "seam of a hole": (np.where((X == 2) & (Y[:, None] > 3), np.nan, WILD), POSITIVE, {"period": (9, None)}),
    "curve": (HOLED[2], POSITIVE, {"outside": "linear", "log": "x"}),
    "rational curve": (ABOVE[0], rs.Shape(lower="x^3/100 - 2"), {"scheme": "karim2019", "outside": "linear", "u": 2}),
    "c2 curve": (RISING[4], rs.Shape(monotone_x="increasing"), {"c2": True, "strict": False}),
    "three": (THREE, rs.Shape(lower=0.01), {"outside": "linear", "period": (None, None, 1)}),
    "four": (FOUR.cumsum(2), rs.Shape(monotone=(None, None, "increasing")), {"outside": "hold", "log": "3z"}),
}
NAMES = ('*/ #error "x"\n""" \\', "coding: rot13 /* ??/", "é\u2028${name}\r\\N\\", "rs_real @arrays", "=1+1")


def six_inputs():
    axes = [np.array([0.0, 1, 3][: 2 + k % 2]) + k for k in range(6)]
    table = rs.NdTable(axes, np.random.default_rng(6).random([len(axis) for axis in axes]) ** 3)
    return rs.interpolate(table, POSITIVE, period=(None, None, None, 5, None, None), outside="hold"), POSITIVE


def surface_of(case):
    z, shape, options = CASES[case]
    labels = dict.fromkeys(("names", "units"), NAMES[: max(z.ndim + 1, 3)])
    table = (
        rs.NdTable(AXES[: z.ndim], z, **labels) if z.ndim > 2 else rs.Table(X, Y if z.ndim == 2 else None, z, **labels)
    )
    return rs.interpolate(table, shape, **({"scheme": case} if case in SCHEMES else {}) | options), shape


def points_for(surface, count=700):
    """On grid lines, between them, past the rim by rounding and by more, and NaN."""
    random, columns = np.random.default_rng(0), []
    for a in surface.table.axes:
        odd = [np.nextafter(a[0], 0), np.nextafter(a[-1], 99), a[0] * 0.9, a[-1] * 1.05, -1.3, np.nan]
        columns.append(random.choice(np.r_[a, a, a, random.uniform(a[0], a[-1], 16), odd], count))
    return np.column_stack(columns)


def wanted_at(surface, points):
    """The library's value and slopes, a column each, with NaN in place of an error."""
    outside, surface.outside = surface.outside, surface.outside.replace("error", "nan")
    orders = np.eye(points.shape[1] + 1, dtype=int)[:, 1:].tolist()
    wanted = np.column_stack([surface(*points.T, d=order) for order in orders])
    surface.outside = outside
    return np.where(np.isnan(wanted[:, :1]), np.nan, wanted)


def span_of(surface):
    return np.nanmax(surface.table.values) - np.nanmin(surface.table.values)
