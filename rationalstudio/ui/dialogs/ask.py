"""Asking for one number."""

from PySide6.QtWidgets import QLineEdit, QWidget

from ...model.numbers import required_number
from ..widgets import decimal_mark, describe, label, run_dialog
from .form import FormDialog


class NumberDialog(FormDialog):
    def __init__(self, parent: QWidget, title: str, prompt: str, text: str) -> None:
        super().__init__(parent, title)
        self.field, self.number = QLineEdit(text), 0.0
        describe(self.field, prompt)
        self.form.addRow(label(prompt), self.field)
        self.field.selectAll()
        self.field.setFocus()

    def read(self) -> None:
        self.number = required_number(self.field.text(), decimal_mark())


def ask_number(parent: QWidget, title: str, prompt: str, text: str = "") -> float | None:
    dialog = NumberDialog(parent, title, prompt, text)
    return dialog.number if run_dialog(dialog) else None
