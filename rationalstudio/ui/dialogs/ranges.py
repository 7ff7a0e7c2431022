"""Ranges and Contours: the numbers behind the colour bar, the z axis and the map's lines."""

from contextlib import suppress
from typing import Any

import numpy as np
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from ...model.axis_values import parse_axis
from ...model.box import Span
from ...model.fields import field_titles
from ...model.landmarks import data_range, useful
from ...model.numbers import format_number, required_number
from ...model.ranges import ends_of
from ...model.result import Result
from ...model.view import MAX_LEVELS, Range
from ..document import Document
from ..widgets import decimal_mark, describe, label, row
from .form import FormDialog


class RangesDialog(FormDialog):
    """The views follow as it is filled in, and Cancel puts them back. An empty field is automatic.

    `layer` is the quantity that the colours in front stand for, and `span` what they span now, if not the value.
    """

    def __init__(self, parent: QWidget, document: Document, result: Result, layer: str, span: Span | None) -> None:
        super().__init__(parent, "Ranges and Contours")
        self.document, table, view = document, result.project.table, document.view
        self.logs = dict.fromkeys(("colour_range", "z_range"), result.surface.log[2])
        self.automatic = dict.fromkeys(self.logs, useful(result) or data_range(result))
        titles = {"colour_range": "Colours", "z_range": f"{table.names[2][:24]} axis"}
        if table.is_curve:
            del titles["colour_range"]
            self.automatic["z_range"] = data_range(result)
        elif span and layer != "value":
            titles = {"layer_range": f"Colours of {field_titles(table, document.whole)[layer][:40]}"}
            self.logs["layer_range"], self.automatic["layer_range"] = span.log, ends_of(span)
        self.ends = {name: (QLineEdit(), QLineEdit()) for name in titles}
        self.before = {name: getattr(view, name) for name in (*titles, "levels")}
        for name, (low, high) in self.ends.items():
            for k, (field, word) in enumerate(((low, "lowest"), (high, "highest"))):
                describe(field, f"{titles[name]}: {word}", f"The {word} value shown. Leave it empty to have it chosen.")
                field.setPlaceholderText(f"{_text(self.automatic[name][k], 4)} (automatic)")
                field.setText(_text(self.before[name][k]) if self.before[name] else "")
                field.textEdited.connect(self._follow)
            self.form.addRow(label(titles[name]), row(low, label("to"), high))
        self.levels = QLineEdit("; ".join(map(_text, view.levels)), placeholderText="Round values (automatic)")
        describe(self.levels, "Contours", "The levels of the map's lines: a list such as 1; 2; 5, or first:last:step.")
        self.levels.textEdited.connect(self._follow)
        if "colour_range" in titles:
            self.form.addRow(label("Contours at"), self.levels)
        self.whole, self.clear = (
            QPushButton("All Values", autoDefault=False),
            QPushButton("Automatic", autoDefault=False),
        )
        describe(self.whole, "All values", "Show everything, from the least value of the table to the greatest.")
        describe(self.clear, "Automatic", "Empty all fields, so that the ranges and levels are chosen for you.")
        self.whole.setHidden("layer_range" in titles)
        self.whole.clicked.connect(lambda: self._fill(*map(_text, data_range(result))))
        self.clear.clicked.connect(self.levels.clear)
        self.clear.clicked.connect(lambda: self._fill("", ""))
        self.form.addRow(label(), row(self.clear, self.whole, None))
        self.setMinimumWidth(470)
        next(iter(self.ends.values()))[0].setFocus()

    def read(self) -> None:
        changes: dict[str, Any] = {name: self._range(name) for name in self.ends}
        text = self.levels.text().strip()
        levels = np.unique(parse_axis(text, decimal_mark())) if text else np.empty(0)
        if len(levels) > MAX_LEVELS:
            raise ValueError(f"Those are {len(levels):,} contour levels; at most {MAX_LEVELS} can be told apart.")
        self.document.set_view(levels=tuple(levels.tolist()), **changes)

    def reject(self) -> None:
        self.document.set_view(**self.before)
        super().reject()

    def _range(self, name: str) -> Range | None:
        if not any(texts := [field.text().strip() for field in self.ends[name]]):
            return None
        low, high = (
            required_number(text, decimal_mark()) if text else usual
            for text, usual in zip(texts, self.automatic[name], strict=True)
        )
        if not low < high:
            raise ValueError(f"A range must rise, and {_text(low)} is not below {_text(high)}.")
        if self.logs[name] and low <= 0:
            raise ValueError(f"The scale is logarithmic, so a range must begin above 0, not at {_text(low)}.")
        return low, high

    def _fill(self, low: str, high: str) -> None:
        for fields in self.ends.values():
            fields[0].setText(low)
            fields[1].setText(high)
        self._follow()

    def _follow(self) -> None:
        """Half-typed numbers are passed over in silence."""
        with suppress(ValueError):
            self.read()
            self.error.say("")


def _text(value: float, digits: int = 12) -> str:
    return format_number(value, decimal_mark(), "general", digits)
