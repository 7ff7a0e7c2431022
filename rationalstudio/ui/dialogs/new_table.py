"""A new table or curve, of zeros or filled from a formula."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QLineEdit, QWidget

from ...kernel.data.errors import TableError
from ...kernel.data.formula import FUNCTIONS
from ...model.project import Project
from ...model.structure import from_formula
from ..widgets import Choice, describe, label
from .axes import AxisEditor, read_axes
from .form import FormDialog


class NewTableDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "New Table", "Create")
        self.project: Project | None = None
        self.kind = Choice(
            "Kind of table",
            "Whether the values depend on two inputs or on one.",
            {2: "Surface z(x, y)", 1: "Curve z(x)"},
        )
        self.editors = [AxisEditor(name, np.arange(6.0)) for name in "xy"]
        self.formula: QLineEdit = QLineEdit(
            placeholderText="Empty for zeros, or for example exp(-x^2/4) * (1 + sin(y))"
        )
        describe(self.formula, "Formula", f"In x and y, with + - * / ^, pi, e and {', '.join(FUNCTIONS)}.")
        self.form.addRow("Kind", self.kind)
        for editor in self.editors:
            self.form.addRow(editor.name, editor)
        self.form.addRow("Formula", self.formula)
        self.form.addRow(
            label("To start from a spreadsheet, copy the table there and choose Paste Table.", muted=True, wrap=True)
        )
        self.kind.currentIndexChanged.connect(lambda: self.form.setRowVisible(self.editors[1], self.kind.value == 2))
        self.setMinimumWidth(560)

    def read(self) -> None:
        text = self.formula.text().rstrip()
        x, *y = read_axes(self.editors[: 2 if self.kind.value == 2 else 1])
        table = from_formula(text or "0", x, y[0] if y else None)
        if np.isnan(table.z).all():
            raise TableError("The formula has no value anywhere on these axes.")
        self.project = replace(Project.proposed(table), reference=text) if text else Project(table)
