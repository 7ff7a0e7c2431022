import errno
import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import rationalstudio as rs
from rationalstudio.files.atomic import WriteError
from rationalstudio.files.examples import GROUPS, examples
from rationalstudio.kernel.data.formula import Formula
from rationalstudio.model.result import compute

NAN = np.nan
#: What tests/data/format-1.rsurf holds. That file never changes: it stands for projects that users have saved.
FULL = rs.Project(
    rs.Table(
        [0.1, 1 / 3, 7],
        [1, 2, 1e9],
        [[1, 2, 4], [2, 3, 8], [3, 5, NAN]],
        names=('a "b"', "ü\n", "z"),
        units=("m", "", "<b>"),
    ),
    rs.Shape(lower="x/9 - 1", upper=9, monotone_x="increasing", monotone_y="local", no_overshoot=True),
    rs.Settings("guaranteed", 0.5, 2.0, 0.25, "auto", ("parabola", "harmonic"), "hold", "y", False, 120),
    {
        "slack_x": np.array([[4, NAN, NAN], [NAN] * 3, [NAN] * 3]),
        "slope_x": np.array([[NAN] * 3, [NAN, 1.5, NAN], [NAN] * 3]),
    },
    rs.View(
        "both",
        12.5,
        -8.0,
        2.0,
        (0.1, 0.2, 0.3),
        True,
        1.5,
        "turbo",
        False,
        False,
        False,
        False,
        "tension",
        True,
        "fixed",
        2,
    ),
    "x + y",
    "A title",
    "A source",
)
SAVED = Path(__file__).parents[1] / "data" / "format-1.rsurf"


def test_format_1_opens_whole():
    assert rs.load_project(SAVED) == FULL


def test_a_project_is_restored_exactly(tmp_path):
    z = np.random.default_rng(0).normal(size=(400, 300))
    z[5, 5] = NAN
    for project in (FULL, rs.Project(rs.Table(range(300), range(400), z)), rs.Project(rs.Table([1, 2], None, [3, 4]))):
        rs.save_project(project, tmp_path / "p.rsurf")
        assert rs.load_project(tmp_path / "p.rsurf") == project
    assert os.listdir(tmp_path) == ["p.rsurf"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "newer Rational Studio"),
        ('"rationalstudio"', '"other"', "not a Rational Studio project"),
        ("[2.0, 3.0, 8.0]", "[2.0, 3.0]", "table: row 2 has 2 values"),
        ("[2.0, 3.0, 8.0]", '[2.0, "3", 8.0]', "table: a row holds something other than numbers"),
        ("[2.0, 3.0, 8.0]", "[2.0, 3.0, 8.0", "line 2\\d, column"),
        ('"hold"', '"wrap"', "settings: outside must be one of"),
        ('"zoom": 2.0', '"zoom": NaN', "view: zoom must lie between"),
        ('"x/9 - 1"', '"x/"', "shape: The formula is unfinished"),
        ("[4.0, null", "[-4.0, null", "slack_x must lie between"),
        ('"table"', '"tabel"', "'table' is missing"),
    ],
)
def test_a_damaged_project_is_refused_with_place_and_cause(tmp_path, old, new, message):
    (tmp_path / "p.rsurf").write_text(SAVED.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(rs.ProjectError, match=message):
        rs.load_project(tmp_path / "p.rsurf")


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=5,
)


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_any_damage_gives_a_usable_project_or_a_project_error(tmp_path, data):
    content = SAVED.read_bytes()
    if data.draw(st.integers(0, 3)):
        node = tree = json.loads(content)
        while True:
            key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
            if not (isinstance(node[key], dict | list) and data.draw(st.integers(0, 4))):
                break
            node = node[key]
        node[key] = data.draw(JSON)
        content = json.dumps(tree).encode()
    else:
        at = data.draw(st.integers(0, len(content)))
        content = content[:at] + data.draw(st.binary(max_size=3)) + content[at + data.draw(st.integers(0, 2000)) :]
    (tmp_path / "p.rsurf").write_bytes(content)
    try:
        project = rs.load_project(tmp_path / "p.rsurf")
    except rs.ProjectError as error:
        assert "p.rsurf" in str(error)  # noqa: PT017
    else:
        rs.save_project(project, tmp_path / "p.rsurf")
        assert rs.load_project(tmp_path / "p.rsurf") == project


@pytest.mark.parametrize(
    ("step", "code", "words"), [("fsync", errno.ENOSPC, "the disk is full"), ("replace", errno.EACCES, "read-only")]
)
def test_a_failed_save_leaves_the_old_file_whole_and_says_why(tmp_path, monkeypatch, step, code, words):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    (path := tmp_path / "p.rsurf").write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(WriteError, match=f"{words}.* existing file is unchanged"):
        rs.save_project(FULL, path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["p.rsurf"])


@pytest.mark.parametrize(
    "path", [path for group in GROUPS for path in examples(group)], ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_each_example_has_a_source_matches_its_formula_and_can_be_proven(path):
    project = rs.load_project(path)
    assert project.source
    assert compute(project.with_settings(scheme="guaranteed")).report.ok
    if project.reference:
        truth = Formula(project.reference)(project.table.x, project.table.y[:, None])
        assert np.abs(truth - project.table.z).max() < 0.007 * np.ptp(truth)
    if path.parent.name == "working-life":
        assert compute(project).hermite_report.broken.any()
