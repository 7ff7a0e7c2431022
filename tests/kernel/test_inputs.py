"""Three and more inputs, and periodic axes."""

import numpy as np
import pytest

import rationalstudio as rs
from tests.support import SIGNS, within_cells

T = np.array([0, 0.02, 0.3, 0.5, 0.8, 1])


def case(kind, count, seed):
    rng = np.random.default_rng([seed, count])
    axes = [np.cumsum(rng.lognormal(0, 0.6, n)) for n in rng.integers(2, 8 - count, count)]
    values, rules = rng.integers(0, 4, [len(axis) for axis in axes]) * 1.0, {kind: True}
    if kind == "bounds":
        rules = {"lower": 0, "upper": 3}
    elif kind == "trends":
        values *= rng.lognormal(size=values.shape)
        for axis in range(count):
            values = np.maximum.accumulate(values, axis)
        values, rules = values[::-1], {"monotone": ["decreasing"] + ["increasing"] * (count - 1), "lower": 0}
    elif kind == "bends":
        values = np.logaddexp.reduce([(k + 1) * a for k, a in enumerate(np.meshgrid(*axes, indexing="ij"))])
        rules = {"curvature": ["convex", None, "convex", None][:count], "monotone": ["increasing"] * count}
    if seed % 2 and min(values.shape[:2]) > 2:
        values[-1, -1, 0] = np.nan
    return rs.NdTable(axes, values), rules


def by_cells(surface, t=T):
    """Values indexed [cell, position] along each input in turn."""
    lines = [within_cells(axis, t) for axis in surface.table.axes]
    return surface.grid(*(line.ravel() for line in lines)).reshape([size for line in lines for size in line.shape])


@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize("kind", ["bounds", "trends", "no_overshoot", "bends"])
def test_through_the_data_c1_and_of_the_shape(kind, count):
    for seed in range(4):
        table, rules = case(kind, count, seed)
        surface, noise = rs.interpolate(table, rs.Shape(**rules)), 1e-12 * np.nanmax(table.values)
        assert rs.check(surface, rs.Shape(**rules)).ok
        surface.clamps = ()
        assert np.nanmax(np.abs(surface.grid(*table.axes) - table.values)) < noise
        values, inside = by_cells(surface, np.linspace(0, 1, 7)), tuple(range(1, 2 * count, 2))
        assert not (values < rules.get("lower", -np.inf) - noise).any()
        assert not (values > rules.get("upper", np.inf) + noise).any()
        if kind == "no_overshoot":
            corners = by_cells(surface, np.array([0, 1]))
            assert not (values.max(inside) > corners.max(inside) + noise).any()
            assert not (values.min(inside) < corners.min(inside) - noise).any()
        for k, axis in enumerate(table.axes):
            for order, name in enumerate(("monotone", "curvature"), 1):
                if rule := rules.get(name, [None] * count)[k]:
                    assert not (SIGNS[rule] * np.diff(values, order, 2 * k + 1) < -noise).any()
            at, d = [within_cells(a, np.array([0.3])).ravel() for a in table.axes], np.eye(count, dtype=int)[k]
            left, right = (
                surface.grid(*at[:k], np.nextafter(axis[1:-1], way), *at[k + 1 :], d=d) for way in (-np.inf, np.inf)
            )
            assert not (np.abs(left - right) > 1e4 * noise).any()


def test_plain_hermite_has_real_witnesses():
    table, rules = case("trends", 3, 2)
    hermite = rs.interpolate(table, scheme="hermite")
    report = rs.check(hermite, rs.Shape(**rules))
    assert {v.cell for v in report.violations} == set(map(tuple, np.argwhere(report.broken).tolist())) != set()
    for violation in report.violations:
        if violation.rule == "lower":
            assert hermite(*violation.at) == pytest.approx(-violation.amount)
        else:
            k = "xy3".index(violation.rule[-1])
            assert SIGNS[rules["monotone"][k]] * hermite(*violation.at, d=np.eye(3, dtype=int)[k]) < 0


def test_a_cubic_is_reproduced_with_its_derivatives_and_a_section_is_the_same_surface():
    axes, (a, b, c) = [np.array([1, 2, 2.5, 4, 5])] * 3, np.random.default_rng(0).uniform(1, 5, (3, 50))
    x, y, w = np.meshgrid(*axes, indexing="ij")
    surface = rs.interpolate(rs.NdTable(axes, x**3 * y - y**2 * w**2))
    np.testing.assert_allclose(surface(a, b, c), a**3 * b - b**2 * c**2, atol=1e-10)
    np.testing.assert_allclose(surface(a, b, c, d=(0, 1, 2)), -4 * b, atol=1e-9)
    np.testing.assert_allclose(surface.section([None, 3.3, None])(a, c), surface(a, 3.3, c), atol=1e-10)


def test_logarithmic_scales_outside_and_detection():
    axes = [np.array([1.0, 10, 100]), np.array([1.0, 2]), np.array([1.0, 3, 9])]
    x, y, w = np.meshgrid(*axes, indexing="ij")
    table = rs.NdTable(axes, x**0.5 * y / w)
    surface = rs.interpolate(table, log="xy3z", outside="linear")
    assert surface([4, 400], 1.5, 2) == pytest.approx([1.5, 15])
    found = rs.detect_shape(table)
    assert (found.lower, found.monotone_x, found.monotone_y, found.monotone_3) == (0, *["increasing"] * 2, "decreasing")
    with pytest.raises(rs.ShapeError, match="at the next"):
        rs.interpolate(table, rs.Shape(monotone=[None, None, "increasing"]))
    for options in ({"scheme": "qin2016"}, {"slack": 1}):
        with pytest.raises(ValueError, match="one or two inputs"):
            rs.interpolate(table, rs.Shape(lower=0), **options)


@pytest.mark.parametrize("slopes", ["harmonic", "quartic", "spline"])
@pytest.mark.parametrize("rules", [{"lower": 0}, {"no_overshoot": True}, {"monotone_x": "local"}])
def test_the_seam_is_like_any_other_grid_line(rules, slopes):
    x, z = np.array([0.0, 40, 90, 200, 250, 330]), np.random.default_rng(3).integers(0, 4, (3, 6))
    shape, xs, ys = rs.Shape(**rules), np.linspace(-400, 400, 81), [0, 0.4, 1.7]
    ours, turned, closed = (
        rs.interpolate(table, shape, period=(360, None), slopes=slopes)
        for table in (
            rs.Table(x, range(3), z),
            rs.Table(np.r_[x[2:], x[:2] + 360], range(3), np.roll(z, -2, 1)),
            rs.Table(np.r_[x, 360], range(3), np.c_[z, z[:, 0]]),
        )
    )
    assert rs.check(ours, shape).ok
    for other in (turned, closed):
        np.testing.assert_allclose(other.grid(xs, ys), ours.grid(xs + 720, ys), atol=1e-9)
    np.testing.assert_allclose(ours.grid([-1e-9], ys, dx=1), ours.grid([1e-9], ys, dx=1), atol=1e-9)


def test_ends_that_differ_and_a_trend_around_a_circle_are_explained():
    with pytest.raises(rs.TableError, match=r"x = 0.*x = 360"):
        rs.interpolate(rs.Table([0, 120, 240, 360], None, [1, 2, 3, 1.5]), period=(360,))
    with pytest.raises(rs.ShapeError, match="x is periodic"):
        rs.interpolate(rs.Table([0, 120, 240], None, [1, 2, 3]), rs.Shape(monotone_x="increasing"), period=(360,))
