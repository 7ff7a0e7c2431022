"""The open project and all that the panels share: history, result, selection and cursor.

An edit flows one way: panel, `Document.edit`, a new frozen project, the worker, a result, every view.

The views and the sheet know only one or two inputs. Of a table with more, `project` is the page nearest to the sliders
and `result` the section at them, while `whole` and `whole_result` are all of it. For any other table they are the same.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QWidget

from ..kernel.data.arrays import AXES
from ..kernel.data.errors import TableError
from ..kernel.data.ndtable import AnyTable
from ..kernel.data.shape import rule_axis
from ..kernel.proof.judge import Progress
from ..model.box import Box
from ..model.change import Change
from ..model.cut import Cut
from ..model.listing import ListRow
from ..model.page import page_of, whole_of
from ..model.periodic import with_ends, with_ends_tied
from ..model.project import AnyProject, Project
from ..model.result import AnyResult, Result
from ..model.scene import Scene
from ..model.selection import Selection
from ..model.view import OF_OUTPUT, View
from .tasks import Cancelled, run_task
from .worker import Outcome, Worker

Edit = Callable[[Project], Project]
WholeEdit = Callable[[AnyProject], AnyProject]
#: The edited project with the changes to it and back, or None if the edit changes nothing.
Prepared = tuple[AnyProject, Change, Change] | None
Point = tuple[float, float]


class _Step(QUndoCommand):
    def __init__(self, label: str, document: "Document", forward: Change, backward: Change) -> None:
        super().__init__(label)
        self.document, self.fresh = document, True
        self.forward, self.backward = forward, backward
        #: Undo and redo go to the output and the page of the edit, so that they are seen.
        self.place = document.whole.current, document.cut

    def redo(self) -> None:
        if not self.fresh:
            self.document.replay(self.forward, *self.place)
        self.fresh = False

    def undo(self) -> None:
        self.document.replay(self.backward, *self.place)


class Document(QObject):
    opened = Signal()
    project_changed = Signal()
    #: `result`, `scene` or `problem` is new.
    result_changed = Signal()
    #: The same, but not for a move of the sliders, which leaves `whole_result` as it is.
    whole_result_changed = Signal()
    view_changed = Signal()
    cut_changed = Signal()
    selection_changed = Signal()
    cursor_changed = Signal()
    #: The file or its saved state changed.
    file_changed = Signal()
    #: The pointer is over a `Point`, or None, of "surface" or "hermite".
    hovered = Signal(object, str)
    #: A `ListRow` was chosen, and the views should show it.
    focused = Signal(object)
    #: Something to tell the user, such as why an edit was refused.
    notice = Signal(str)
    #: The arguments of `offer`.
    offered = Signal(str, str, object)

    #: What is shown, and what is in the history. They differ only during a drag or a preview.
    whole: AnyProject
    whole_settled: AnyProject
    #: The pages of those two.
    project: Project
    settled: Project
    result: Result | None
    whole_result: AnyResult | None
    scene: Scene | None
    _knots: AnyTable | None
    #: A finding that the views can show once its section has arrived.
    _to_focus: ListRow | None

    def __init__(self, project: AnyProject, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history, self.worker = QUndoStack(self), Worker(self)
        self.history.cleanChanged.connect(self.file_changed)
        self.worker.finished.connect(self._receive)
        self.open(project)

    def open(self, project: AnyProject, path: Path | None = None, unsaved: bool = False) -> None:
        """Replace everything. `unsaved` is for work that exists in no file."""
        self.path = path
        self._forget_result()
        self._views: dict[int, dict[str, Any]] = {}
        self._hold(with_ends(project))
        self.selection = Selection()
        self.finding: ListRow | None = None
        self.cursor = self._middle()
        self.history.clear()
        (self.history.resetClean if unsaved else self.history.setClean)()  # Clearing leaves an empty history's state.
        self._request()
        for signal in (self.opened, self.project_changed, self.result_changed, self.whole_result_changed):
            signal.emit()
        for signal in (self.view_changed, self.cut_changed, self.file_changed):
            signal.emit()
        self.selection_changed.emit()
        self.cursor_changed.emit()

    @property
    def view(self) -> View:
        return self.whole.view

    @property
    def grid(self) -> AnyTable:
        """The whole table. For a fit, which has none, its values at its knots."""
        return self._with_knots(self.whole).table

    @property
    def cut(self) -> Cut:
        return self.whole.cut.within(self.grid)

    @property
    def on_page(self) -> bool:
        """Whether every slider is at a grid line, so that the section shown is the sheet's page."""
        return self.cut.held(self.grid) == self.cut.snapped(self.grid).held(self.grid)

    @property
    def building(self) -> bool:
        """Whether `whole_result` is out of date. It is not while the worker only cuts another section."""
        return self.worker.busy and self._rebuilding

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

        if self.stopped:
            self.resume_work()
        if self.worker.busy and parent:
            run_task(parent, "Building the surface…", wait)
        elif self.worker.busy:
            wait(lambda done: None)
        QCoreApplication.sendPostedEvents(self.worker, QEvent.Type.MetaCall)
        return self.result

    def await_whole(self, parent: QWidget | None = None) -> AnyResult | None:
        """As `await_result`, for the whole table."""
        return result.whole if (result := self.await_result(parent)) else None

    def stop_work(self) -> None:
        """Give up a long build. There is then no result until the next edit, or `resume_work`."""
        if self.worker.busy:
            self.worker.cancel()
            self.result = self.whole_result = self.scene = None
            self.problem, self.stopped = "", True
            self.result_changed.emit()
            self.whole_result_changed.emit()

    def resume_work(self) -> None:
        self._request()
        self.result_changed.emit()
        self.whole_result_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.file_changed.emit()

    def offer(self, text: str, button: str = "", run: Callable[[], object] | None = None) -> None:
        """Tell the user something that is no fault, with a `button` that calls `run`."""
        self.offered.emit(text, button, run)

    def edit(self, label: str, edit: Edit, quiet: bool = False) -> str:
        """Apply `edit` to the page, as one undo step. If it is refused, the reason is returned and shown."""
        return self.edit_whole(label, self.lifted(edit), quiet)

    def long_edit(self, label: str, edit: Edit) -> str:
        """As `edit`, but worked out off the UI thread. `edit` may not touch a widget."""
        return self.edit_whole(label, self.lifted(edit), long=True)

    def edit_whole(self, label: str, edit: WholeEdit, quiet: bool = False, long: bool = False) -> str:
        """As `edit` or `long_edit`, for the whole project."""
        if not long:
            return self._edit(label, lambda: self._prepare(edit), quiet)
        window = self.parent()
        assert isinstance(window, QWidget)
        return self._edit(label, lambda: run_task(window, f"{label}…", partial(self._prepare, edit)), quiet)

    def lifted(self, edit: Edit) -> WholeEdit:
        """An edit of the page as one of the whole."""

        def lifted(whole: AnyProject) -> AnyProject:
            shown = self._with_knots(whole)
            edited = whole_of(edit(self.settled if whole is self.whole_settled else page_of(shown)))
            if whole.fit and edited.fit and edited.table != shown.table:
                raise TableError("A fit follows its points, and has no table to edit. Make Table turns it into one.")
            return replace(edited, table=whole.table) if edited.fit else edited

        return lifted

    def _prepare(self, edit: WholeEdit, progress: Progress = lambda done: None) -> Prepared:
        old = self.whole_settled
        (new := with_ends_tied(old, edit(old))).validate()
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
        """Show `project` as the page without making it part of the history. An edit or `cancel_preview` ends this."""
        if not (self.on_page or self.whole.fit):
            self.set_cut(at=self.cut.snapped(self.grid).at)
        self.preview_whole(self.lifted(lambda _: project)(self.whole_settled), hold_box)

    def preview_whole(self, project: AnyProject, hold_box: bool = False) -> None:
        settled = self.whole_settled
        self._hold(settled, replace(with_ends_tied(settled, project), view=self.view, cut=settled.cut))
        self._request(live=True, box=self.scene.box if hold_box and self.scene else None)
        self.project_changed.emit()

    def cancel_preview(self) -> None:
        if self.whole is not self.whole_settled:
            self._settle(self.whole_settled)

    def replay(self, change: Change, output: int, cut: Cut) -> None:
        self.show_output(output)
        self._settle(replace(change.apply(self.whole_settled), cut=cut))

    def set_view(self, **changes: Any) -> None:
        """The view is saved with the project, but changing it is no edit."""
        self._amend(view=replace(self.view, **changes))
        if changes.keys() & {"show", "extremes"}:  # The scene depends on these.
            self._request(live=self.whole is not self.whole_settled)
        self.view_changed.emit()

    def set_cut(self, live: bool = False, **changes: Any) -> None:
        """Move the sliders (`at`) or show other inputs (`shown`), which is no edit. `live` marks a drag's steps."""
        before, page = self.cut, self.cut.page(self.grid)
        if (cut := replace(before, **changes).within(self.grid)) == before:
            return
        if turned := cut.shown != before.shown:
            at = dict(enumerate(cut.at)) | dict(zip(before.shown, self.cursor, strict=True))
            self.cursor = cut.point(list(at.values()))
            cut = cut if "at" in changes else replace(cut, at=tuple(at.values())).snapped(self.grid)
            self.result, self.scene, self.selection, self.finding = None, None, Selection(), None
        self._amend(cut=cut)
        if not self.stopped:
            self.worker.request(self.whole, live)
        if turned or cut.page(self.grid) != page:
            self.project_changed.emit()
        if turned:
            for signal in (self.result_changed, self.selection_changed, self.cursor_changed):
                signal.emit()
        self.cut_changed.emit()

    def show_output(self, index: int) -> None:
        """Switch to another output, which is no edit. Each keeps its own colour range and levels."""
        whole = self.whole_settled
        if index == whole.current or index >= len(whole.outputs):
            return
        self._views[whole.current] = {name: getattr(whole.view, name) for name in OF_OUTPUT}
        own = self._views.get(index) or {name: getattr(View(), name) for name in OF_OUTPUT}
        self._forget_result()
        self._settle(replace(whole.with_output(index), view=replace(whole.view, **own)))
        for signal in (self.result_changed, self.whole_result_changed, self.view_changed):
            signal.emit()

    def select(self, selection: Selection) -> None:
        count = len(self.whole.fit.points) if self.whole.fit else 0
        if (selection := selection.within(self.project.table.rows.shape, count)) != self.selection:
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

    def go_to(self, place: Sequence[float]) -> None:
        """Move the cursor, and the sliders if there are any, to a place that has a coordinate for every input."""
        if len(place) > 2:
            self.set_cut(at=tuple(place))
        self.move_cursor(self.cut.point(place))

    def inside(self, point: Point) -> Point:
        """The nearest point within the table's range."""
        x, y = (float(np.clip(at, *self.project.table.axis(k)[[0, -1]])) for k, at in enumerate(point))
        return x, y

    def focus(self, finding: ListRow) -> None:
        """Show `finding` in every view. That takes the sliders to it, and shows the input that its rule runs along."""
        before, along = self.cut, rule_axis(finding.rule)
        if len(finding.point) == len(self.grid.axes) > 2:
            shown = before.shown if along is None or along in before.shown else (before.shown[0], along)
            self.set_cut(shown=shown, at=tuple(finding.point))
        self.select(finding.selection(cut := self.cut))
        self.move_cursor(cut.point(finding.point))  # It stops at the rim, if the table has shrunk since.
        rule = finding.rule if along not in cut.shown else finding.rule[:-1] + AXES[cut.shown.index(along)]
        self.finding = replace(finding, point=self.cursor, rule=rule)
        if cut == before:
            self.focused.emit(self.finding)
        else:
            self._to_focus = self.finding

    def _middle(self) -> Point:
        x, y = (self.project.table.axis(axis) for axis in (0, 1))
        return float(x[len(x) // 2]), float(y[len(y) // 2])

    def _forget_result(self) -> None:
        self.result = self.whole_result = self.scene = None
        self.problem, self.stopped = "", False
        self._knots = self._to_focus = None
        self._rebuilding = True

    def _with_knots(self, whole: AnyProject) -> AnyProject:
        knots = self._knots
        fits = whole.fit and knots is not None and (knots.names, knots.units) == (whole.table.names, whole.table.units)
        return replace(whole, table=knots) if fits and knots is not None else whole

    def _hold(self, settled: AnyProject, shown: AnyProject | None = None) -> None:
        if shown is None or settled is not self.whole_settled:
            self.whole_settled, self.settled = settled, page_of(self._with_knots(settled))
        self.whole = shown or settled
        self.project = page_of(self._with_knots(shown)) if shown else self.settled

    def _amend(self, **changes: Any) -> None:
        """Change what is no part of the history."""
        previewing, table = self.whole is not self.whole_settled, self.settled.table
        self._hold(replace(self.whole_settled, **changes), replace(self.whole, **changes) if previewing else None)
        if self.settled.table is not table and self.settled.table == table:  # A drag tells by identity.
            self.settled = replace(self.settled, table=table)
            self.project = self.project if previewing else self.settled

    def _request(self, live: bool = False, box: Box | None = None) -> None:
        self.stopped, self._rebuilding = False, True
        self.worker.request(self.whole, live, box)

    def _settle(self, project: AnyProject) -> None:
        before = self.cut
        self._hold(project)
        self.finding = None
        self._request()
        self.project_changed.emit()
        self.select(self.selection)
        self.move_cursor(self.cursor)
        if self.cut != before:
            self.cut_changed.emit()

    def _receive(self, outcome: Outcome) -> None:
        whole = outcome.result.whole if outcome.result else None
        new, self._rebuilding = self._rebuilding or whole is not self.whole_result, self.building
        self.result, self.whole_result, self.scene = outcome.result, whole, outcome.scene
        self.problem = "" if outcome.error is None else str(outcome.error) or type(outcome.error).__name__
        if new and whole and whole.project.fit:
            first, self._knots = self._knots is None, whole.project.table
            self._amend()
            self.project_changed.emit()
            self.move_cursor(self._middle() if first else self.cursor)
        self.result_changed.emit()
        if new:
            self.whole_result_changed.emit()
        if self.finding and self.finding is self._to_focus:
            self._to_focus = None
            self.focused.emit(self.finding)
        if outcome.error and not isinstance(outcome.error, ValueError):
            raise outcome.error
