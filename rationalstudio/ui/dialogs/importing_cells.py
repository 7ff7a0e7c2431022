"""The import dialog's two grids: the file's cells with their roles marked, and the table that they give."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableView

from ...files.readers.layout import Plan
from ...files.readers.result import Reading
from ...files.readers.sheet import NUMBER, TIMES, Area, Sheet, first_page, letters
from ...kernel.data.arrays import Index
from ...kernel.data.ndtable import AnyTable
from ...model.entries import coordinate_text
from ..theme import colour, faded
from ..widgets import as_tip, decimal_mark, describe

_ROLE = Qt.ItemDataRole
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_MAX_WIDENED = 100
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _Cells(QAbstractTableModel):
    def __init__(self, parent: QObject, size: tuple[int, ...] = (0, 0)) -> None:
        super().__init__(parent)
        self.size = size

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.size[0]

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.size[1]

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        return None


class _SheetCells(_Cells):
    def __init__(self, parent: QObject, sheet: Sheet) -> None:
        super().__init__(parent, sheet.kinds.shape)
        self.sheet = sheet
        self.plans: list[Plan] = []

    def part(self, row: int, column: int) -> str:
        """What the cell is read as: "input", "value" or nothing."""
        for plan in self.plans:
            if any(area and area.holds(row, column) for area in (plan.x_cells, plan.y_cells)):
                return "input"
            if not (plan.rows[0] <= row <= plan.rows[-1] and _among(plan.rows, row)):
                continue
            if plan.layout == "columns" and column in plan.columns[: plan.inputs]:
                return "input"
            if column in plan.columns or column == plan.weight:
                return "value"
        return ""

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        row, column, sheet = index.row(), index.column(), self.sheet
        if role in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            text = sheet.text(row, column) or (sheet.comments.get(row, "") if column == 0 else "")
            if role == _ROLE.ToolTipRole:
                return as_tip(text) or None
            plain = (
                sheet.kinds[row, column] == NUMBER
                and (row, column) not in sheet.texts
                and sheet.form(row, column) not in TIMES
            )
            return value_text(sheet.values[row, column], "") if plain else text
        if role == _ROLE.TextAlignmentRole and sheet.kinds[row, column] == NUMBER:
            return _RIGHT
        if role not in (_ROLE.BackgroundRole, _ROLE.ForegroundRole, _ROLE.FontRole):
            return None
        part = self.part(row, column)
        if role == _ROLE.BackgroundRole and part:
            return faded(colour("Highlight"), 0.12 if part == "value" else 0.32)
        if role == _ROLE.ForegroundRole and self.plans and not part:
            return colour("PlaceholderText")
        if role == _ROLE.FontRole and part == "input":
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        return letters(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)


class _TableCells(_Cells):
    """A table, or the first page of one with more inputs."""

    def __init__(self, parent: QObject, table: AnyTable) -> None:
        page = first_page(table)
        super().__init__(parent, page.shape)
        self.table, self.page = table, page

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            return value_text(self.page[index.row(), index.column()], self.table.units[-1])
        return _RIGHT if role == _ROLE.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        axis = int(orientation == Qt.Orientation.Vertical)
        return value_text(self.table.axis(axis)[section], self.table.units[axis])


class _PointCells(_Cells):
    """Points or curves: a column for each input and each output."""

    def __init__(self, parent: QObject, reading: Reading) -> None:
        outputs = reading.points or reading.tables
        first, inputs = outputs[0], reading.points[0].inputs.T if reading.points else reading.table.axes
        super().__init__(parent, (len(first.values), len(inputs) + len(outputs)))
        self.columns = [(column, first.label(k), first.units[k]) for k, column in enumerate(inputs)]
        self.columns += [(output.values, output.label(-1), output.units[-1]) for output in outputs]

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            values, _, unit = self.columns[index.column()]
            return value_text(values[index.row()], unit)
        return _RIGHT if role == _ROLE.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        return self.columns[section][1] if orientation == Qt.Orientation.Horizontal else str(section + 1)


def value_text(value: float, unit: str) -> str:
    return "" if math.isnan(value) else coordinate_text(value, unit, decimal_mark(), 7)


class CellsView(QTableView):
    """Cells to look at, and to select a range from."""

    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        describe(self, name, tip)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("-0.00000000") + 12)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.setModel(_Cells(self))

    def show_sheet(self, sheet: Sheet | None, plans: list[Plan]) -> None:
        model = self.model()
        if not (isinstance(model, _SheetCells) and model.sheet is sheet):
            self._replace(model := _SheetCells(self, sheet) if sheet else _Cells(self))
            for row in list(sheet.comments)[:200] if sheet and model.columnCount() > 1 else ():
                self.setSpan(row, 0, 1, model.columnCount())
        if isinstance(model, _SheetCells):
            before, model.plans = model.plans, plans
            if plans and not (before and before[0].rows[0] == plans[0].rows[0]):
                self.scrollTo(model.index(max(int(plans[0].rows[0]) - 5, 0), 0), QTableView.ScrollHint.PositionAtTop)
        self.viewport().update()

    def show_reading(self, reading: Reading | None) -> None:
        if reading and (reading.points or reading.inputs == 1):
            self._replace(_PointCells(self, reading))
        else:
            self._replace(_TableCells(self, reading.table) if reading else _Cells(self))

    def selected_range(self) -> str:
        """As in B2:F10, or nothing unless several cells are selected."""
        selection = self.selectionModel().selection()
        parts = [selection.at(k) for k in range(selection.count())]
        if not parts:
            return ""
        rows = sorted(edge for part in parts for edge in (part.top(), part.bottom()))
        area = Area.around(rows, sorted(edge for part in parts for edge in (part.left(), part.right())))
        return str(area) if area[:2] != area[2:] else ""

    def _replace(self, model: _Cells) -> None:
        old = self.model(), self.selectionModel()
        self.clearSpans()
        self.setModel(model)
        for part in old:
            part.deleteLater()
        self._widen(model)

    def _widen(self, model: _Cells) -> None:
        """Make room for names and dates in the first columns, judged by their heading and their last cell."""
        usual, measure = self.horizontalHeader().defaultSectionSize(), self.fontMetrics().horizontalAdvance
        for k in range(min(model.columnCount(), _MAX_WIDENED)):
            texts = model.headerData(k, Qt.Orientation.Horizontal), model.data(model.index(model.rowCount() - 1, k))
            self.setColumnWidth(k, min(max(usual, *(int(1.15 * measure(text)) + 16 for text in texts)), 3 * usual))


def _among(ascending: Index, value: int) -> bool:
    at = int(np.searchsorted(ascending, value))
    return at < len(ascending) and bool(ascending[at] == value)
