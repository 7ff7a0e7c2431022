"""Asking for one number, or for a file to write."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit, QMessageBox, QWidget

from ...model.numbers import required_number
from ..widgets import decimal_mark, describe, label, message_box, run_dialog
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


def ask_save_path(parent: QWidget, title: str, start: Path, kind: str) -> Path | None:
    """A file that ends like `start`. `kind` names such files in the dialog."""
    name = QFileDialog.getSaveFileName(parent, title, str(start), f"{kind} (*{start.suffix})")[0]
    if not name:
        return None
    if name.lower().endswith(start.suffix):
        return Path(name)
    if (path := Path(name + start.suffix)).exists():  # The file dialog asked about another name.
        box = message_box(parent, QMessageBox.Icon.Question, f"{path.name} already exists. Replace it?")
        box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
        box.setDefaultButton(QMessageBox.StandardButton.No)
        return path if run_dialog(box) == QMessageBox.StandardButton.Yes else None
    return path
