"""The Export dialog's controls, with the verdict on rounding as they change."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QFileDialog, QFormLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from ...files.readers import SUFFIXES, read_places
from ...files.writers.formats import Format
from ...files.writers.request import (
    DEFAULT_SIZE,
    MAX_POINTS,
    MAX_SIDE,
    MIN_SIDE,
    PICTURE_SIZE,
    QUANTITIES,
    ExportError,
    Job,
    Request,
)
from ...files.writers.sampling import BREAKS, axes, resample
from ...kernel.data.errors import number_text
from ...model.axis_values import parse_axis
from ...model.result import Result
from ..tasks import run_task
from ..widgets import Choice, ErrorLabel, describe, label, row

#: A larger table's rounding is checked only as it is written.
_MAX_LIVE = 100_000
_MAX_LISTED = 200
_PLACES = {"size": "On a regular grid", "axes": "On axes that I give", "points": "At the points in a file"}


class OptionsForm(QWidget):
    """Shows the options that one format takes; for a picture, its size."""

    def __init__(self, result: Result, folder: Path) -> None:
        super().__init__()
        self.source, self.folder, table = result, folder, result.project.table
        self.entry: Format | None = None
        self.axis_names = "x" if table.is_curve else "xy"
        x, y, z = table.names
        titles = [f"Values of {z}", f"Slope along {x}", f"Slope along {y}"]
        titles += [f"Second derivative along {x}", f"Second derivative along {y}", "Mixed second derivative"]
        offered = zip(QUANTITIES.items(), titles, strict=True)
        quantities: dict[object, str] = {key: title for (key, (_, dy)), title in offered if not (dy and table.is_curve)}
        self.quantity = Choice("Quantity", "The surface itself, or one of its derivatives", quantities)
        self.place = Choice("Where", "The points at which the surface is evaluated")
        self.sizes = [_box(f"Points along {axis}", 2, MAX_POINTS, DEFAULT_SIZE) for axis in self.axis_names]
        self.pixels = [
            _box(f"{side} in pixels", MIN_SIDE, MAX_SIDE, size)
            for side, size in zip(("Width", "Height"), PICTURE_SIZE, strict=True)
        ]
        self.axes = [QLineEdit(_listed(table.axis(k).tolist())) for k in range(len(self.axis_names))]
        self.points, self.browse = QLineEdit(), QPushButton("Choose…", autoDefault=False)
        describe(self.points, "File of points", "A text file or workbook with a point on each row")
        describe(self.browse, "Choose the file of points")
        self.digits = _box("Significant digits", 0, 17, 0)
        self.digits.setSpecialValueText("All")
        self.fit = QCheckBox("Scale into a box of 100 × 100 × 50")
        describe(self.fit, "Scale into a box", "Otherwise the mesh is in the data's own units")
        self.verdict, self.fault = label(wrap=True), ErrorLabel()
        self._lay_out()
        self._timer = QTimer(self, singleShot=True, interval=150)
        self._timer.timeout.connect(self.judge)
        self.browse.clicked.connect(self._choose_points)
        self.place.activated.connect(self._show_rows)
        signals = [box.valueChanged for box in (*self.sizes, self.digits)] + [field.textChanged for field in self.axes]
        for signal in (*signals, self.quantity.activated):
            signal.connect(self._judge_soon)

    def show_format(self, entry: Format | None) -> None:
        self.entry, before = entry, self.place.currentIndex()
        self.place.offer({key: title for key, title in _PLACES.items() if key != "points" or self._takes(key)})
        self.place.setCurrentIndex(before if 0 <= before < self.place.count() else 0)
        self._show_rows()

    def request(self) -> dict[str, Any]:
        """The options for `writers.export`. Raises a ValueError if they cannot be used."""
        request = self._typed()
        if self._takes("points") and self.place.value == "points":
            if not self.points.text().strip():
                raise ExportError("Choose the file that holds the points.")
            path, table = self.folder / self.points.text().strip(), self.source.project.table
            request["points"] = run_task(
                self, "Reading the points…", lambda step: read_places(path, table, progress=step)
            )
        elif self.entry and self._takes("size"):
            axes(self._job(request), self.entry.even)
        return request

    def judge(self) -> None:
        """Say what is wrong with the options, or what rounding does to the shape."""
        self._timer.stop()
        notes: list[str] = []
        fault = ""
        try:
            if self.entry and self._takes("size") and self.place.value != "points":
                job = self._job(self._typed())
                x, y = axes(job, self.entry.even)
                if len(x) * (1 if y is None else len(y)) <= _MAX_LIVE:
                    resample(job, self.entry.even)
                elif job.request.digits and job.shape.rules:
                    job.notes.append("The rounded table is checked against the shape as it is written.")
                notes = job.notes
        except ValueError as error:
            fault = str(error)
        self.fault.say(fault or " ".join(note for note in notes if BREAKS in note))
        self.verdict.setText(" ".join(note for note in notes if BREAKS not in note))
        self.verdict.setVisible(bool(self.verdict.text()))

    def _lay_out(self) -> None:
        self.form = form = QFormLayout(self)
        form.setContentsMargins(0, 4, 0, 0)
        form.setVerticalSpacing(8)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for widget in (self.quantity, self.place, *self.sizes):
            form.addRow(widget.accessibleName(), widget)
        for axis, field in zip(self.axis_names, self.axes, strict=True):
            describe(field, f"Values of {axis}", "A list such as 1, 2, 5, or first:last:step such as 0:10:0.5")
            field.setCursorPosition(0)
            form.addRow(field.accessibleName(), field)
        self.points_row = row(self.points, self.browse)
        form.addRow("File of points", self.points_row)
        for box in (self.digits, *self.pixels):
            form.addRow(box.accessibleName(), box)
        form.addRow("", self.fit)
        form.addRow(self.verdict)
        form.addRow(self.fault)

    def _takes(self, option: str) -> bool:
        return self.entry is not None and option in self.entry.takes

    def _show_rows(self) -> None:
        place = self.place.value if self._takes("size") else None
        for widgets, visible in (
            ([self.quantity], self._takes("quantity")),
            ([self.place], place is not None),
            (self.sizes, place == "size"),
            (self.axes, place == "axes"),
            ([self.digits], self._takes("digits")),
            ([self.fit], self._takes("fit")),
            (self.pixels, self.entry is None),
        ):
            for widget in widgets:
                self.form.setRowVisible(widget, visible)
        self.form.setRowVisible(self.points_row, place == "points")
        self.judge()

    def _judge_soon(self) -> None:
        self._timer.start()

    def _typed(self) -> dict[str, Any]:
        options = {"quantity": self.quantity.value, "digits": self.digits.value() or None, "fit": self.fit.isChecked()}
        if self.place.value == "size":
            options["size"] = self.sizes[0].value(), self.sizes[-1].value()
        elif self.place.value == "axes" and self._takes("x"):
            options |= {axis: parse_axis(field.text()) for axis, field in zip(self.axis_names, self.axes, strict=True)}
        return {name: value for name, value in options.items() if self._takes(name)}

    def _job(self, request: dict[str, Any]) -> Job:
        source = self.source
        return Job(source.surface, source.project.shape, source.report, Request(**request), "", lambda done: None, [])

    def _choose_points(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in SUFFIXES)
        name, _ = QFileDialog.getOpenFileName(self, "Points", str(self.folder), f"Tables ({patterns});;All files (*)")
        if name:
            self.points.setText(name)


def _box(name: str, low: int, high: int, value: int) -> QSpinBox:
    box = QSpinBox(minimum=low, maximum=high, value=value)
    describe(box, name)
    return box


def _listed(values: list[float]) -> str:
    """The table's own axis, to start from."""
    if len(values) > _MAX_LISTED:
        return ":".join(map(number_text, (values[0], values[-1], (values[-1] - values[0]) / (len(values) - 1))))
    return ", ".join(map(number_text, values))
