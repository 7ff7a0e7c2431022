"""The values that mending would change, to accept or not. The window behind already shows the outcome."""

import numpy as np
from PySide6.QtWidgets import QDialog, QWidget

from ...kernel.data.table import Table
from ...model.numbers import format_number
from ...model.project import Project
from ..widgets import column, decimal_mark, label, ok_cancel, text_table

_MAX_LISTED = 300


class MendDialog(QDialog):
    def __init__(self, parent: QWidget, project: Project, mended: Table) -> None:
        super().__init__(parent)
        self.setWindowTitle("Mend the Data")
        table, change = project.table, np.nan_to_num(mended.rows - project.table.rows)
        j, i = np.nonzero(change)
        order = np.argsort(-np.abs(change[j, i]), kind="stable")[:_MAX_LISTED]
        columns = [(table.label(0), table.x[i]), (table.label(1), table.axis(1)[j])][: table.z.ndim]
        columns += [("Now", table.rows[j, i]), ("Mended", mended.rows[j, i]), ("Change", change[j, i])]
        rows = [[format_number(values[k], decimal_mark(), "general") for _, values in columns] for k in order]
        self.list = text_table("Changed values", [title for title, _ in columns], rows)
        rules = [
            rule
            for rule in project.shape.rules
            if rule in ("lower", "upper") or getattr(project.shape, rule) in ("increasing", "decreasing")
        ]
        self.summary = label(
            f"The nearest table that is {project.shape.describe(*rules, names=table.names)} changes {len(j):,} of "
            f"{table.z.size:,} values, by at most {np.abs(change).max():.3g}.",
            wrap=True,
        )
        listed = f" The {_MAX_LISTED} largest changes are listed." if len(j) > _MAX_LISTED else ""
        note = label(
            f"Nearest means least squares. The window shows the outcome, and Undo takes it back.{listed}",
            muted=True,
            wrap=True,
        )
        self.buttons = ok_cancel(self.accept, self.reject, "Apply")
        self.setLayout(column(self.summary, self.list, note, self.buttons, margin=14, spacing=10))
        self.resize(470, 400)
        corner = parent.geometry().bottomRight()  # Out of the way of the view and the sheet.
        self.move(max(corner.x() - 490, 0), max(corner.y() - 460, 0))
