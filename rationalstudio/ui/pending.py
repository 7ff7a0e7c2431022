"""Text that is typed but not yet entered. It counts before any command, and in the autosave."""

import contextlib
from collections.abc import Callable
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from ..model.project import AnyProject
from .document import WholeEdit
from .widgets import ErrorLabel, describe


@runtime_checkable
class Typist(Protocol):
    """A widget in which an edit may be half typed."""

    def pending_edit(self) -> WholeEdit | None:
        """The edit that Enter would make. It may raise a ValueError."""

    def finish_editing(self) -> bool:
        """Make that edit. False if it was refused, which the widget then explains."""


class Pending(QObject):
    """All the `Typist`s of a window."""

    #: Something was typed, or the typing has ended.
    changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._follow)

    def finish(self) -> bool:
        """Enter what is typed. If that is refused, the command that asked should not go on."""
        return all(typist.finish_editing() for typist in self._typists() if typist.pending_edit())

    def applied(self, project: AnyProject) -> AnyProject:
        """`project` with what is typed so far, where that can be used. The typing is not disturbed."""
        for edit in filter(None, (typist.pending_edit() for typist in self._typists())):
            with contextlib.suppress(ValueError):
                (edited := edit(project)).validate()
                project = edited
        return project

    def _typists(self) -> list[Typist]:
        """Leaving a field enters its text, so only the one with the focus, or a widget around it, can hold any."""
        around: list[QWidget] = []
        widget: QWidget | None = QApplication.focusWidget() or self.window.focusWidget()
        while widget:
            around.append(widget)
            widget = widget.parentWidget()
        return [widget for widget in around if isinstance(widget, Typist)] if self.window in around else []

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(new, QLineEdit) and self._typists():
            new.textEdited.connect(self._typed, Qt.ConnectionType.UniqueConnection)
        if isinstance(old, QLineEdit):
            self.changed.emit()

    def _typed(self) -> None:
        self.changed.emit()


class Field(QLineEdit):
    """A line of text that edits the project on Enter, or when it is left. Escape brings the old text back.

    `edit(text, project)` is the edited project. `enter(text)` makes the change; it refuses by raising a ValueError or
    by returning the reason, which `error` then shows.
    """

    def __init__(
        self,
        name: str,
        tip: str,
        error: ErrorLabel,
        edit: Callable[[str, AnyProject], AnyProject],
        enter: Callable[[str], str | None],
    ) -> None:
        super().__init__()
        self.error, self._edit, self._enter, self._shown = error, edit, enter, ""
        describe(self, name, tip)
        self.editingFinished.connect(self.finish_editing)

    def show_text(self, text: str) -> None:
        """What the project holds. It does not replace text that is being typed."""
        self._shown = text
        if not self.isModified() and self.text() != text:
            self.setText(text)
            self.setCursorPosition(0)

    def pending_edit(self) -> WholeEdit | None:
        text = self.text()
        return (lambda project: self._edit(text, project)) if self.isModified() else None

    def finish_editing(self) -> bool:
        if not self.isModified():
            return True
        self.setModified(False)
        reason: ValueError | str
        try:
            reason = self._enter(text := self.text()) or ""
        except ValueError as error:
            reason = error
        if reason:
            self.setText(text)
        else:
            self.show_text(self._shown)
        self.error.say(reason, self)
        return not reason

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self._shown)
            self.error.say("")
        super().keyPressEvent(event)
