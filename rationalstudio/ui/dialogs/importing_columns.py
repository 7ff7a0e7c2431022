"""The import dialog's choice of columns, where each row is a point."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFormLayout

from ...files.readers.preview import Preview
from ...files.readers.sheet import column_of, letters
from ...kernel.data.arrays import INPUTS
from ...kernel.data.points import MAX_INPUTS
from ..widgets import Choice

_MAX_COLUMNS = 200
_INPUT_NAMES = ("x", "y", "Third input", "Fourth input", "Fifth input", "Sixth input")


class ColumnChoices(QObject):
    """A list for each input and one to add another, for the values and for the weights. Emits as `OptionsPanel`."""

    changed = Signal(str, object)

    def __init__(self, form: QFormLayout) -> None:
        super().__init__(form)
        self.form = form
        self.inputs = [Choice(name, "The column of a quantity that the values depend on") for name in _INPUT_NAMES]
        self.output = Choice("Values", "The column that holds the values")
        self.weights = Choice("Weights", "A column that says how much each point counts in the fit")
        for choice in (*self.inputs, self.output, self.weights):
            form.addRow(choice.accessibleName(), choice)
        for choice in (*self.inputs, self.output):
            choice.activated.connect(self._chosen)
        self.weights.activated.connect(self._weighted)

    def show_state(self, preview: Preview, visible: bool) -> None:
        sheet, plan, options = preview.sheet, next(iter(preview.plans), None), preview.options
        titles: dict[object, str] = {
            k: letters(k) for k in range(min(sheet.kinds.shape[1], _MAX_COLUMNS) if sheet else 0)
        }
        titles |= {k: f"{letters(k)}: {name}" for k, name in preview.column_names.items() if name and k in titles}
        taken = [column_of(name) for name in options.names("columns")] or [*preview.column_names][:3] or [0, 1]
        *inputs, output = plan.columns[: plan.inputs + 1].tolist() if plan else taken
        spare = len(preview.column_names) > len(inputs) + 1
        most = MAX_INPUTS if options.kind == "points" else len(INPUTS)
        for k, choice in enumerate(self.inputs):
            choice.offer(titles | {None: "None: a curve" if k == 1 else "None"} if k else titles)
            choice.setCurrentIndex(_index(titles, inputs[k] if k < len(inputs) else None, choice))
            self.form.setRowVisible(
                choice, visible and (k < max(len(inputs), 2) or (k == len(inputs) < most and spare))
            )
        self.output.offer(titles)
        self.output.setCurrentIndex(_index(titles, output, self.output))
        self.weights.offer(titles | {None: "None: all count alike"})
        self.weights.setCurrentIndex(_index(titles, column_of(str(options.weights or "")), self.weights))
        self.form.setRowVisible(self.output, visible)
        self.form.setRowVisible(
            self.weights, visible and (bool(options.weights) or (options.kind == "points" and spare))
        )

    def _chosen(self) -> None:
        chosen = [choice.value for choice in (*self.inputs, self.output)]
        self.changed.emit("columns", ",".join(letters(k) for k in chosen if isinstance(k, int)))

    def _weighted(self) -> None:
        column = self.weights.value
        self.changed.emit("weights", letters(column) if isinstance(column, int) else None)


def _index(titles: dict[object, str], column: int | None, choice: Choice) -> int:
    """Where `column` is in the list, or else the last entry."""
    return list(titles).index(column) if column in titles else choice.count() - 1
