"""Undo, the clipboard, and arithmetic on the selection."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow

from ...kernel.data.arrays import Array, Mask
from ...kernel.data.errors import TableError
from ...kernel.data.table import Table
from ...model import structure, values
from ...model.numbers import format_block, format_number, parse_block
from ...model.project import Project
from ...model.selection import Block, Selection
from ..actions import Action
from ..dialogs.ask import ask_number
from ..dialogs.importing import import_text
from ..document import Document
from ..sheet.view import SheetView
from ..tasks import run_task

_PROMPTS = {
    "set": ("Set Values", "Set the selected values to"),
    "add": ("Add", "Add to the selected values"),
    "scale": ("Scale", "Multiply the selected values by"),
}


class EditCommands(QObject):
    def __init__(
        self, window: QMainWindow, document: Document, sheet: SheetView, adopt: Callable[[Table, str, bool], bool]
    ) -> None:
        super().__init__(window)
        self.window, self.document, self.sheet, self.adopt = window, document, sheet, adopt
        #: The user's own step, if any.
        self.step: float | None = None
        document.opened.connect(self._forget_step)

    def actions(self) -> list[Action]:
        history, menu, across = self.document.history, "&Edit", "&Edit/&Interpolate"

        def selected() -> bool:
            return bool(self.document.selection)

        def surface() -> bool:
            return selected() and not self.document.project.table.is_curve

        return [
            Action("undo", menu, "&Undo", history.undo, ("Ctrl+Z",), "undo", enabled=history.canUndo),
            Action("redo", menu, "&Redo", history.redo, ("Ctrl+Shift+Z", "Ctrl+Y"), "redo", enabled=history.canRedo),
            Action("cut", menu, "Cu&t", self.cut, ("Ctrl+X",), "content-cut", enabled=selected, gap=True),
            Action("copy", menu, "&Copy", self.copy, ("Ctrl+C",), "content-copy"),
            Action(
                "paste",
                menu,
                "&Paste",
                self.paste,
                ("Ctrl+V",),
                "content-paste",
                "Paste at the current entry. The table grows to fit.",
            ),
            Action(
                "paste_table",
                menu,
                "Paste as &New Table",
                self.paste_table,
                ("Ctrl+Shift+V",),
                "table-arrow-down",
                "Start a project from a table that you copied in a spreadsheet, with its axes.",
                short="Paste Table",
            ),
            Action(
                "clear", menu, "C&lear", self.clear, ("Del",), tip="Make the selected values missing.", enabled=selected
            ),
            Action("select_all", menu, "Select &All", self.sheet.selectAll, ("Ctrl+A",)),
            Action("set", menu, "S&et To…", partial(self.calculate, "set"), ("=",), enabled=selected, gap=True),
            Action("add", menu, "A&dd…", partial(self.calculate, "add"), ("+",), enabled=selected),
            Action("scale", menu, "&Scale…", partial(self.calculate, "scale"), ("*",), enabled=selected),
            Action("step_up", menu, "Step Up", partial(self.nudge, 1), (">", "]"), enabled=selected),
            Action("step_down", menu, "Step Down", partial(self.nudge, -1), ("<", "["), enabled=selected),
            Action("step_size", menu, "Step Si&ze…", self.choose_step),
            Action(
                "across_x",
                across,
                "&Horizontally",
                partial(self.interpolate, 0),
                ("Ctrl+Shift+H",),
                tip="Straight lines between the selection's left and right ends.",
                enabled=selected,
                gap=True,
            ),
            Action(
                "across_y",
                across,
                "&Vertically",
                partial(self.interpolate, 1),
                ("Ctrl+Shift+J",),
                tip="Straight lines between the selection's top and bottom.",
                enabled=surface,
            ),
            Action(
                "across",
                across,
                "&Both Ways",
                partial(self.interpolate, 0, 1),
                ("/",),
                tip="Fill the selection from its four corners.",
                enabled=surface,
            ),
            Action(
                "fill_holes",
                menu,
                "&Fill Holes",
                self.fill_holes,
                ("Ctrl+Shift+F",),
                tip="Fill the selected missing values, or all if none is selected.",
            ),
            Action(
                "smooth",
                menu,
                "S&mooth",
                self.smooth,
                ("Ctrl+Shift+M",),
                tip="Move the selected values towards their neighbours.",
                enabled=selected,
            ),
        ]

    def copy(self) -> bool:
        """Several ranges are copied as the block around them, empty between them."""
        if not (ranges := self.sheet.ranges()):
            return False
        rows = range(min(r.top() for r in ranges), max(r.bottom() for r in ranges) + 1)
        columns = range(min(r.left() for r in ranges), max(r.right() for r in ranges) + 1)
        inside = Selection(tuple(Block(r.top(), r.left(), r.bottom(), r.right()) for r in ranges)).nodes(
            (rows.stop, columns.stop)
        )
        block = np.where(inside[rows.start :, columns.start :], self.sheet.sheet.block(rows, columns), np.nan)
        decimal = self.sheet.sheet.decimal
        QGuiApplication.clipboard().setText(run_task(self.window, "Copying…", lambda _: format_block(block, decimal)))
        return True

    def cut(self) -> None:
        if self.copy():
            self.clear()

    def paste(self) -> None:
        """One value fills the selection. A table with its axes starts a project, or in the corner replaces the data."""
        text, ranges, model = QGuiApplication.clipboard().text(), self.sheet.ranges(), self.sheet.sheet
        top, left = min(r.top() for r in ranges) - 1, min(r.left() for r in ranges) - 1
        if not text:
            self.document.notice.emit("The clipboard holds no text to paste.")
        elif model.layer == "z" and ((top, left) == (-1, -1) or _is_whole_table(text, model.decimal, top == left == 0)):
            self.paste_table(keep_project=(top, left) == (-1, -1))
        else:
            pasted = []

            def edit(project: Project) -> Project:
                block = parse_block(text, model.decimal)
                if block.size == 1 and min(top, left) >= 0 and self.document.selection:
                    return self._changed(project, lambda rows, selected: np.where(selected, block.item(), rows))
                pasted.append(Block(max(top, 0), max(left, 0), top + len(block) - 1, left + block.shape[1] - 1))
                return structure.paste_block(project, model.editable_layer(), top, left, block)

            if not self.document.long_edit("Paste", edit) and pasted and min(pasted[0]) >= 0:
                self.document.select(Selection(tuple(pasted)))

    def paste_table(self, keep_project: bool = False) -> None:
        try:
            if not (text := QGuiApplication.clipboard().text()).strip():
                raise TableError("Copy a table in your spreadsheet first, with x along the top and y down the left.")
            table = import_text(self.window, text)
        except TableError as error:
            self.document.notice.emit(str(error))
        else:
            if table and keep_project:
                self.document.long_edit("Paste Table", lambda project: structure.with_table(project, table))
            elif table:
                self.adopt(table, "Pasted table", True)

    def clear(self) -> None:
        self._edit("Clear", lambda rows, selected: np.where(selected, math.nan, rows))

    def calculate(self, operation: str) -> None:
        title, prompt = _PROMPTS[operation]
        if (number := ask_number(self.window, title, prompt)) is not None:
            self._calculate(title, operation, number)

    def nudge(self, way: int) -> None:
        self._calculate("Step", "add", way * (self.step or values.step_size(self.document.project.table)))

    def choose_step(self) -> None:
        now = format_number(self.step or values.step_size(self.document.project.table), self.sheet.sheet.decimal)
        self.step = (
            abs(ask_number(self.window, "Step Size", "Step Up and Step Down change values by", now) or 0) or self.step
        )

    def interpolate(self, *axes: int) -> None:
        self._edit(
            "Interpolate", lambda rows, _: values.interpolate_across(self._table(), self.document.selection, axes)
        )

    def fill_holes(self) -> None:
        def fill(rows: Array, selected: Mask) -> Array:
            return values.fill_holes(self._table(), selected | (not np.isnan(rows[selected]).any()))

        self._edit("Fill Holes", fill)

    def smooth(self) -> None:
        self._edit("Smooth", lambda rows, selected: values.smooth(self._table(), selected))

    def _calculate(self, label: str, operation: str, number: float) -> None:
        self._edit(
            label,
            lambda rows, selected: np.where(
                selected, values.calculate(self._table().rows, selected, operation, number), rows
            ),
        )

    def _table(self) -> Table:
        """What the sheet shows, as a table: the values, or derivatives with estimates where none is given."""
        project, layer, result = self.document.settled, self.sheet.sheet.layer, self.document.fitting_result
        if layer == "z":
            return project.table
        given = project.layer(layer)
        return project.table.with_values(
            np.where(np.isnan(given), result.derivatives[layer], given) if result else given
        )

    def _changed(self, project: Project, change: Callable[[Array, Mask], Array]) -> Project:
        layer = self.sheet.sheet.editable_layer()
        rows = project.layer(layer)
        selected = self.document.selection.nodes(rows.shape)
        changed = change(rows, selected)
        return project.with_layer(layer, changed if layer == "z" else np.where(selected, changed, rows))

    def _edit(self, label: str, change: Callable[[Array, Mask], Array]) -> None:
        self.document.long_edit(label, lambda project: self._changed(project, change))

    def _forget_step(self) -> None:
        self.step = None


def _is_whole_table(text: str, decimal: str, at_start: bool) -> bool:
    """Whether the clipboard's first cell is a heading or, for a paste at the first value, the empty corner of axes."""
    lines = text.splitlines()
    if len(lines) < 3:
        return False
    first = lines[0].split("\t")
    try:
        corner = parse_block(first[0], decimal).item()
    except TableError:
        return True
    return (
        at_start
        and math.isnan(corner)
        and len(first) > 2
        and all(first[1:])
        and all(line[:1] != "\t" for line in lines[1:])
    )
