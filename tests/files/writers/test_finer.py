"""Where a finer table gets its grid lines."""

import re

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

import rationalstudio as rs
from tests.files.writers.cases import surface_of

X, Y = np.array([0.7, 1, 2, 4, 10]), np.array([1, 10, 100])
SURFACE = rs.interpolate(rs.Table(X, Y, np.sqrt(Y)[:, None] / X, names=("speed", "load", "z")), log="y")


def finer(folder, surface=SURFACE, **options):
    notes = rs.export(surface, folder / "a.npz", **options)
    return rs.read_table(folder / "a.npz"), notes


def test_divided_cells_keep_the_breakpoints_and_values(tmp_path):
    table, _ = finer(tmp_path, divide=2)
    assert table.x.tolist() == [0.7, 0.85, 1, 1.5, 2, 3, 4, 7, 10]
    assert table.y == pytest.approx([1, 10**0.5, 10, 10**1.5, 100])
    assert np.array_equal(table.z[::2, ::2], SURFACE.table.z)
    assert finer(tmp_path, divide=1, axes={"load": [2, 3]})[0].y.tolist() == [2, 3]


def test_round_steps(tmp_path):
    table, _ = finer(tmp_path, size=(5, 7), round_steps=True)
    assert (table.x.tolist(), table.y.tolist()) == ([0.7, 2.5, 5, 7.5, 10], [1, 2, 5, 10, 20, 50, 100])
    rs.export(SURFACE, tmp_path / "a.grd", size=5, round_steps=True)
    assert rs.read_table(tmp_path / "a.grd").x.tolist() == [2.5, 5, 7.5, 10]


@pytest.mark.parametrize(
    ("case", "share", "digits"),
    [("convex", 0.002, None), ("log", 0.01, 4), ("curve", 1e-6, None), ("periodic", 0.02, None), ("three", 0.1, None)],
)
def test_a_linear_look_up_keeps_the_tolerance_and_the_error_is_reported(tmp_path, case, share, digits):
    surface = surface_of(case)[0]
    axes, values = surface.table.axes, surface.table.values
    table, (note,) = finer(tmp_path, surface, tolerance=f"{100 * share}%", digits=digits)
    points = np.random.default_rng(0).uniform(*np.transpose([a[[0, -1]] for a in axes]), (200_000, len(axes)))
    linear, exact = RegularGridInterpolator(table.axes, table.values)(points), surface(*points.T)
    assert np.array_equal(np.isnan(linear), np.isnan(exact))
    reported, tolerance = (
        float(re.search(r"look-up is (\S+)", note)[1]),
        share * (np.nanmax(values) - np.nanmin(values)),
    )
    assert 0.7 * reported < np.nanmax(np.abs(linear - exact)) <= reported <= tolerance
    assert reported > tolerance / 2


def test_a_tolerance_needs_few_lines(tmp_path):
    """The chords of x² within 1e-4 are 0.02 long, and a plane needs none."""
    x = np.linspace(0, 1, 6)
    table, _ = finer(tmp_path, rs.interpolate(rs.Table(x, x, x**2 + x[:, None]), slopes="parabola"), tolerance=1.01e-4)
    assert (len(table.x) <= 56, len(table.y)) == (True, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"divide": 0}, "whole number"),
        ({"divide": 10**6}, "limit"),
        ({"divide": 2, "size": 9}, "either divide or size"),
        ({"tolerance": -1}, "above 0"),
        ({"tolerance": "1e-4", "quantity": "dx"}, "either tolerance or quantity"),
        ({"tolerance": 0.01, "digits": 1}, "more digits"),
        ({"axes": {"torque": [1, 2]}}, "inputs are speed, load"),
        ({"axes": {"x": [1, 2]}, "x": [1, 2]}, "given twice"),
        ({"size": (3, 3, 3)}, "each of the 2 inputs"),
        ({"quantity": "d3"}, "no derivative along input 3"),
    ],
)
def test_refusals(tmp_path, options, message):
    with pytest.raises(rs.ExportError, match=message):
        finer(tmp_path, **options)
