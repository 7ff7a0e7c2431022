"""Logarithmic scales, periods, and what the surface gives outside the table."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSizePolicy, QWidget

from ...kernel.data.arrays import INPUTS
from ...model.entries import read_number
from ...model.numbers import format_number
from ...model.periodic import with_period, without_trends
from ...model.project import AnyProject
from ...model.proposal import with_scales
from ..document import Document
from ..pending import Field
from ..widgets import Choice, ErrorLabel, column, decimal_mark, describe, label, menu_text, row

_OUTSIDE = {"error": "An error", "nan": "No value", "hold": "Hold the rim", "linear": "Extend straight"}
_PERIOD_TIP = (
    "For an input that goes round, such as an angle (360) or a month (12): the length of one turn. The surface then "
    "joins up smoothly, and has a value for any number of turns. Leave it empty for an ordinary input."
)


class ScalesForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.error = document, ErrorLabel()
        self.logs = {letter: QCheckBox() for letter in INPUTS + "z"}
        self.periods = [
            Field("Period", _PERIOD_TIP, self.error, partial(_typed, axis), partial(self._enter, axis))
            for axis in range(len(INPUTS))
        ]
        self.period_title, grid = label("Period", muted=True), QGridLayout()
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        grid.addWidget(label("Log scale", muted=True), 0, 0)
        grid.addWidget(self.period_title, 0, 1)
        for line, box in enumerate(self.logs.values(), 1):
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            box.clicked.connect(self._set_scales)
            grid.addWidget(box, line, 0)
            for field in self.periods[line - 1 : line]:
                field.setPlaceholderText("none")
                field.setAlignment(Qt.AlignmentFlag.AlignRight)
                field.setFixedWidth(self.fontMetrics().horizontalAdvance("000.000") + 10)
                grid.addWidget(field, line, 1)
        self.note = label(
            "Limits, trends and overshoot mean the same on any scale. A bend applies to the logarithms.",
            muted=True,
            wrap=True,
        )
        self.outside = Choice(
            "Outside the table", "What exports and the library give beyond the table's range.", _OUTSIDE
        )
        self.outside.activated.connect(
            lambda: document.edit_whole("Change Outside", lambda p: p.with_settings(outside=self.outside.value))
        )
        outside = row(label("Outside"), self.outside)
        outside.setStretch(1, 1)
        covered = label("The proof covers the table's range only.", muted=True, wrap=True)
        self.setLayout(column(grid, self.error, self.note, outside, covered))
        document.project_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        project = self.document.whole
        count = len(project.table.axes)
        names = dict(zip(INPUTS[:count], project.table.names, strict=False)) | {"z": project.table.names[-1]}
        self.error.say("")
        for letter, box in self.logs.items():
            box.setVisible(letter in names)
            box.setText(menu_text(name := names.get(letter, letter)))
            box.setChecked(letter in project.settings.log)
            tip = f"Interpolate and draw the logarithm of {name}: for data that spans decades."
            describe(box, f"Logarithmic {name}", tip)
        self.period_title.setHidden(bool(project.fit))
        for axis, field in enumerate(self.periods):
            field.setVisible(axis < count and not project.fit)
            period = project.period[axis] if axis < len(project.period) else None
            field.show_text(format_number(period, decimal_mark()) if period else "")
            field.setAccessibleName(f"Period of {names.get(INPUTS[axis], '')}")
        self.note.setVisible(bool(project.settings.log))
        self.outside.show_value(project.settings.outside)

    def _set_scales(self) -> None:
        log = "".join(letter for letter, box in self.logs.items() if box.isChecked() and not box.isHidden())
        reason = self.document.edit_whole("Change Scales", partial(with_scales, log), quiet=True, long=True)
        self.refresh()
        self.error.say(reason)

    def _enter(self, axis: int, text: str) -> str:
        before = self.document.whole.outputs
        reason = self.document.edit_whole("Change Period", partial(_typed, axis, text), quiet=True)
        pairs = zip(before, self.document.whole.outputs, strict=True)
        if names := ", ".join(old.name for old, new in pairs if old.shape != new.shape):
            along = self.document.whole.table.names[axis]
            self.document.offer(f"What goes round has no trend or bend, so those of {names} along {along} are removed.")
        return reason


def _typed(axis: int, text: str, project: AnyProject) -> AnyProject:
    if not text.strip():
        return with_period(project, axis, None)
    return with_period(without_trends(project, axis), axis, read_number(text, decimal_mark()))
