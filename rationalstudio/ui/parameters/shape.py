"""The rules that the surface must keep."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QSizePolicy, QWidget

from ...kernel.data.errors import TableError
from ...model.numbers import format_number, required_number
from ..document import Document
from ..widgets import Choice, ErrorLabel, column, decimal_mark, describe, label

_BOUND_TIP = "A number, or a polynomial in x and y up to degree 3, such as 1 - x/6 + 0.2*x*y^2."
_TRENDS = {
    None: "Any",
    "increasing": "Increasing",
    "decreasing": "Decreasing",
    "local": "Follow the data",
}
_TREND_TIP = "Never fall, never rise, or keep in each cell the direction that its data has."
_BENDS = {None: "Any", "convex": "Convex", "concave": "Concave"}
_BEND_TIP = "Convex bends upwards like a bowl and concave downwards, along every line parallel to this axis."


class ShapeForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.error = document, ErrorLabel()
        self.switches: dict[str, QCheckBox] = {}
        self.bounds: dict[str, QLineEdit] = {}
        self.choices: dict[str, Choice] = {}
        self._axis_parts: list[list[QWidget]] = []
        self.headings = [label(bold=True) for _ in range(3)]
        grid = QGridLayout()
        grid.setVerticalSpacing(5)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.headings[2], 0, 0, 1, 2)
        for line, (rule, title) in enumerate((("lower", "At least"), ("upper", "At most")), 1):
            switch, field = self.switches[rule], self.bounds[rule] = QCheckBox(title), QLineEdit()
            describe(
                switch, f"Keep a{'n' * (rule == 'upper')} {rule} bound", f"The surface never passes this {rule} bound."
            )
            describe(field, f"{rule.capitalize()} bound", _BOUND_TIP)
            field.setPlaceholderText("number or formula")
            switch.clicked.connect(partial(self._switched, rule))
            field.editingFinished.connect(partial(self._typed, rule))
            grid.addWidget(switch, line, 0)
            grid.addWidget(field, line, 1)
        grid.addWidget(self.error, 3, 0, 1, 2)
        self.overshoot = QCheckBox("No overshoot")
        describe(self.overshoot, "No overshoot", "Each cell stays between its lowest and its highest corner.")
        self.overshoot.clicked.connect(lambda on: self._set("no_overshoot", on))
        grid.addWidget(self.overshoot, 4, 0, 1, 2)
        for axis, letter in enumerate("xy"):
            self.headings[axis].setContentsMargins(0, 8, 0, 0)
            grid.addWidget(self.headings[axis], grid.rowCount(), 0, 1, 2)
            self._axis_parts.append([self.headings[axis]])
            for kind, title, titles, tip in (
                ("monotone", "Trend", _TRENDS, _TREND_TIP),
                ("curvature", "Bend", _BENDS, _BEND_TIP),
            ):
                choice, caption = Choice(f"{title} along {letter}", tip, titles), label(title)
                self.choices[f"{kind}_{letter}"] = choice
                choice.activated.connect(partial(self._chosen, f"{kind}_{letter}"))
                grid.addWidget(caption, line := grid.rowCount(), 0)
                grid.addWidget(choice, line, 1)
                self._axis_parts[axis] += caption, choice
        for heading in self.headings:
            heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.note = label(
            "A bend is kept along each axis. That is not joint convexity: slanting lines may bend the other way.",
            muted=True,
            wrap=True,
        )
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(grid, self.note))
        document.project_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        shape, table = self.document.project.shape, self.document.project.table
        self.error.say("")
        for rule, field in self.bounds.items():
            value = getattr(shape, rule)
            self.switches[rule].setChecked(value is not None)
            text = format_number(value, decimal_mark()) if isinstance(value, float) else value or ""
            if field.text() != text:
                field.setText(text)
                field.setCursorPosition(0)
        for rule, choice in self.choices.items():
            choice.show_value(getattr(shape, rule))
        self.overshoot.setChecked(shape.no_overshoot)
        for axis, letter in enumerate("xy"):
            self.headings[axis].setText(f"Along {table.names[axis]}" + f" ({letter})" * (table.names[axis] != letter))
        self.headings[2].setText(f"Limits of {table.names[2]}")
        for part in self._axis_parts[1]:
            part.setVisible(not table.is_curve)
        self.note.setVisible(bool(shape.curvature_x or shape.curvature_y) and not table.is_curve)

    def _switched(self, rule: str, *_: bool) -> None:
        """A bound that is switched on starts at the data's extreme, or at 0 for data that is positive but for noise."""
        z, on = self.document.project.table.z, self.switches[rule].isChecked()
        low, high = (float(np.nan_to_num(extreme.reduce(z, None))) for extreme in (np.fmin, np.fmax))
        self._set(rule, None if not on else high if rule == "upper" else 0.0 if low >= -high / 4 else low)
        if on:
            self.bounds[rule].setFocus()
            self.bounds[rule].selectAll()

    def _typed(self, rule: str) -> None:
        field = self.bounds[rule]
        if not field.isModified():
            return
        field.setModified(False)
        value: float | str | None = field.text() if field.text().strip() else None
        try:
            value = required_number(field.text(), decimal_mark())
        except TableError as error:
            if "could mean" in str(error):
                self.error.say(error)
                return
        self._set(rule, value)

    def _chosen(self, rule: str, *_: int) -> None:
        self._set(rule, self.choices[rule].value)

    def _set(self, rule: str, value: Any) -> None:
        try:
            shape = replace(self.document.project.shape, **{rule: value})
        except ValueError as error:
            self.switches[rule].setChecked(getattr(self.document.project.shape, rule) is not None)
            self.error.say(error, self.bounds[rule])
            return
        reason = self.document.edit("Change Shape", lambda project: replace(project, shape=shape), quiet=True)
        if not reason:
            self.refresh()
        self.error.say(reason)
