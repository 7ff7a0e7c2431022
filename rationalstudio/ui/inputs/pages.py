"""Going through, adding and deleting the pages of a table of three or more inputs."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLineEdit, QWidget

from ...kernel.data.arrays import nearest
from ...kernel.data.ndtable import AnyTable
from ...model import structure
from ...model.entries import read_coordinate
from ..actions import Action
from ..dialogs.ask import place_text
from ..dialogs.form import FormDialog
from ..widgets import Choice, decimal_mark, describe, label, run_dialog
from .bar import InputsBar


class PageDialog(FormDialog):
    """Asks for one of the inputs in `suggested`, and for a value of it."""

    def __init__(
        self, parent: QWidget, verb: str, note: str, table: AnyTable, suggested: dict[int, float], first: int
    ) -> None:
        super().__init__(parent, f"{verb} Page", verb)
        self.table, self.suggested, self.axis, self.value = table, suggested, first, suggested[first]
        self.input = Choice("Input", "The input that the page belongs to.", {k: table.label(k) for k in suggested})
        self.field = QLineEdit()
        describe(self.field, "Value", "The page's value of that input.")
        self.form.addRow("Along", self.input)
        self.form.addRow("At", self.field)
        self.form.addRow(label(note, muted=True, wrap=True))
        self.input.show_value(first)
        self.input.currentIndexChanged.connect(self._suggest)
        self._suggest()
        self.field.setFocus()

    def read(self) -> None:
        if self.field.isModified():
            self.value = read_coordinate(self.field.text(), self.table.units[self.axis], decimal_mark())

    def _suggest(self) -> None:
        self.axis, self.value = list(self.suggested.items())[self.input.currentIndex()]
        self.field.setText(place_text(self.table, self.axis, self.value))
        self.field.selectAll()


class PageCommands(QObject):
    def __init__(self, window: QWidget, bar: InputsBar) -> None:
        super().__init__(window)
        self.window, self.bar, self.document = window, bar, bar.document

    def actions(self) -> list[Action]:
        action = partial(Action, shown=lambda: self.bar.held and not self.document.whole.fit)
        step = "Go one grid line {} with the slider that was used last."
        return [
            action(
                "next_page",
                "&Table",
                "Next Pa&ge",
                partial(self.step, 1),
                keys=("Alt+PgDown",),
                tip=step.format("on"),
                gap=True,
            ),
            action(
                "previous_page",
                "&Table",
                "Previous Page",
                partial(self.step, -1),
                keys=("Alt+PgUp",),
                tip=step.format("back"),
            ),
            action("insert_page", "&Table", "Insert &Page…", self.insert, tip="Add a value of an input not shown."),
            action("delete_page", "&Table", "Delete Page…", self.delete, tip="Remove a value of an input not shown."),
        ]

    def step(self, way: int) -> None:
        knots, at = self.document.grid.axes[self.bar.active], self.document.cut.at[self.bar.active]
        ahead = knots[knots > at] if way > 0 else knots[knots < at][::-1]
        if len(ahead):
            self.bar.move_to(self.bar.active, float(ahead[0]))

    def insert(self) -> None:
        """It suggests the slider's place, or from a grid line half way to the next."""
        document, suggested = self.document, {}
        for axis in self.bar.held:
            knots, at = document.grid.axes[axis], document.cut.at[axis]
            gap = min(nearest(knots, at) + 1, len(knots) - 1)
            suggested[axis] = structure.value_at_gap(document.whole, axis, gap) if at in knots else at
        note = "Its values come from the surface. Beyond the table it is a copy of the nearest page."
        if run_dialog(dialog := PageDialog(self.window, "Insert", note, document.grid, suggested, self.bar.active)):
            axis, value, result = dialog.axis, dialog.value, document.await_whole(self.window)
            surface = result.surface if result else None
            if not document.edit_with_progress(
                "Insert Page", lambda whole, progress: structure.insert_line(whole, axis, value, surface, progress)
            ):
                self.bar.move_to(axis, value)

    def delete(self) -> None:
        document = self.document
        table, at = document.grid, document.cut.snapped(document.grid).at
        note = f"All values there are removed{', from every output' * bool(document.whole.others)}."
        suggested = {axis: at[axis] for axis in self.bar.held}
        if not run_dialog(dialog := PageDialog(self.window, "Delete", note, table, suggested, self.bar.active)):
            return
        axis, knots = dialog.axis, table.axes[dialog.axis]
        if dialog.value not in knots:
            document.notice.emit(f"There is no page at {table.names[axis]} = {dialog.value:g}.")
            return
        delete = partial(structure.delete_lines, axis=axis, indices=[nearest(knots, dialog.value)])
        if not document.edit_whole("Delete Page", delete, long=True):
            self.bar.move_to(axis, document.cut.snapped(document.grid).at[axis])
