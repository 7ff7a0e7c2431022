import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.kernel.data.arrays import intervals
from rationalstudio.kernel.patch.edges import Weights, bulge
from tests.support import CONVEX, random_case, sampled, within_cells

X, Y = np.array([1.0, 2, 4, 4.5, 7]), np.array([0.5, 1, 3, 6])
Z = np.random.default_rng(1).lognormal(0, 1, (4, 5))
TABLE = rs.Table(X, Y, Z)
ORDERS = [(dx, dy) for dx in range(3) for dy in range(3)]


def test_the_edge_is_the_cubic_over_a_quadratic_of_qin_et_al():
    f0, f1, m0, m1, u, tension, v, t = 2.0, -1.0, 0.7, 3.0, 0.4, 5.0, 1.7, np.linspace(0, 1, 9)
    coefficients = u * f0, tension * f0 + u * (f0 + m0), tension * f1 + v * (f1 - m1), v * f1
    top = sum(c * (1 - t) ** (3 - k) * t**k for k, c in enumerate(coefficients))
    ours = (1 - t) * f0 + t * f1 + bulge(t, m0 - (f1 - f0), m1 - (f1 - f0), Weights(u, tension, v))
    np.testing.assert_allclose(ours, top / (u * (1 - t) ** 2 + tension * t * (1 - t) + v * t**2))


SURFACES = {
    "rational": lambda: rs.interpolate(TABLE, rs.Shape(lower=0), u=0.4, v=2, slack=3),
    "tight strips": lambda: rs.interpolate(rs.Table(X, Y, np.exp(X / 2 + Y[:, None])), rs.Shape(**CONVEX), slack=4),
    "on a base": lambda: rs.interpolate(TABLE, rs.Shape(lower="-x^2*y/9"), scheme="karim2019"),
    "logarithmic": lambda: rs.interpolate(TABLE, log="xyz", slack=1),
}


@pytest.mark.parametrize("name", SURFACES)
def test_each_derivative_is_the_slope_of_the_one_below_and_the_grid_agrees(name):
    surface, h = SURFACES[name](), 1e-6
    x, y = (within_cells(knots, np.array([0.2, 0.7])).ravel() for knots in (surface.table.x, surface.table.y))
    for dx, dy in ORDERS:
        values = surface(x, y[:, None], dx, dy)
        size = np.abs(values).max()
        np.testing.assert_allclose(surface.grid(x, y, dx, dy), values, atol=1e-11 * size)
        if dx:
            slope = (surface.grid(x + h, y, dx - 1, dy) - surface.grid(x - h, y, dx - 1, dy)) / (2 * h)
            np.testing.assert_allclose(slope, values, atol=1e-5 * size)
        if dy:
            slope = (surface.grid(x, y + h, dx, dy - 1) - surface.grid(x, y - h, dx, dy - 1)) / (2 * h)
            np.testing.assert_allclose(slope, values, atol=1e-5 * size)


def test_calls_broadcast_and_grids_take_any_order():
    surface, x, y = rs.interpolate(TABLE), np.array([6, 1.5, 6, np.nan]), np.array([5, 0.7])
    assert isinstance(surface(2, 1), float)
    np.testing.assert_allclose(surface.grid(x, y), surface(x, y[:, None]))
    np.testing.assert_allclose(surface.grid(x[:3], y), surface(x[:3], y[:, None]))
    assert np.isnan(surface.grid(x, y)[:, 3]).all()
    assert surface.grid([], y).shape == (2, 0)


def test_a_large_grid_agrees_with_single_points():
    rng, knots = np.random.default_rng(0), np.arange(90.0)
    surface = rs.interpolate(
        rs.Table(knots, knots[:70], rng.lognormal(0, 2, (70, 90))), rs.Shape(lower=0), slopes="mean"
    )
    x, y = np.sort(rng.uniform(0, 89, 150)), np.sort(rng.uniform(0, 69, 40))
    np.testing.assert_allclose(surface.grid(x, y), surface(x, y[:, None]), atol=1e-10)


