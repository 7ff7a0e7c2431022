"""Rows, columns and axes, and the commands that work on the whole table."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMainWindow

from ...model import structure
from ...model.numbers import digits_along, format_number
from ..actions import Action
from ..dialogs.ask import ask_number
from ..dialogs.axes import AxesDialog
from ..dialogs.labels import LabelsDialog, NumberFormatDialog
from ..document import Document
from ..sheet.view import SheetView
from ..tasks import Cancelled
from ..widgets import decimal_mark, run_dialog

_LINES = ("Column", "Row")


class TableCommands(QObject):
    def __init__(self, window: QMainWindow, document: Document, sheet: SheetView) -> None:
        super().__init__(window)
        self.window, self.document, self.sheet = window, document, sheet

    def actions(self) -> list[Action]:
        menu, tip = "&Table", "Its values come from the surface."

        def surface() -> bool:
            return not self.document.project.table.is_curve

        return [
            Action(
                "column_before",
                menu,
                "Insert Column &Left",
                partial(self.insert, 0, 0),
                (),
                "table-column-plus-before",
                tip,
            ),
            Action(
                "column_after",
                menu,
                "Insert Column &Right",
                partial(self.insert, 0, 1),
                ("Ctrl+Shift+I",),
                "table-column-plus-after",
                tip,
            ),
            Action(
                "row_before",
                menu,
                "Insert Row &Above",
                partial(self.insert, 1, 0),
                (),
                "table-row-plus-before",
                tip,
            ),
            Action(
                "row_after",
                menu,
                "Insert Row &Below",
                partial(self.insert, 1, 1),
                ("Ctrl+I",),
                "table-row-plus-after",
                tip,
            ),
            Action("line_x", menu, "Insert Column at &x…", partial(self.insert_at, 0), tip=tip),
            Action("line_y", menu, "Insert Row at &y…", partial(self.insert_at, 1), tip=tip, enabled=surface),
            Action(
                "delete_columns",
                menu,
                "Delete &Columns",
                partial(self.delete, 0),
                ("Ctrl+Shift+-",),
                "table-column-remove",
                gap=True,
            ),
            Action(
                "delete_rows",
                menu,
                "&Delete Rows",
                partial(self.delete, 1),
                ("Ctrl+-",),
                "table-row-remove",
                enabled=surface,
            ),
            Action(
                "transpose",
                menu,
                "&Transpose",
                self.transpose,
                ("Ctrl+T",),
                "swap-horizontal",
                "Swap x and y.",
                surface,
                gap=True,
            ),
            Action(
                "axes",
                menu,
                "N&ew Axes…",
                self.new_axes,
                (),
                "grid",
                "Resample the table from the surface on other axes.",
            ),
            Action("labels", menu, "&Names and Units…", self.rename, ("Ctrl+L",), "form-textbox"),
            Action("number_format", menu, "Number &Format…", self.format_numbers, (), "decimal"),
            Action(
                "compare",
                "&Shape",
                "&Compare Schemes…",
                self.compare,
                ("Ctrl+K",),
                "scale-balance",
                "See how every scheme does on this table.",
                lambda: self.document.result,
                short="Compare",
            ),
        ]

    def insert(self, axis: int, after: int) -> None:
        lines = self.sheet.lines(axis) or [-after]
        self._insert(axis, structure.value_at_gap(self.document.project, axis, lines[-1] + 1 if after else lines[0]))

    def insert_at(self, axis: int) -> None:
        table = self.document.project.table
        now = format_number(self.document.cursor[axis], decimal_mark(), "general", digits_along(table, axis))
        if (value := ask_number(self.window, f"Insert {_LINES[axis]}", f"At {table.label(axis)}", now)) is not None:
            self._insert(axis, value)

    def delete(self, axis: int) -> None:
        if lines := self.sheet.lines(axis):
            self.document.long_edit(
                f"Delete {_LINES[axis]}s", lambda project: structure.delete_lines(project, axis, lines)
            )

    def transpose(self) -> None:
        self.document.long_edit("Transpose", structure.transposed)

    def new_axes(self) -> None:
        if (result := self.document.await_result(self.window)) and run_dialog(
            dialog := AxesDialog(self.window, result.project)
        ):
            self.document.edit_whole(
                "New Axes", lambda project: structure.resampled(project, result.surface, *dialog.axes), long=True
            )

    def rename(self) -> None:
        if run_dialog(dialog := LabelsDialog(self.window, self.document.project.table)):
            self.document.long_edit("Rename Axes", lambda project: replace(project, table=dialog.table))

    def format_numbers(self) -> None:
        if run_dialog(dialog := NumberFormatDialog(self.window, self.document.view)):
            self.document.set_view(**dialog.chosen)

    def compare(self) -> None:
        from ..dialogs.compare import CompareDialog

        dialog = CompareDialog(self.window, self.document)
        try:
            dialog.compute()
        except Cancelled:
            dialog.deleteLater()
        else:
            run_dialog(dialog)

    def _insert(self, axis: int, value: float) -> None:
        result = self.document.await_whole(self.window)
        surface, which = result.surface if result else None, self.document.cut.shown[axis]
        self.document.edit_whole(
            f"Insert {_LINES[axis]}", lambda project: structure.insert_line(project, which, value, surface), long=True
        )
