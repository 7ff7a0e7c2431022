"""The grid of the sheet, tied to the document's selection."""

import numpy as np
from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
    QTimer,
)
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QHeaderView, QScrollBar, QTableView, QWidget

from ...model.selection import Block, Selection
from ..document import Document
from ..theme import NOT_PROVEN, colour, theme
from ..widgets import AnyIndex, describe, label
from .delegate import SheetDelegate
from .model import SheetModel

_FLAG = QItemSelectionModel.SelectionFlag
_HINT = QAbstractItemView.ScrollHint


class _Header(QHeaderView):
    """Stands in for an axis that has scrolled out of sight."""

    def __init__(self, orientation: Qt.Orientation, parent: QWidget) -> None:
        super().__init__(orientation, parent)
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setSectionsClickable(True)
        font = self.font()
        font.setBold(True)
        self.setFont(font)

    def sizeHint(self) -> QSize:
        """Its thickness is fixed. Qt would measure two hundred labels on every scroll."""
        return self.minimumSize()

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        """Like the axis that it stands in for. Qt's own would ask whether each entry of the line is selected."""
        painter.fillRect(rect, colour("Mid"))
        painter.fillRect(rect.adjusted(0, 0, -1, -1), colour("Window"))
        painter.setFont(self.font())
        painter.setPen(colour("Text"))
        text = self.model().headerData(section, self.orientation())
        painter.drawText(rect.adjusted(4, 0, -8, -1), self.defaultAlignment(), text)