def test_nodes_and_plateaus_are_exact():
    table = rs.Table([0, 0.3, 1, 1.7], [0, 0.1], [[0.1, 0.1, 1e20, 1e-20], [0.1, 0.1, 1e-20, 3]])
    surface, x = rs.interpolate(table, rs.Shape(no_overshoot=True)), np.linspace(0, 0.3, 50)
    assert (surface.grid(table.x, table.y) == table.z).all()
    assert (surface(table.x, table.y[:, None]) == table.z).all()
    assert (surface.grid(x, x / 3) == 0.1).all()
    assert (surface(x, x / 3) == 0.1).all()


def test_a_hole_spoils_its_four_cells_and_leaves_their_rims_and_the_far_cells_alone():
    knots = np.arange(15.0)
    z = np.sin(knots / 2) * np.cos(knots[:, None] / 3) + 2
    whole = rs.interpolate(rs.Table(knots, knots, z), rs.Shape(lower=0))
    z[3, 3] = np.nan
    holed, fine = rs.interpolate(rs.Table(knots, knots, z), rs.Shape(lower=0)), np.linspace(0, 14, 57)
    inside = (np.abs(fine - 3) < 1) & (np.abs(fine[:, None] - 3) < 1)
    for values in (holed.grid(fine, fine), holed(fine, fine[:, None]), holed.grid(fine, fine, dx=1)):
        assert (np.isnan(values) == inside).all()
    np.testing.assert_allclose(holed.grid(fine, fine[24:]), whole.grid(fine, fine[24:]), rtol=1e-14)
    assert rs.check(holed, rs.Shape(lower=0)).cells == 14 * 14 - 4


def test_outside():
    def at(outside, x, y, **order):
        surface = rs.interpolate(TABLE, outside=outside)
        assert surface.grid([x], [y], **order)[0, 0] == pytest.approx(surface(x, y, **order), nan_ok=True)
        return surface(x, y, **order)

    with pytest.raises(ValueError, match=r"x = 9.0 is outside the table \(1 to 7\)"):
        at("error", 9, 2)
    rim, slope = at("error", 7, 2), at("error", 7, 2, dx=1)
    assert np.isnan([at("nan", 9, 2), at("hold", np.nan, 99, dy=1)]).all()
    assert (at("hold", 9, 2), at("hold", np.inf, 2), at("hold", 9, 2, dx=1)) == (rim, rim, 0)
    assert at("hold", 9, 2, dy=1) == pytest.approx(at("error", 7, 2, dy=1), rel=1e-14)
    assert (at("linear", 9, 2), at("linear", 9, 2, dx=1), at("linear", 9, 2, dx=2)) == pytest.approx(
        (rim + 2 * slope, slope, 0), rel=1e-14
    )
    assert at("linear", 9, -1, dy=1) == pytest.approx(
        at(
            "linear",
            9,
            0,
        )
        - at("linear", 9, -1)
    )


def test_logarithmic_scales_reproduce_a_power_law_inside_and_outside():
    x, y = np.array([1e-6, 1e-3, 1, 1e5]), np.array([1.0, 100, 1e4])
    surface = rs.interpolate(rs.Table(x, y, x**1.5 / y[:, None]), rs.Shape(lower=0), log="xyz", outside="linear")
    assert surface([3e-5, 1e7], [7, 0.1]) == pytest.approx([3e-5**1.5 / 7, 1e7**1.5 / 0.1])
    assert surface.slopes()[0] == pytest.approx(1.5 * x**0.5 / y[:, None])


