"""The verdict and the list, in the window's words."""

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.model.cut import Cut
from rationalstudio.model.listing import Listing
from rationalstudio.model.periodic import with_period
from rationalstudio.model.result import compute
from rationalstudio.model.selection import Selection
from rationalstudio.model.verdict import headline
from tests.support import RISING, example

PLANE = rs.Table(range(4), range(3), np.arange(4) + 2.0 * np.arange(3)[:, None])


def with_value(table, node, value):
    z = table.z.copy()
    z[node] = value
    return table.with_values(z)


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (rs.Project(PLANE, rs.Shape(lower=0)), "Proven in all 6 cells. Plain Hermite would keep the shape too."),
        (rs.Project(PLANE, rs.Shape(upper=6.5)), "Proven in 5 of 6 cells, broken in 1. Plain Hermite would break 1."),
        (rs.Project(PLANE, rs.Shape(lower=0)).with_settings(scheme="hermite"), "Proven in all 6 cells."),
        (rs.Project(PLANE), "No shape is set, so there is nothing to prove."),
    ],
)
def test_the_verdict_leads_with_this_surface(project, words):
    assert headline(compute(project)) == words


def test_hermites_rows_are_apart_no_two_are_alike_and_every_broken_cell_finds_one():
    result = compute(example("working-life/dose-response"))
    listing = Listing(result, hermite=True)
    rows = [(row.title, row.place) for row in listing]
    assert len(Listing(result)) == 0
    assert len(set(rows)) == len(rows) < len(result.hermite_report.violations)
    assert set(rows) <= {(row.title, row.place) for row in Listing(result, hermite=True, merged=False)}
    for (j, i), broken in np.ndenumerate(result.hermite_report.broken):
        number = listing.index_of((j, i), (j + 1, i + 1))
        assert (number is not None) == broken
        if broken:
            (x, y), table = listing[number].point, result.project.table
            assert table.x[i] - 0.1 <= x <= table.x[i + 1] + 0.1
            assert table.y[j] - 0.1 <= y <= table.y[j + 1] + 0.1


def test_a_contradiction_stands_for_the_cells_that_it_spoils():
    result = compute(rs.Project(with_value(PLANE, (1, 1), 4.5), rs.Shape(**RISING)))
    (row,) = listing = Listing(result)
    assert (row.culprit, row.selection(Cut())) == ("data", Selection.of_nodes((1, 1), (1, 2)))
    assert (listing.index_of((1, 1), (1, 1)), listing.index_of((0, 0), (0, 0))) == (0, None)
    assert len(Listing(result, merged=False)) == 1 + len(result.report.violations) > 1


def test_the_two_ends_of_a_periodic_axis_share_a_row():
    table = rs.Table([0, 1, 2], range(4), np.outer([9, 0, 0, 9], [3, 1, 1]))
    project = with_period(rs.Project(table, rs.Shape(lower=0)), 0, 3)
    result = compute(project)
    places = [{row.point[0] for row in Listing(result, True, merged)} & {0, 3} for merged in (False, True)]
    assert list(map(len, places)) == [2, 1]


def test_a_long_list_stops_rather_than_repeat_itself(monkeypatch):
    result = compute(example("working-life/dose-response"))
    assert Listing(result, hermite=True).complete
    monkeypatch.setattr("rationalstudio.model.listing._MAX_MERGED", 4)
    listing = Listing(result, hermite=True)
    assert (len({row.text for row in listing}), listing.complete) == (len(listing), False)
    assert 0 < len(listing) <= 4