class SheetView(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        #: Set while the selection is changed from here, and until the view is complete.
        self._syncing = True
        self.document, self.sheet = document, SheetModel(document)
        describe(self, "Table")
        self.setHorizontalHeader(_Header(Qt.Orientation.Horizontal, self))
        self.setVerticalHeader(_Header(Qt.Orientation.Vertical, self))
        self.setModel(self.sheet)
        self.setItemDelegate(SheetDelegate(self.sheet, self))
        self.setMouseTracking(True)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.verticalHeader().setDefaultSectionSize(height := self.fontMetrics().height() + 9)
        self.horizontalHeader().setFixedHeight(height)
        for header, bar in self._headers():
            header.hide()
            bar.valueChanged.connect(self._show_headers)
        self.balloon = label(wrap=True)
        self.balloon.setParent(self)
        self.balloon.setAccessibleName("Why the entry was refused")
        self.balloon.setStyleSheet(f"background: {NOT_PROVEN.darker(115).name()}; color: white; border-radius: 4px")
        self.balloon.setMargin(6)
        self.balloon.hide()
        self._balloon_timer = QTimer(self, singleShot=True, interval=7000)
        self._balloon_timer.timeout.connect(self.balloon.hide)
        self.sheet.refused.connect(self.refuse)
        self.sheet.dataChanged.connect(self._repainted)
        self.sheet.modelReset.connect(self._after_reset)
        document.opened.connect(self._start_again)
        document.project_changed.connect(self.balloon.hide)
        document.selection_changed.connect(self._follow)
        document.view_changed.connect(self._restyle)
        theme().changed.connect(self.viewport().update)
        self._style: object = None
        self._start_again()

    def lines(self, axis: int) -> list[int]:
        """The table's columns (axis 0) or rows that the selection, or else the current entry, reaches into."""
        spans = [(r.top(), r.bottom()) if axis else (r.left(), r.right()) for r in self.ranges()]
        return sorted({line - 1 for first, last in spans for line in range(max(first, 1), last + 1)})

    def ranges(self) -> list[QItemSelectionRange]:
        selection, current = self.selectionModel().selection(), self.currentIndex()
        if selection.isEmpty() and current.isValid():
            selection = QItemSelection(current, current)
        return [selection.at(k) for k in range(selection.count())]

    def finish_editing(self) -> None:
        """Take what is being typed, as a command that follows expects."""
        if self.state() == QAbstractItemView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def refuse(self, index: QModelIndex, reason: str) -> None:
        self.balloon.setText(reason)
        width = min(self.fontMetrics().horizontalAdvance(reason) + 20, 380, self.width() - 8)
        self.balloon.resize(width, self.balloon.heightForWidth(width))
        entry = self.visualRect(index).translated(self.viewport().pos())
        below = entry.bottom() + 3 + self.balloon.height() <= self.height()
        top = entry.bottom() + 3 if below else max(entry.top() - 3 - self.balloon.height(), 0)
        self.balloon.move(QPoint(max(min(entry.left(), self.width() - width - 4), 0), top))
        self.balloon.show()
        self.balloon.raise_()
        self._balloon_timer.start()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down and Tab across, without opening the next entry. A refused entry stays current."""
        hints, moves = QAbstractItemDelegate.EndEditHint, QAbstractItemView.CursorAction
        super().closeEditor(editor, hints.NoHint)
        move = {hints.SubmitModelCache: moves.MoveDown, hints.EditNextItem: moves.MoveNext}
        if (action := (move | {hints.EditPreviousItem: moves.MovePrevious}).get(hint)) and self.balloon.isHidden():
            following = self.moveCursor(action, Qt.KeyboardModifier.NoModifier)
            self.selectionModel().setCurrentIndex(following, _FLAG.ClearAndSelect)

    def scrollTo(self, index: AnyIndex, hint: _HINT = _HINT.EnsureVisible) -> None:
        """Twice, since scrolling may bring in a header that takes some of the room."""
        for _ in range(2):
            super().scrollTo(index, hint)
            self.updateGeometries()

    def commitData(self, editor: QWidget) -> None:
        self.balloon.hide()
        super().commitData(editor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QAbstractItemView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not editing and self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                self.edit(self.currentIndex())
        elif event.key() == Qt.Key.Key_Space and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.selectColumn(self.currentIndex().column())
        elif event.key() == Qt.Key.Key_Space and event.modifiers() == Qt.KeyboardModifier.ShiftModifier:
            self.selectRow(self.currentIndex().row())
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self.document.hovered.emit(self._point(self.indexAt(event.position().toPoint())), "surface")

    def leaveEvent(self, event: QEvent) -> None:
        self.document.hovered.emit(None, "surface")

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._syncing:
            self._syncing = True
            self.balloon.hide()
            ranges = (
                [r for r in self.ranges() if r.bottom() and r.right()] if self.selectionModel().hasSelection() else []
            )
            blocks = (Block(max(r.top() - 1, 0), max(r.left() - 1, 0), r.bottom() - 1, r.right() - 1) for r in ranges)
            self.document.select(Selection(tuple(blocks)))
            self._syncing = False

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:  # type: ignore[override]
        super().currentChanged(current, previous)
        if current.isValid():
            self._place = current.row(), current.column()
        if not self._syncing and (point := self._point(current)):
            self.document.move_cursor(point)

    def _point(self, index: QModelIndex) -> tuple[float, float] | None:
        table = self.document.project.table
        if not (0 < index.row() <= len(table.rows) and 0 < index.column() <= len(table.x)):
            return None
        return float(table.x[index.column() - 1]), float(table.axis(1)[index.row() - 1])

    def _follow(self) -> None:
        if self._syncing:
            return
        self._syncing, selection, index = True, QItemSelection(), self.sheet.index
        for top, left, bottom, right in self.document.selection.within(self.sheet.size).blocks:
            selection.select(first := index(top + 1, left + 1), last := index(bottom + 1, right + 1))
        if not selection.isEmpty():
            self.scrollTo(last)
            self.selectionModel().setCurrentIndex(first, _FLAG.NoUpdate)
        self.selectionModel().select(selection, _FLAG.ClearAndSelect)
        self._syncing = False

    def _go_to(self, row: int, column: int) -> None:
        self._syncing, (rows, columns) = True, self.sheet.size
        self.selectionModel().setCurrentIndex(self.sheet.index(min(row, rows), min(column, columns)), _FLAG.NoUpdate)
        self._syncing = False

    def _after_reset(self) -> None:
        self._go_to(*self._place)
        self._follow()
        self._fit_columns()

    def _start_again(self) -> None:
        self._place = 1, 1
        self.sheet.refresh()
        self._go_to(1, 1)
        self.scrollTo(self.sheet.index(0, 0))
        self._fit_columns()

    def _repainted(self) -> None:
        self._fit_columns(shrink=False)
        for header, _ in self._headers():
            header.viewport().update()

    def _restyle(self) -> None:
        view = self.document.view
        if (
            style := (view.number_style, view.digits, view.colour_sheet, view.colour_map, view.highlights)
        ) != self._style:
            self._style = style
            self._fit_columns()
            self.viewport().update()

    def _fit_columns(self, shrink: bool = True) -> None:
        """One width for all columns, from a sample of the entries."""
        table, sheet = self.document.project.table, self.sheet
        rows, columns = (np.unique(np.linspace(0, size - 1, 8).astype(int)).tolist() for size in table.rows.shape)
        texts = [sheet.text(1, 1, table.rows[j, i]) for j in rows for i in columns]
        texts += [sheet.text(0, 1, table.x[i]) + "0" for i in columns]
        if self._place[0] <= table.rows.shape[0] and self._place[1] <= table.rows.shape[1]:
            texts.append(sheet.text(*self._place, sheet.entry(self._place[0] - 1, self._place[1] - 1).value))
        first = [sheet.text(0, 0, 0.0), *(sheet.text(j + 1, 0, table.axis(1)[j]) + "0" for j in rows)]
        advance, header = self.fontMetrics().horizontalAdvance, self.horizontalHeader()
        width, first_width = (min(max(*map(advance, part), advance("-0.00000")) + 18, 220) for part in (texts, first))
        if shrink or width > header.defaultSectionSize():
            header.setDefaultSectionSize(width)
        self.setColumnWidth(0, first_width)
        self.verticalHeader().setFixedWidth(first_width)

    def _headers(self) -> list[tuple[QHeaderView, QScrollBar]]:
        return [
            (self.horizontalHeader(), self.verticalScrollBar()),
            (self.verticalHeader(), self.horizontalScrollBar()),
        ]

    def _show_headers(self) -> None:
        for header, bar in self._headers():
            header.setVisible(bar.value() > 0)
