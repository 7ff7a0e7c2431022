import numpy as np
import pytest

import rationalstudio as rs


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


def test_compare_takes_parameters_for_single_edges_and_nodes():
    table = rs.Table(range(5), None, [0, 1, 4, 9, 16])
    local = {"slack": np.array([0, 9, 0, 0]), "slopes": rs.Slopes([7, *[np.nan] * 4], estimator="parabola")}
    ours = rs.compare(table, rs.Shape(), options={"guaranteed": local})[0]
    assert (ours.surface.tension()[1], ours.surface(0, dx=1), ours.left_out) == pytest.approx((11, 7, 0))
