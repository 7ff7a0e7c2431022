"""The middle of the window: the verdict, and under it the 3D view, the map, or a curve's plot."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, QSize, QTimer, Signal
from PySide6.QtWidgets import QLabel, QSizePolicy, QStackedWidget, QTabBar, QToolBar, QWidget

from ..model.fields import field_titles
from ..model.result import Mark
from ..model.view import MAP_LAYERS
from .actions import Actions
from .document import Document
from .plots.slices import Legend
from .theme import MEANINGS, NOT_PROVEN, swatch
from .verdict import VerdictBar
from .viewport.probe import why_no_opengl
from .widgets import Choice, column, describe, label, row

if TYPE_CHECKING:
    from .plots.map import MapPlot
    from .plots.slice_plot import SlicePlot
    from .viewport.widget import Viewport

_SHOWN = {"surface": "This surface", "hermite": "Hermite", "both": "Side by side"}


class Stage(QWidget):
    #: Another view is in front.
    switched = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.verdict, self.stack = document, VerdictBar(document), QStackedWidget()
        self.viewport: Viewport | None = None
        self.no_opengl = label(muted=True, wrap=True)
        self.no_opengl.setMargin(5)
        if reason := why_no_opengl():
            self.no_opengl.setText(f"The map stands in for the 3D view, because {reason}.")
        else:
            from .viewport import widget

            self.viewport = widget.Viewport(document)
            self.viewport.keep_shape = bool(QSettings().value("keep_shape", False, bool))
            self.stack.addWidget(self.viewport)
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        describe(self.tabs, "View")
        self.tabs.addTab("3D")
        self.tabs.addTab("Map")
        self.tabs.setTabEnabled(0, self.viewport is not None)
        self.tabs.setCurrentIndex(0 if self.viewport else 1)
        self.shown = Choice("Surface shown", "Show this surface, plain Hermite, or both with linked cameras.", _SHOWN)
        self.layer = Choice("Quantity on the map", "What the map's colours stand for.", dict.fromkeys(MAP_LAYERS, ""))
        self.shown.setMinimumContentsLength(10)
        self.layer.setMinimumContentsLength(17)
        self.tools = QToolBar(iconSize=QSize(18, 18))
        self.key, self.key_text, self.legend = QLabel(), label(muted=True), Legend(document)
        self.key_text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.header = QWidget()
        self.header.setLayout(top := row(self.tabs, self.shown, self.layer, self.key, self.key_text, self.tools))
        top.setContentsMargins(0, 3, 2, 0)
        top.setStretchFactor(self.key_text, 1)
        self.notice = label(wrap=True)
        self.notice.setAccessibleName("Notice")
        self.notice.setMargin(7)
        self.notice.setStyleSheet(f"background: {NOT_PROVEN.darker(115).name()}; color: white")
        self.notice.hide()
        self._notice_timer = QTimer(self, singleShot=True, interval=10_000)
        self._notice_timer.timeout.connect(self.notice.hide)
        self.setLayout(
            layout := column(self.verdict, self.notice, self.header, self.no_opengl, self.legend, self.stack, spacing=0)
        )
        layout.setStretchFactor(self.stack, 1)
        self.tabs.currentChanged.connect(self.refresh)
        self.shown.activated.connect(lambda: document.set_view(show=self.shown.value))
        self.layer.activated.connect(lambda: document.set_view(map_layer=self.layer.value))
        for signal in (document.project_changed, document.view_changed):
            signal.connect(self.refresh)
        document.project_changed.connect(self.notice.hide)
        document.notice.connect(self.tell)
        self.refresh()

    @cached_property
    def map(self) -> "MapPlot":
        """The flat plots are made on first use, so that the window need not wait for pyqtgraph."""
        from .plots.map import MapPlot

        self.stack.addWidget(plot := MapPlot(self.document))
        return plot

    @cached_property
    def curve(self) -> "SlicePlot":
        from .plots.slice_plot import SlicePlot

        self.stack.addWidget(plot := SlicePlot(self.document, 0, whole_intervals=True))
        return plot

    @property
    def in_3d(self) -> bool:
        return self.stack.currentWidget() is self.viewport

    def add_tools(self, actions: Actions) -> None:
        for name in ("top", "xz", "yz", "reset_camera", "keep_shape"):
            self.tools.addAction(actions[name])
        self.refresh()

    def tell(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.show()
        self._notice_timer.start()

    def refresh(self) -> None:
        table, view, before = self.document.project.table, self.document.view, self.stack.currentWidget()
        front = (
            self.curve
            if table.is_curve
            else self.viewport
            if self.viewport and not self.tabs.currentIndex()
            else self.map
        )
        self.stack.setCurrentWidget(front)
        self.setFocusProxy(front)
        self.header.setHidden(table.is_curve)
        self.legend.setHidden(not table.is_curve)
        self.no_opengl.setHidden(table.is_curve or self.viewport is not None)
        self.tools.setHidden(not self.in_3d)
        self.layer.setHidden(self.in_3d)
        self.layer.offer(field_titles(table))
        self.layer.show_value(view.map_layer)
        self.shown.offer({name: title for name, title in _SHOWN.items() if self.in_3d or name != "both"})
        self.shown.show_value(view.show if self.in_3d else view.surfaces[-1])
        mark = Mark.REPAIRED if view.map_layer == "tension" else Mark.HERMITE_BREAKS
        self.key.setHidden(self.in_3d)
        self.key_text.setText("" if self.in_3d else MEANINGS[mark])
        if not self.in_3d:
            self.key.setPixmap(swatch(mark))
        if front is not before:
            self.switched.emit()
