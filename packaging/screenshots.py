"""Make the manual's pictures: python3 packaging/bootstrap.py python packaging/screenshots.py"""

import os
import sys
import tempfile
from pathlib import Path

from pyvirtualdisplay import Display

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def take_pictures() -> None:
    from rationalstudio.app import application

    app = application()
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QWidget

    from rationalstudio.files.examples import WELCOME
    from rationalstudio.files.project_file import load_project
    from rationalstudio.ui.later import LazyPanel
    from rationalstudio.ui.main_window import MainWindow

    window = MainWindow()
    window.showNormal()
    window.resize(1440, 820)
    window.reset_layout()

    def settle() -> None:
        """Wait until every panel has caught up and the window stands still, however busy the computer is."""
        window.document.await_result()
        before = None
        for _ in range(60):
            QTimer.singleShot(2000, (loop := QEventLoop()).quit)
            loop.exec()
            behind = any(panel.stale and panel.isVisible() for panel in window.findChildren(LazyPanel))
            if (now := window.grab().toImage()) == before and not behind:
                return
            before = now
        raise TimeoutError("The window did not come to rest.")

    def save(widget: QWidget, name: str) -> None:
        settle()
        if not widget.grab().save(str(IMAGES / f"{name}.png")):
            raise OSError(f"Could not write {name}.png in {IMAGES}")

    def save_dialog() -> None:
        dialog = app.activeModalWidget()
        try:
            save(dialog, "export")
        finally:
            dialog.close()

    save(window, "window")
    sheet = window.sheet.view.sheet
    sheet.setData(sheet.index(4, 4), "30")
    window.commands["surface"].trigger()
    save(window, "contradiction")
    for name in ("undo", "map"):
        window.commands[name].trigger()
    settle()
    window.commands["next_finding"].trigger()
    window.slices.wanted.setText("50")
    save(window, "violation")
    QTimer.singleShot(500, save_dialog)
    window.commands["export"].trigger()
    window.slices.wanted.clear()
    window.commands["3d"].trigger()
    for name, example in (("fit", "pump-curves"), ("more-inputs", "turbofan-deck")):
        window.document.open(load_project(WELCOME.with_stem(example)))
        save(window, name)
    window.shut_down()


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    with Display(size=(1600, 1000), color_depth=24), tempfile.TemporaryDirectory() as home:
        os.environ.update(HOME=home, XDG_CONFIG_HOME=home, XDG_DATA_HOME=home, QT_QPA_PLATFORM="xcb", LC_ALL="C.UTF-8")
        take_pictures()
    sys.stdout.flush()
    os._exit(0)  # Qt would look for the display, which has gone.
