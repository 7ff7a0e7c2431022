"""An unexpected exception is logged to a file and shown, and the program carries on."""

import contextlib
import faulthandler
import logging
import sys
import threading
import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from ..version import __version__
from .autosave import Autosave, data_folder
from .widgets import message_box


class CrashGuard(QObject):
    _caught = Signal(str, str)

    def __init__(self, window: QWidget, autosave: Autosave) -> None:
        super().__init__(window)
        self.window, self.autosave, self.log = window, autosave, data_folder() / "rationalstudio.log"
        self.box: QMessageBox | None = None
        self._handler: logging.FileHandler | None = None
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def __enter__(self) -> "CrashGuard":
        self._hooks = sys.excepthook, threading.excepthook
        with contextlib.suppress(OSError):  # Without a log file the message box still shows the details.
            self.log.parent.mkdir(parents=True, exist_ok=True)
            if self.log.exists() and self.log.stat().st_size > 1_000_000:
                self.log.replace(self.log.with_suffix(".old.log"))
            self._handler = logging.FileHandler(self.log, encoding="utf-8", errors="backslashreplace")
            self._handler.setFormatter(logging.Formatter(f"%(asctime)s {__version__} %(levelname)s %(message)s"))
            logging.getLogger("rationalstudio").addHandler(self._handler)
            if self._handler.stream and sys.platform != "win32":  # On Windows it also reports handled exceptions.
                faulthandler.enable(self._handler.stream)
        sys.excepthook = self._hook
        threading.excepthook = lambda info: self._hook(
            info.exc_type, info.exc_value or info.exc_type(), info.exc_traceback
        )
        return self

    def __exit__(self, *_: object) -> None:
        sys.excepthook, threading.excepthook = self._hooks
        if self._handler:
            faulthandler.disable()
            logging.getLogger("rationalstudio").removeHandler(self._handler)
            self._handler.close()

    def _hook(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        logging.getLogger(__name__).error("Unexpected error\n%s", details)
        self._caught.emit(
            "There is not enough memory." if kind is MemoryError else f"{kind.__name__}: {error}", details
        )

    def _show(self, summary: str, details: str) -> None:
        """One box at a time: an error while painting would otherwise open one for every frame."""
        self.autosave.save_now()
        if self.box is None or self.box.isHidden():
            where = f"The details are in {self.log}." if self._handler else ""
            text = f"Something went wrong inside Rational Studio. Your work is still open; please save it. {where}"
            if self.box:
                self.box.deleteLater()
            self.box = message_box(self.window, QMessageBox.Icon.Critical, text, summary[:400])
            self.box.setDetailedText(details)
            self.box.setModal(False)
            self.box.show()
