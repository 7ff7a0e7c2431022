import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator, RectBivariateSpline

import rationalstudio as rs
from rationalstudio.kernel.solve.estimators import ESTIMATORS


def slopes(name, x, z):
    return ESTIMATORS[name](np.diff(x), (np.diff(z) / np.diff(x))[None])[0]


def uneven(count, seed=0):
    rng = np.random.default_rng(seed)
    return np.cumsum(rng.lognormal(0, 0.6, count)), rng.normal(size=count)


@pytest.mark.parametrize("count", [2, 3, 4, 5, 11])
@pytest.mark.parametrize(("name", "peer"), [("spline", CubicSpline), ("harmonic", PchipInterpolator)])
def test_slopes_are_scipys(name, peer, count):
    x, z = uneven(count, count)
    np.testing.assert_allclose(slopes(name, x, z), peer(x, z)(x, 1), atol=1e-11)


@pytest.mark.parametrize(
    ("name", "degree", "count"),
    [("mean", 1, 6), ("parabola", 2, 6), ("quartic", 3, 4), ("quartic", 4, 5), ("quartic", 4, 9)],
)
def test_each_estimator_is_exact_for_its_degree(name, degree, count):
    x, coefficients = uneven(count)
    polynomial = np.polynomial.Polynomial(coefficients[: degree + 1])
    np.testing.assert_allclose(slopes(name, x, polynomial(x)), polynomial.deriv()(x), rtol=1e-9)


@pytest.mark.parametrize("name", ["mean", "parabola", "harmonic", "spline"])
def test_a_missing_value_splits_the_line_into_two_tables(name):
    x, z = uneven(10)
    z[5] = np.nan
    np.testing.assert_allclose(
        slopes(name, x, z), np.r_[slopes(name, x[:5], z[:5]), np.nan, slopes(name, x[6:], z[6:])]
    )


def test_spline_slopes_give_the_tensor_spline():
    x, y, z = uneven(7)[0], uneven(6, 1)[0], np.random.default_rng(2).normal(size=(6, 7))
    xs, ys = np.linspace(x[0], x[-1], 23), np.linspace(y[0], y[-1], 19)
    ours = rs.interpolate(rs.Table(x, y, z), slopes="spline").grid(xs, ys)
    np.testing.assert_allclose(ours, RectBivariateSpline(y, x, z)(ys, xs), atol=1e-11)


def test_the_default_is_as_accurate_as_a_spline_on_smooth_data():
    x, dense = np.linspace(0, 1, 25), np.linspace(0, 1, 150)
    z, truth = (np.exp(g * g[:, None]) + np.sin(2 * g + g[:, None]) + 3 * g for g in (x, dense))
    ours = rs.interpolate(rs.Table(x, x, z), rs.Shape(lower=0, monotone_x="increasing")).grid(dense, dense)
    assert np.abs(ours - truth).max() < np.abs(RectBivariateSpline(x, x, z)(dense, dense) - truth).max()


@pytest.mark.parametrize("z", [[0, 9, 10], [0, 0, 0, 0, 1, 1, 1, 1]])
def test_without_evidence_for_a_bolder_estimator_the_default_is_pchips(z):
    x, dense = np.arange(len(z)), np.linspace(0, len(z) - 1, 40)
    np.testing.assert_allclose(rs.interpolate(rs.Table(x, None, z))(dense), PchipInterpolator(x, z)(dense), atol=1e-13)
