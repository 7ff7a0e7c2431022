"""The Export dialog."""

from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QMessageBox, QWidget

import rationalstudio as rs
from rationalstudio.files.writers import FORMATS
from rationalstudio.model.result import compute
from rationalstudio.ui.dialogs import exporting

TABLE = rs.Table([0, 1, 2, 3], [0, 1], [[9, 1.04, 1.04, 9]] * 2, names=("<b>x</b>", "y", "z"))
PROJECT = rs.Project(TABLE, rs.Shape(lower=1.04))


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    """`user.exports` opens the dialog on a format, does `steps`, and presses Export."""
    qtbot.addWidget(parent := QWidget())
    seen = SimpleNamespace(name="out", messages=[], parent=parent)
    settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
    monkeypatch.setattr(exporting, "QSettings", lambda: settings)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (seen.name and str(tmp_path / seen.name), ""))
    pictures = {"Map (.svg)": lambda path, width, height: path.write_text(f"{width} {height}")}

    def exports(key, steps=lambda options: None, project=PROJECT):
        def run_dialog(dialog):
            if isinstance(dialog, QMessageBox):
                assert dialog.textFormat() == Qt.TextFormat.PlainText
                return seen.messages.append(dialog.text())
            seen.dialog = dialog
            dialog.show()
            place = dialog.formats.visualItemRect(dialog.items[key]).center()
            qtbot.mouseClick(dialog.formats.viewport(), Qt.MouseButton.LeftButton, pos=place)
            steps(dialog.options)
            qtbot.mouseClick(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok), Qt.MouseButton.LeftButton)
            dialog.hide()
            return dialog.result()

        monkeypatch.setattr(exporting, "run_dialog", run_dialog)
        return exporting.export(parent, compute(project), pictures, tmp_path)

    seen.exports = exports
    return seen


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_writes_what_the_library_writes(user, tmp_path, name):
    path = user.exports(name, lambda options: [box.setValue(4) for box in options.sizes])
    assert path == tmp_path / f"out{FORMATS[name].suffix}"
    assert "proven everywhere" in user.dialog.proof.text()
    (twin := tmp_path / "twin" / path.name).parent.mkdir()
    rs.export(PROJECT.surface(), twin, PROJECT.shape, format=name, **({"size": 4} if FORMATS[name].takes else {}))
    if path.suffix in (".xlsx", ".npz"):
        assert rs.read_table(path) == rs.read_table(twin)
    else:
        assert path.read_bytes() == twin.read_bytes()


def test_the_verdict_on_rounding_shows_before_and_after(user, qtbot):
    def steps(options):
        options.digits.setValue(5)
        qtbot.waitUntil(lambda: "still keeps the shape" in options.verdict.text())
        options.digits.setValue(2)
        qtbot.waitUntil(lambda: "BREAKS the shape" in options.fault.text())

    assert rs.read_table(user.exports("csv", steps)).z.min() == 1
    assert "BREAKS the shape" in user.messages[0]


def test_an_unproven_surface_is_said_to_be(user):
    user.exports("c", project=PROJECT.with_settings(scheme="hermite"))
    assert "NOT proven" in user.dialog.warning.text()
    assert "NOT proven" in user.messages[0]


def test_axes_points_and_derivatives(user, qtbot, tmp_path):
    def on_axes(options):
        qtbot.keyClick(options.place, Qt.Key.Key_Down)
        qtbot.keyClick(options.quantity, Qt.Key.Key_Down)
        options.axes[0].setText("0:1:0.5")

    def at_points(options):
        qtbot.keyClick(options.place, Qt.Key.Key_End)
        qtbot.keyClicks(options.points, "points.csv")

    assert np.array_equal(
        rs.read_table(user.exports("npz", on_axes)).z, PROJECT.surface().grid([0, 0.5, 1], [0, 1], dx=1)
    )
    (tmp_path / "points.csv").write_text("3,1\n1,0.5\n")
    assert user.exports("csv", at_points).read_text().splitlines()[1:] == ["3,1,9", "1,0.5,1.04"]


def test_a_picture_at_a_size(user):
    assert user.exports("Map (.svg)", lambda options: options.pixels[0].setValue(640)).read_text() == "640 1000"


def test_a_curve_is_offered_no_meshes_or_rasters(user):
    assert user.exports("python", project=rs.Project(rs.Table([0, 1], None, [1, 2]))).suffix == ".py"
    assert not {"stl", "obj", "asc", "grd"} & user.dialog.items.keys()


def test_the_dialog_stays_open_and_says_why(user):
    assert user.exports("csv", lambda options: options.sizes[0].setValue(10**6)) is None
    assert "limit" in user.dialog.error.text()
    user.name = "gone/out.csv"
    assert user.exports("csv") is None
    assert "folder does not exist" in user.dialog.error.text()
    user.name = ""
    assert user.exports("csv") is None
