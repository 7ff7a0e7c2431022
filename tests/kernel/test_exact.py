"""The checker against exact rational arithmetic, with the allowance that docs/method.md states and no more."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import rationalstudio as rs

EPS = Fraction(2) ** -52
#: The allowance and the proof's own rounding, by derivative, for a unit cell with coefficients up to 1.
ALLOWED = (40 * EPS, 160 * EPS, 640 * EPS)
POSITIONS = [Fraction(k, 8) for k in range(9)] + [Fraction(1, 4096), Fraction(4095, 4096)]


class Jet:
    """An exact value with its first and second derivative."""

    def __init__(self, *parts):
        self.parts = (*map(Fraction, parts), 0, 0)[:3]

    def __add__(self, other):
        return Jet(*(a + b for a, b in zip(self.parts, jet(other).parts, strict=True)))

    def __mul__(self, other):
        (a, b, c), (p, q, r) = self.parts, jet(other).parts
        return Jet(a * p, a * q + b * p, a * r + 2 * b * q + c * p)

    def __truediv__(self, other):
        p, q, r = other.parts
        return self * Jet(1 / p, -q / p**2, (2 * q * q - p * r) / p**3)


def jet(value):
    return value if isinstance(value, Jet) else Jet(value)


def edge(t, f0, f1, m0, m1, u=1, tension=2, v=1):
    rest, rise = t * -1 + 1, f1 - f0
    below = rest * rest * u + t * rest * tension + t * t * v
    return rest * f0 + t * f1 + t * rest * (rest * (u * (m0 - rise)) + t * (v * (rise - m1))) / below


def exact(surface, u, v):
    """The one cell of `surface` as a function of (t, s), with derivatives along t; and its largest coefficient."""
    fraction, table = np.vectorize(Fraction, otypes=[object]), surface.table
    h, k = (np.diff(fraction(axis))[0] for axis in table.axes)
    f, (m, n, w) = fraction(table.z), (fraction(a) * c for a, c in zip(surface.slopes(), (h, k, h * k), strict=True))
    along_x, along_y = (fraction(surface.tension(axis).ravel()) for axis in (0, 1))

    def value(t, s):
        t, s = Jet(t, 1), Jet(s)
        a, b = ([edge(at, *unit) for unit in np.eye(4, dtype=int).tolist()] for at in (t, s))
        total = Jet(0)
        for i in (0, 1):
            total += b[i] * edge(t, *f[i], *m[i], u, along_x[i], v) + a[i] * edge(
                s, *f[:, i], *n[:, i], u, along_y[i], v
            )
        for j, i in product((0, 1), repeat=2):
            total += a[i] * b[j] * -f[j, i] + a[2 + i] * b[2 + j] * w[j, i]
        return total.parts

    return value, (abs(f) + abs(m) + abs(n) + abs(w)).max()


@pytest.mark.parametrize("slack", [0, 3, 1e6])
@pytest.mark.parametrize(("x0", "z0"), [(0, 0), (1.7e12, 0), (-3e9, 1e6), (5, -1e9)])
def test_proven_cells_keep_the_rule_and_broken_ones_break_it(x0, z0, slack):
    """Each cell is on the edge of a rule, but for a nudge of 1e-16 to 1e-6 of its size."""
    rng, verdicts = np.random.default_rng([int(abs(x0)), int(slack)]), set()
    for order, rule in enumerate(("lower", "monotone_x", "curvature_x")):
        for nudge in (1e-16, 1e-14, 1e-12, 1e-9, 1e-6):
            h, weights = float(rng.integers(1, 4)), [1, 1] if not slack else rng.integers(1, 4, 2).tolist()
            z = z0 + np.array([[0, 0], [1, 1.0]]) * (1 if order else 0) + np.array([0, h]) * (order == 2)
            slopes = (order == 2) + nudge * max(abs(z0), 1) * rng.normal(size=(3, 2, 2)) * np.array([1, 1, 1])[
                :, None, None
            ]
            if not order:
                z[1] += 1
            table, shape = (
                rs.Table(x0 + np.array([0, h]), [0, 1], z),
                rs.Shape(**{rule: (z0, "increasing", "convex")[order]}),
            )
            surface = rs.interpolate(table, slopes=tuple(slopes), u=weights[0], v=weights[1], slack=slack)
            report, (value, size) = rs.check(surface, shape), exact(surface, *weights)
            verdicts.add(report.ok)
            if report.ok:
                lowest = min(value(t, s)[order] for t in POSITIONS for s in POSITIONS[:9:4]) - Fraction(z0) * (
                    not order
                )
                assert lowest >= -ALLOWED[order] * size
            for violation in report.violations:
                t = (Fraction(violation.x) - Fraction(x0)) / Fraction(h)
                assert value(t, Fraction(violation.y))[order] < Fraction(z0) * (not order)
    assert verdicts == {True, False}


@pytest.mark.parametrize("x0", [0, 1e9, 1.7e12])
def test_an_offset_on_the_axis_proves_nothing_false(x0):
    table, shape = rs.Table(x0 + np.arange(4.0), None, [0, 100, 190, 270]), rs.Shape(curvature_x="convex")
    assert rs.check(rs.interpolate(table), shape).broken.all()
    with pytest.raises(rs.ShapeError, match="not convex"):
        rs.interpolate(table, shape)
