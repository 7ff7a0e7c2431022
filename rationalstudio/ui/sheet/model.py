"""The sheet's contents: one layer of the project, framed by its axes."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal

from ...kernel.data.arrays import Array
from ...kernel.data.errors import TableError
from ...model import structure
from ...model.numbers import format_number, parse_number, required_number
from ...model.project import PARAMETERS, SLOPE_LAYERS, Project
from ..document import Document
from ..later import queue
from ..widgets import AnyIndex, as_tip, decimal_mark

TENSION_LAYERS = ("tension_x", "tension_y")
#: A table of up to this many values has its result so soon that one repaint can wait for it.
_QUICK = 10_000
_ROLE, _ROOT = Qt.ItemDataRole, QModelIndex()
_READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READABLE | Qt.ItemFlag.ItemIsEditable


class Entry(NamedTuple):
    """A number in the sheet. It is `computed` unless the user gave it, and `flagged` if it is at fault."""

    value: float
    computed: bool = False
    set_here: bool = False
    flagged: bool = False


class SheetModel(QAbstractTableModel):
    """Row 0 holds x and column 0 holds y, so the node (j, i) is at (j + 1, i + 1)."""

    #: An index and the reason why its entry was refused.
    refused = Signal(QModelIndex, str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document, self.layer, self.decimal = document, "z", decimal_mark()
        self.size: tuple[int, ...] = document.project.table.rows.shape
        self.result = document.fitting_result
        document.project_changed.connect(self.refresh)
        document.result_changed.connect(self.refresh)

    def show_layer(self, layer: str) -> None:
        self.layer = layer
        self._announce()

    def refresh(self) -> None:
        arrived = not self.document.worker.busy or self.document.fitting_result is not self.result
        self.result = self.document.fitting_result
        if (size := self.document.project.table.rows.shape) != self.size:
            self.beginResetModel()
            self.size = size
            self.endResetModel()
        elif arrived or size[0] * size[1] > _QUICK:
            queue().add(self, self._announce)

    def _announce(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self.size[0], self.size[1]), [_ROLE.DisplayRole])

    def rowCount(self, parent: AnyIndex = _ROOT) -> int:
        return self.size[0] + 1

    def columnCount(self, parent: AnyIndex = _ROOT) -> int:
        return self.size[1] + 1

    def entry(self, j: int, i: int) -> Entry:
        project, result, layer = self.document.project, self.result, self.layer
        if j < 0 or i < 0:
            table = project.table
            return Entry(table.x[i] if i >= 0 else math.nan if j < 0 or table.y is None else table.y[j])
        if layer == "z":
            return Entry(project.table.rows[j, i], flagged=bool(result and result.contradictions.nodes[j, i]))
        if layer in SLOPE_LAYERS:
            if layer in project.layers and not math.isnan(given := project.layers[layer][j, i]):
                return Entry(given, set_here=True, flagged=bool(result and result.overruled(layer, (j, i))))
            return Entry(result.derivatives[layer][j, i] if result else math.nan, computed=True)
        tension = np.atleast_2d(result.surface.tension(TENSION_LAYERS.index(layer))) if result else np.empty((0, 0))
        own = (project.layers.get(f"{name}_{layer[-1]}") for name in PARAMETERS)
        set_here = any(values is not None and not math.isnan(values[j, i]) for values in own)
        return Entry(tension[j, i] if j < tension.shape[0] and i < tension.shape[1] else math.nan, set_here=set_here)

    def block(self, rows: range, columns: range) -> Array:
        """The numbers shown in part of the sheet."""
        if self.layer != "z":
            return np.array([[self.entry(r - 1, c - 1).value for c in columns] for r in rows])
        table = self.document.project.table
        framed = np.pad(table.rows, ((1, 0), (1, 0)), constant_values=np.nan)
        framed[0, 1:], framed[1:, 0] = table.x, np.nan if table.y is None else table.y
        return framed[rows.start : rows.stop, columns.start : columns.stop]

    def text(self, row: int, column: int, value: float) -> str:
        table, view = self.document.project.table, self.document.view
        if column == 0 and (row == 0 or table.is_curve):
            return table.label(2 * row) if table.is_curve else f"{table.names[1]} \\ {table.names[0]}"
        if row == 0 or column == 0:
            return format_number(value, self.decimal, "general", 12)
        digits = view.digits if self.layer == "z" else min(view.digits, 4)
        return format_number(value, self.decimal, view.number_style, digits)

    def data(self, index: AnyIndex, role: int = _ROLE.DisplayRole) -> str | None:
        row, column = index.row(), index.column()
        if role in (_ROLE.DisplayRole, _ROLE.AccessibleTextRole):
            return self.text(row, column, self.entry(row - 1, column - 1).value)
        if role == _ROLE.EditRole:
            return format_number(self.entry(row - 1, column - 1).value, self.decimal)
        if role in (_ROLE.ToolTipRole, _ROLE.AccessibleDescriptionRole):
            text = self._explanation(row - 1, column - 1)
            return as_tip(text) if role == _ROLE.ToolTipRole else text
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> str | None:
        if role != _ROLE.DisplayRole:
            return None
        row, column = (0, section) if orientation == Qt.Orientation.Horizontal else (section, 0)
        return self.text(row, column, self.entry(row - 1, column - 1).value) if section else ""

    def flags(self, index: AnyIndex) -> Qt.ItemFlag:
        row, column = index.row(), index.column()
        if column == 0 and (row == 0 or self.size[0] == 1):
            return _READABLE
        return _READABLE if row and column and self.layer in TENSION_LAYERS else _EDITABLE

    def setData(self, index: AnyIndex, text: object, role: int = _ROLE.EditRole) -> bool:
        j, i, layer = index.row() - 1, index.column() - 1, self.layer
        if text == self.data(index, _ROLE.EditRole):
            return True

        def edit(project: Project) -> Project:
            if j < 0 or i < 0:
                return structure.set_axis_value(
                    project, int(i < 0), max(j, i), required_number(str(text), self.decimal)
                )
            values = project.layer(layer)
            values[j, i] = parse_number(str(text), self.decimal)
            return project.with_layer(layer, values)

        label = "Edit Axis Value" if j < 0 or i < 0 else "Edit Value" if layer == "z" else "Edit Derivative"
        if reason := self.document.edit(label, edit, quiet=True):
            self.refused.emit(self.index(j + 1, i + 1), f"{reason} The old value stays.")
        return not reason

    def editable_layer(self) -> str:
        if self.layer in TENSION_LAYERS:
            raise TableError("Tension is computed. Select edges and change their slack under Scheme and parameters.")
        return self.layer

    def _explanation(self, j: int, i: int) -> str:
        result, table = self.result, self.document.project.table
        if j < 0 or i < 0:
            return f"A value of {table.label(int(i < 0))}. Type to change it." if max(j, i) >= 0 else ""
        entry = self.entry(j, i)
        if self.layer in TENSION_LAYERS:
            own = " It has parameters of its own." if entry.set_here else ""
            return f"The tension of the edge from here to the next value along {self.layer[-1]}; 2 is a cubic.{own}"
        if self.layer != "z" and result:
            if entry.flagged:
                return f"The scheme had to change this derivative to {result.derivatives[self.layer][j, i]:.6g}."
            return "Estimated. Type a value to give it." if entry.computed else "Given. Delete it to use the estimate."
        if entry.flagged and result:
            reasons = [item.message for item in result.contradictions.listed if (j, i) in item.nodes]
            return " ".join(reasons) or "This value contradicts the shape."
        return "Missing: the cells around it are holes." if math.isnan(entry.value) else ""
