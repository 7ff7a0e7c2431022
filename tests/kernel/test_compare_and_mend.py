import numpy as np
import pytest
from scipy.optimize import isotonic_regression, nnls

import rationalstudio as rs
from rationalstudio.kernel.data.formula import Formula
from tests.support import RISING


def test_compare_measures_every_scheme_that_applies():
    x = np.linspace(1, 3, 5)
    rows = rs.compare(rs.Table(x, x, x**2 + x[:, None]), rs.Shape(lower=0), "x^2 + y + 0.5")
    assert [row.scheme for row in rows] == ["guaranteed", "hermite", "abbas2012", "hussain2011", "karim2019", "qin2016"]
    ours, hermite = rows[:2]
    assert (ours.errors.rmse, ours.errors.largest, hermite.left_out) == pytest.approx((0.5, 0.5, 0))
    assert ours.errors.difference.shape == (201, 201)
    assert rows[2].left_out > 1e-3
    assert rows[2].roughness > ours.roughness == pytest.approx(2 * 2**2 / 10 / 2**0.5)


def test_compare_on_two_points_has_nothing_to_leave_out_and_refuses_y_on_a_curve():
    curve = rs.Table([0, 1], None, [1, 2])
    assert {row.left_out for row in rs.compare(curve, rs.Shape())} == {None}
    with pytest.raises(rs.FormulaError, match="only x"):
        rs.compare(curve, rs.Shape(), "x + y")


def nearest(z, low, high):
    """The least-squares table by another method: non-negative least squares on the dual problem."""
    unit = np.eye(z.size).reshape(*z.shape, -1)
    rules = np.vstack(
        [part.reshape(-1, z.size) for part in (np.diff(unit, axis=0), -np.diff(unit, axis=1), unit, -unit)]
    )
    least = np.r_[np.zeros(len(rules) - 2 * z.size), low.ravel(), np.full(z.size, -high)]
    weights = nnls(np.vstack([rules.T, least - rules @ z.ravel()]), np.r_[np.zeros(z.size), 1], maxiter=10_000)[0]
    residual = np.vstack([rules.T, least - rules @ z.ravel()]) @ weights - np.r_[np.zeros(z.size), 1]
    return z - (residual[:-1] / residual[-1]).reshape(z.shape)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("lower", ["-1", "0.2*y - 0.1*(x - 2)^2"])
def test_mending_finds_the_least_squares_table(seed, lower):
    x, y = np.arange(6.0), np.arange(5.0)
    z = y[:, None] / 2 - x / 3 + np.random.default_rng(seed).normal(0, 0.8, (5, 6))
    shape = rs.Shape(lower=lower, upper=2, monotone_x="decreasing", monotone_y="increasing")
    mended = rs.mend(rs.Table(x, y, z), shape)
    np.testing.assert_allclose(mended.z, nearest(z, Formula(lower)(x, y[:, None]), 2), atol=1e-7)
    assert (np.diff(mended.z) <= 0).all()
    assert (np.diff(mended.z, axis=0) >= 0).all()


def test_a_mended_curve_is_scipys_isotonic_regression_and_good_values_are_untouched():
    z = np.arange(40) / 3 + np.random.default_rng(0).normal(0, 0.4, 40)
    mended, best = rs.mend(rs.Table(range(40), None, z), rs.Shape(monotone_x="increasing")).z, isotonic_regression(z).x
    np.testing.assert_allclose(mended, best, atol=1e-7)
    assert (mended == z).tolist() == np.isclose(best, z, rtol=1e-14, atol=0).tolist()


def test_mending_keeps_holes_and_says_when_the_rules_leave_no_room():
    table = rs.Table(range(3), range(3), [[5, 1, np.nan], [2, 3, 1], [0, 4, 9]])
    mended = rs.mend(table, rs.Shape(**RISING))
    assert np.isnan(mended.z).tolist() == np.isnan(table.z).tolist()
    assert rs.check(rs.interpolate(mended, rs.Shape(**RISING)), rs.Shape(**RISING)).ok
    with pytest.raises(rs.ShapeError, match="no room between the bounds"):
        rs.mend(table, rs.Shape(**RISING, lower="5 - x", upper="6 - x"))


def test_compare_takes_parameters_for_single_edges_and_nodes():
    table = rs.Table(range(5), None, [0, 1, 4, 9, 16])
    local = {"slack": np.array([0, 9, 0, 0]), "slopes": rs.Slopes([7, *[np.nan] * 4], estimator="parabola")}
    ours = rs.compare(table, rs.Shape(), options={"guaranteed": local})[0]
    assert (ours.surface.tension()[1], ours.surface(0, dx=1), ours.left_out) == pytest.approx((11, 7, 0))
