"""A dialog that stays open, and says why, while its entries cannot be used."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from ..widgets import ErrorLabel, column, ok_cancel


class FormDialog(QDialog):
    """Subclasses fill `form`, and raise a ValueError from `read` to refuse."""

    def __init__(self, parent: QWidget, title: str, verb: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(340)
        self.form, self.error = QFormLayout(), ErrorLabel()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        #: Where a formula's mistake is pointed at.
        self.formula: QLineEdit | None = None
        self.buttons = ok_cancel(self.accept, self.reject, verb)
        self.setLayout(column(self.form, self.error, self.buttons, margin=14, spacing=10))

    def read(self) -> None:
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self.read()
        except ValueError as error:
            self.error.say(error, self.formula)
            self.adjustSize()
        else:
            super().accept()
