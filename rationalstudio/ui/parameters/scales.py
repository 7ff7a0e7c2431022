"""Logarithmic scales, and what the surface gives outside the table."""

from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from ..document import Document
from ..widgets import Choice, ErrorLabel, describe, label, row

_OUTSIDE = {
    "error": "An error",
    "nan": "No value",
    "hold": "Hold the rim",
    "linear": "Extend straight",
}


class ScalesForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.error = document, ErrorLabel()
        self.logs = {letter: QCheckBox(letter) for letter in "xyz"}
        for letter, box in self.logs.items():
            describe(
                box,
                f"Logarithmic {letter}",
                f"Interpolate and draw the logarithm of {letter}: for data that spans decades.",
            )
            box.clicked.connect(self._set_scales)
        self.note = label(
            "Limits, trends and overshoot mean the same on any scale. A bend applies to the logarithms.",
            muted=True,
            wrap=True,
        )
        self.outside = Choice(
            "Outside the table", "What exports and the library give beyond the table's range.", _OUTSIDE
        )
        self.outside.activated.connect(
            lambda: document.edit("Change Outside", lambda project: project.with_settings(outside=self.outside.value))
        )
        form = QFormLayout(
            self, verticalSpacing=5, fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow
        )
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Log scale", row(*self.logs.values(), None))
        form.addRow(self.error)
        form.addRow(self.note)
        form.addRow("Outside", self.outside)
        form.addRow(label("The proof covers the table's range only.", muted=True, wrap=True))
        document.project_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        project = self.document.project
        self.error.say("")
        for letter, box in self.logs.items():
            box.setChecked(letter in project.settings.log)
        self.logs["y"].setHidden(project.table.is_curve)
        self.note.setVisible(bool(project.settings.log))
        self.outside.show_value(project.settings.outside)

    def _set_scales(self) -> None:
        log = "".join(letter for letter, box in self.logs.items() if box.isChecked())
        reason = self.document.edit("Change Scales", lambda p: p.with_settings(log=log).with_estimators_chosen(), True)
        self.refresh()
        self.error.say(reason)
