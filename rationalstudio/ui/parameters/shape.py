"""The rules that the surface must keep."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QWidget

from ...kernel.data.arrays import AXES
from ...kernel.data.errors import TableError
from ...kernel.data.shape import rule_name
from ...model.entries import read_number
from ...model.numbers import format_number
from ...model.project import AnyProject
from ..document import Document
from ..pending import Field
from ..widgets import Choice, ErrorLabel, column, decimal_mark, describe, heading, label

_BOUND_TIP = "A number, or a polynomial in x and y up to degree 3, such as 1 - x/6 + 0.2*x*y^2."
_TRENDS = {None: "Any", "increasing": "Increasing", "decreasing": "Decreasing", "local": "Follow the data"}
_TREND_TIP = "Never fall, never rise, or keep in each cell the direction that its data has."
_BENDS = {None: "Any", "convex": "Convex", "concave": "Concave"}
_BEND_TIP = "Convex bends upwards like a bowl and concave downwards, along every line parallel to this axis."


class ShapeForm(QWidget):
    """The limits, and a trend and a bend for each input. Only what the project can have is offered."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.error, self.title = document, ErrorLabel(), heading()
        self.switches: dict[str, QCheckBox] = {}
        self.bounds: dict[str, Field] = {}
        self.choices: dict[str, Choice] = {}
        self.captions: dict[str, QLabel] = {}
        self.headings: list[QLabel] = []
        self.grid = grid = QGridLayout()
        grid.setVerticalSpacing(5)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.title, 0, 0, 1, 2)
        for line, (rule, title, side) in enumerate((("lower", "At least", "below"), ("upper", "At most", "above")), 1):
            self.switches[rule] = switch = QCheckBox(title)
            describe(switch, f"Keep a{'n' * (rule == 'upper')} {rule} bound", f"The surface never goes {side} this.")
            self.bounds[rule] = field = Field(
                f"{rule.capitalize()} bound", _BOUND_TIP, self.error, partial(_typed, rule), partial(self._enter, rule)
            )
            field.setPlaceholderText("number or formula")
            switch.clicked.connect(partial(self._switched, rule))
            grid.addWidget(switch, line, 0)
            grid.addWidget(field, line, 1)
        grid.addWidget(self.error, 3, 0, 1, 2)
        self.overshoot = QCheckBox("No overshoot")
        describe(self.overshoot, "No overshoot", "Each cell stays between its lowest and its highest corner.")
        self.overshoot.clicked.connect(lambda on: self._set("no_overshoot", on))
        grid.addWidget(self.overshoot, 4, 0, 1, 2)
        self.note = label(
            "A bend is kept along each axis. That is not joint convexity: slanting lines may bend the other way.",
            muted=True,
            wrap=True,
        )
        self.setLayout(column(grid, self.note))
        document.project_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        project = self.document.whole
        shape, table = project.shape, project.table
        self.error.say("")
        self.title.setText(f"Limits of {table.names[-1]}")
        for rule, field in self.bounds.items():
            value = getattr(shape, rule)
            self.switches[rule].setChecked(value is not None)
            field.show_text(format_number(value, decimal_mark()) if isinstance(value, float) else value or "")
        self.overshoot.setChecked(shape.no_overshoot)
        self.overshoot.setHidden(bool(project.fit))
        while len(self.headings) < len(table.axes):
            self._add_input(len(self.headings))
        for axis in range(len(self.headings)):
            self._show_input(project, axis)
        self.note.setVisible(any(shape.curvature) and not table.is_curve)

    def _add_input(self, axis: int) -> None:
        self.headings.append(title := heading())
        title.setContentsMargins(0, 8, 0, 0)
        self.grid.addWidget(title, self.grid.rowCount(), 0, 1, 2)
        for kind, word, tip in (("monotone", "Trend", _TREND_TIP), ("curvature", "Bend", _BEND_TIP)):
            before, rule = [self.overshoot, *self.choices.values()][-1], rule_name(kind, axis)
            choice, caption = self.choices[rule], self.captions[rule] = Choice(word, tip), label(word)
            choice.activated.connect(partial(self._chosen, rule))
            self.grid.addWidget(caption, line := self.grid.rowCount(), 0)
            self.grid.addWidget(choice, line, 1)
            if choice.parentWidget():
                QWidget.setTabOrder(before, choice)

    def _show_input(self, project: AnyProject, axis: int) -> None:
        """What comes back after a period can neither keep rising nor keep bending one way."""
        exists = axis < len(project.table.axes)
        periodic = exists and bool(project.period and project.period[axis])
        name, letter = project.table.names[axis] if exists else "", AXES[axis : axis + 1]
        self.headings[axis].setText(f"Along {name}" + f" ({letter})" * (letter not in ("", name)))
        self.headings[axis].setVisible(exists)
        barred = ("increasing", "decreasing") if periodic else ("local",) if project.fit else ()
        trends = {value: title for value, title in _TRENDS.items() if value not in barred}
        for kind, titles, shown in (("monotone", trends, exists), ("curvature", _BENDS, exists and not periodic)):
            choice, caption = self.choices[rule := rule_name(kind, axis)], self.captions[rule]
            value = getattr(project.shape, rule)
            choice.offer(titles if value in titles else _TRENDS)
            choice.show_value(value)
            choice.setAccessibleName(f"{caption.text()} along {name}")
            choice.setVisible(shown)
            caption.setVisible(shown)

    def _switched(self, rule: str, *_: bool) -> None:
        """A bound that is switched on starts at the data's extreme, or at 0 for data that is positive but for noise."""
        project, on = self.document.whole, self.switches[rule].isChecked()
        z = project.fit.points.values if project.fit else project.table.values
        low, high = (float(np.nan_to_num(extreme.reduce(z, None))) for extreme in (np.fmin, np.fmax))
        self._set(rule, None if not on else high if rule == "upper" else 0.0 if low >= -high / 4 else low)
        if on:
            self.bounds[rule].setFocus()
            self.bounds[rule].selectAll()

    def _enter(self, rule: str, text: str) -> str:
        shape = _typed(rule, text, self.document.whole_settled).shape
        return self.document.edit_whole("Change Shape", lambda project: replace(project, shape=shape), quiet=True)

    def _chosen(self, rule: str, *_: int) -> None:
        self._set(rule, self.choices[rule].value)

    def _set(self, rule: str, value: Any) -> None:
        reason = self.document.edit_whole("Change Shape", partial(_with_rule, rule, value), quiet=True)
        self.refresh()
        self.error.say(reason)


def _with_rule(rule: str, value: Any, project: AnyProject) -> AnyProject:
    return replace(project, shape=replace(project.shape, **{rule: value}))


def _typed(rule: str, text: str, project: AnyProject) -> AnyProject:
    """The project with a bound as it was typed: nothing, a number, or else a formula."""
    try:
        return _with_rule(rule, read_number(text, decimal_mark()) if text.strip() else None, project)
    except TableError as error:
        if "could mean" in str(error):
            raise
    return _with_rule(rule, text, project)
