import re
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from rationalstudio.ui.page import Picture, picture_kinds
from rationalstudio.ui.pictures import write_picture
from rationalstudio.ui.self_test import pixels
from rationalstudio.ui.theme import theme
from tests.ui.driver import count, differing


def written(user, path, kind, size=(700, 440), **options):
    write_picture(
        user.document, Picture(kind, options.pop("view", user.document.view), "A & <b>", *size, **options), path
    )
    return path


def words(path):
    return [node.text.strip() for node in ET.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def press_export(user, dialog):
    user.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))


def test_a_picture_is_the_same_whatever_the_theme_and_the_selection(user, tmp_path):
    kinds = list(picture_kinds(user.document))
    assert kinds == ["3d", "map", "slice-x", "slice-y"]
    plain = [pixels(QImage(str(written(user, tmp_path / "a.png", kind)))) for kind in kinds]
    user.select((1, 1), (3, 3))
    user.document.move_cursor((31, 6))
    theme().set_mode("dark")
    for kind, first in zip(kinds, plain, strict=True):
        assert first.shape == (440, 700, 3)
        assert first[0, 0].tolist() == [255] * 3
        assert (np.ptp(first, axis=2) > 60).mean() > (0.002 if "slice" in kind else 0.05)
        assert differing(pixels(QImage(str(written(user, tmp_path / "b.png", kind)))), first) == 0, kind


def test_drawings_have_the_title_the_cut_and_a_legend_for_all_that_is_drawn(user, tmp_path):
    user.document.move_cursor((31, 5))
    path = written(user, tmp_path / "a.svg", "slice-x")
    legend = {
        "Surface",
        "Plain Hermite",
        "Bound",
        "Data of the nearest grid line",
        "Plain Hermite would break the shape",
    }
    assert {"A & <b>", "At Time = 5 h", "Dose (mg)"} | legend <= set(words(path))
    scales = re.findall(r'<g [^>]*transform="matrix\(([^,]*)[^>]*>\s*<(?:path|polyline)', path.read_text("utf-8"))
    assert scales
    assert {node.get("font-family").rpartition(", ")[2] for node in ET.parse(path).findall(".//{*}text")} == {
        "sans-serif"
    }
    assert all(0.5 < float(scale) < 2 for scale in scales), "a stroke would be scaled with the data"
    bare = replace(user.document.view, highlights=False, bounds=False, points=False)
    assert legend & set(words(written(user, path, "slice-x", view=bare))) == {"Surface"}
    assert not legend & set(words(written(user, path, "slice-x", legend=False)))
    assert {"Contours", "Grid lines", "Data", "Effect (%)"} <= set(words(written(user, path, "map")))
    assert {"Bound", "Plain Hermite breaks the shape", "Guaranteed"} <= set(words(written(user, path, "3d")))
    pdf = written(user, tmp_path / "a.pdf", "map").read_bytes()
    width, height = map(float, re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups())
    assert (pdf[:5], width / height, b"/FontFile" in pdf) == (b"%PDF-", pytest.approx(700 / 440, 0.01), True)
    with pytest.raises(ValueError, match="from 200 to 8000 pixels"):
        written(user, path, "3d", (9000, 700))
    with pytest.raises(ValueError, match="must end in"):
        written(user, tmp_path / "a.gif", "3d")


def test_the_dialog_previews_the_view_in_front_and_writes_it(user, tmp_path):
    def preview(dialog):
        user.qtbot.waitUntil(lambda: not dialog.busy)
        return pixels(dialog.preview.image)

    def fill(dialog):
        assert (dialog.kind.value, dialog.title.text()) == ("map", "Dose response over time")
        first = preview(dialog)
        user.click(dialog.switches["contours"])
        assert 1000 < differing(preview(dialog), first) < first.size / 9
        user.fill(dialog.sides[0], "900", then="Tab")
        press_export(user, dialog)

    user.press("Ctrl+2")
    with user.answering(fill, tmp_path / "map.png"):
        user.menu("File", "Export Picture")
    picture = pixels(QImage(str(tmp_path / "map.png")))
    assert picture.shape == (1000, 900, 3)
    assert count(picture, QColor("#fde725")) > 50_000
    assert user.document.view.contours, "the window keeps its own view"


def test_a_long_export_can_be_cancelled_and_leaves_nothing(user, tmp_path):
    def cancel():
        if (shown := QApplication.activeModalWidget()) and shown.inherits("QProgressDialog") and shown.value() > 0:
            shown.canceled.emit()

    def fill(dialog):
        for side in dialog.sides:
            side.setValue(6000)
        timer = QTimer(dialog, interval=10, timeout=cancel)
        timer.start()
        press_export(user, dialog)
        assert (dialog.isVisible(), dialog.error.text()) == (True, "")
        dialog.reject()

    (folder := tmp_path / "out").mkdir()
    with user.answering(fill, folder / "big.png"):
        user.menu("File", "Export Picture")
    assert not list(folder.iterdir())
