import numpy as np
import pytest
from PySide6.QtCore import QPoint

import rationalstudio as rs
from rationalstudio.model.selection import Selection
from rationalstudio.ui.theme import HERMITE, SURFACE
from tests.ui.driver import count, differing


def test_the_map_shows_each_quantity_and_marks_hermites_cells(user):
    stage, seen = user.window.stage, []
    user.press("Ctrl+2")
    marked = user.picture(stage.map)
    user.menu("View", "Show", "Marked Cells")
    assert differing(user.picture(stage.map), marked) > 10_000
    assert count(marked, HERMITE) == 0, "Hermite's cells are quiet on our surface"
    user.menu("View", "Show", "Marked Cells")
    user.choose(stage.shown, "Hermite")
    assert count(user.picture(stage.map), HERMITE) > 1000
    user.choose(stage.shown, "This surface")
    for title in [stage.layer.itemText(k) for k in range(6)]:
        user.choose(stage.layer, title)
        picture = user.picture(stage.map)
        assert all(differing(picture, other) > 10_000 for other in seen)
        seen.append(picture)


def test_the_map_shares_selection_cursor_and_read_out(user):
    plot = user.window.stage.map
    user.press("Ctrl+2")
    before, area = user.picture(plot), plot.widget.viewport()
    user.move(area, user.spot(plot, 48, 7.5))
    user.click(area, user.spot(plot, 48, 7.5))
    assert (user.document.selection, len(user.sheet.selectedIndexes())) == (Selection.of_cell(3, 4), 4)
    assert user.document.cursor == pytest.approx((48, 7.5), abs=0.1)
    assert user.window.readout.text().startswith(("Dose = 48", "Dose = 47.9"))
    assert differing(user.picture(plot), before) > 3000
    assert user.window.findings.model.rows[user.window.findings.list.currentIndex().row()].selection(
        user.document.cut
    ) == Selection.of_cell(3, 4)
    user.press("Left", "Down")
    assert user.document.selection.blocks[0][:2] in ((2, 4), (3, 4))


def test_slices_pass_through_a_movable_cursor(user):
    panel, surface = user.window.slices, user.document.result.surface
    user.fill(panel.fields[1], "7.5")
    user.settle()
    plot = panel.plots[0]
    x, z = plot.curves["surface"].getData()
    np.testing.assert_allclose(z, surface(x, 7.5))
    assert plot.curves["hermite"].getData()[1].min() < 0 == plot.curves["lower"].getData()[1].max()
    start = user.spot(plot, 31, 20)
    user.move(plot.widget.viewport(), start)
    user.drag(plot.widget.viewport(), start, QPoint(user.spot(plot, 45, 20).x() - start.x(), 0))
    user.settle()
    assert user.document.cursor == pytest.approx((45, 7.5), abs=0.5)
    y, z = panel.plots[1].curves["surface"].getData()
    np.testing.assert_allclose(z, surface(user.document.cursor[0], y))


def test_clicking_a_violation_zooms_in_until_a_tiny_dip_shows(start):
    z = np.array([[8.9999, 1, 1, 8.9999]] * 2) - 1e-4
    user = start(rs.Project(rs.Table(range(4), [0, 1], z), rs.Shape(lower=0)))
    (violation,), plot = user.document.result.hermite_report.violations, user.window.slices.plots[0]
    assert violation.amount < 1e-4
    user.window.findings.tabs.setCurrentIndex(1)
    entries = user.window.findings.list
    user.move(entries.viewport(), first := entries.visualRect(entries.model().index(0, 0)).center())
    assert user.window.readout.text().startswith("Hermite:   x = 1.5")
    user.click(entries.viewport(), first)
    user.settle()
    assert (user.document.selection, user.document.cursor) == (Selection.of_cell(0, 1), (violation.x, violation.y))
    assert abs(user.spot(plot, violation.x, -violation.amount).y() - user.spot(plot, violation.x, 0).y()) > 25
    assert plot.shading.shapes[0][0].boundingRect().contains(violation.x, 0)
    user.click(user.window.slices.fit)
    user.settle()
    assert plot.box.viewRange()[0][1] > 3
    user.press("F8")
    user.settle()
    assert plot.box.viewRange()[0][1] < 2
    user.document.move_cursor((3, 0))
    user.settle()
    assert plot.box.viewRange()[0][1] > 3, "the zoom ends when the cursor leaves it"


def test_nothing_of_the_last_project_shows_until_the_next_is_built(user):
    slices = user.window.slices
    user.document.open(rs.Project(rs.Table([0, 1], [0, 1], [[0, 1], [2, 3]])))
    for plot in slices.plots:
        plot.catch_up()
    assert (slices.legend.keys, slices.plots[0].axes["bottom"].isVisible()) == ([], False)
    assert count(user.picture(slices.plots[0]), SURFACE) > 100
    assert slices.plots[0].axes["bottom"].labelText == "x"


def test_inverse_look_up(user):
    user.fill(user.window.slices.wanted, "50")
    user.settle()
    along_x, along_y = (float(line.split()[2]) for line in user.window.slices.answer.text().splitlines())
    assert user.document.result.surface([along_x, 31], [6, along_y]) == pytest.approx(50, abs=1e-3)
    user.fill(user.window.slices.wanted, "101")
    user.settle()
    assert user.window.slices.answer.text().startswith("Nowhere along Dose")


def test_a_violation_listed_before_the_table_shrank_is_shown_within_it(user):
    finding = user.window.findings.listings[1][0]
    assert finding.point[1] == 12
    user.select((5, 0))
    user.press("Ctrl+-")
    user.document.focus(finding)
    user.picture()
    assert user.viewport.frame().witness == (finding.point[0], 9)
