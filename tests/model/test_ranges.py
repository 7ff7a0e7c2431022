"""Ticks, automatic ranges, contours, and the table to compare with."""

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.model.baseline import baseline_among
from rationalstudio.model.box import Span
from rationalstudio.model.contours import contours
from rationalstudio.model.ranges import colour_span, dragged_range, useful_range
from rationalstudio.model.result import compute
from rationalstudio.model.scene import build_scene
from rationalstudio.model.words import ruler

DAYS = "days since 2024-01-01"
X, Y = np.linspace(0, 1, 30), np.linspace(0, 1, 24)[:, None]
#: Like a rotor's power coefficient: a hill of 0.5, and a plunge to -12.
PLUNGE = 0.5 - 1.5 * (X - 0.2) ** 2 - (Y - 0.3) ** 2 - 11 * (X * Y) ** 2


@pytest.mark.parametrize(
    ("span", "texts"),
    [
        (Span(0, 400, unit=DAYS), ["2024-01", "2024-04", "2024-07", "2024-10", "2025-01"]),
        (Span(3, 30, unit=DAYS), ["2024-01-08", "2024-01-15", "2024-01-22", "2024-01-29"]),
        (Span(0.4, 2.1, unit=DAYS), ["12:00", "2024-01-02", "12:00", "2024-01-03"]),
        (Span(0.2, 0.45, unit=DAYS), ["2024-01-01 06:00", "08:00", "10:00"]),
        (Span(0, 7000, unit=DAYS), ["2025", "2030", "2035", "2040"]),
        (Span(480, 1000, unit="minutes"), ["8:00", "10:00", "12:00", "14:00", "16:00"]),
        (Span(-180, 180, period=360), ["-180", "-90", "0", "90", "180"]),
        (Span(10, 13, period=360), ["10", "11", "12", "13"]),
        (Span(0, 0.3), ["0", "0,1", "0,2", "0,3"]),
    ],
)
def test_ticks_are_dates_clock_times_and_parts_of_a_period_in_the_locale(span, texts):
    assert [text for _, text in span.ticks(5, ",")] == texts


def test_a_date_tick_lies_at_its_date_and_any_range_has_few():
    span = Span(0, 400, unit=DAYS)
    assert span.from_unit([at for at, _ in span.ticks(5)]) == pytest.approx([0, 91, 182, 274, 366])
    for size in np.geomspace(1e-10, 1e12, 60):
        assert len(Span(100, 100 + size, unit=DAYS).ticks(6)) <= 8


def test_an_axis_of_dates_drops_its_unit_and_a_short_one_of_minutes_keeps_it():
    table = rs.Table([0, 9], [0, 45], np.eye(2), names=("date", "lag", "z"), units=(DAYS, "minutes", ""))
    result = compute(rs.Project(table))
    assert [ruler(result.surface, k)[::2] for k in (0, 1)] == [("date", DAYS), ("lag (minutes)", "")]


def test_only_a_plunge_is_cut_off():
    top = PLUNGE.max()
    assert useful_range(PLUNGE) == (-top, top)
    well = -10 * np.exp(-60 * ((X - 0.5) ** 2 + (Y - 0.5) ** 2))
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, well.shape)
    for values in (-PLUNGE, PLUNGE + 20, well + 0.05, well + noise, 0 * well, np.exp(9 * X * Y)):
        assert useful_range(values) is None
    assert colour_span(PLUNGE, rs.View(z_range=(-20, 1)), False) == Span(-top, top)
    assert colour_span(PLUNGE, rs.View(colour_range=(0, 0.4)), False) == Span(0, 0.4)


def test_a_bound_is_in_the_box_but_takes_no_colours():
    scene = build_scene(compute(rs.Project(rs.Table([0, 1], [0, 1], [[2, 3], [4, 7]]), rs.Shape(lower=0))))
    assert (scene.box[2].low, scene.colours(rs.View())) == (0, Span(2, 7))


def test_a_z_range_cuts_the_scene_without_moving_what_is_left():
    scene = build_scene(compute(rs.Project(rs.Table(range(3), [0, 1], [[0, 5, 10]] * 2))))
    cut = scene.for_view(rs.View(z_range=(2.5, 7.5)))
    assert (scene.cut, cut.cut, scene.for_view(rs.View()) is scene) == (False, True, True)
    assert cut.mesh("surface").heights(np.array([-1, 0.25, 1]), np.zeros(3)) == pytest.approx([-1, 0.5, 1])
    assert np.isfinite(cut.points[:, 2]).tolist() == [False, True, False] * 2


