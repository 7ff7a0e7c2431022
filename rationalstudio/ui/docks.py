"""A window of panels that can be moved and closed, some of which are there only for certain projects."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QStackedWidget, QWidget

from .actions import Action
from .widgets import describe

When = Callable[[], object]
#: The first size of the window, and the room that its title bar and borders may need around that.
_SIZE, _FRAME = QSize(1440, 900), QSize(16, 56)
_BUTTONS = {
    "qt_dockwidget_closebutton": "Close this panel. View > Panels brings it back.",
    "qt_dockwidget_floatbutton": "Turn this panel into a window of its own, or put it back.",
}


class DockWindow(QMainWindow):
    """`sheets` holds the table's sheet first, and then the pages that may take its place."""

    def __init__(self) -> None:
        super().__init__()
        self.docks: dict[str, QDockWidget] = {}
        self.sheets = QStackedWidget()
        self._pages: dict[QWidget, When] = {}
        self._places: dict[QDockWidget, tuple[Qt.DockWidgetArea, When | None]] = {}
        self._applies: dict[QDockWidget, bool] = {}

    def add_dock(self, title: str, panel: QWidget, area: Qt.DockWidgetArea, when: When | None = None) -> QDockWidget:
        """With `when`, it is there only for the projects that it applies to, above the others in its area."""
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(panel)
        for name, tip in _BUTTONS.items():
            if button := dock.findChild(QAbstractButton, name):
                describe(button, button.accessibleName(), tip)
        self._places[dock] = area, when
        return dock

    def add_sheet_page(self, page: QWidget, when: When) -> None:
        """`page` takes the place of the table's sheet for the projects that it applies to."""
        self.sheets.addWidget(page)
        self._pages[page] = when

    def reset_layout(self) -> None:
        self.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        for dock, (area, when) in sorted(self._places.items(), key=lambda item: item[1][1] is None):
            dock.setFloating(False)
            self.removeDockWidget(dock)
            self.addDockWidget(area, dock)
            dock.setVisible(when is None or bool(when()))

    def restore_layout(self) -> None:
        """As the last window was left. The first one is maximised on a screen that has no room for it."""
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - _FRAME))
        self.reset_layout()
        settings = QSettings()
        if isinstance(geometry := settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.size() != _SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        if isinstance(state := settings.value("layout"), QByteArray):
            self.restoreState(state)
        self._applies.clear()
        self.show_parts()

    def save_layout(self) -> None:
        QSettings().setValue("geometry", self.saveGeometry())
        QSettings().setValue("layout", self.saveState())

    def show_parts(self) -> None:
        """Bring out the docks and the sheet page that apply to the project as it is now."""
        for dock, (_, when) in self._places.items():
            if when and (applies := bool(when())) != self._applies.get(dock):
                self._applies[dock] = applies
                dock.setVisible(applies)
                dock.toggleViewAction().setVisible(applies)
        page = next((page for page, when in self._pages.items() if when()), self.sheets.widget(0))
        if page and page is not self.sheets.focusProxy():
            self.sheets.setCurrentWidget(page)
            self.sheets.setFocusProxy(page)

    def focus_order(self) -> dict[QWidget, QWidget]:
        """The panels that F6 goes through, each with the control that then gets the focus."""
        raise NotImplementedError

    def panel_actions(self) -> list[Action]:
        menu = "&View/&Panels"
        switches = [
            Action(
                f"dock_{name}",
                menu,
                dock.windowTitle(),
                partial(self._toggle, dock),
                tip=f"Show or hide the {dock.windowTitle()} panel.",
                checked=dock.isVisible,
                shown=self._places[dock][1],
                gap=not k,
            )
            for k, (name, dock) in enumerate(self.docks.items())
        ]
        tip = "Move the keyboard's focus to the next panel."
        return [
            *switches,
            Action("next_panel", menu, "Go to &Next Panel", self._next_panel, keys=("F6",), tip=tip, gap=True),
            Action("reset_layout", menu, "&Reset Layout", self.reset_layout, tip="Put every panel back in its place."),
        ]

    def _toggle(self, dock: QDockWidget) -> None:
        dock.setVisible(not dock.isVisible())

    def _next_panel(self) -> None:
        targets, focus = self.focus_order(), self.focusWidget()
        panels = [panel for panel in targets if panel.isVisible()]
        now = next((k for k, panel in enumerate(panels) if focus and panel.isAncestorOf(focus)), -1)
        following = panels[(now + 1) % len(panels)]
        following.activateWindow()
        targets[following].setFocus(Qt.FocusReason.TabFocusReason)
