"""The import dialog's controls."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QToolButton, QWidget

from ...files.readers.options import ALL, DATES, DECIMALS, SEPARATORS, Options
from ...files.readers.preview import Preview
from ..widgets import Choice, describe, label, row
from .importing_cells import CellsView
from .importing_columns import ColumnChoices

_LAYOUTS = {
    "matrix": "Matrix with axes",
    "values": "Matrix of values only",
    "columns": "A point on each row",
    "pairs": "Curves as pairs of columns",
}
_KINDS = {"table": "A table", "points": "Points to fit"}
_ENCODINGS = {
    "utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western (1252)", "cp1250": "Central European (1250)",
    "cp1251": "Cyrillic (1251)", "cp1253": "Greek (1253)", "cp1254": "Turkish (1254)", "cp850": "DOS (850)",
    "mac_roman": "Mac Roman", "cp932": "Japanese (Shift JIS)", "gb18030": "Chinese (GB18030)",
    "big5": "Chinese (Big5)", "cp949": "Korean (949)",
}  # fmt: skip
_CHOICES = {
    "sheet": ("Sheet", "The sheet, array or named table to read"),
    "block": ("Block", "Which of the blocks of numbers to read"),
    "layout": ("Layout", "How the numbers are arranged"),
    "kind": ("Read as", "A table's surface passes through its values; a fit's passes near scattered or noisy points"),
    "dates": ("Dates", "The order of day, month and year in dates such as 03/04/2024"),
    "separator": ("Separator", "What stands between the numbers on a line"),
    "decimal": ("Decimal mark", "Whether one and a half is written 1.5 or 1,5"),
    "encoding": ("Encoding", "Change this if letters in the names look wrong"),
}
_RANGES = {
    "cells": ("Range", "The cells to read, with their axes or headers, such as B3:H20"),
    "x_cells": ("x values", "The row or column that holds x"),
    "y_cells": ("y values", "The row or column that holds y"),
}


class OptionsPanel(QWidget):
    """Emits `changed` with the name of an option and its value, or None for automatic."""

    changed = Signal(str, object)

    def __init__(self, source: CellsView) -> None:
        super().__init__()
        self.source = source
        self.choices = {option: Choice(*words) for option, words in _CHOICES.items()}
        self.ranges = {option: QLineEdit() for option in _RANGES}
        self.pickers = {option: QToolButton() for option in _RANGES}
        self.levels = QLineEdit(placeholderText="From the headings")
        describe(
            self.levels, "Levels", "The further input's value for each block, sheet or curve: mach = 0.2, 0.4, 0.6"
        )
        self.levels.editingFinished.connect(partial(self._typed, "levels", self.levels))
        self.others = QCheckBox("Read the other outputs too")
        describe(self.others, self.others.text(), "Keep every further column of values in the project, as an output")
        self.others.clicked.connect(lambda: self.changed.emit("outputs", ALL if self.others.isChecked() else None))
        self.swap = QCheckBox("Swap x and y")
        describe(self.swap, "Swap x and y", "Turn the table, so that its rows become columns")
        self.swap.clicked.connect(lambda: self.changed.emit("transpose", self.swap.isChecked()))
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 4, 0)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.addRow(label("What to read", bold=True))
        self.lines: dict[str, int] = {}
        for option in ("sheet", "block", "cells", "layout", "kind", "x_cells", "y_cells"):
            self._add(option)
        self.form.addRow("Levels", self.levels)
        self.columns = ColumnChoices(self.form)
        self.columns.changed.connect(self.changed)
        self.form.addRow("", self.others)
        self.form.addRow("", self.swap)
        self.form.addRow(heading := label("How it is written", bold=True))
        heading.setContentsMargins(0, 12, 0, 0)
        for option in ("separator", "decimal", "dates", "encoding"):
            self._add(option)
        self.is_text = False

    def show_state(self, options: Options, preview: Preview) -> None:
        sheet, plan, reading = preview.sheet, next(iter(preview.plans), None), preview.reading
        paired = preview.parts > 1 and ALL not in (preview.options.sheet, preview.options.block)
        layout = "pairs" if paired else plan.layout if plan else preview.options.layout
        self.is_text |= bool(sheet and sheet.separator)
        separators = {mark: name.capitalize() for name, mark in SEPARATORS.items()}
        names, every = [each.name or 1 for each in preview.sheets], {ALL: "All of them together"}
        offers: dict[str, tuple[dict[Any, str], object]] = {
            "sheet": (
                {name: str(name) for name in names} | every,
                preview.options.sheet or (sheet and (sheet.name or 1)),
            ),
            "block": (
                {**dict(enumerate(preview.blocks, 1)), **every},
                None if options.cells else preview.options.block,
            ),
            "kind": (
                _automatic(_KINDS, reading and not options.kind and ("points" if reading.points else "table")),
                options.kind,
            ),
            "dates": (_automatic({order: words.capitalize() for order, words in DATES.items()}), options.dates),
            "layout": (_automatic(_LAYOUTS, layout if not options.layout else None), options.layout),
            "separator": (
                _automatic(separators, sheet and not options.separator and sheet.separator),
                options.separator,
            ),
            "decimal": (
                _automatic({mark: f"{name.capitalize()} (1{mark}5)" for name, mark in DECIMALS.items()}),
                options.decimal,
            ),
            "encoding": (_automatic(_ENCODINGS), options.encoding),
        }
        for option, (titles, value) in offers.items():
            self.choices[option].offer(titles)
            self.choices[option].setCurrentIndex(list(titles).index(value) if value in titles else -1)
        for option, field in self.ranges.items():
            field.setText(getattr(options, option) or "")
            field.setPlaceholderText(str(getattr(plan, option, None) or "Automatic"))
        shown = {"sheet": len(names) > 1, "block": len(preview.blocks) > 1 and preview.options.sheet != ALL}
        shown |= dict.fromkeys(("x_cells", "y_cells"), layout not in ("columns", "pairs"))
        for option, visible in (shown | dict.fromkeys(("separator", "encoding"), self.is_text)).items():
            self.form.setRowVisible(self.lines[option], visible)
        self.levels.setText(options.levels if isinstance(options.levels, str) else "")
        self.levels.setPlaceholderText("1, 2, 3, …" if preview.options.levels else "From the headings")
        self.form.setRowVisible(
            self.levels, paired or bool(options.levels) or ALL in (preview.options.sheet, preview.options.block)
        )
        self.columns.show_state(preview, layout == "columns")
        self.others.setChecked(options.outputs == ALL)
        self.form.setRowVisible(
            self.others, layout == "columns" and len(preview.column_names) > (plan.inputs if plan else 1) + 1
        )
        self.swap.setChecked(options.transpose)
        self.swap.setEnabled(not reading or reading.inputs > 1)

    def _add(self, option: str) -> None:
        self.lines[option] = self.form.rowCount()
        if choice := self.choices.get(option):
            self.form.addRow(_CHOICES[option][0], choice)
            choice.activated.connect(lambda: self.changed.emit(option, choice.value))
            return
        (name, tip), field, picker = _RANGES[option], self.ranges[option], self.pickers[option]
        describe(field, name, tip)
        describe(picker, f"Use the selection for {name}", "Select cells on the right, then press this")
        picker.setText("Use selection")
        field.editingFinished.connect(partial(self._typed, option, field))
        picker.clicked.connect(lambda: self.changed.emit(option, self.source.selected_range() or None))
        self.form.addRow(name, row(field, picker, spacing=4))

    def _typed(self, option: str, field: QLineEdit) -> None:
        if field.isModified():
            field.setModified(False)
            self.changed.emit(option, field.text().strip() or None)


def _automatic(titles: dict[str, str], found: object = None) -> dict[object, str]:
    """`titles` after an entry that says what was `found`."""
    first = f"Automatic: {titles[str(found)].lower()}" if found in titles else "Automatic"
    return dict([(None, first), *titles.items()])
