"""New axes."""

import numpy as np
import pytest

from rationalstudio import TableError
from rationalstudio.kernel.data.round_numbers import round_steps
from rationalstudio.model.axis_values import divided, parse_axis


@pytest.mark.parametrize(
    ("text", "decimal", "values"),
    [
        ("0,100,200", ".", [0, 100, 200]),
        ("0,100,200", ",", [0, 100, 200]),
        ("1, 2,5", ".", [1, 2, 5]),
        ("0,5, 1,5", ",", [0.5, 1.5]),
        ("0,5  1,250 -2", ".", [0.5, 1.25, -2]),
        ("1, 2 3;4", ".", [1, 2, 3, 4]),
        ("1:0:-0,5", ",", [1, 0.5, 0]),
    ],
)
def test_lists_and_ranges(text, decimal, values):
    assert parse_axis(text, decimal).tolist() == values


@pytest.mark.parametrize("text", ["", "1, two", "1:2", "0:1:0", "0:1:-1", "1,nan", "0:1:1e-12"])
def test_what_is_no_axis(text):
    with pytest.raises(TableError, match=r"neither a list|The step"):
        parse_axis(text)


def test_divided_axes_keep_their_values_and_round_steps_their_ends():
    random = np.random.default_rng(0)
    for log in (False, True) * 50:
        axis = np.sort(random.uniform(1, 10, 5)) * 10.0 ** random.integers(-9, 9)
        assert np.array_equal(divided(axis, 7, log)[::7], axis)
        values = round_steps(axis[0], axis[-1], count := random.integers(10, 300), log)
        assert (values[0], values[-1]) == (axis[0], axis[-1])
        assert count / 1.6 < len(values) < 1.5 * count + 2
        assert all(float(f"{value:.6g}") == value for value in values[1:-1])
