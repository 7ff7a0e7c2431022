"""How the table is labelled and how its numbers are written."""

from typing import Any

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from ...kernel.data.table import Table
from ...model.numbers import format_number
from ...model.view import View
from ..widgets import Choice, decimal_mark, describe, label, row
from .form import FormDialog


class LabelsDialog(FormDialog):
    def __init__(self, parent: QWidget, table: Table) -> None:
        super().__init__(parent, "Names and Units")
        self.table = table
        self.names = [QLineEdit(name, placeholderText="name") for name in table.names]
        self.units = [QLineEdit(unit, placeholderText="unit") for unit in table.units]
        for letter, name, unit in zip("xyz", self.names, self.units, strict=True):
            describe(name, f"Name of {letter}")
            describe(unit, f"Unit of {letter}")
            self.form.addRow(letter, row(name, unit))
        self.form.setRowVisible(1, not table.is_curve)
        self.names[0].setFocus()
        self.names[0].selectAll()

    def read(self) -> None:
        names = [field.text().strip() or letter for letter, field in zip("xyz", self.names, strict=True)]
        units = [field.text().strip() for field in self.units]
        self.table = Table(self.table.x, self.table.y, self.table.z, names=names, units=units)


class NumberFormatDialog(FormDialog):
    def __init__(self, parent: QWidget, view: View) -> None:
        super().__init__(parent, "Number Format")
        self.chosen: dict[str, Any] = {}
        titles = {
            "general": "Significant digits",
            "fixed": "Fixed decimals",
            "scientific": "Scientific",
        }
        self.kind, self.digits = Choice("Style", "", titles), QSpinBox(maximum=17, value=view.digits)
        describe(self.digits, "Digits")
        self.kind.show_value(view.number_style)
        self.sample = label()
        self.form.addRow("Style", self.kind)
        self.form.addRow("Digits", self.digits)
        self.form.addRow("Example", self.sample)
        self.form.addRow(
            label("Only the sheet's display changes. The values keep all their digits.", muted=True, wrap=True)
        )
        self.kind.currentIndexChanged.connect(self.read)
        self.digits.valueChanged.connect(self.read)
        self.kind.setFocus()
        self.read()

    def read(self) -> None:
        self.chosen = {"number_style": self.kind.value, "digits": self.digits.value()}
        self.sample.setText(format_number(1234.56789012, decimal_mark(), str(self.kind.value), self.digits.value()))
