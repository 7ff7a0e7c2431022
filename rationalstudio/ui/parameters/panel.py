"""The forms in one scrolling column."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QSizePolicy, QToolButton, QWidget

from ..document import Document
from ..theme import icon, theme
from ..widgets import column, describe, label, row
from .method import MethodForm
from .scales import ScalesForm
from .shape import ShapeForm


class Fold(QToolButton):
    """A heading that shows and hides `content`."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.content = content
        self.setText(title)
        self.setFont(label(bold=True).font())
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        describe(self, title, "Show or hide these settings.")
        self.clicked.connect(lambda: self.set_open(content.isHidden()))
        theme().changed.connect(self._draw_arrow)
        self.set_open(False)

    def set_open(self, shown: bool) -> None:
        self.content.setHidden(not shown)
        self._draw_arrow()

    def _draw_arrow(self) -> None:
        self.setIcon(icon("chevron-right" if self.content.isHidden() else "chevron-down"))


class ParametersPanel(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document = document
        self.shape, self.method, self.scales = ShapeForm(document), MethodForm(document), ScalesForm(document)
        self.source, self.buttons, body = label(muted=True, wrap=True), row(), QWidget()
        self.source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.folds = Fold("Scheme and parameters", self.method), Fold("Scales and outside", self.scales)
        line = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
        parts = self.shape, self.buttons, line, self.folds[0], self.method, self.folds[1], self.scales
        body.setLayout(column(*parts, None, self.source, margin=10, spacing=8))
        self.setWidget(body)
        needed = max(part.minimumSizeHint().width() for part in (self.shape, self.method, self.scales, *self.folds))
        self.setMinimumWidth(max(needed, 216) + 20 + self.verticalScrollBar().sizeHint().width())
        self.first_field = self.shape.switches["lower"]
        document.project_changed.connect(self._show_source)
        self._show_source()

    def add_button(self, action: QAction) -> None:
        button = QPushButton(action.iconText())
        describe(button, action.iconText(), action.statusTip())
        button.clicked.connect(action.trigger)
        action.enabledChanged.connect(button.setEnabled)
        self.buttons.addWidget(button)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumWidth(), 400)

    def _show_source(self) -> None:
        source = self.document.project.source
        self.source.setText(f"Source: {source}" if source else "")
