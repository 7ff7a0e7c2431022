"""The slider of an input that is not shown."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QSlider, QWidget

from ...kernel.data.arrays import Array, nearest
from ...kernel.data.ndtable import AnyTable
from ...kernel.data.round_numbers import round_step
from ...model.entries import read_coordinate
from ...model.values import tidy
from ..dialogs.ask import place_text
from ..widgets import decimal_mark, describe, label, row

#: Every cell has this many steps, however wide it is, so that each grid line can be hit.
_STEPS = 20


class InputSlider(QWidget):
    """Has a tick at each grid line, and a field for an exact position."""

    #: The position, and whether the handle is still held.
    moved = Signal(float, bool)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.name, self.page = label(), label(muted=True)
        self.slider, self.field = QSlider(Qt.Orientation.Horizontal), QLineEdit()
        self.slider.setSingleStep(_STEPS // 4)
        self.slider.setPageStep(_STEPS)
        self.slider.setTickInterval(_STEPS)
        self.slider.setMinimumWidth(70)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setLayout(layout := row(self.slider, self.field))
        layout.setStretch(0, 1)
        self.setFocusProxy(self.slider)
        self._knots: Array = np.arange(2.0)
        self._at, self._unit, self._text = 0.0, "", ""
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(lambda: self.moved.emit(self._at, False))
        self.field.editingFinished.connect(self._typed)
        self._describe("input")

    def show_input(self, table: AnyTable, axis: int, at: float, pages: bool) -> None:
        """`pages` says whether the sheet shows the table's pages, as it does but for a fit."""
        self._knots, self._at, self._unit, name = table.axes[axis], at, table.units[axis], table.names[axis]
        self._describe(name)
        self.name.setText(self.fontMetrics().elidedText(table.label(axis), Qt.TextElideMode.ElideRight, 170))
        self._text = text = place_text(table, axis, at)
        self.field.setText(text)
        self.field.setCursorPosition(0)
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * max(len(text), 8)) + 14)
        line = nearest(self._knots, at)
        on_page = f"page {line + 1} of {len(self._knots)}"
        between = f"sheet at {place_text(table, axis, self._knots[line])}"
        self.page.setText((on_page if self._knots[line] == at else between) * pages)
        self.page.setMinimumWidth(self.fontMetrics().horizontalAdvance("sheet at 000000") * pages)
        ticks = pages and len(self._knots) <= 60
        with QSignalBlocker(self.slider):
            self.slider.setTickPosition(QSlider.TickPosition.TicksBelow if ticks else QSlider.TickPosition.NoTicks)
            self.slider.setMaximum(_STEPS * (len(self._knots) - 1))
            if not self.slider.isSliderDown():
                self.slider.setValue(round(_STEPS * float(np.interp(at, self._knots, np.arange(len(self._knots))))))

    def _describe(self, name: str) -> None:
        describe(self.slider, name, f"Move the views along {name}. Page Up and Page Down go one grid line at a time.")
        describe(self.field, f"Value of {name}", f"Type the {name} at which to cut the table.")

    def _slid(self, position: int) -> None:
        """Under the pointer it snaps to a grid line that is a few pixels away."""
        held, line = self.slider.isSliderDown(), round(position / _STEPS)
        reach = min(3 * self.slider.maximum() / self.slider.width(), _STEPS / 4) if held else 0
        if abs(position - line * _STEPS) <= reach:
            at = self._knots[line]
        else:
            cell, part = divmod(position, _STEPS)
            low, high = self._knots[cell : cell + 2]
            step = round_step((high - low) / _STEPS / 4)
            at = tidy(step * np.round((low + (high - low) * part / _STEPS) / step), max(abs(low), abs(high)))
        self.moved.emit(float(at), held)

    def _typed(self) -> None:
        if self.field.isModified():
            try:
                self.moved.emit(read_coordinate(self.field.text(), self._unit, decimal_mark()), False)
            except ValueError as error:
                self.refused.emit(str(error))
            self.field.setText(self._text)
