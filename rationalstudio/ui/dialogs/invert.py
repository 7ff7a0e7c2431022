"""Choosing the input along which a table is inverted, and its new axis."""

from PySide6.QtWidgets import QWidget

from ...kernel import ask
from ...kernel.data.ndtable import AnyTable
from ...model.result import AnyResult
from ..points.dialogs import listed_axis
from ..tasks import Cancelled, run_task
from ..widgets import Choice, ErrorLabel, label
from .form import FormDialog


class InvertDialog(FormDialog):
    """Raises a ValueError if there is nothing to invert."""

    def __init__(self, parent: QWidget, result: AnyResult) -> None:
        surface, table = result.surface, result.surface.table
        inputs = range(len(table.axes))
        self.doubts, values = run_task(
            parent,
            "Looking for trends…",
            lambda _: ([ask.doubt(surface, k) for k in inputs], ask.inverted_axis(surface, 0)),
        )
        super().__init__(parent, "Invert Table", "Invert")
        self.surface, self.axis = surface, next((k for k in reversed(inputs) if not self.doubts[k]), inputs[-1])
        self.table: AnyTable | None = None
        self._others = " The other outputs are dropped." * bool(result.project.others)
        self.sought = Choice("New output", "The input that becomes the output.", {k: table.names[k] for k in inputs})
        self.sought.show_value(self.axis)
        self.note, self.warning = label(muted=True, wrap=True), ErrorLabel()
        self.editor = listed_axis(table.names[-1], values, surface.log[-1])
        self.form.addRow(self.note)
        self.form.addRow(label("New output"), self.sought)
        self.form.setRowVisible(self.sought, len(inputs) > 1)
        self.form.addRow(label(table.label(-1)), self.editor)
        self.form.addRow(self.warning)
        self.setMinimumWidth(600)
        self.sought.activated.connect(self._describe)
        self._describe()

    def read(self) -> None:
        values = self.editor.values()
        try:
            self.table = run_task(
                self,
                "Inverting…",
                lambda done: ask.invert_table(self.surface, self.axis, values, quiet=True, progress=done),
            )
        except Cancelled:
            raise ValueError("") from None

    def _describe(self) -> None:
        self.axis, names = self.sought.currentIndex(), self.surface.table.names
        old = list(names[: len(self.doubts)])
        new = [names[-1] if k == self.axis else name for k, name in enumerate(old)]
        self.note.setText(
            f"{names[-1]}({', '.join(old)}) becomes {names[self.axis]}({', '.join(new)}), with holes where a value is "
            f"out of reach.{self._others} Undo turns it back."
        )
        self.warning.say(self.doubts[self.axis] or "")
