import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.kernel.data.formula import Formula
from tests.support import CONVEX, KINDS, LARGE_OFFSET, RISING, SIGNS, random_case, sampled, seen_broken


def excess(surface, shape, violation):
    """How far the rule fails at the violation's point, by calling the surface."""
    at, rule = (violation.x, violation.y)[: surface.table.z.ndim], violation.rule
    value, (j, i) = getattr(shape, rule), violation.cell
    if rule in ("lower", "upper"):
        return (Formula(str(value))(*at) - surface(*at)) * (1 if rule == "lower" else -1)
    if rule == "no_overshoot":
        corners = surface.table.rows[j : j + 2, i : i + 2]
        return max(surface(*at) - corners.max(), corners.min() - surface(*at))
    derivative = surface(*at, **{f"d{rule[-1]}": 1 if rule.startswith("monotone") else 2})
    return abs(derivative) if value == "local" else -SIGNS[value] * derivative


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options", [{"scheme": "hermite"}, {"slopes": "mean", "u": 0.3, "v": 2, "slack": 1.5}], ids=["cubic", "rational"]
)
def test_it_misses_nothing_that_sampling_finds_and_every_witness_is_real(kind, options):
    for seed in range(5):
        table, shape = random_case(kind, seed)
        surface = rs.interpolate(table, **options)
        report = rs.check(surface, shape)
        assert not (seen_broken(surface, shape) & ~report.broken).any()
        assert {v.cell for v in report.violations} == set(map(tuple, np.argwhere(report.broken).tolist()))
        for violation in report.violations[:8]:
            j, i = violation.cell
            assert table.x[i] <= violation.x <= table.x[i + 1]
            assert table.is_curve or table.y[j] <= violation.y <= table.y[j + 1]
            assert 0 < violation.amount == pytest.approx(excess(surface, shape, violation), rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("seed", range(6))
def test_the_proof_of_a_rational_cell_is_sharp_on_both_sides_of_its_true_minimum(seed):
    rng = np.random.default_rng(seed)
    z, zx, zy, twist = rng.normal(size=(4, 2, 2))
    edges = {name: rs.PerEdge(rng.lognormal(size=(2, 1)), rng.lognormal(size=(1, 2))) for name in ("u", "v", "slack")}
    surface = rs.interpolate(rs.Table([0, 2], [0, 3], z), slopes=(4 * zx, 4 * zy, twist), **edges)
    values = sampled(surface, np.linspace(0, 1, 400))
    for rule, extreme, way in (("lower", values.min(), 1), ("upper", values.max(), -1)):
        assert rs.check(surface, rs.Shape(**{rule: extreme - way * 1e-3})).ok
        assert rs.check(surface, rs.Shape(**{rule: extreme + way * 1e-9})).broken.all()


@pytest.mark.parametrize(("depth", "ok"), [(1e-11, False), (-1e-11, True)])
def test_a_dip_too_thin_for_sampling(depth, ok):
    knots, (a, b) = np.array([0.0, 1.0]), (1 / np.pi, 1 / np.e)
    x, y = np.meshgrid(knots, knots)
    table = rs.Table(knots, knots, (x - a) ** 2 + (y - b) ** 2 - depth)
    surface = rs.interpolate(table, scheme="hermite", slopes=(2 * (x - a), 2 * (y - b)))
    assert sampled(surface, np.linspace(0, 1, 1000)).min() > 0
    report = rs.check(surface, rs.Shape(lower=0))
    assert (report.ok, report.broken.all()) == (ok, not ok)
    for violation in report.violations:
        assert surface(violation.x, violation.y) < 0
        assert np.hypot(violation.x - a, violation.y - b) < 4e-6


def test_a_surface_that_touches_its_bound_along_a_slant_is_undecided_not_proven():
    x, y = np.meshgrid([0.0, 1.0], [0.0, 1.0])
    gap = x - 0.7 * y - 0.1
    surface = rs.interpolate(
        rs.Table([0, 1], [0, 1], gap**2), scheme="hermite", slopes=(2 * gap, -1.4 * gap, -1.4 + 0 * gap)
    )
    report = rs.check(surface, rs.Shape(lower=0))
    assert (report.ok, report.undecided.all(), len(report.violations)) == (False, True, 0)


def test_the_amount_is_the_depth_of_the_dip_and_the_worst_comes_first():
    table, shape = random_case("positive", 2)
    surface = rs.interpolate(table, scheme="hermite")
    amounts = [violation.amount for violation in rs.check(surface, shape).violations]
    assert amounts == sorted(amounts, reverse=True)
    assert amounts[0] == pytest.approx(-sampled(surface, np.linspace(0, 1, 120)).min(), rel=1e-3)


def test_a_value_past_its_bound_is_not_excused_by_huge_neighbours():
    surface = rs.interpolate(rs.Table([0, 1], None, [-1e-20, 1e20]), scheme="hermite")
    assert rs.check(surface, rs.Shape(lower=0)).violations == [rs.Violation((0, 0), "lower", 0, None, 1e-20)]


def test_rounding_in_the_data_does_not_break_a_straight_line_but_a_large_offset_hides_nothing():
    x = 1000 + 0.1 * np.arange(9)
    plane = rs.interpolate(rs.Table(x, x, 0.3 * x + 0.7 * x[:, None]), scheme="hermite")
    assert rs.check(plane, rs.Shape(**CONVEX, lower="0.3*x + 0.7*y", upper="0.3*x + 0.7*y")).ok
    hermite, shape = rs.interpolate(LARGE_OFFSET, scheme="hermite"), rs.Shape(**RISING)
    assert rs.check(hermite, shape).broken[seen_broken(hermite, shape)].tolist() == [True] * 6


def test_a_surface_on_a_polynomial_base_is_judged_with_its_base():
    x = np.linspace(0, 1, 4)
    table = rs.Table(x, x, 1 + x**2 - x[:, None] ** 2)
    surface = rs.interpolate(table, rs.Shape(lower="x^2 - y^2"), scheme="karim2019", slopes="parabola", slack=2)
    assert rs.check(surface, rs.Shape(curvature_x="convex", curvature_y="concave", monotone_y="decreasing")).ok
    assert rs.check(surface, rs.Shape(curvature_y="convex")).broken.all()
    assert rs.check(surface, rs.Shape(monotone_x="decreasing")).broken.all()


def test_a_crease_that_bends_the_wrong_way_breaks_convexity():
    chords = rs.interpolate(rs.Table([0, 1, 2], None, [0, 1, 1.5]), scheme="hussain2011", slack=0)
    assert not chords([0.5, 1.5], dx=2).any()
    assert rs.check(chords, rs.Shape(curvature_x="concave")).ok
    assert [(v.x, v.amount) for v in rs.check(chords, rs.Shape(curvature_x="convex")).violations] == [(1, 0.5)] * 2
