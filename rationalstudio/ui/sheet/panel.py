"""The sheet with its tabs: the values, their derivatives, and the edges' tension."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QTabBar, QWidget

from ..document import Document
from ..widgets import as_tip, column, describe, label, row
from .view import SheetView

_TABS = {
    "z": ("Values", "The table itself. An empty entry is a missing value."),
    "slope_x": ("Slope x", "The slopes along x. Estimates are in italics; type a value to give your own."),
    "slope_y": ("Slope y", "The slopes along y. Estimates are in italics; type a value to give your own."),
    "twist": ("Twist", "The mixed derivatives. Estimates are in italics; type a value to give your own."),
    "tension_x": ("Tension x", "The tension of each edge along x. The marked cells were repaired."),
    "tension_y": ("Tension y", "The tension of each edge along y. The marked cells were repaired."),
}


class SheetPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.view = document, SheetView(document)
        self.tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, drawBase=False, expanding=False)
        describe(self.tabs, "What the sheet shows")
        for title, tip in _TABS.values():
            self.tabs.setTabToolTip(self.tabs.addTab(title), as_tip(tip))
        self.source = label(muted=True)
        self.source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.source.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.source.setIndent(6)
        footer = row(self.tabs, self.source)
        footer.setStretch(1, 1)
        self.setLayout(column(self.view, footer, spacing=0))
        self.setFocusProxy(self.view)
        self.tabs.currentChanged.connect(self._switch)
        document.opened.connect(lambda: self.tabs.setCurrentIndex(0))
        document.project_changed.connect(self._refresh)
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _switch(self, index: int) -> None:
        self.view.finish_editing()
        self.view.sheet.show_layer(list(_TABS)[index])
        self._refresh()

    def _refresh(self) -> None:
        table, result, layer = self.document.project.table, self.document.result, self.view.sheet.layer
        for index, name in enumerate(_TABS):
            if self.tabs.isTabVisible(index) != (shown := not table.is_curve or name == "z" or name.endswith("_x")):
                self.tabs.setTabVisible(index, shown)
        text = f"{len(table.x):,} points" if table.is_curve else f"{len(table.x):,} × {len(table.z):,} values"
        if layer.startswith("tension") and result:
            text = f"{int(result.surface.repaired.sum()):,} repaired, marked ◆"
        elif layer != "z":
            text = "Estimates in italics"
        self.source.setText(text)
