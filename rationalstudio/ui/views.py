"""Joins the views to the window: their actions, and what passes between their panels."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QToolButton

from .actions import Action
from .commands.compare import CompareCommands
from .theme import icon
from .widgets import describe

if TYPE_CHECKING:
    from .main_window import MainWindow


def install(window: "MainWindow") -> None:
    commands, stage, slices = window.commands, window.stage, window.slices

    def export() -> None:
        from .dialogs.picture import export_picture

        if path := export_picture(window, window.document, window.files.folder()):
            QSettings().setValue("folder", str(path.parent))
            window.statusBar().showMessage(f"Exported {path.name}", 6000)

    def tint_icons() -> None:
        """Qt's own icons for the panels' buttons, and for the tools that do not fit, are black in every theme."""
        for name, glyph in (("close", "close"), ("float", "dock-window")):
            for each in window.findChildren(QAbstractButton, f"qt_dockwidget_{name}button"):
                each.setIcon(icon(glyph))
        for button in window.findChildren(QToolButton, "qt_toolbar_ext_button"):
            button.setIcon(icon("chevron-double-right"))
            describe(button, "More tools", "Show the tools that do not fit.")

    def make_room() -> None:
        docks = [window.docks["Slices"], window.docks["Violations"]]
        total = sum(dock.height() for dock in docks)
        window.resizeDocks(docks, [int(0.68 * total), int(0.32 * total)], Qt.Orientation.Vertical)

    picture = Action(
        "picture",
        "&File",
        "Export &Picture…",
        export,
        keys=("Ctrl+Shift+E",),
        icon="image-outline",
        tip="Write a view as a picture for a report: PNG, PDF or SVG.",
        enabled=lambda: window.document.result,
    )
    commands.add([picture, *CompareCommands(window).actions()])
    slices.found.connect(stage.show_found)
    slices.fit.clicked.connect(stage.fit_plots)
    slices.reopened.connect(lambda: QTimer.singleShot(30, window, make_room))  # Once the docks have been laid out.
    stage.themed.connect(tint_icons)
    for dock in window.docks.values():
        dock.topLevelChanged.connect(tint_icons)
    tint_icons()
