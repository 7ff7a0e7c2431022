"""The Edit menu, and the sheet's context menu: undo, the clipboard, and arithmetic on the selection."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QMenu

from ...kernel.data.arrays import Array, Mask
from ...kernel.data.table import Table
from ...model import values
from ...model.numbers import format_number
from ...model.project import Project
from ..actions import Action
from ..dialogs.ask import ask_number
from .clipboard import Clipboard

if TYPE_CHECKING:
    from ..main_window import MainWindow

_MENU, _ACROSS = "&Edit", "&Edit/&Interpolate"
_PROMPTS = {
    "set": ("Set Values", "Set the selected values to"),
    "add": ("Add", "Add to the selected values"),
    "scale": ("Scale", "Multiply the selected values by"),
}
#: The sheet's context menu, before and after the submenu Interpolate.
_CONTEXT = (
    "cut copy paste clear | fill_down set add scale",
    "smooth fill_holes | column_before column_after row_before row_after | delete_columns delete_rows "
    "| labels number_format colour_sheet",
)
#: Directions in the sheet.
_SIDEWAYS, _DOWN = 0, 1


def install(window: "MainWindow") -> None:
    commands = EditCommands(window)
    window.commands.add([*commands.history_actions(), *commands.clipboard_actions(), *commands.value_actions()])
    window.sheet.view.customContextMenuRequested.connect(commands.show_menu)


class EditCommands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.window, self.document, self.sheet = window, window.document, window.sheet.view
        self.clipboard = Clipboard(window)
        #: The user's own step, if any.
        self.step: float | None = None
        self.document.opened.connect(self._forget_step)

    def history_actions(self) -> list[Action]:
        history = self.document.history
        return [
            Action(
                "undo",
                _MENU,
                "&Undo",
                history.undo,
                keys=("Ctrl+Z",),
                icon="undo",
                tip="Take back the last change.",
                enabled=history.canUndo,
            ),
            Action(
                "redo",
                _MENU,
                "&Redo",
                history.redo,
                keys=("Ctrl+Shift+Z", "Ctrl+Y"),
                icon="redo",
                tip="Make again the change that was taken back.",
                enabled=history.canRedo,
            ),
        ]

    def clipboard_actions(self) -> list[Action]:
        table, selected = partial(Action, enabled=self._has_table), partial(Action, enabled=self._has_selection)
        return [
            selected(
                "cut",
                _MENU,
                "Cu&t",
                self.cut,
                keys=("Ctrl+X",),
                icon="content-cut",
                tip="Copy the selected values, and clear them.",
                gap=True,
            ),
            table(
                "copy",
                _MENU,
                "&Copy",
                self.clipboard.copy,
                keys=("Ctrl+C",),
                icon="content-copy",
                tip="Copy the selection, with every digit, for a spreadsheet.",
            ),
            table(
                "paste",
                _MENU,
                "&Paste",
                self.clipboard.paste,
                keys=("Ctrl+V",),
                icon="content-paste",
                tip="Paste at the current entry. The table grows to fit.",
            ),
            Action(
                "paste_table",
                _MENU,
                "Paste as &New Table",
                self.clipboard.paste_table,
                keys=("Ctrl+Shift+V",),
                icon="table-arrow-down",
                tip="Start a project from a table that you copied in a spreadsheet, with its axes.",
                short="Paste Table",
            ),
            selected(
                "clear", _MENU, "C&lear", self.clear, keys=("Del", "Backspace"), tip="Make the selected values missing."
            ),
            table(
                "select_all",
                _MENU,
                "Select &All",
                self.sheet.selectAll,
                keys=("Ctrl+A",),
                tip="Select the whole sheet.",
            ),
        ]

    def value_actions(self) -> list[Action]:
        def on_selection(name: str, title: str, run: Callable[[], None], tip: str, *keys: str) -> Action:
            """A curve has one column of values, so nothing works sideways on it."""
            enabled = (
                self._has_surface_selection if name in ("fill_right", "across_x", "across") else self._has_selection
            )
            menu, gap = _ACROSS if name.startswith("across") else _MENU, name in ("fill_down", "across_x")
            return Action(name, menu, title, run, keys=keys, tip=tip, enabled=enabled, gap=gap)

        fill, calculate, line = (partial(partial, run) for run in (self.fill, self.calculate, self.interpolate))
        return [
            on_selection("fill_down", "Fill Do&wn", fill(_DOWN), "Copy the selection's first row down.", "Ctrl+D"),
            on_selection("fill_right", "Fill Ri&ght", fill(_SIDEWAYS), "Copy its first column to the right.", "Ctrl+R"),
            on_selection("set", "S&et To…", calculate("set"), "Give all the selected values one number.", "="),
            on_selection("add", "A&dd…", calculate("add"), "Add a number to the selected values.", "+"),
            on_selection("scale", "&Scale…", calculate("scale"), "Multiply the selected values by a number.", "*"),
            on_selection("step_up", "Step Up", partial(self.nudge, 1), "Raise the selection a little.", ">", "]"),
            on_selection("step_down", "Step Down", partial(self.nudge, -1), "Lower the selection a little.", "<", "["),
            Action(
                "step_size",
                _MENU,
                "Step Si&ze…",
                self.choose_step,
                tip="Choose how far Step Up and Step Down go.",
                enabled=self._has_table,
            ),
            on_selection(
                "across_x",
                "&Horizontally",
                line(_SIDEWAYS),
                "Straight lines between the selection's left and right ends.",
                "Ctrl+Shift+H",
            ),
            on_selection(
                "across_y",
                "&Vertically",
                line(_DOWN),
                "Straight lines between the selection's top and bottom.",
                "Ctrl+Shift+J",
            ),
            on_selection("across", "&Both Ways", line(_SIDEWAYS, _DOWN), "Fill the selection from its corners.", "/"),
            Action(
                "fill_holes",
                _MENU,
                "&Fill Holes",
                self.fill_holes,
                keys=("Ctrl+Shift+F",),
                tip="Fill the selected missing values, or all in the sheet if none is selected.",
                enabled=self._has_table,
            ),
            on_selection(
                "smooth", "S&mooth", self.smooth, "Move the selected values towards their neighbours.", "Ctrl+Shift+M"
            ),
        ]

    def show_menu(self, position: QPoint) -> None:
        commands, menu = self.window.commands, QMenu(self.window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        commands.fill(menu, _CONTEXT[0])
        commands.fill(menu.addMenu("Interpolate"), "across_x across_y across")
        commands.fill(menu, _CONTEXT[1])
        menu.popup(self.sheet.viewport().mapToGlobal(position))

    def cut(self) -> None:
        if self.clipboard.copy():
            self.clear()

    def clear(self) -> None:
        self._edit("Clear", lambda table, selected: np.where(selected, math.nan, table.rows))

    def fill(self, direction: int) -> None:
        axis, selection = self._axis(direction), self.document.selection
        self._edit(
            "Fill Down" if direction else "Fill Right", lambda table, _: values.fill(table.rows, selection, axis)
        )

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

    def interpolate(self, *directions: int) -> None:
        axes, selection = tuple(map(self._axis, directions)), self.document.selection
        self._edit("Interpolate", lambda table, _: values.interpolate_across(table, selection, axes))

    def fill_holes(self) -> None:
        def fill(table: Table, selected: Mask) -> Array:
            return values.fill_holes(table, selected | (not np.isnan(table.rows[selected]).any()))

        self._edit("Fill Holes", fill)

    def smooth(self) -> None:
        self._edit("Smooth", values.smooth)

    def _calculate(self, label: str, operation: str, number: float) -> None:
        self._edit(label, lambda table, selected: values.calculate(table.rows, selected, operation, number))

    def _edit(self, label: str, change: Callable[[Table, Mask], Array]) -> None:
        """`change` gets what the sheet shows, as a table: the values, or derivatives with their estimates."""
        model, selection = self.sheet.sheet, self.document.selection

        def edit(project: Project) -> Project:
            layer, selected = model.editable_layer(), selection.nodes(project.table.rows.shape)
            if layer == "z":
                return project.with_layer(layer, change(project.table, selected))
            changed = change(project.table.with_values(model.values()), selected)
            return project.with_layer(layer, np.where(selected, changed, project.layer(layer)))

        self.document.long_edit(label, edit)

    def _axis(self, direction: int) -> int:
        return 1 - direction if self.sheet.sheet.turned else direction

    def _has_table(self) -> bool:
        return not self.document.whole.fit

    def _has_selection(self) -> bool:
        return self._has_table() and bool(self.document.selection.blocks)

    def _has_surface_selection(self) -> bool:
        return self._has_selection() and not self.sheet.sheet.turned

    def _forget_step(self) -> None:
        self.step = None
