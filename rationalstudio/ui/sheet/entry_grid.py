"""How entries are typed into a grid, as in a spreadsheet: the same for a table's sheet and a fit's points."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QLineEdit, QTableView, QWidget

from ..document import WholeEdit
from ..theme import theme
from .parts import Balloon, EntryDelegate


class EntryGrid(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.balloon = Balloon(self)
        self.setItemDelegate(EntryDelegate(self))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        theme().changed.connect(self.viewport().update)

    def typed(self, row: int, column: int, text: str) -> WholeEdit:
        """The edit that entering `text` there would make."""
        raise NotImplementedError

    def pending_edit(self) -> WholeEdit | None:
        index, editor = self.currentIndex(), self.indexWidget(self.currentIndex())
        if not isinstance(editor, QLineEdit):
            return None
        if editor.text() == index.data(Qt.ItemDataRole.EditRole):
            return lambda project: project
        return self.typed(index.row(), index.column(), editor.text())

    def finish_editing(self) -> bool:
        """Take what is being typed, as a command that follows expects. False if it was refused."""
        if self.state() == QAbstractItemView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
            return self.balloon.isHidden()
        return True

    def refuse(self, index: QModelIndex, reason: str) -> None:
        self.balloon.say(reason, self.visualRect(index).translated(self.viewport().pos()))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down and Tab across, without opening the next entry. A refused entry stays current."""
        hints, moves = QAbstractItemDelegate.EndEditHint, QAbstractItemView.CursorAction
        super().closeEditor(editor, hints.NoHint)
        move = {hints.SubmitModelCache: moves.MoveDown, hints.EditNextItem: moves.MoveNext}
        if (action := (move | {hints.EditPreviousItem: moves.MovePrevious}).get(hint)) and self.balloon.isHidden():
            following = self.moveCursor(action, Qt.KeyboardModifier.NoModifier)
            self.selectionModel().setCurrentIndex(following, QItemSelectionModel.SelectionFlag.ClearAndSelect)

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
