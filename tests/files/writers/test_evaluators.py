"""The stand-alone evaluators give what the library gives."""

import ast
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.kernel.schemes import SCHEMES

RANDOM = np.random.default_rng(4)
X, Y = np.array([1, 2, 2.5, 4, 7, 8]), np.array([0.5, 1, 3, 4, 6])
WILD = RANDOM.random((5, 6)) ** 6 * 10 + 0.001
RISING, BOWL = WILD.cumsum(0).cumsum(1), np.exp(X / 2) + (Y[:, None] - 2) ** 4 + 1
HOLED = np.where(np.isin(np.arange(30).reshape(5, 6), [0, 15, 29]), np.nan, WILD)
POSITIVE, MONOTONE = rs.Shape(lower=0), rs.Shape(monotone_x="increasing", monotone_y="increasing")
BOUND = "x^3/100 + x*y^2/20 - y - 1"
ABOVE = WILD + X**3 / 100 + X * Y[:, None] ** 2 / 20 - Y[:, None] - 1
EDGES = rs.PerEdge(RANDOM.uniform(0.5, 2, (5, 5)), RANDOM.uniform(0.5, 2, (4, 6)))
CASES = {
    "guaranteed": (HOLED, POSITIVE, {"outside": "linear", "u": EDGES, "slack": 0.5}),
    "hermite": (HOLED, POSITIVE, {"outside": "nan"}),
    "abbas2012": (WILD, POSITIVE, {"u": 0.5, "outside": "hold"}),
    "abbas2014": (RISING, MONOTONE, {"v": 2, "outside": "linear"}),
    "hussain2011": (HOLED, POSITIVE, {"outside": "hold"}),
    "karim2019": (ABOVE, rs.Shape(lower=BOUND), {"outside": "linear"}),
    "qin2016": (HOLED, POSITIVE, {}),
    "curved bound": (ABOVE, rs.Shape(lower=BOUND), {"outside": "hold"}),
    "convex": (BOWL, rs.Shape(curvature_x="convex", curvature_y="convex"), {"outside": "linear"}),
    "clamps": (np.clip(WILD, 0.1, 0.7), rs.Shape(lower=0.1, upper=0.7), {"outside": "hold"}),
    "log": (HOLED, rs.Shape(lower=0.001), {"log": "xyz", "outside": "linear"}),
    "log and hold": (RISING, MONOTONE, {"log": "xy", "outside": "hold"}),
    "level": (np.ones((5, 6)), POSITIVE, {}),
    "curve": (HOLED[2], POSITIVE, {"outside": "linear", "log": "x"}),
    "c2 curve": (RISING[4], rs.Shape(monotone_x="increasing"), {"c2": True, "strict": False}),
}
NAMES = ('*/ #error "x"\n""" \\', "coding: rot13 /* ??/", "é\u2028${name}\r\\N\\")
DRIVER = """#include <stdio.h>
#include "pump map.c"
int main(void) {
    double x, y, z, zx, zy = 0;
    while (scanf("%%lf %%lf", &x, &y) == 2) {
        const int failed = pump_map_evaluate(%s);
        printf("%%.17g %%.17g %%.17g %%.17g %%d\\n", pump_map_value(%s), z, zx, zy, failed);
    }
    return 0;
}
"""


def run_python(surface, shape, points, folder):
    rs.export(surface, path := folder / "pump map.py", shape)
    imports = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {getattr(node, "module", node.names[0].name) for node in imports} <= sys.stdlib_module_names
    module, rows = runpy.run_path(str(path)), []
    for point in points[:, : 2 - surface.table.is_curve].tolist():
        try:
            rows.append([module["value"](*point), *module["evaluate"](*point), 0][:4])
        except ValueError:
            assert surface.outside == "error"
            rows.append([np.nan] * 4)
    return np.array(rows)


def run_c(surface, shape, points, folder):
    if not (compiler := shutil.which("cc")):
        pytest.skip("There is no C compiler called cc.")
    rs.export(surface, path := folder / "pump map.c", shape)
    assert "alloc(" not in path.read_text()
    calls = ("x, &z, &zx", "x") if surface.table.is_curve else ("x, y, &z, &zx, &zy", "x, y")
    (folder / "main.c").write_text(DRIVER % calls)
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    subprocess.run([compiler, *flags, "main.c", "-o", "main", "-lm"], cwd=folder, check=True)
    lines = "".join(f"{x!r} {y!r}\n" for x, y in points.tolist())
    output = subprocess.run([folder / "main"], input=lines, capture_output=True, text=True, check=True).stdout
    rows = np.loadtxt(output.splitlines())
    assert np.array_equal(rows[:, 4], np.isnan(rows[:, 0]))
    return rows[:, :4]


def test_every_scheme_is_covered():
    assert set(SCHEMES) <= set(CASES)


@pytest.mark.parametrize("run", [run_python, run_c])
@pytest.mark.parametrize("case", CASES)
def test_values_and_slopes_match(tmp_path, case, run):
    z, shape, options = CASES[case]
    table = rs.Table(X, Y if z.ndim == 2 else None, z, names=NAMES, units=NAMES)
    surface = rs.interpolate(table, shape, case if case in SCHEMES else "guaranteed", **options)
    random = np.random.default_rng(0)
    axes = [np.r_[a, random.uniform(a[0], a[-1], 14), a[0] * 0.9, a[-1] + 0.3, -1, np.nan] for a in (X, Y)]
    points = np.stack(np.meshgrid(*axes), -1).reshape(-1, 2)
    found = run(surface, shape, points, tmp_path)
    surface.outside = surface.outside.replace("error", "nan")
    at, span = points.T[: z.ndim], np.nanmax(z) - np.nanmin(z)
    for column, order in enumerate([{}, {}, {"dx": 1}, {"dy": 1}][: 2 + z.ndim]):
        wanted = np.where(np.isnan(at).any(0), np.nan, surface(*at, **order))
        assert np.isfinite(wanted).sum() > 100
        np.testing.assert_allclose(found[:, column], wanted, rtol=0, atol=1e-12 * span)
    if case == "clamps":
        assert (np.nanmin(found[:, 0]), np.nanmax(found[:, 0])) == (0.1, 0.7)


@pytest.mark.parametrize("suffix", [".py", ".c"])
def test_the_file_says_whether_it_is_proven(tmp_path, suffix):
    path, table = tmp_path / f"a{suffix}", rs.Table(X, Y, WILD)
    assert rs.export(rs.interpolate(table, POSITIVE), path, POSITIVE) == []
    assert "proven in every cell" in path.read_text()
    (note,) = rs.export(rs.interpolate(table, scheme="hermite"), path, POSITIVE)
    assert note.startswith("The shape is NOT proven")
    assert note in path.read_text()
