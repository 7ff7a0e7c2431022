"""Choosing axes: evenly spaced, or listed."""

import re

import numpy as np
from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from ...kernel.data.arrays import AXES, Array
from ...kernel.data.errors import TableError
from ...kernel.data.table import Table, check_size
from ...model.numbers import format_number, required_number
from ...model.project import Project
from ...model.values import tidy
from ..widgets import Choice, decimal_mark, describe, label, row
from .form import FormDialog

_SPACINGS = {"even": "Even steps", "log": "Even ratios", "list": "These values"}


class AxisEditor(QWidget):
    def __init__(self, name: str, knots: Array, log: bool = False) -> None:
        super().__init__()
        self.name, texts = (
            name,
            [format_number(value, decimal_mark()) for value in knots[:: 1 if len(knots) < 500 else len(knots) - 1]],
        )
        self.spacing = Choice(f"Spacing of {name}", "How the values are spread.", _SPACINGS)
        self.spacing.setMinimumContentsLength(11)
        self.first, self.last, self.listed = QLineEdit(texts[0]), QLineEdit(texts[-1]), QLineEdit("  ".join(texts))
        self.count = QSpinBox(minimum=2, maximum=1_000_000, suffix=" values", value=len(knots))
        for field, what in (
            (self.first, "First"),
            (self.last, "Last"),
            (self.count, "Count of"),
            (self.listed, "List of"),
        ):
            describe(field, f"{what} {name}", "Separate the values with spaces or semicolons." * (field is self.listed))
        self._range = [label("from"), self.first, label("to"), self.last, self.count]
        self.setLayout(row(self.spacing, *self._range, self.listed))
        self.spacing.currentIndexChanged.connect(self._switch)
        self.spacing.show_value("log" if log else "even")
        self._switch()

    def values(self) -> Array:
        mark = decimal_mark()
        try:
            if self.spacing.value == "list":
                parts = re.split(r"[;\s]+|,\s+" if mark == "," else r"[;,\s]+", self.listed.text())
                return np.array([required_number(part.strip(","), mark) for part in parts if part])
            first, last = (required_number(field.text(), mark) for field in (self.first, self.last))
            if self.spacing.value == "log" and min(first, last) <= 0:
                raise TableError("Even ratios need both ends above 0.")
        except TableError as error:
            raise TableError(f"{self.name}: {error}") from None
        values = (np.geomspace if self.spacing.value == "log" else np.linspace)(first, last, self.count.value())
        values[1:-1] = tidy(values, np.abs(values) if self.spacing.value == "log" else np.abs(values).max())[1:-1]
        return values

    def _switch(self) -> None:
        for part in self._range:
            part.setHidden(self.spacing.value == "list")
        self.listed.setHidden(self.spacing.value != "list")


def read_axes(editors: list[AxisEditor]) -> tuple[Array, Array | None]:
    """Sorted, and fit for a table."""
    axes = [editor.values() for editor in editors]
    check_size(int(np.prod([len(axis) for axis in axes])))
    for editor, axis in zip(editors, axes, strict=True):
        try:
            Table(axis, None, axis)
        except TableError as error:
            raise TableError(editor.name + str(error).removeprefix("x")) from None
    return np.sort(axes[0]), np.sort(axes[1]) if len(axes) > 1 else None


class AxesDialog(FormDialog):
    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent, "New Axes", "Resample")
        table = project.table
        self.axes = table.x, table.y
        self.editors = [
            AxisEditor(table.names[k], table.axis(k), AXES[k] in project.settings.log) for k in range(table.z.ndim)
        ]
        note = "The table becomes the surface's values on these axes. Settings for single edges and nodes are dropped."
        self.form.addRow(label(note, muted=True, wrap=True))
        for axis, editor in enumerate(self.editors):
            self.form.addRow(label(table.label(axis)), editor)
        self.setMinimumWidth(560)

    def read(self) -> None:
        self.axes = read_axes(self.editors)
