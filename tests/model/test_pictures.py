from functools import partial

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.model.box import Span
from rationalstudio.model.camera import CORNERS, VIEWPOINTS, Camera, Pane
from rationalstudio.model.cut import Cut
from rationalstudio.model.fields import field
from rationalstudio.model.listing import Listing
from rationalstudio.model.result import compute, section_of
from rationalstudio.model.scene import build_scene, mesh_lines, pooled
from rationalstudio.model.slices import Slice, offending
from tests.support import LARGE_OFFSET, example

PANE = Pane("surface", 100, 20, 700, 500)


@pytest.mark.parametrize(
    ("span", "texts"),
    [
        (Span(-0.03, 0.31), ["0", "0.1", "0.2", "0.3"]),
        (Span(1e9, 1e9 + 5), [str(10**9 + k) for k in range(6)]),
        (Span(0, 1e6, log=True), []),
        (Span(0, 3e7), ["0", "1e7", "2e7", "3e7"]),
        (Span(-3, 1, log=True), ["0.001", "0.01", "0.1", "1", "10"]),
    ],
)
def test_ticks_are_round_and_told_apart(span, texts):
    assert [text for _, text in span.ticks(5)] == texts


@pytest.mark.parametrize("angles", [(-35, 28), (140, -20), *VIEWPOINTS.values()])
@pytest.mark.parametrize("flat", [False, True])
def test_the_box_fits_its_pane_and_picking_undoes_projecting(angles, flat):
    camera = Camera(rs.View(azimuth=angles[0], elevation=angles[1], orthographic=flat), PANE)
    x, y, depth = camera.project(CORNERS).T
    assert 100 < x.min() < x.max() < 800
    assert 20 < y.min() < y.max() < 520
    assert np.abs(depth).max() < 1
    mesh = build_scene(compute(rs.Project(rs.Table([0, 1], [0, 1], [[0, 2], [1, 3]])))).mesh("surface")
    point = np.array([0.3, -0.4, (2 * 0.3 - 0.4) / 3])
    np.testing.assert_allclose(camera.hit(mesh, *camera.project(point)[0, :2]), point, atol=1e-6)
    assert camera.hit(mesh, 101, 21) is None


def test_a_large_offset_costs_the_mesh_no_precision():
    scene = build_scene(compute(rs.Project(LARGE_OFFSET)))
    assert len(np.unique(scene.mesh("surface").vertices[0, :, 0])) == len(scene.mesh("surface").x) > 150


@pytest.mark.parametrize("count", [2, 9, 99, 150, 2000])
def test_the_mesh_keeps_to_its_budget_and_includes_the_knots_where_it_can(count):
    knots = np.cumsum(np.random.default_rng(0).uniform(0.8, 1.2, count))
    values, cells = mesh_lines(knots, 200, False)
    assert 150 < len(values) < 260
    np.testing.assert_allclose(np.interp(cells, np.arange(count), knots), values)
    assert count > 200 or np.isin(knots, values).all()


def test_pooling_loses_no_mark():
    marks = np.zeros((999, 1000), np.uint8)
    marks[998, 0], marks[3, 502] = 1, 2
    small, (width, height) = pooled(marks, 150)
    assert max(small.shape) <= 150
    assert (small[998 // height, 0], small[3 // height, 502 // width], np.count_nonzero(small)) == (1, 2, 2)


def test_inverse_look_up_finds_crossings_plateaus_and_close_pairs():
    curve = rs.interpolate(rs.Table([0, 1, 2, 3, 4], None, [0, 2, 2, 5, 0]), rs.Shape(monotone_x="local"))
    (start, end), (fall, _) = Slice(curve, 0, 0).solve(2)
    assert (start, end, curve(fall)) == pytest.approx((1, 2, 2))
    assert Slice(curve, 0, 0).solve(6) == []
    bowl = rs.interpolate(rs.Table([0, 1], None, [0.1**2, 0.9**2]), slopes=[-0.2, 1.8])
    assert [at for at, _ in Slice(bowl, 0, 0).solve(1e-8)] == pytest.approx([0.1 - 1e-4, 0.1 + 1e-4])


def test_the_stretch_of_a_tiny_dip_is_found():
    project = rs.Project(rs.Table([0, 1, 2], None, [0.09, 0.49, 2.89]), rs.Shape(lower=1e-10))
    result = compute(project)
    line = Slice(result.hermite, 0, 0)
    start, end = line.stretch_around(result.hermite_report.violations[0].x, partial(offending, result, True, line))
    assert end - start == pytest.approx(2e-5, rel=0.2)


@pytest.mark.parametrize("shown", [(0, 1), (2, 0)])
def test_a_slice_of_a_section_is_judged_by_the_rules_of_the_whole_table(shown):
    values = np.random.default_rng(1).uniform(size=(5, 4, 3)).cumsum(0) ** 3
    shape = rs.Shape(no_overshoot=True, monotone=("increasing", None, None))
    whole = compute(rs.Project(rs.NdTable([range(5), range(4), range(3)], values), shape))
    result, places = section_of(whole, Cut(shown, (0, 1.4, 0.6))), np.linspace(0.01, 3.99, 300)
    line = Slice(result.surface, axis := shown.index(0), (0, 1.4, 0.6)[shown[1 - axis]])
    assert not offending(result, False, line, places).any()
    falling = whole.hermite(places, 1.4, 0.6, d=(1, 0, 0)) < 0
    assert falling.any()
    assert np.array_equal(offending(result, True, line, places, f"monotone_{'xy'[axis]}"), falling)


def test_the_maps_quantities():
    x = np.linspace(0, 2, 6)
    result, at = compute(rs.Project(rs.Table(x, x, x**2 + 3 * x[:, None])).with_settings(slack=0)), np.array([0.5])
    shown = {
        name: field(result, name, False, at, at).values.item()
        for name in ("value", "slope_x", "slope_y", "curvature", "tension", "difference")
    }
    assert list(shown.values()) == pytest.approx([1.75, 1, 3, 2 * 2**2, 2, 0])


def test_the_verdict_and_the_findings_in_words():
    project = example("abbas2012/table-03")
    result = compute(project)
    assert result.verdict == "Hermite breaks 2 of 25 cells. This surface: proven in 24, broken in 1."
    assert [row.culprit for row in Listing(result)] == ["surface"]
    assert Listing(result)[0].title == "This surface dips 0.0246 below 0"
    assert "does not cover “at least 0”" in compute(project.with_settings(scheme="abbas2014")).warning
