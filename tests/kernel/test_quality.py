"""Beyond being proven: accurate, free of creases, continuous in the data, and not refused."""

from itertools import pairwise

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.kernel.interpolation import chosen_estimators
from tests.support import CALLS, CONVEX, RISING, call_price, call_prices, random_case, sampled, seen_broken

X, Y = np.array([1.0, 3, 5, 8, 11, 12, 14]), np.array([2.0, 3, 6, 7, 9, 12])
LAWS = {
    "softmax": (lambda x, y: 2 * np.logaddexp(0.6 * x, y / 2), CONVEX | RISING),
    "hypot": (lambda x, y: np.hypot(1.5 * x, y), CONVEX | RISING),
    "bowl": (lambda x, y: (x - 6.2) ** 4 + np.exp(y / 3), CONVEX),
    "capped": (lambda x, y: y * (1 - np.maximum(1 - x / 7, 0) ** 3), RISING | {"lower": 0}),
    "sigmoid": (lambda x, y: 1 / (1 + np.exp(12 - x - y / 2)), RISING | {"lower": 0, "upper": 1}),
    "plume": (lambda x, y: np.exp(-((x - 7) ** 2 + (y - 6) ** 2) / 8), {"lower": 0}),
}


def dense(axis, count=161):
    return np.linspace(axis[0], axis[-1], count)


def error(surface, law):
    xs, ys = dense(surface.table.x), dense(surface.table.y)
    return np.sqrt(np.mean((surface.grid(xs, ys) - law(xs, ys[:, None])) ** 2))


@pytest.mark.parametrize("name", LAWS)
def test_stating_a_true_shape_costs_no_accuracy(name):
    law, rules = LAWS[name]
    table = rs.Table(X, Y, law(X, Y[:, None]))
    ours = error(rs.interpolate(table, rs.Shape(**rules)), law)
    assert ours < 1.25 * error(rs.interpolate(table), law)
    assert ours < error(rs.interpolate(table, scheme="hermite"), law)


def test_option_prices_have_no_crease():
    table = call_prices()
    surface, strikes = rs.interpolate(table, rs.Shape(**CALLS)), dense(table.x, 3201)
    true = np.diff(call_price(strikes, table.y[:, None]), 2) / (strikes[1] - strikes[0]) ** 2
    assert surface.grid(strikes, table.y, dx=2).max() < 1.5 * true.max()
    assert error(surface, call_price) < error(rs.interpolate(table, scheme="hermite"), call_price)


def test_a_level_stretch_does_not_flatten_a_product():
    y = np.arange(4.0)
    table = rs.Table(range(6), y, np.array([10, 20, 28, 33, 35, 35]) * y[:, None])
    assert rs.interpolate(table, rs.Shape(**RISING))(1, 0.25) == pytest.approx(5)


@pytest.mark.parametrize(
    ("law", "rules", "order"),
    [
        (lambda x, y: np.exp(x * y) + x + y, RISING | {"lower": 0}, 3.8),
        (lambda x, y: np.exp(x + 2 * y), CONVEX, 3.8),
        (lambda x, y: (x - 0.5) ** 2 * np.exp(x + y), {"lower": 0}, 2.8),
        (lambda x, y: np.sin(x - 1 / 3) ** 3 * (1 + y), {"monotone_x": "increasing"}, 2.5),
    ],
    ids=["no rule bites", "bends", "touches its bound", "levels off"],
)
def test_the_order_of_convergence(law, rules, order):
    def largest(count):
        x, fine = np.linspace(0, 1, count), np.linspace(0, 1, 501)
        surface = rs.interpolate(rs.Table(x, x, law(x, x[:, None])), rs.Shape(**rules))
        return np.abs(surface.grid(fine, fine) - law(fine, fine[:, None])).max()

    assert np.log2(largest(9) / largest(65)) / 3 > order


def largest_jump(table, shape, node, low, high, **options):
    """Bisect towards the steepest response to one value, down to a step of 1e-6 of its way."""

    def drawn(value):
        z = table.z.copy()
        z[node] = value
        return value, sampled(rs.interpolate(rs.Table(table.x, table.y, z), shape, **options), np.linspace(0, 1, 5))

    steps = [drawn(value) for value in np.linspace(low, high, 7)]
    usual = np.median(np.diff([values for _, values in steps], axis=0), axis=0)
    for _ in range(18):
        a, b = max(pairwise(steps), key=lambda p: np.abs(p[1][1] - p[0][1] - usual).max())
        steps, usual = [a, drawn((a[0] + b[0]) / 2), b], usual / 2
    return np.abs(b[1] - a[1]).max() / (high - low)


@pytest.mark.parametrize("slopes", ["harmonic", "parabola", "quartic", "limited"])
def test_the_surface_is_continuous_in_a_dragged_value(slopes):
    assert largest_jump(rs.Table(range(4), None, [9, 1, 1, 9]), rs.Shape(lower=0), 1, 0, 3, slopes=slopes) < 1e-4
    z = np.maximum.accumulate(np.maximum.accumulate(np.random.default_rng(1).lognormal(0, 1.5, (5, 5)), 0), 1)
    z[2:, 2:] += 5
    table, low, high = rs.Table(range(5), range(5), z), max(z[1, 2], z[2, 1]), min(z[3, 2], z[2, 3])
    assert largest_jump(table, rs.Shape(**RISING, lower=0), (2, 2), low, high, slopes=slopes) < 1e-4


