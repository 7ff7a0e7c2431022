"""Text that is typed but not entered is never lost."""

import pytest

import rationalstudio as rs

PROJECT = rs.Project(rs.Table([0, 1, 2], [0, 1], [[1, 2, 4], [2, 3, 5]]), rs.Shape(lower=0))


def type_limit(user):
    user.fill(user.window.parameters.shape.bounds["lower"], "0.25", then=None)
    return lambda project: project.shape.lower


def type_number(user):
    user.click(user.window.parameters.folds[0])
    user.fill(user.window.parameters.method.sliders["slack"].box, "1/4", then=None)
    return lambda project: project.settings.slack


def type_value(user):
    user.select((0, 0))
    user.type("0.25", None)
    return lambda project: project.table.z[0, 0]


@pytest.mark.parametrize("begin", [type_limit, type_number, type_value])
def test_it_is_autosaved_undisturbed_and_counts_before_closing_and_saving(start, tmp_path, begin):
    user = start(PROJECT)
    typed, copy = begin(user), user.window.autosave.copy.file
    user.qtbot.waitUntil(copy.exists)
    assert (typed(rs.load_project(copy)), user.document.history.count()) == (0.25, 0)
    with user.answering("Save", tmp_path / "a.rsurf"):
        user.window.close()
    assert typed(rs.load_project(tmp_path / "a.rsurf")) == 0.25


def test_text_that_cannot_be_used_stops_the_save_and_escape_discards_it(start, tmp_path):
    user = start(PROJECT)
    user.document.mark_saved(path := tmp_path / "a.rsurf")
    form = user.window.parameters.shape
    user.fill(form.bounds["lower"], "1 +", then="Ctrl+S")
    assert (path.exists(), form.error.isVisible(), form.bounds["lower"].text()) == (False, True, "1 +")
    user.fill(form.bounds["lower"], "0.5", then="Escape")
    user.press("Ctrl+S")
    assert (rs.load_project(path).shape.lower, form.bounds["lower"].text()) == (0, "0")
    user.fill(form.bounds["lower"], "0.5", then="Ctrl+S")
    assert rs.load_project(path).shape.lower == 0.5
