"""The import dialog's two grids: the file's cells with their roles marked, and the table that they give."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableView

from ...files.readers.layout import Plan
from ...files.readers.sheet import NUMBER, Area, Sheet, letters
from ...kernel.data.arrays import Index
from ...kernel.data.table import Table
from ..theme import colour, faded
from ..widgets import as_tip, describe

_ROLE = Qt.ItemDataRole
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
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
        self.plan: Plan | None = None

    def part(self, row: int, column: int) -> str:
        """What the cell is read as: "x", "y", "z" or nothing."""
        if not (plan := self.plan):
            return ""
        for name, area in (("x", plan.x_cells), ("y", plan.y_cells)):
            if area and area.holds(row, column):
                return name
        if not _among(plan.rows, row):
            return ""
        if plan.layout == "columns":
            names = "xyz" if len(plan.columns) == 3 else "xz"
            return next((name for name, k in zip(names, plan.columns, strict=True) if k == column), "")
        return "z" if _among(plan.columns, column) else ""

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        row, column, sheet = index.row(), index.column(), self.sheet
        if role in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            text = sheet.text(row, column) or (sheet.comments.get(row, "") if column == 0 else "")
            if role == _ROLE.ToolTipRole:
                return as_tip(text) or None
            plain = sheet.kinds[row, column] == NUMBER and (row, column) not in sheet.texts
            return f"{sheet.values[row, column]:.7g}" if plain else text
        if role == _ROLE.TextAlignmentRole and sheet.kinds[row, column] == NUMBER:
            return _RIGHT
        part = self.part(row, column)
        if role == _ROLE.BackgroundRole and part:
            return faded(colour("Highlight"), 0.12 if part == "z" else 0.32)
        if role == _ROLE.ForegroundRole and self.plan and not part:
            return colour("PlaceholderText")
        if role == _ROLE.FontRole and part in ("x", "y"):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        return letters(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)


class _TableCells(_Cells):
    def __init__(self, parent: QObject, table: Table) -> None:
        super().__init__(parent, table.rows.shape)
        self.table = table

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            value = self.table.rows[index.row(), index.column()]
            return "" if math.isnan(value) else f"{value:.7g}"
        return _RIGHT if role == _ROLE.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        axis = int(orientation == Qt.Orientation.Vertical)
        return self.table.label(2) if axis and self.table.is_curve else f"{self.table.axis(axis)[section]:.7g}"


class CellsView(QTableView):
    """Cells to look at, and to select a range from."""

    def __init__(self, name: str) -> None:
        super().__init__()
        describe(self, name)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("-0.00000000") + 12)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.setModel(_Cells(self))

    def show_sheet(self, sheet: Sheet | None, plan: Plan | None) -> None:
        model = self.model()
        if not (isinstance(model, _SheetCells) and model.sheet is sheet):
            self._replace(model := _SheetCells(self, sheet) if sheet else _Cells(self))
            for row in list(sheet.comments)[:200] if sheet and model.columnCount() > 1 else ():
                self.setSpan(row, 0, 1, model.columnCount())
        if isinstance(model, _SheetCells):
            before, model.plan = model.plan, plan
            if plan and not (before and before.rows[0] == plan.rows[0]):
                self.scrollTo(model.index(max(int(plan.rows[0]) - 5, 0), 0), QTableView.ScrollHint.PositionAtTop)
        self.viewport().update()

    def show_table(self, table: Table | None) -> None:
        self._replace(_TableCells(self, table) if table else _Cells(self))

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


def _among(ascending: Index, value: int) -> bool:
    at = int(np.searchsorted(ascending, value))
    return at < len(ascending) and bool(ascending[at] == value)