@pytest.mark.parametrize(
    ("table", "shape", "options", "message"),
    [
        (rs.Table([0, 1], None, [1, 2]), None, {"log": "x"}, "needs values above 0, but x is 0"),
        (rs.Table(X, Y, Z - Z.min()), None, {"log": "z"}, "z is 0 at x = "),
        (TABLE, rs.Shape(lower="-x"), {"log": "x"}, "no polynomial on a logarithmic scale"),
        (TABLE, None, {"scheme": "akima"}, "scheme must be one of 'guaranteed'"),
        (TABLE, None, {"u": 0}, "u must lie between"),
        (TABLE, None, {"slack": np.ones(7)}, r"one for each edge: \(4, 4\) along x"),
        (TABLE, None, {"slopes": "best"}, "slopes must be 'auto'"),
        (TABLE, None, {"slopes": (Z.T, Z)}, "derivatives along x"),
        (TABLE, None, {"outside": "wrap"}, "outside must be one of"),
        (TABLE, None, {"c2": True}, "c2 is for curves"),
        (rs.Table(X, None, X), rs.Shape(monotone_y="local"), {}, "A curve has no y axis"),
        (rs.Table(X, None, X), rs.Shape(lower="y"), {}, "a curve has only x"),
        (rs.Table(X[:3], None, [1, np.nan, 2]), None, {}, "no interval that has both ends"),
    ],
)
def test_unusable_options_name_themselves(table, shape, options, message):
    with pytest.raises(ValueError, match=message):
        rs.interpolate(table, shape, **options)


def test_wrong_calls_are_explained():
    with pytest.raises(ValueError, match="needs both x and y"):
        rs.interpolate(TABLE)(2)
    with pytest.raises(ValueError, match="curve takes x alone"):
        rs.interpolate(rs.Table(X, None, X))(2, 1)
    with pytest.raises(ValueError, match="must be 0, 1 or 2"):
        rs.interpolate(TABLE)(2, 2, dx=3)


@pytest.mark.parametrize("scheme", ["qin2016", "hussain2011", "guaranteed"])
def test_a_grid_keeps_the_digits_of_each_cell_over_forty_decades(scheme):
    surface = rs.interpolate(*random_case("forty decades", 1), scheme)
    x, y = (within_cells(knots).ravel() for knots in (surface.table.x, surface.table.y))
    values = sampled(surface)
    grid = surface.grid(x, y).reshape(values.shape[0], values.shape[2], values.shape[1], -1).transpose(0, 2, 1, 3)
    assert (np.abs(grid - values).max((2, 3)) < 1e-11 * np.abs(values).max((2, 3))).all()


@pytest.mark.parametrize("knots", [np.linspace(0, 0.7, 8), np.geomspace(1e-9, 1e9, 30), 1e9 + X, X[:2]])
def test_many_points_are_located_as_a_binary_search_would(knots):
    values = np.r_[within_cells(knots).ravel(), np.nextafter(knots[1:], -np.inf)].repeat(30)
    assert (intervals(knots, values) == np.searchsorted(knots[1:-1], values, "right")).all()


@pytest.mark.parametrize("kind", ["on both bounds", "forty decades", "local with holes", "convex", "curve"])
def test_a_point_has_the_same_value_alone_among_few_and_among_many(kind):
    table, shape = random_case(kind, 1)
    surface, rng = rs.interpolate(table, shape, outside="nan"), np.random.default_rng(0)
    points = [np.where(rng.random(3000) < 0.3, rng.choice(a, 3000), rng.uniform(a[0], a[-1], 3000)) for a in table.axes]
    points[0][250] = table.x[-1] + 1
    many = surface(*points)
    if kind == "local with holes":
        points, many = [a[~np.isnan(many)] for a in points], many[~np.isnan(many)]
    for count in (5, 200, 300):
        np.testing.assert_allclose(surface(*(a[:count] for a in points)), many[:count], rtol=1e-11, atol=1e-15)
    alone = [surface(*at) for at in np.transpose(points)[:50].tolist()]
    np.testing.assert_allclose(alone, many[:50], rtol=1e-11, atol=1e-15)
    nodes = [a.ravel() for a in np.meshgrid(*table.axes)]
    assert np.nanmax(np.abs(surface(*nodes) - table.z.ravel())) == 0
