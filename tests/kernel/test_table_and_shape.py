import numpy as np
import pytest

import rationalstudio as rs
from tests.support import CONVEX, RISING


def test_axes_are_sorted_with_their_values_and_the_input_is_left_alone():
    x = np.array([9.0, 1, 4])
    table = rs.Table(x, [5, 2], [[1, 2, 3], [4, 5, 6]])
    assert (table.x.tolist(), table.y.tolist(), table.z.tolist()) == ([1, 4, 9], [2, 5], [[5, 6, 4], [2, 3, 1]])
    assert x.tolist() == [9, 1, 4]
    assert not table.z.flags.writeable


def test_one_row_is_a_curve_and_masked_values_are_missing():
    table = rs.Table([0, 1, 2], [7], np.ma.masked_equal([[1, -999, 3]], -999))
    assert table.y is None
    np.testing.assert_array_equal(table.z, [1, np.nan, 3])


@pytest.mark.parametrize(
    ("x", "y", "z", "message"),
    [
        ([1, 2, 1], None, [0, 0, 0], r"x = 1 is repeated \(values number 1 and 3\)"),
        ([1], None, [0], "x needs at least two values"),
        ([1, np.nan], None, [0, 0], "x value number 2 is missing"),
        ([1, 2, 3], [1, 2], np.zeros((3, 2)), r"needs \(2, 3\): a row for each y"),
        ([1, 2], [3, 4], [[0, 0], [np.inf, 0]], "z is inf at y = 4, x = 1"),
        ([1, 2], None, ["a", 1], "z is not a regular array"),
        ([1, 2], [1, 2], [[1, 2], [3]], "z is not a regular array"),
        ([1, 2], None, [1j, 2], "complex"),
    ],
)
def test_unusable_tables_are_refused_with_place_and_cause(x, y, z, message):
    with pytest.raises(rs.TableError, match=message):
        rs.Table(x, y, z)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"lower": 2, "upper": 1}, "lower bound 2 is above the upper bound 1"),
        ({"monotone_x": "up"}, "monotone_x must be 'increasing'"),
        ({"curvature_y": "local"}, "curvature_y must be 'convex'"),
        ({"lower": np.nan}, "lower must be a number"),
        ({"no_overshoot": "yes"}, "True or False"),
    ],
)
def test_malformed_shapes_are_refused(rules, message):
    with pytest.raises(rs.ShapeError, match=message):
        rs.Shape(**rules)


def test_a_constant_formula_is_a_number():
    assert rs.Shape(lower="2^3 - 8", upper="x - x + 1") == rs.Shape(lower=0, upper=1)
    assert rs.Shape(lower=0).rules == ("lower",)


@pytest.mark.parametrize(
    ("z", "rules"),
    [
        ([[1, 2, 5], [2, 4, 8], [5, 8, 13]], RISING | CONVEX | {"lower": 0}),
        ([[0.9, 0.2, 0.5], [1, 0.4, 0], [0.3, 0.9, 0.1]], {"lower": 0, "upper": 1}),
        (
            [[3, 2, -5], [9, 8, 0], [1, 0, -1]],
            {"monotone_x": "decreasing", "curvature_x": "concave", "curvature_y": "concave"},
        ),
    ],
)
def test_detect_shape_names_the_rules_that_the_data_obeys(z, rules):
    assert rs.detect_shape(rs.Table([0, 1, 2], [0, 1, 2], z)) == rs.Shape(**rules)


def test_detect_shape_leaves_out_a_curvature_that_no_smooth_curve_has():
    assert rs.detect_shape(rs.Table(range(5), None, [2, 1, 0, 1, 2])) == rs.Shape(lower=0)


def test_a_place_takes_its_coordinates_by_name():
    assert rs.Table([0, 1], [0, 1], [[5, 6], [7, 8]]).place(y=2, x=1) == "x = 1, y = 2"
