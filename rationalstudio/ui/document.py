"""The open project and all that the panels share: history, result, selection and cursor.

An edit flows one way: panel, `Document.edit`, a new frozen project, the worker, a result, every view.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QWidget

from ..kernel.proof.judge import Progress
from ..model.change import Change
from ..model.findings import Finding
from ..model.project import Project
from ..model.result import Result
from ..model.scene import Scene
from ..model.selection import Selection
from ..model.view import View
from .tasks import Cancelled, run_task
from .worker import Outcome, Worker

Edit = Callable[[Project], Project]
#: The edited project with the changes to it and back, or None if the edit changes nothing.
Prepared = tuple[Project, Change, Change] | None
Point = tuple[float, float]


class _Step(QUndoCommand):
    def __init__(self, label: str, document: "Document", forward: Change, backward: Change) -> None:
        super().__init__(label)
        self.document, self.fresh = document, True
        self.forward, self.backward = forward, backward

    def redo(self) -> None:
        if not self.fresh:
            self.document.replay(self.forward)
        self.fresh = False

    def undo(self) -> None:
        self.document.replay(self.backward)


class Document(QObject):
    opened = Signal()
    project_changed = Signal()
    #: `result`, `scene` or `problem` is new.
    result_changed = Signal()
    view_changed = Signal()
    selection_changed = Signal()
    cursor_changed = Signal()
    #: The file or its saved state changed.
    file_changed = Signal()
    #: The pointer is over a `Point`, or None, of "surface" or "hermite".
    hovered = Signal(object, str)
    #: A `Finding` was chosen, and the views should show it.
    focused = Signal(object)
    #: Something to tell the user, such as why an edit was refused.
    notice = Signal(str)

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history, self.worker = QUndoStack(self), Worker(self)
        self.history.cleanChanged.connect(self.file_changed)
        self.worker.finished.connect(self._receive)
        self.open(project)

    def open(self, project: Project, path: Path | None = None, unsaved: bool = False) -> None:
        """Replace everything. `unsaved` is for work that exists in no file."""
        #: What is shown. It differs from `settled` only during a drag or a preview.
        self.project = self.settled = project
        self.path = path
        self.result: Result | None = None
        self.scene: Scene | None = None
        self.problem = ""
        self.selection = Selection()
        self.finding: Finding | None = None
        x, y = (project.table.axis(axis) for axis in (0, 1))
        self.cursor: Point = float(x[len(x) // 2]), float(y[len(y) // 2])
        self.history.clear()
        if unsaved:
            self.history.resetClean()
        self.worker.request(project)
        for signal in (self.opened, self.project_changed, self.result_changed, self.view_changed, self.file_changed):
            signal.emit()
        self.selection_changed.emit()
        self.cursor_changed.emit()

    @property
    def view(self) -> View:
        return self.project.view

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.project.title or "Untitled"

    @property
    def fitting_result(self) -> Result | None:
        """The latest result, if its cells are those of the table as it is now."""
        if self.result is None:
            return None
        then, now = self.result.project.table, self.project.table
        return self.result if all(np.array_equal(then.axis(k), now.axis(k)) for k in (0, 1)) else None

    def await_result(self, parent: QWidget | None = None) -> Result | None:
        """The result of the project as it is now. With a `parent`, a long wait shows progress and can be cancelled."""

        def wait(progress: Progress) -> None:
            while not self.worker.wait(0.02):
                progress(self.worker.fraction)

        if self.worker.busy and parent:
            run_task(parent, "Building the surface…", wait)
        elif self.worker.busy:
            wait(lambda done: None)
        QCoreApplication.sendPostedEvents(self.worker, QEvent.Type.MetaCall)
        return self.result

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.file_changed.emit()

    def edit(self, label: str, edit: Edit, quiet: bool = False) -> str:
        """Apply `edit` as one undo step. If it is refused nothing changes, and the reason is returned and shown."""
        return self._edit(label, lambda: self._prepare(edit), quiet)

    def long_edit(self, label: str, edit: Edit) -> str:
        """As `edit`, but worked out off the UI thread. `edit` may not touch a widget."""
        window = self.parent()
        assert isinstance(window, QWidget)
        return self._edit(label, lambda: run_task(window, f"{label}…", lambda progress: self._prepare(edit, progress)))

    def _prepare(self, edit: Edit, progress: Progress = lambda done: None) -> Prepared:
        old, new = self.settled, edit(self.settled)
        new.validate()
        progress(0.5)
        return None if new == old else (new, Change.between(old, new), Change.between(new, old))

    def _edit(self, label: str, prepare: Callable[[], Prepared], quiet: bool = False) -> str:
        try:
            prepared = prepare()
        except Cancelled:
            prepared = None
        except ValueError as error:
            self.cancel_preview()
            if not quiet:
                self.notice.emit(str(error))
            return str(error)
        if prepared is None:
            self.cancel_preview()
        else:
            self._settle(prepared[0])
            self.history.push(_Step(label, self, *prepared[1:]))
        return ""

    def preview(self, project: Project, hold_box: bool = False) -> None:
        """Show `project` without making it part of the history. `edit` or `cancel_preview` ends this."""
        self.project = replace(project, view=self.view)
        self.worker.request(self.project, live=True, box=self.scene.box if hold_box and self.scene else None)
        self.project_changed.emit()

    def cancel_preview(self) -> None:
        if self.project is not self.settled:
            self._settle(self.settled)

    def replay(self, change: Change) -> None:
        self._settle(change.apply(self.settled))

    def set_view(self, **changes: Any) -> None:
        """The view is saved with the project, but changing it is no edit."""
        previewing, view = self.project is not self.settled, replace(self.view, **changes)
        self.settled = replace(self.settled, view=view)
        self.project = replace(self.project, view=view) if previewing else self.settled
        if "show" in changes:  # The z axis spans the surfaces that are shown.
            self.worker.request(self.project, live=previewing)
        self.view_changed.emit()

    def select(self, selection: Selection) -> None:
        if (selection := selection.within(self.project.table.rows.shape)) != self.selection:
            self.selection, self.finding = selection, None
            self.selection_changed.emit()

    def pick(self, point: Point, add: bool = False) -> None:
        """Move the cursor to `point`, and select the cell there."""
        table = self.project.table
        i, j = (int(np.searchsorted(table.axis(k)[1:-1], at, "right")) for k, at in enumerate(point))
        self.select(self.selection | Selection.of_cell(j, i) if add else Selection.of_cell(j, i))
        self.move_cursor(point)

    def move_cursor(self, point: Point) -> None:
        if (point := self.inside(point)) != self.cursor:
            self.cursor = point
            self.cursor_changed.emit()

    def inside(self, point: Point) -> Point:
        """The nearest point within the table's range."""
        x, y = (float(np.clip(at, *self.project.table.axis(k)[[0, -1]])) for k, at in enumerate(point))
        return x, y

    def focus(self, finding: Finding) -> None:
        self.select(finding.selection)
        self.move_cursor(finding.point)
        self.finding = finding = replace(finding, point=self.cursor)  # The table may have shrunk since it was listed.
        self.focused.emit(finding)

    def _settle(self, project: Project) -> None:
        self.project = self.settled = project
        self.finding = None
        self.worker.request(project)
        self.project_changed.emit()
        self.select(self.selection)
        self.move_cursor(self.cursor)

    def _receive(self, outcome: Outcome) -> None:
        self.result, self.scene = outcome.result, outcome.scene
        self.problem = "" if outcome.error is None else str(outcome.error) or type(outcome.error).__name__
        self.result_changed.emit()
        if outcome.error and not isinstance(outcome.error, ValueError):
            raise outcome.error
