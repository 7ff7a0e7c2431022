"""The Export dialog."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QMessageBox, QWidget

from ...files import writers
from ...files.writers.formats import Format
from ...files.writers.request import identifier, unproven
from ...files.writers.sampling import BREAKS
from ...model.result import Result
from ..tasks import Cancelled, run_task
from ..widgets import ErrorLabel, column, describe, label, message_box, ok_cancel, row, run_dialog
from .ask import ask_save_path
from .exporting_options import OptionsForm

Pictures = Mapping[str, Callable[[Path, int, int], None]]
_GROUPS = {"csv": "Tables", "stl": "Meshes", "python": "Code for simulations", "violations": "Report"}
_LAST = "export/format"


def export(parent: QWidget, result: Result, pictures: Pictures, folder: Path) -> Path | None:
    """Ask what to export and write it. Returns the file, or None if the user cancelled."""
    dialog = ExportDialog(parent, result, pictures, folder)
    return dialog.path if run_dialog(dialog) else None


class ExportDialog(QDialog):
    """Stays open, and says why, until a file has been written."""

    def __init__(self, parent: QWidget, result: Result, pictures: Pictures, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.source, self.pictures, self.folder = result, pictures, folder
        self.path: Path | None = None
        self.formats = QListWidget()
        describe(self.formats, "What to export")
        self.formats.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 31)
        self.formats.setSpacing(2)
        self.items: dict[str, QListWidgetItem] = {}
        offered = [entry for entry in writers.FORMATS.values() if entry.curves or not result.project.table.is_curve]
        for entry in offered:
            self._add(entry.name, f"{entry.title} ({entry.suffix})", _GROUPS.get(entry.name))
        for k, title in enumerate(pictures):
            self._add(title, title, None if k else "Pictures")
        self.heading, self.about = label(bold=True), label(muted=True, wrap=True)
        self.options = OptionsForm(result, folder)
        self.proof, self.warning, self.error = label(wrap=True), ErrorLabel(), ErrorLabel()
        self._state_proof()
        self.buttons = ok_cancel(self.accept, self.reject, "Export…")
        right = column(self.heading, self.about, self.options, self.error, None, self.proof, self.warning, spacing=10)
        self.setLayout(column(row(self.formats, right, spacing=16), self.buttons, margin=14, spacing=10))
        self.resize(780, 560)
        self.formats.currentItemChanged.connect(self._show_format)
        self.formats.setCurrentItem(self.items.get(str(QSettings().value(_LAST, "")), self.items["csv"]))

    @property
    def chosen(self) -> str:
        """The name of a format, or the title of a picture."""
        return str(self.formats.currentItem().data(Qt.ItemDataRole.UserRole))

    def accept(self) -> None:
        self.error.say("")
        try:
            written = self._write(writers.FORMATS.get(self.chosen))
        except Cancelled:
            return
        except (ValueError, OSError) as error:
            self.error.say(error)
            return
        if written:
            QSettings().setValue(_LAST, self.chosen)
            super().accept()

    def _add(self, key: str, title: str, group: str | None) -> None:
        if group:
            heading, font = QListWidgetItem(group, self.formats), self.font()
            font.setBold(True)
            heading.setFont(font)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setForeground(self.palette().placeholderText())
        self.items[key] = item = QListWidgetItem(f"   {title}", self.formats)
        item.setData(Qt.ItemDataRole.UserRole, key)

    def _state_proof(self) -> None:
        project, report = self.source.project, self.source.report
        words, kind = (
            project.shape.describe(names=project.table.names),
            "curve" if project.table.is_curve else "surface",
        )
        if not report.ok:
            self.warning.say(f"{unproven(report)} What you export will have the same faults.")
        elif project.shape.rules:
            self.proof.setText(f"This {kind} is proven everywhere in the table: {words}.")
        else:
            self.proof.setText(f"No shape is set, so nothing is proven about this {kind}.")
        self.proof.setVisible(report.ok)

    def _show_format(self) -> None:
        entry = writers.FORMATS.get(self.chosen)
        self.heading.setText(self.formats.currentItem().text().strip())
        drawing = "A drawing that stays sharp at any size." if ".svg" in self.chosen else "A picture of this view."
        self.about.setText(entry.about if entry else drawing)
        self.options.show_format(entry)
        self.error.say("")

    def _write(self, entry: Format | None) -> bool:
        request = self.options.request() if entry else {}
        suffix = entry.suffix if entry else "." + self.chosen.rpartition(".")[2].rstrip(")")
        if not (path := self._ask_path(suffix)):
            return False
        if entry:
            source = self.source
            write = partial(writers.export, source.surface, path, source.project.shape, format=entry.name, **request)
            notes = run_task(self, f"Writing {path.name}…", lambda step: write(report=source.report, progress=step))
            if notes:
                harmful = not source.report.ok or any(BREAKS in note for note in notes)
                icon = QMessageBox.Icon.Warning if harmful else QMessageBox.Icon.Information
                run_dialog(message_box(self, icon, f"{path.name} was written.", "\n\n".join(notes)))
        else:
            self.pictures[self.chosen](path, *(box.value() for box in self.options.pixels))
        self.path = path
        return True

    def _ask_path(self, suffix: str) -> Path | None:
        ending = (
            "violations"
            if self.chosen == "violations"
            else "curve"
            if self.source.project.table.is_curve
            else "surface"
        )
        start = self.folder / f"{identifier(f'{self.source.project.title} {ending}')}{suffix}"
        if path := ask_save_path(self, "Export", start, f"{suffix[1:].upper()} files"):
            self.folder = path.parent
        return path
