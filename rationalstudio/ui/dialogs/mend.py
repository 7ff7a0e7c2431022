"""The values that mending would change, to accept or not. The window behind already shows the outcome."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from ...kernel.data.ndtable import AnyTable
from ...kernel.mend import mend
from ...kernel.proof.judge import Progress
from ...model.entries import coordinate_text
from ...model.numbers import format_number
from ..document import Document
from ..tasks import Cancelled, run_task
from ..widgets import Choice, ErrorLabel, column, decimal_mark, describe, fill_table, label, ok_cancel, row, text_table

_MAX_LISTED = 300
_SCOPES = {"": "Any value", "only": "Only the selected values", "spare": "All but the selected values"}
FIT_TIP = "Take the values as measurements with noise, and fit a smooth surface near them. The values are not changed."


class MendDialog(QDialog):
    """Ends as accepted with the `mended` table, as rejected, or with `FIT`."""

    FIT = 2

    def __init__(self, parent: QWidget, document: Document, can_fit: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Mend the Data")
        self.document, self.project, self.error = document, document.whole_settled, ErrorLabel()
        self.mended: AnyTable | None = None
        table = self.project.table
        self.selected = document.cut.spread(table, document.selection.nodes(document.project.table.rows.shape))
        self.scope = Choice("Values that may change", "Keep values that you trust, or correct just a typo.", _SCOPES)
        self.scope.setEnabled(bool(self.selected.any()))
        self.summary, self.note = label(wrap=True), label(muted=True, wrap=True)
        headings = [*map(table.label, range(len(table.axes))), "Now", "Mended", "Change"]
        self.list = text_table(
            "Changed values", headings, [], "The values that would change, the largest change first."
        )
        self.buttons = ok_cancel(self.accept, self.reject, "Apply")
        self.fit = self.buttons.addButton("Fit Instead", QDialogButtonBox.ButtonRole.ResetRole)
        describe(self.fit, "Fit instead", FIT_TIP)
        self.fit.setAutoDefault(False)
        self.fit.setVisible(can_fit)
        self.fit.clicked.connect(lambda: self.done(self.FIT))
        self.scope.activated.connect(lambda: self.work(self))
        scope = row(label("Change"), self.scope)
        scope.setStretch(1, 1)
        self.setLayout(
            column(scope, self.summary, self.error, self.list, self.note, self.buttons, margin=14, spacing=10)
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setFocus()
        self.resize(width := 310 + 80 * max(len(table.axes), 2), 420)
        corner = parent.geometry().bottomRight()  # Out of the way of the view and the sheet.
        self.move(max(corner.x() - width - 20, 0), max(corner.y() - 480, 0))

    def work(self, parent: QWidget) -> bool:
        """Mend as chosen, behind a progress dialog over `parent`, and show the outcome. False if that was cancelled."""
        project, chosen = self.project, {str(self.scope.value): self.selected} if self.scope.value else {}

        def nearest(progress: Progress) -> AnyTable:
            log, period = project.settings.log, project.period or None
            return mend(
                project.table,
                project.shape,
                progress,
                **{k: v for k, v in {"log": log, "period": period}.items() if v},
                **chosen,
            )  # TEMP

        self.mended = None
        try:
            self.mended = run_task(parent, "Finding the nearest table…", nearest)
        except Cancelled:
            self._show("Cancelled. Choose which values may change to try again.")
            return False
        except ValueError as error:
            self._show(str(error))
        else:
            self._show("")
        return True

    def _show(self, problem: str) -> None:
        self.error.say(problem)
        self.summary.setVisible(not problem)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not problem)
        notes = [] if self.scope.isEnabled() else ["To spare some values, or to change only some, select them first."]
        if self.mended is None:
            self.document.cancel_preview()
            fill_table(self.list, [])
        else:
            self.document.preview_whole(replace(self.project, table=self.mended))
            count = self._list_changes(self.mended)
            notes += [f"The {_MAX_LISTED} largest changes are listed."] * (count > _MAX_LISTED)
            notes.insert(0, "The window shows the outcome, and Undo takes it back.")
        self.note.setText(" ".join(notes))

    def _list_changes(self, mended: AnyTable) -> int:
        table, decimal = self.project.table, decimal_mark()
        change = np.nan_to_num(mended.values - table.values)
        nodes = np.argwhere(change)
        order = np.argsort(-np.abs(change[tuple(nodes.T)]), kind="stable")[:_MAX_LISTED]
        rows = [
            [coordinate_text(table.axes[k][at], table.units[k], decimal, 12) for k, at in enumerate(node)]
            + [format_number(values[node], decimal, "general") for values in (table.values, mended.values, change)]
            for node in map(tuple, nodes[order])
        ]
        fill_table(self.list, rows)
        largest = format_number(np.abs(change).max(), decimal, "general", 3)
        self.summary.setText(
            f"The nearest table that is {self.project.shape.describe(names=table.names)} changes {len(nodes):,} of "
            f"{int(np.isfinite(table.values).sum()):,} values, by at most {largest}."
        )
        return len(nodes)
