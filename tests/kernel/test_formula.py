import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rationalstudio as rs
from rationalstudio.kernel.data.formula import Formula
from rationalstudio.kernel.data.polynomial import Polynomial


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -4), ("2^-x", 0.25), ("2**3**2", 512), ("x - y - 1", -2), ("12/x/y", 2), ("1e-1*X + .5", 0.7),
        ("max(x, y) * sin(pi/2)", 3), ("ln(e) − 2×y", -5), ("erf(x)", math.erf(2)), ("--x", 2),
    ],
)  # fmt: skip
def test_values(text, value):
    assert Formula(text)(2, 3) == pytest.approx(value)


def test_a_point_without_a_value_is_nan():
    np.testing.assert_array_equal(Formula("1/x + sqrt(x)")([-1, 0, 1]), [np.nan, np.nan, 2])


@pytest.mark.parametrize(
    ("text", "position", "reason"),
    [
        ("2x", 1, "operator is missing"),
        ("1 + (x", 4, "never closed"),
        ("x)", 1, "never opened"),
        ("1 + ", 4, "unfinished"),
        ("0.2*xy", 4, r"write x\*y"),
        ("1,5*x", 1, "point, not a comma"),
        ("__import__('os')", 0, "missing here"),
        ("x.real", 1, "no meaning"),
        ("x^2*y^2", 3, "degree 3 at most"),
        ("x^9^9", 1, "degree 3 at most"),
        ("1/x", 1, "divide only by a number"),
        ("x^0.5", 1, "power must be"),
        ("1 + sin(x)", 4, "sin cannot take x or y"),
        ("9^9^9", 1, "no finite value"),
        ("min(1)", 0, "two values"),
        ("(" * 50 + "x" + ")" * 50, 40, "nested more than 40"),
        ("x+" * 600, 1000, "may have 1000 characters"),
    ],
)
def test_a_mistake_in_a_bound_is_pointed_at(text, position, reason):
    with pytest.raises(rs.FormulaError, match=reason) as caught:
        rs.Shape(lower=text)
    assert caught.value.position == position


def test_a_polynomial_has_its_formulas_values_and_derivatives():
    text, (x, y) = "(x - 2*y)^2 * (1 + x)/4 - sqrt(2)*y", np.random.default_rng(0).normal(size=(2, 20))
    bound = Polynomial.of(text)
    np.testing.assert_allclose(bound(x, y), Formula(text)(x, y), atol=1e-13)
    np.testing.assert_allclose(bound(x, y, 1, 1), -(1 + x) - (x - 2 * y), atol=1e-13)


def test_a_polynomial_far_from_the_origin_loses_no_digits():
    x = 1e9 + np.arange(4.0)
    assert Polynomial.of("(x - 1e9)^3", x)(x, 0 * x).tolist() == [0, 1, 8, 27]


PIECES = [*"xy+-*/^(),.0123456789e ", "**", "sin", "max", "pi", "1e308", "number", "negate", "²", "\x00"]


@settings(max_examples=400)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)))
def test_any_text_gives_values_or_a_formula_error(text):
    try:
        assert Formula(text)([1.0, 2.0], 3.0).shape == (2,)
    except rs.FormulaError as error:
        assert 0 <= error.position <= len(text)  # noqa: PT017
    with contextlib.suppress(rs.FormulaError):
        rs.Shape(lower=text)
