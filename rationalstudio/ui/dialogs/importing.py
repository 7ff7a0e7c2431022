"""Bringing in a table: at once where it is clear, and otherwise through a dialog with a live preview."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QHBoxLayout, QWidget

from ...files.readers.clipboard import exact_text
from ...files.readers.formats import load_file, load_text
from ...files.readers.options import ChoiceError, Options
from ...files.readers.preview import Importer, Preview
from ...files.readers.result import Reading
from ...kernel.data.table import Table
from ..tasks import Cancelled, run_task
from ..widgets import Choice, ErrorLabel, column, label, ok_cancel, row, run_dialog
from .importing_cells import CellsView
from .importing_options import OptionsPanel

_PLACES = ("columns", "x_cells", "y_cells")
_WITHIN_SHEET = ("block", "cells", "layout", *_PLACES)
#: The options that lose their meaning when another changes.
_RESETS = {
    "sheet": _WITHIN_SHEET,
    "separator": _WITHIN_SHEET,
    "block": _WITHIN_SHEET[1:],
    "layout": _PLACES,
    "cells": _PLACES[:1],
}


def bring_file(parent: QWidget, path: Path, ask: bool = False, options: Options | None = None) -> Reading | None:
    """What the file holds, or None if the user cancelled."""
    return Reading((table,)) if (table := import_file(parent, path, ask)) else None


def bring_text(parent: QWidget, text: str, ask: bool = False, options: Options | None = None) -> Reading | None:
    """As `bring_file`, for pasted text."""
    return Reading((table,)) if (table := import_text(parent, text, ask)) else None


def clipboard_text() -> str:
    """The clipboard's text, with the exact values that a spreadsheet gives beside the rounded ones."""
    data = QGuiApplication.clipboard().mimeData()
    return exact_text(data.text(), data.html()) if data else ""


def import_file(parent: QWidget, path: Path, ask: bool = False) -> Table | None:
    """The file's table, or None if the user cancelled. Raises `TableError` if no options could give one."""
    return _import(parent, path.name, Importer(partial(load_file, path)), ask)


def import_text(parent: QWidget, text: str, ask: bool = False) -> Table | None:
    """As `import_file`, for pasted text."""
    return _import(parent, "the pasted text", Importer(partial(load_text, text)), ask)


def _import(parent: QWidget, name: str, importer: Importer, ask: bool) -> Table | None:
    try:
        first = run_task(parent, f"Reading {name}…", partial(importer.preview, Options()))
    except Cancelled:
        return None
    if first.reading and not (ask or first.questions):
        return first.reading.table
    if first.error and not first.has_cells:
        raise first.error
    dialog = ImportDialog(parent, name, importer, first)
    return dialog.preview.reading.table if run_dialog(dialog) and dialog.preview.reading else None


class ImportDialog(QDialog):
    """`options` is what the user has said, and `preview` what came of it."""

    def __init__(self, parent: QWidget, name: str, importer: Importer, preview: Preview) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {name}")
        self.name, self.importer, self.preview = name, importer, preview
        self.options = self._shown_options = Options()
        self.asked: ChoiceError | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self.refresh)
        self.source, self.outcome = CellsView("Cells of the file"), CellsView("The table as it will be read")
        self.panel = OptionsPanel(self.source)
        self.panel.changed.connect(self.change)
        self.question, self.answer = label(wrap=True), Choice("Answer", "The ways in which the file can be read")
        self.answer.setMinimumContentsLength(30)
        self.answer.activated.connect(self._answered)
        self.banner = QFrame(frameShape=QFrame.Shape.StyledPanel)
        self.banner.setLayout(asking := row(self.question, self.answer, margin=8))
        asking.setStretch(0, 1)
        self.summary, self.error = label(wrap=True), ErrorLabel()
        self.buttons = ok_cancel(self.accept, self.reject, "Import")
        key = label("Values are tinted and axes are bold.", muted=True)
        views = column(row(label("In the file", bold=True), None, key), self.source)
        for widget in (label("The table you will get", bold=True), self.summary, self.error, self.outcome):
            views.addWidget(widget)
        views.setStretchFactor(self.source, 3)
        views.setStretchFactor(self.outcome, 2)
        body: QHBoxLayout = row(self.panel, views, spacing=16)
        body.setStretch(1, 1)
        self.setLayout(column(self.banner, body, self.buttons, margin=14, spacing=10))
        self.resize(1040, 640)
        self._show()

    def change(self, option: str, value: object) -> None:
        changes: dict[str, Any] = dict.fromkeys(_RESETS.get(option, ())) | {option: value}
        if self.asked and option != self.asked.option and option != "transpose":
            self.asked = None
        self.options = replace(self.options, **changes)
        self._timer.start()

    def refresh(self) -> None:
        self._timer.stop()
        try:
            self.preview = run_task(self, f"Reading {self.name}…", partial(self.importer.preview, self.options))
        except Cancelled:
            self.options = self._shown_options
        self._show()

    def accept(self) -> None:
        if self._timer.isActive():  # Enter in a field applies it, so that the result is seen before it is taken.
            self.refresh()
        elif self.preview.reading:
            super().accept()

    def _answered(self) -> None:
        if self.asked:
            self.change(self.asked.option, self.answer.value)

    def _show(self) -> None:
        preview, reading = self.preview, self.preview.reading
        self._shown_options = self.options
        self.panel.show_state(self.options, preview)
        self.source.show_sheet(preview.sheet, reading.plan if reading else None)
        self.outcome.show_table(reading.table if reading else None)
        self.summary.setText(_summary(reading.table) if reading else "")
        self.summary.setVisible(bool(reading))
        self.error.say(preview.fault)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(reading))
        self.asked = asked = preview.questions[-1] if preview.questions else self.asked
        self.banner.setVisible(bool(asked))
        if asked:
            self.question.setText(asked.question)
            self.answer.offer({value: _title(asked.option, value, meaning) for value, meaning in asked.choices})
            taken = str(getattr(preview.options, asked.option))
            taken = {".": "point", ",": "comma"}.get(taken, taken)
            self.answer.setCurrentIndex(next((k for k, c in enumerate(asked.choices) if str(c.value) == taken), -1))


def _title(option: str, value: object, meaning: str) -> str:
    if option in ("layout", "block", "decimal"):
        return meaning[:1].upper() + meaning[1:]
    return f"{value}: {meaning}" if meaning else str(value)


def _summary(table: Table) -> str:
    size = f"A curve of {len(table.x):,} points" if table.y is None else f"{len(table.x):,} × {len(table.y):,} values"
    missing = f", {count:,} missing" if (count := int(np.isnan(table.z).sum())) else ""
    spans = (f"{table.label(k)} from {table.axis(k)[0]:g} to {table.axis(k)[-1]:g}" for k in range(2 - table.is_curve))
    return f"{size}{missing}; {'; '.join(spans)}."
