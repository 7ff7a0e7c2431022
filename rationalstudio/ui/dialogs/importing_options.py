"""The import dialog's controls."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QToolButton, QWidget

from ...files.readers.options import DECIMALS, SEPARATORS, Options
from ...files.readers.preview import Preview
from ...files.readers.sheet import column_of, letters
from ..widgets import Choice, describe, label, row
from .importing_cells import CellsView

_LAYOUTS = {"matrix": "Matrix with axes", "values": "Matrix of values only", "columns": "A point on each row"}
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
    "separator": ("Separator", "What stands between the numbers on a line"),
    "decimal": ("Decimal mark", "Whether one and a half is written 1.5 or 1,5"),
    "encoding": ("Encoding", "Change this if letters in the names look wrong"),
}
_RANGES = {
    "cells": ("Range", "The cells to read, with their axes or headers, such as B3:H20"),
    "x_cells": ("x values", "The row or column that holds x"),
    "y_cells": ("y values", "The row or column that holds y"),
}
_MAX_COLUMNS = 200


class OptionsPanel(QWidget):
    """Emits `changed` with the name of an option and its value, or None for automatic."""

    changed = Signal(str, object)

    def __init__(self, source: CellsView) -> None:
        super().__init__()
        self.source = source
        self.choices = {option: Choice(*words) for option, words in _CHOICES.items()}
        self.ranges = {option: QLineEdit() for option in _RANGES}
        self.pickers = {option: QToolButton() for option in _RANGES}
        self.columns = [Choice(f"{name} column", f"The column that holds {name}") for name in "xyz"]
        self.swap = QCheckBox("Swap x and y")
        describe(self.swap, "Swap x and y", "Turn the table, so that its rows become columns")
        self.swap.clicked.connect(lambda: self.changed.emit("transpose", self.swap.isChecked()))
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.addRow(label("What to read", bold=True))
        self.lines: dict[str, int] = {}
        for option in ("sheet", "block", "cells", "layout", "x_cells", "y_cells"):
            self._add(option)
        for choice in self.columns:
            self.form.addRow(choice.accessibleName(), choice)
            choice.activated.connect(self._columns_chosen)
        self.form.addRow("", self.swap)
        self.form.addRow(heading := label("How it is written", bold=True))
        heading.setContentsMargins(0, 12, 0, 0)
        for option in ("separator", "decimal", "encoding"):
            self._add(option)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 44)
        self.is_text = False

    def show_state(self, options: Options, preview: Preview) -> None:
        sheet, plan = preview.sheet, preview.reading.plan if preview.reading else None
        layout = plan.layout if plan else preview.options.layout
        self.is_text |= bool(sheet and sheet.separator)
        separators = {mark: name.capitalize() for name, mark in SEPARATORS.items()}
        names = [each.name or 1 for each in preview.sheets]
        offers: dict[str, tuple[dict[object, str], object]] = {
            "sheet": ({name: str(name) for name in names}, sheet and (sheet.name or 1)),
            "block": (dict(enumerate(preview.blocks, 1)), None if options.cells else preview.options.block),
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
        shown = {"sheet": len(names) > 1, "block": len(preview.blocks) > 1}
        shown |= dict.fromkeys(("x_cells", "y_cells"), layout != "columns")
        for option, visible in (shown | dict.fromkeys(("separator", "encoding"), self.is_text)).items():
            self.form.setRowVisible(self.lines[option], visible)
        self._show_columns(preview, layout == "columns")
        self.swap.setChecked(options.transpose)
        self.swap.setEnabled(not (preview.reading and preview.reading.table.is_curve))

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
        field.editingFinished.connect(partial(self._typed, option))
        picker.clicked.connect(lambda: self.changed.emit(option, self.source.selected_range() or None))
        self.form.addRow(name, row(field, picker, spacing=4))

    def _typed(self, option: str) -> None:
        if (field := self.ranges[option]).isModified():
            field.setModified(False)
            self.changed.emit(option, field.text().strip() or None)

    def _show_columns(self, preview: Preview, visible: bool) -> None:
        for choice in self.columns:
            self.form.setRowVisible(choice, visible)
        if not (visible and (sheet := preview.sheet)):
            return
        titles: dict[object, str] = {k: letters(k) for k in range(min(sheet.kinds.shape[1], _MAX_COLUMNS))}
        for k, name in preview.column_names.items():
            titles[k] = f"{letters(k)}: {name}"
        taken = [column_of(name) for name in str(preview.options.columns or "").split(",") if name]
        taken = preview.reading.plan.columns.tolist() if preview.reading else taken or [0, 1, 2][: len(titles)]
        values = [taken[0], None, taken[-1]] if len(taken) < 3 else taken
        for axis, (choice, value) in enumerate(zip(self.columns, values, strict=True)):
            choice.offer(offered := titles | {None: "None: a curve"} if axis == 1 else titles)
            choice.show_value(value if value in offered else 0)

    def _columns_chosen(self) -> None:
        chosen = [choice.value for choice in self.columns]
        self.changed.emit("columns", ",".join(letters(k) for k in chosen if isinstance(k, int)))


def _automatic(titles: dict[str, str], found: object = None) -> dict[object, str]:
    """`titles` after an entry that says what was `found`."""
    first = f"Automatic: {titles[str(found)].lower()}" if found in titles else "Automatic"
    return dict([(None, first), *titles.items()])
