"""The list of what is wrong where. Choosing an entry shows it in every view."""

from PySide6.QtCore import QAbstractListModel, QEvent, QModelIndex, QRect, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from ..model.findings import Finding, Findings
from ..model.result import Mark
from .document import Document
from .later import LazyPanel
from .theme import SELECTED, colour, draw_swatch, faded
from .widgets import AnyIndex, as_tip, column, describe, label


class _Model(QAbstractListModel):
    findings: Findings | tuple[Finding, ...] = ()

    def rowCount(self, parent: AnyIndex = QModelIndex()) -> int:  # noqa: B008
        return len(self.findings)

    def data(self, index: AnyIndex, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return self.findings[index.row()].text
        return as_tip(self.findings[index.row()].text) if role == Qt.ItemDataRole.ToolTipRole else None


class _Delegate(QStyledItemDelegate):
    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self.model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        finding, rect = self.model.findings[index.row()], option.rect
        painter.save()
        painter.fillRect(rect, colour("Base"))
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, faded(SELECTED, 0.22))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        mark = Mark.HERMITE_BREAKS if finding.culprit == "hermite" else Mark.NOT_PROVEN
        draw_swatch(painter, QRect(rect.left() + 8, rect.center().y() - 7, 15, 15), mark)
        line = QRect(rect.left() + 32, rect.top() + 3, rect.width() - 36, (rect.height() - 6) // 2)
        for text, role in ((finding.title, "Text"), (finding.place, "PlaceholderText")):
            painter.setPen(colour(role))
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, line.width())
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, text)
            line.translate(0, line.height())
        painter.restore()


class FindingsPanel(LazyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.model, self.list = document, _Model(self), QTableView(showGrid=False)
        self.note = label(muted=True, wrap=True)
        self.note.setMargin(5)
        view = self.list
        describe(view, "Violations")
        view.setModel(self.model)
        view.setItemDelegate(_Delegate(self.model))
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setTabKeyNavigation(False)
        view.horizontalHeader().hide()
        view.horizontalHeader().setStretchLastSection(True)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 8)
        self.setLayout(column(view, self.note, spacing=0))
        self._following = False
        view.selectionModel().selectionChanged.connect(self._chosen)
        view.clicked.connect(self._chosen)
        view.setMouseTracking(True)
        view.entered.connect(self._hover)
        document.result_changed.connect(self.invalidate)
        document.selection_changed.connect(self._follow)

    def refresh(self) -> None:
        result = self.document.result
        self.model.beginResetModel()
        self.model.findings = Findings(result) if result else ()
        self.model.endResetModel()
        count = len(self.model.findings)
        order = ", the worst first" if result and result.report.ok else ""
        empty = "Nothing breaks the shape." if result and result.project.shape.rules else ""
        self.note.setText(f"{count:,} found{order}. Click one to see it." if count else empty)

    def step(self, way: int) -> None:
        """Go to the next (1) or previous (-1) entry."""
        self.catch_up()
        if count := len(self.model.findings):
            rows = self.list.selectionModel().selectedRows()
            self.list.selectRow((rows[0].row() + way) % count if rows else 0 if way > 0 else count - 1)

    def leaveEvent(self, event: QEvent) -> None:
        self.document.hovered.emit(None, "surface")

    def _hover(self, index: QModelIndex) -> None:
        finding = self.model.findings[index.row()]
        self.document.hovered.emit(finding.point, finding.culprit)

    def _chosen(self) -> None:
        if (rows := self.list.selectionModel().selectedRows()) and not self._following:
            finding = self.model.findings[rows[0].row()]
            self.note.setText(finding.text)
            self._following = True
            self.document.focus(finding)
            self._following = False

    def _follow(self) -> None:
        """Mark the entry of the cell that was selected elsewhere."""
        if self._following or not isinstance(findings := self.model.findings, Findings):
            return
        self._following = True
        if (found := findings.index_of(self.document.selection)) is None:
            self.list.clearSelection()
        else:
            self.list.selectRow(found)
            self.note.setText(findings[found].text)
        self._following = False
