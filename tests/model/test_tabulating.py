"""The tables that Make Table makes."""

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.model.tabulating import tabulated

X = np.linspace(0, 1, 40)
STOPPING = rs.Points(X, np.maximum(1 - 2 * X, 0) + np.random.default_rng(0).normal(0, 0.02, 40), names=("head", "flow"))
AXES = [np.linspace(0, 1, 11)]


def made(project, every=True):
    return tabulated(project, AXES, False, every, lambda done: None)


@pytest.mark.parametrize("bend", [None, "convex"])
def test_values_are_short_unless_a_bend_needs_every_digit(bend):
    project = rs.Project.of_points(STOPPING, shape=rs.Shape(0, None, "decreasing", curvature_x=bend))
    table = made(project)
    assert table.table.z == pytest.approx(project.surface()(*AXES), abs=1e-4)
    assert (table.table.z == table.table.z.round(5)).all() == (not bend)
    assert rs.check(table.surface(), project.shape).ok


def test_one_output_or_all():
    other = STOPPING.replace(values=3 * X, names=("head", "power"))
    project = rs.Project.of_points([STOPPING, other]).with_output(1)
    assert [output.fit is None for output in made(project, every=False).outputs] == [False, True]
    both = made(project)
    assert ([output.fit for output in both.outputs], both.current) == ([None, None], 1)
    assert both.table.z == pytest.approx(3 * AXES[0])
    both.validate()