def test_so_it_is_under_a_bend():
    table, shape = rs.Table(X, Y, LAWS["softmax"][0](X, Y[:, None])), rs.Shape(**CONVEX)
    low, high = rs.allowed_range(table, shape, (3, 3))
    low, high = low + (high - low) * np.array([0.2, 0.8])
    assert largest_jump(table, shape, (3, 3), low, high, slopes="quartic") < 1e-3


def test_an_edit_changes_only_its_neighbourhood():
    x, z = np.arange(14.0), np.random.default_rng(2).lognormal(0, 2, (14, 14))
    before = sampled(rs.interpolate(rs.Table(x, x, z), rs.Shape(lower=0), slopes="quartic"))
    z[6, 7] += 3
    after = sampled(rs.interpolate(rs.Table(x, x, z), rs.Shape(lower=0), slopes="quartic"))
    changed = np.argwhere(np.abs(after - before).max((2, 3)) > 1e-10)
    assert (changed.min(0).tolist(), changed.max(0).tolist()) == ([3, 4], [8, 9])


def smooth_case(kind, rng):
    x, y = (np.cumsum(rng.lognormal(0, 0.6, n)) for n in rng.integers(3, 8, 2))
    a, b, middle = x - x.mean(), y[:, None] - y.mean(), round(x.mean(), 2)
    if kind == "sharp turns":
        slopes = np.cumsum(rng.lognormal(0, 2.5, len(x) - 1))
        return rs.Table(x, None, np.r_[0, np.cumsum((slopes - slopes.mean()) * np.diff(x))]), {"curvature_x": "convex"}
    if kind == "option prices":
        return call_prices(rng.uniform(90, 110), rng.uniform(0.08, 0.4)), CALLS
    if kind == "far tails":
        strikes, years = np.linspace(30, 300, rng.integers(8, 30)), np.geomspace(0.01, 2, 6)
        z = np.maximum(call_price(strikes, years[:, None], 100, rng.uniform(0.1, 0.3)), 0)
        rules = {rule: value for rule, value in CALLS.items() if rule == "curvature_x" or rng.random() < 0.7}
        return rs.Table(strikes, years, z * (z > 1e-280)), rules
    z, rules = {
        "level, with a dip": (np.maximum(a + rng.uniform(0.3, 2) * b, 0) ** 2, {"curvature_x": "convex"}),
        "level, then rising": (np.maximum(a + rng.uniform(0.3, 2) * b, 0) ** 3, CONVEX | RISING),
        "many decades": (np.exp(4 * a + 3 * b), CONVEX | RISING),
        "just above a hump": (
            1 - np.minimum(x - middle, 0) ** 2 / 4 + 10 ** rng.uniform(-4, -1) * (1 + y[:, None] / 10),
            {"lower": f"1 - (x - {middle})^2 / 4", "monotone_x": "increasing"},
        ),
    }[kind]
    return rs.Table(x, y, z), rules


@pytest.mark.parametrize(
    "kind",
    [
        "sharp turns",
        "option prices",
        "far tails",
        "level, then rising",
        "level, with a dip",
        "many decades",
        "just above a hump",
    ],
)
def test_a_table_from_a_smooth_function_of_the_shape_is_not_refused(kind):
    for seed in range(8):
        table, rules = smooth_case(kind, np.random.default_rng(seed))
        surface = rs.interpolate(table, shape := rs.Shape(**rules))
        assert rs.check(surface, shape).ok
        assert not seen_broken(surface, shape).any()


def test_knots_are_added_only_where_a_bend_needs_them():
    x, shape = np.arange(8.0), rs.Shape(curvature_x="convex")
    assert rs.interpolate(rs.Table(x, None, x**2), shape).knots[0].tolist() == x.tolist()
    assert len(rs.interpolate(*random_case("ties", 1)).knots[0]) == len(random_case("ties", 1)[0].x)
    sharp = rs.interpolate(rs.Table(range(5), None, [4, 1, -1.9, 1, 4]), shape)
    assert np.abs(sharp.knots[0][sharp.knots[0] != 2] - 2).min() < 0.11


def test_automatic_slopes_are_bold_on_smooth_data_and_cautious_on_rough():
    def chosen(z):
        return chosen_estimators(rs.Table(X, None, z))[0]

    assert chosen(np.hypot(X, 6)) == "quartic"
    assert chosen(1 - np.maximum(1 - X / 10, 0) ** 3) == "limited"
    assert chosen([0, 0, 0.1, 9, 9.2, 9.3, 20]) == "harmonic"


def test_logarithmic_scales_are_offered_only_for_a_clear_gain():
    x, y = np.geomspace(1, 1000, 9), np.linspace(1, 2, 6)
    offer = rs.suggest_scales(rs.Table(x, y, x**0.4 * y[:, None]), rs.Shape(**RISING))
    assert ({"x", "z"} <= set(offer.log), offer.gain > 0.9) == (True, True)
    assert rs.suggest_scales(rs.Table(X, Y, 2 + np.sin(X / 3) + Y[:, None]), rs.Shape()) is None
