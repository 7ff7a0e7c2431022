"""The Help menu."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMessageBox, QWidget

from ...version import __version__
from ..actions import Action
from ..widgets import message_box, run_dialog

if TYPE_CHECKING:
    from ..main_window import MainWindow

_ABOUT = (
    "Smooth surfaces through tables and points, with their shape proven in every cell.\n\n"
    "Built with Qt for Python (LGPL), pyqtgraph, PyOpenGL, NumPy, SciPy and Clarabel. An installed copy has their "
    "licences in THIRD-PARTY-NOTICES.txt; the manual's page Installing says where."
)


def install(window: "MainWindow") -> None:
    menu, show = "&Help", window.show_manual
    window.commands.add(
        [
            Action(
                "manual",
                menu,
                "&Manual",
                show,
                keys=("F1",),
                icon="help-circle-outline",
                tip="Open the manual.",
                short="Help",
            ),
            Action("shortcuts", menu, "&Shortcuts", partial(show, "shortcuts"), tip="List the keyboard's shortcuts."),
            Action("about", menu, "&About", partial(_about, window), tip="Show the version and credits.", gap=True),
        ]
    )


def _about(window: QWidget) -> None:
    run_dialog(message_box(window, QMessageBox.Icon.Information, f"Rational Studio {__version__}", _ABOUT))