@pytest.mark.parametrize(("lower", "planes"), [(0, 0), (-1, 0), (0.05, 1)])
def test_on_a_logarithmic_scale_a_bound_is_drawn_only_where_it_is_above_0(lower, planes):
    table = rs.Table([0, 1], [0, 1], [[0.1, 1], [2, 30]])
    result = compute(rs.Project(table, rs.Shape(lower=lower)).with_settings(log="z"))
    scene = build_scene(result)
    assert len(scene.bounds) == planes
    for sheet in scene.bounds:
        assert sheet.vertices[..., 2].max() < scene.mesh("surface").z.min()


@pytest.mark.parametrize(
    ("grabbed", "now", "ends"), [(0.6, 1, (0, 8)), (-0.6, -1, (2, 10)), (0, 0.2, (-1, 9)), (1, -9, (0, 500))]
)
def test_the_value_grabbed_on_the_colour_bar_follows_the_pointer(grabbed, now, ends):
    assert dragged_range(Span(0, 10), grabbed, now) == ends


def test_contours_lie_on_their_levels_with_labels_in_gaps_and_apart():
    x = np.linspace(-1, 1, 200)
    levels = [(r, f"{r:g}") for r in (0.02, 0.5, 0.53, 0.9, 5)]
    lines = contours(x, x, np.hypot(x, x[:, None]), levels, np.array([200, 200]), 7)
    assert [(line.text, len(line.labels)) for line in lines] == [("0.02", 0), ("0.5", 1), ("0.53", 1), ("0.9", 1)]
    for line in lines[1:]:
        (left, up, angle), points = line.labels[0], line.points[np.isfinite(line.points[:, 0])]
        assert np.hypot(*points.T) == pytest.approx(line.level, abs=1e-3)
        assert 200 * np.hypot(*(points - (left, up)).T).min() > 3.4 * len(line.text)
        assert left * np.cos(np.radians(angle)) + up * np.sin(np.radians(angle)) == pytest.approx(0, abs=0.01)
    assert 200 * np.hypot(*np.subtract(lines[1].labels[0], lines[2].labels[0])[:2]) > 28


def test_a_contours_label_keeps_off_points_and_crowded_lines():
    x, pixels = np.linspace(0, 1, 200), np.array([300, 300])
    values, levels = x + 0 * x[:, None], [(0.3, "a"), (0.7, "b"), (0.705, "c")]
    free, covered = (contours(x, x, values, levels, pixels, 7, dots) for dots in ([], [(0.3, 0.5)]))
    assert [len(line.labels) for line in free] == [1, 0, 0]
    assert free[0].labels[0][1] == pytest.approx(0.5)
    assert 300 * abs(covered[0].labels[0][1] - 0.5) > 10


def test_the_table_to_compare_with_is_lined_up_by_its_names():
    ours = rs.Table(
        [0, 1, 2], [0, 5], np.arange(6.0).reshape(2, 3), names=("speed", "load", "fuel"), units=("", "", "g")
    )
    turned = rs.Table(ours.y, ours.x, ours.z.T, names=("Load", "Speed", "fuel"), units=("", "", "kg"))
    other = rs.Table(ours.y, ours.x, -ours.z.T, names=("Load", "Speed", "noise"))
    baseline, remarks = baseline_among([other, turned], ours, "old.csv")
    assert baseline.table.z.tolist() == ours.z.tolist()
    assert ["matched by name" in remarks[0], "fuel (kg) where this table has fuel (g)" in remarks[1]] == [True, True]
    assert baseline_among([ours], ours, "")[1] == []
    with pytest.raises(rs.TableError, match="It has 1 input, and this table has 2"):
        baseline_among([rs.Table([0, 1], None, [0, 1])], ours, "")
    with pytest.raises(rs.TableError, match="speed runs from 7 to 8 there, and from 0 to 2 here"):
        baseline_among([rs.Table([7, 8], [0, 5], np.eye(2))], ours, "")
