import re

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialogButtonBox,
    QLineEdit,
    QMenu,
    QScrollBar,
    QTabBar,
    QWidget,
)

import rationalstudio as rs
from rationalstudio.files.examples import examples
from rationalstudio.resources import shipped
from rationalstudio.ui import theme
from rationalstudio.ui.dialogs.manual import PAGES


def test_everything_fits_a_small_screen(user):
    user.window.resize(1366, 700)
    for fold in user.window.parameters.folds:
        user.click(fold)
    user.settle()
    parameters = user.window.parameters
    assert user.window.size().toTuple() == (1366, 700)
    assert parameters.widget().width() <= parameters.viewport().width()
    assert user.viewport.width() > 600
    assert user.viewport.height() + user.window.stage.legend.height() > 250


def test_docks_are_remembered_and_can_be_reset(start):
    user = start()
    user.menu("View", "Panels", "Slices")
    user.window.docks["Table"].setFloating(True)
    assert (user.picture().std(2) > 20).any()
    user.window.close()
    again = start()
    assert (again.window.slices.isVisible(), again.window.docks["Table"].isFloating()) == (False, True)
    again.menu("View", "Panels", "Reset Layout")
    assert (again.window.slices.isVisible(), again.window.docks["Table"].isFloating()) == (True, False)


def test_the_theme_follows_the_system(user, monkeypatch):
    assert user.picture(user.window).mean() > 200
    hints = QGuiApplication.styleHints()
    with monkeypatch.context() as patch:
        patch.setattr(hints, "colorScheme", lambda: Qt.ColorScheme.Dark)
        hints.colorSchemeChanged.emit(Qt.ColorScheme.Dark)
        for part in (user.sheet, user.window.parameters, user.window.slices, user.window.findings):
            assert user.picture(part).mean() < 70
        assert user.picture().mean() < 70
    theme.theme().apply()


def test_the_keyboard_reaches_every_panel(user):
    visited = []
    for _ in range(5):
        user.press("F6")
        visited.append(QApplication.focusWidget().accessibleName())
    assert visited == ["Cursor x", "Marked cells", "Keep a lower bound", "3D view", "Table"]
    user.press("F8", "F8", "Shift+F8")
    assert user.document.finding == user.window.findings.model.rows[0]


def test_every_control_has_an_accessible_name(user):
    for widget in user.window.findChildren(QWidget):
        inner = (
            isinstance(widget.parent(), QAbstractSpinBox) or widget.window() is not user.window or widget.focusProxy()
        )
        named = widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())
        assert named or inner or not (widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isVisible()), widget


CONTROLS = (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit)


def without_tooltip(root):
    """Scroll bars, the parts of a control, and a dialog's OK and Cancel need none."""
    found = []
    for widget in (widget for kind in CONTROLS for widget in root.findChildren(kind)):
        if widget.window() is not root:  # Such as the menus that pyqtgraph makes, and that are never shown.
            continue
        part = isinstance(widget.parent(), (*CONTROLS, QDialogButtonBox, QTabBar)) or isinstance(widget, QScrollBar)
        if not (
            widget.toolTip() or part or widget.objectName().startswith("qt_") or widget.inherits("QTableCornerButton")
        ):
            found.append(widget.accessibleName() or getattr(widget, "text", widget.objectName)() or widget)
    bars = root.findChildren(QTabBar)
    return found + [
        bar.tabText(k) for bar in bars for k in range(bar.count()) if not (bar.tabToolTip(k) or bar.toolTip())
    ]


def test_every_control_in_the_window_has_a_tooltip(user):
    assert [name for name, action in user.window.commands.declared.items() if not action.tip] == []
    for path in examples("working-life"):
        user.window.files.open_example(path)
        user.settle()
        assert without_tooltip(user.window) == [], path.name


def test_every_control_in_a_dialog_has_a_tooltip(start):
    def look(dialog):
        assert without_tooltip(dialog) == [], dialog.windowTitle()
        dialog.reject()

    user = start(rs.Project(rs.Table([0, 1, 2], [0, 1], [[0, 2, 1], [1, 2, 3]]), rs.Shape(monotone_x="increasing")))
    user.select((0, 1))
    for name in (
        "new", "axes", "labels", "number_format", "line_x", "set", "step_size", "export", "picture", "compare",
        "ranges", "ask", "invert", "mend",
    ):  # fmt: skip
        with user.answering(look):
            user.window.commands[name].trigger()
        user.settle()


def test_no_two_entries_of_a_menu_share_their_letter(user):
    for menu in (user.window.menuBar(), *user.window.menuBar().findChildren(QMenu)):
        titles = {}
        for action in menu.actions():
            if letter := QKeySequence.mnemonic(action.text()).toString():
                assert titles.setdefault(letter, action.text()) == action.text()


def test_transposing_keeps_the_cursor_and_the_selection_on_their_values(user):
    user.select((1, 3), (1, 4))
    user.document.move_cursor((33.0, 2.5))
    user.press("Ctrl+T")
    assert user.document.cursor == (2.5, 33)
    assert user.document.selection.blocks == ((3, 1, 4, 1),)


def test_the_toolbar_works_and_the_window_has_an_icon(user):
    user.enter(0, 5, "40")
    user.click(user.window.toolbar.widgetForAction(user.window.commands["undo"]))
    assert user.z[0, 5] == 36.5
    assert not user.window.windowIcon().pixmap(32).isNull()


def test_every_shortcut_is_used_once_and_is_in_the_manual(user):
    keys = [key for action in user.window.commands.declared.values() for key in action.keys]
    page = shipped("docs", "shortcuts.md").read_text("utf-8")
    assert len(keys) == len(set(keys))
    assert [key for key in keys if f"`{key}`" not in page] == []


def test_help_shows_every_page_and_a_link_goes_to_its_heading(user):
    user.press("F1")
    manual = user.window.manual
    assert set(PAGES) == {page.stem for page in shipped("docs").glob("*.md")}
    for k in range(len(PAGES)):
        user.click(manual.contents.viewport(), manual.contents.visualItemRect(manual.contents.item(k)).center())
        assert manual.page.toPlainText().startswith(manual.contents.item(k).text())
    for link, heading in (("import.md#numbers", "Numbers"), ("#arrays", "Arrays")):
        manual.page.anchorClicked.emit(QUrl(link))
        assert manual.page.cursorForPosition(QPoint(30, 8)).block().text() == heading
    manual.close()


def test_the_manual_names_the_menus_as_they_are(user):
    def paths(menu, above=()):
        for action in menu.actions():
            yield " > ".join(path := (*above, action.text().replace("&", "").removesuffix("…")))
            if below := QMenu.menuInAction(action):
                below.aboutToShow.emit()
                yield from paths(below, path)

    text = " ".join(word for page in shipped("docs").glob("*.md") for word in page.read_text("utf-8").split())
    named = {bold for bold in re.findall(r"\*\*(.+?)\*\*", text) if " > " in bold}
    assert len(named) > 10
    assert named - set(paths(user.window.menuBar())) == set()
