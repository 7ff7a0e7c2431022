"""The import dialog, driven by keys and clicks."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QLabel, QLineEdit, QTableView, QToolButton, QWidget

import rationalstudio as rs
from rationalstudio.ui.dialogs import importing
from rationalstudio.ui.dialogs.importing import import_file, import_text

STACKED = "First\n,1,2\n1,5,6\n2,7,8\nSecond\n,1,2\n1,0,1\n2,2,3\n"
LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.monkeypatch, self.parent = qtbot, monkeypatch, QWidget()
        qtbot.addWidget(self.parent)

    def imports(self, text, steps, ask=False):
        """The result of importing `text`, with `steps` done in the dialog before its Import button is pressed."""

        def run_dialog(dialog):
            self.dialog = dialog
            dialog.show()
            steps(dialog)
            self.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
            dialog.hide()
            return dialog.result()

        self.monkeypatch.setattr(importing, "run_dialog", run_dialog)
        return import_text(self.parent, text, ask)

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.dialog._timer.isActive())

    def click(self, widget):
        self.qtbot.mouseClick(widget, LEFT)
        self.settle()

    def pick(self, box, words):
        assert box.isVisible()
        index = box.findText(words, Qt.MatchFlag.MatchContains)
        box.setCurrentIndex(index)
        box.activated.emit(index)
        self.settle()

    def select(self, *corners):
        view = self.dialog.source
        for cell, keys in zip(
            corners, (Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier), strict=True
        ):
            self.qtbot.mouseClick(view.viewport(), LEFT, keys, view.visualRect(view.model().index(*cell)).center())


@pytest.fixture
def user(qtbot, monkeypatch):
    return User(qtbot, monkeypatch)


def test_an_ordinary_file_needs_no_dialog(user, tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "run_dialog", pytest.fail)
    (path := tmp_path / "a.csv").write_text("1,2\n3,4")
    assert import_file(user.parent, path) == rs.Table([1, 3], None, [2, 4])
    for text in ("", "only words"):
        with pytest.raises(rs.TableError, match="no table"):
            import_text(user.parent, text)


def test_cancelling(user, monkeypatch):
    monkeypatch.setattr(importing, "run_dialog", lambda dialog: 0)
    assert import_text(user.parent, STACKED) is None


def test_a_block_and_the_orientation_show_in_the_preview(user):
    def steps(dialog):
        assert dialog.question.text() == "There are several blocks of numbers."
        assert dialog.outcome.model().index(0, 1).data() == "6"
        user.pick(dialog.answer, "Second")
        assert dialog.outcome.model().index(0, 1).data() == "1"
        assert [dialog.source.model().part(*cell) for cell in ((2, 1), (5, 1), (6, 0), (6, 1))] == ["", "x", "y", "z"]
        user.qtbot.keyClick(dialog.panel.swap, Qt.Key.Key_Space)
        user.settle()

    assert user.imports(STACKED, steps).z.tolist() == [[0, 2], [1, 3]]


def test_a_range_is_selected_and_an_axis_typed(user):
    def steps(dialog):
        assert "“oops” is not a number" in dialog.error.text()
        assert not dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()
        user.select((1, 1), (2, 2))
        user.click(dialog.panel.pickers["cells"])
        assert dialog.panel.ranges["cells"].text() == "B2:C3"
        user.pick(dialog.panel.choices["layout"], "values only")
        user.qtbot.keyClicks(dialog.panel.ranges["x_cells"], "b1:c1\r")
        user.settle()
        assert dialog.isVisible()

    table = user.imports(",10,20,30\n1,5,6,oops\n2,7,8,9", steps)
    assert table == rs.Table([10, 20], [0, 1], [[5, 6], [7, 8]])


def test_columns_are_picked_by_name(user):
    text = "a,b,p,<b>q</b>\n0,0,9,0\n1,0,9,1\n0,1,8,2\n1,1,7,3"

    def steps(dialog):
        user.pick(dialog.panel.columns[2], "<b>q")
        assert all(w.accessibleName() for kind in (QComboBox, QLineEdit, QTableView) for w in dialog.findChildren(kind))
        assert all(button.accessibleName() for button in dialog.panel.findChildren(QToolButton))
        assert dialog.summary.textFormat() == dialog.question.textFormat() == Qt.TextFormat.PlainText
        assert not any("<b>" in label.text() for label in dialog.findChildren(QLabel))
        assert dialog.width() <= 1366
        assert dialog.height() <= 700

    table = user.imports(text, steps)
    assert (table.names[2], table.z.tolist()) == ("<b>q</b>", [[0, 1], [2, 3]])


def test_separator_and_decimal_mark(user):
    def steps(dialog):
        assert dialog.panel.choices["separator"].currentText() == "Automatic: semicolon"
        user.pick(dialog.panel.choices["separator"], "Tab")
        assert dialog.error.isVisible()
        user.pick(dialog.panel.choices["separator"], "Semicolon")
        user.pick(dialog.panel.choices["decimal"], "Comma")

    assert user.imports("1;1.500\n2;2.250", steps, ask=True).z.tolist() == [1500, 2250]
