import json
from pathlib import Path

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.kernel.schemes import SCHEMES
from tests.support import CARLSON_FRITSCH, RISING, TWISTED_STEPS, example, random_case, sampled, within_cells

PUBLISHED = json.loads((Path(__file__).parents[1] / "data" / "published-values.json").read_text())["cases"]
USUAL = {"u": 0.5, "v": 0.5, "slack": 0.1}


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: f"{case['options']['scheme']} on {case['example']}")
def test_each_scheme_gives_the_values_of_an_independent_implementation(case):
    x, y, z = np.transpose(case["points"])
    surface = rs.interpolate(example(case["example"]).table, rs.Shape(**case["shape"]), **case["options"])
    np.testing.assert_allclose(surface(x, y), z, atol=1e-10 * np.abs(z).max())


def test_karims_table_2():
    curve = example("karim2019/table-01").surface()
    assert curve.slopes()[0] == pytest.approx([-4.60, -3.40, 2.25, 3.75, 4.33, 2.79, 3.87], abs=0.006)
    assert curve.tension() - 2 * 0.25 * 0.25 == pytest.approx([0.25, 2.54, 0.25, 0.25, 0.271, 0.25], rel=2e-3)


@pytest.mark.parametrize(("table", "here", "printed"), [("03", 0.9951, 0.9954), ("05", 0.9832, 0.9846)])
def test_karims_r_squared(table, here, printed):
    project = example(f"karim2019/table-{table}")
    (row,) = (row for row in rs.compare(project.table, project.shape, project.reference) if row.scheme == "karim2019")
    assert row.errors.r_squared == pytest.approx(here, abs=1e-4)
    assert row.errors.r_squared == pytest.approx(printed, abs=2e-3)


def test_abbas_2012_goes_negative_on_its_own_table_3_but_not_on_the_edges():
    project = example("abbas2012/table-03")
    surface = project.surface()
    assert rs.check(surface, project.shape).violations[0].amount == pytest.approx(0.0246, abs=1e-4)
    values = sampled(surface)
    assert min(values[:, :, [0, -1]].min(), values[..., [0, -1]].min()) > 0


def test_only_qin_keeps_random_positive_tables_positive():
    cases = [random_case("positive", seed) for seed in range(30)]
    failed = {
        scheme: sum(not rs.check(rs.interpolate(table, shape, scheme, **USUAL), shape).ok for table, shape in cases)
        for scheme in ("abbas2012", "karim2019", "qin2016")
    }
    assert failed["qin2016"] == 0
    assert min(failed["abbas2012"], failed["karim2019"]) > 15


def test_abbas_2014_holds_on_its_own_tables_but_falls_inside_other_cells():
    for table in ("01", "02", "03", "04"):
        project = example(f"abbas2014/table-{table}")
        assert rs.check(project.surface(), project.shape).ok
    surface = rs.interpolate(TWISTED_STEPS, rs.Shape(**RISING), "abbas2014", **USUAL)
    values = surface.grid(*[np.linspace(0, 2, 401)] * 2)
    assert max((np.maximum.accumulate(values, axis) - values).max() for axis in (0, 1)) == pytest.approx(2.6, abs=0.05)
    assert rs.check(surface, rs.Shape(**RISING)).broken.any()
    cases = [random_case("monotone", seed)[0] for seed in range(20)]
    assert (
        sum(
            not rs.check(rs.interpolate(t, rs.Shape(**RISING), "abbas2014", **USUAL), rs.Shape(**RISING)).ok
            for t in cases
        )
        > 12
    )


def test_scipys_two_dimensional_pchip_is_not_monotone():
    from scipy.interpolate import RegularGridInterpolator

    table, fine = CARLSON_FRITSCH, np.linspace(1, 4, 31)
    values = RegularGridInterpolator((table.x, table.y), table.z.T, "pchip")(tuple(np.meshgrid(fine, fine)))
    other = RegularGridInterpolator((table.y, table.x), table.z, "pchip")(tuple(np.meshgrid(fine, fine)))
    assert max((np.maximum.accumulate(v, axis) - v).max() for v in (values, other) for axis in (0, 1)) > 0.25


@pytest.mark.parametrize("table", ["03", "04"])
def test_hussain_2011_is_neither_convex_nor_c1_on_its_own_tables(table):
    project = example(f"hussain2011/table-{table}")
    assert rs.check(project.surface(), project.shape).broken.any()
    assert {row.scheme: row.continuity for row in rs.compare(project.table, project.shape)} == {
        "guaranteed": "C1",
        "hermite": "C1",
        "hussain2011": "C0",
    }


def test_without_twists_the_surface_is_far_less_accurate():
    x, dense = np.linspace(0, 1, 33), np.linspace(0, 1, 200)
    z, truth = (np.exp(g * g[:, None]) for g in (x, dense))
    errors = [
        np.abs(rs.interpolate(rs.Table(x, x, z), scheme=s, slopes="spline").grid(dense, dense) - truth).max()
        for s in ("hermite", "guaranteed")
    ]
    assert errors[0] > 100 * errors[1]


@pytest.mark.parametrize("scheme", ["abbas2012", "qin2016", "karim2019", "hussain2011"])
def test_each_positive_scheme_keeps_a_curve_positive(scheme):
    for name in ("abbas2012/table-01", "qin2016/table-01", "qin2016/table-02"):
        assert rs.check(rs.interpolate(example(name).table, rs.Shape(lower=0), scheme), rs.Shape(lower=0)).ok


def test_qins_curves_follow_rule_9():
    curve = rs.interpolate(rs.Table([0, 1], None, [1, 1]), rs.Shape(lower=0), "qin2016", u=2, slack=0.5, slopes=[-4, 0])
    assert curve.tension().tolist() == [-2 * (1 - 4) + 0.5]


def test_karim_below_a_bound_is_the_mirror_of_above():
    table, shape = random_case("curved bound", 0)
    above = rs.interpolate(table, shape, "karim2019")
    below = rs.interpolate(table.with_values(-table.z), rs.Shape(upper=f"-({shape.lower})"), "karim2019")
    np.testing.assert_allclose(-sampled(below), sampled(above))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("slack", [0, 0.5])
def test_zero_slopes_flat_edges_holes_and_data_on_or_past_a_bound_give_no_nan(scheme, slack):
    z = [[0, 0, 0, 1, 1], [0, 0, 2, 1, 1], [0, 1, 2, -1, 1e-300], [5, 5, 5, 0, np.nan]]
    shape = rs.Shape(**RISING) if scheme == "abbas2014" else rs.Shape(lower=0)
    surface = rs.interpolate(rs.Table(range(5), range(4), z), shape, scheme, slack=slack, strict=False)
    x, y = within_cells(surface.table.x).ravel(), within_cells(surface.table.y[:3]).ravel()
    assert all(np.isfinite(surface.grid(x, y, order, order)).all() for order in range(3))
    assert rs.check(surface, shape).broken.any()


@pytest.mark.parametrize(
    ("scheme", "rules"),
    [
        ("abbas2012", RISING),
        ("qin2016", {"lower": 1}),
        ("abbas2014", {"lower": 0}),
        ("karim2019", {"no_overshoot": True}),
        ("hussain2011", {"upper": 99}),
    ],
)
def test_a_scheme_says_which_shape_it_does_not_cover(scheme, rules):
    with pytest.raises(rs.ShapeError, match=f"{scheme} does not cover .*{next(iter(rules))}"):
        rs.interpolate(TWISTED_STEPS, rs.Shape(**rules), scheme)
