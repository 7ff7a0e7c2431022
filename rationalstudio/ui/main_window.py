"""The window: it places the panels and the commands, and owns nothing else."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMessageBox, QStackedWidget, QToolBar, QWidget

from ..files.examples import WELCOME
from ..files.project_file import load_project
from ..model.project import AnyProject
from ..version import __version__
from .actions import Action, Actions
from .arrivals import Arrivals
from .autosave import Autosave
from .commands import edit, shape
from .commands.file import FileCommands
from .commands.table import TableCommands
from .commands.view import ViewCommands
from .dialogs.manual import ManualDialog
from .document import Document
from .listing import ListPanel
from .offer import OfferBar
from .parameters.panel import ParametersPanel
from .parts import PARTS
from .pending import Pending
from .plots.slices import SlicesPanel
from .sheet.panel import SheetPanel
from .stage import Stage
from .verdict import Readout
from .widgets import column, menu_text, message_box, run_dialog

_AREA = Qt.DockWidgetArea
#: The first size of the window, and the room that its title bar and borders may need around that.
_SIZE, _FRAME = QSize(1440, 900), QSize(16, 56)
_TOOLBAR = "new open paste_table save export | undo redo | next_finding compare | manual"


class MainWindow(QMainWindow):
    def __init__(self, project: AnyProject | None = None) -> None:
        super().__init__()
        self.document = document = Document(project or load_project(WELCOME), self)
        self.autosave, self.stage = Autosave(document), Stage(document)
        self.parameters, self.sheet = ParametersPanel(document), SheetPanel(document)
        self.slices, self.findings = SlicesPanel(document), ListPanel(document)
        self.readout = Readout(document)
        self.manual: ManualDialog | None = None
        self.offer, middle, self.sheets = OfferBar(document), QWidget(), QStackedWidget()
        middle.setLayout(layout := column(self.offer, self.stage, spacing=0))
        layout.setStretchFactor(self.stage, 1)
        self.setCentralWidget(middle)
        self.sheets.addWidget(self.sheet)
        self._pages: dict[QWidget, Callable[[], object]] = {}
        self._places: dict[QDockWidget, tuple[Qt.DockWidgetArea, Callable[[], object] | None]] = {}
        self._applies: dict[QDockWidget, bool] = {}
        self.statusBar().addPermanentWidget(self.readout)
        self.setAcceptDrops(True)
        self.docks: dict[str, QDockWidget] = {}
        self.add_dock("Shape", self.parameters, _AREA.LeftDockWidgetArea)
        self.add_dock("Table", self.sheets, _AREA.BottomDockWidgetArea)
        self.add_dock("Slices", self.slices, _AREA.RightDockWidgetArea)
        self.add_dock("Violations", self.findings, _AREA.RightDockWidgetArea).setWindowTitle("Proof")
        self.toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.toolbar.setObjectName("Toolbar")
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addToolBar(self.toolbar)
        self.files = FileCommands(self, document, self.autosave)
        self.pending = Pending(self)
        self.commands = Actions(self, before=self.pending.finish)
        self._add_commands()
        self.arrivals = Arrivals(self, self.files.open, lambda: self.commands.running > 0)
        room = self.screen().availableSize() - _FRAME
        self.resize(_SIZE.boundedTo(room))
        self.reset_layout()
        settings = QSettings()
        if isinstance(geometry := settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.size() != _SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        if isinstance(state := settings.value("layout"), QByteArray):
            self.restoreState(state)
        self._applies.clear()
        self._show_parts()
        document.project_changed.connect(self._show_parts)
        for signal in (document.result_changed, document.selection_changed, document.view_changed, self.stage.switched):
            signal.connect(self.commands.update)
        document.history.indexChanged.connect(self._show_state)
        document.file_changed.connect(self._show_state)
        self._show_state()
        self.sheet.setFocus()

    def add_dock(
        self, title: str, panel: QWidget, area: Qt.DockWidgetArea, when: Callable[[], object] | None = None
    ) -> QDockWidget:
        """A panel that can be moved and closed. With `when`, it is there only for the projects that it applies to."""
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(panel)
        self._places[dock] = area, when
        return dock

    def add_sheet_page(self, page: QWidget, when: Callable[[], object]) -> None:
        """`page` takes the place of the table's sheet for the projects that it applies to."""
        self.sheets.addWidget(page)
        self._pages[page] = when

    def reset_layout(self) -> None:
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREA.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _AREA.RightDockWidgetArea)
        for dock, (area, when) in sorted(self._places.items(), key=lambda item: item[1][1] is None):
            dock.setFloating(False)
            self.removeDockWidget(dock)
            self.addDockWidget(area, dock)
            dock.setVisible(when is None or bool(when()))
        self.toolbar.show()
        rules, table, slices, violations, *_ = self.docks.values()
        self.resizeDocks([rules, slices], [self.parameters.minimumWidth(), 320], Qt.Orientation.Horizontal)
        height = self.height()
        self.resizeDocks(
            [table, slices, violations], [int(height * part) for part in (0.31, 0.6, 0.28)], Qt.Orientation.Vertical
        )

    def show_manual(self, page: str = "first-project") -> None:
        self.manual = self.manual or ManualDialog(self)
        self.manual.show_page(page)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.pending.finish() and self.files.may_discard()):
            event.ignore()
            return
        QSettings().setValue("geometry", self.saveGeometry())
        QSettings().setValue("layout", self.saveState())
        self.shut_down()

    def shut_down(self) -> None:
        """Stop the threads and free what the graphics driver holds."""
        self.document.worker.stop()
        self.autosave.stop()
        self.document.history.blockSignals(True)  # It would report its own destruction.
        if self.stage.viewport:
            self.stage.viewport.release()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.arrivals.add(Path(event.mimeData().urls()[0].toLocalFile()))

    def _show_parts(self) -> None:
        for dock, (_, when) in self._places.items():
            if when and (applies := bool(when())) != self._applies.get(dock):
                self._applies[dock] = applies
                dock.setVisible(applies)
        page = next((page for page, when in self._pages.items() if when()), self.sheet)
        self.sheets.setCurrentWidget(page)
        self.sheets.setFocusProxy(page)

    def _add_commands(self) -> None:
        commands, document, sheet = self.commands, self.document, self.sheet.view
        for title in ("&File", "&Edit", "&Table", "&Shape", "&View", "E&xamples", "&Help"):
            commands.menu(title)
        commands.add(self.files.opening())
        recent, examples = commands.menu("&File/Open &Recent"), commands.menu("E&xamples")
        recent.aboutToShow.connect(lambda: self.files.fill_recent(recent))
        examples.aboutToShow.connect(lambda: self.files.fill_examples(examples))
        commands.add(self.files.saving())
        edit.install(self)
        shape.install(self)
        commands.add(TableCommands(self, document, sheet).actions())
        commands.add(ViewCommands(document, self.stage).actions())
        for install in PARTS:
            install(self)
        commands.add(self._own_actions())
        commands.fill(self.toolbar, _TOOLBAR)
        self.stage.add_tools(commands)

    def _own_actions(self) -> list[Action]:
        def something_found() -> bool:
            result = self.document.whole_result
            return bool(result and not (result.report.ok and result.hermite_report.ok))

        return [
            Action(
                "next_finding",
                "&Shape",
                "&Next Marked Cell",
                lambda: self.findings.step(1),
                ("F8",),
                "crosshairs-gps",
                "Show the next place where the shape is broken, the worst first.",
                something_found,
                gap=True,
            ),
            Action(
                "previous_finding",
                "&Shape",
                "Pre&vious Marked Cell",
                lambda: self.findings.step(-1),
                ("Shift+F8",),
                enabled=something_found,
            ),
            *(
                Action(
                    f"dock_{title}",
                    "&View/&Panels",
                    dock.windowTitle(),
                    partial(self._toggle, dock),
                    enabled=self._places[dock][1],
                    checked=dock.isVisible,
                    gap=title == "Shape",
                )
                for title, dock in self.docks.items()
            ),
            Action("next_panel", "&View/&Panels", "Go to &Next Panel", self._next_panel, ("F6",), gap=True),
            Action("reset_layout", "&View/&Panels", "&Reset Layout", self.reset_layout),
            Action(
                "manual",
                "&Help",
                "&Manual",
                self.show_manual,
                ("F1",),
                "help-circle-outline",
                "Open the manual.",
                short="Help",
            ),
            Action("shortcuts", "&Help", "&Shortcuts", lambda: self.show_manual("shortcuts")),
            Action("about", "&Help", "&About", self._about, gap=True),
        ]

    def _toggle(self, dock: QDockWidget) -> None:
        dock.setVisible(not dock.isVisible())

    def _next_panel(self) -> None:
        targets = {self.parameters: self.parameters.first_field, self.findings: self.findings.list}
        panels = [p for p in (self.parameters, self.stage, self.sheet, self.slices, self.findings) if p.isVisible()]
        focus = self.focusWidget()
        now = next((k for k, panel in enumerate(panels) if focus and panel.isAncestorOf(focus)), -1)
        following = panels[(now + 1) % len(panels)]
        following.activateWindow()
        targets.get(following, following).setFocus(Qt.FocusReason.TabFocusReason)

    def _show_state(self) -> None:
        history = self.document.history
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – Rational Studio")
        self.setWindowModified(self.document.modified)
        self.commands["undo"].setText(f"&Undo {menu_text(history.undoText())}")
        self.commands["redo"].setText(f"&Redo {menu_text(history.redoText())}")
        self.commands.update()

    def _about(self) -> None:
        text = "Smooth surfaces through tables, with their shape proven in every cell.\n\n"
        text += "Built with Qt for Python (LGPL), pyqtgraph, PyOpenGL and NumPy. "
        text += (
            "An installed copy has their licences in THIRD-PARTY-NOTICES.txt; the manual's page Installing says where."
        )
        run_dialog(message_box(self, QMessageBox.Icon.Information, f"Rational Studio {__version__}", text))
