"""A slider with a number box."""

import math

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QDoubleSpinBox, QSlider, QWidget

from ..widgets import describe, row

_STEPS = 200


class NumberSlider(QWidget):
    """The slider is logarithmic in value + `offset` over the `usual` range; the box takes all that is `allowed`."""

    #: While the handle is held, and once a value is final.
    moving = Signal(float)
    settled = Signal(float)

    def __init__(
        self,
        name: str,
        tip: str,
        usual: tuple[float, float],
        allowed: tuple[float, float],
        decimals: int,
        offset: float = 0,
    ) -> None:
        super().__init__()
        self._low, self._ratio, self._offset = usual[0] + offset, (usual[1] + offset) / (usual[0] + offset), offset
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _STEPS)
        self.slider.setSingleStep(4)
        self.slider.setPageStep(20)
        self.box = QDoubleSpinBox(decimals=decimals, minimum=max(allowed[0], 10**-decimals * bool(allowed[0])))
        self.box.setMaximum(min(allowed[1], 1e6))
        self.box.setKeyboardTracking(False)
        self.box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.box.setStepType(QAbstractSpinBox.StepType.AdaptiveDecimalStepType)
        self.box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("000.000") + 10)
        for part, suffix in ((self.slider, " slider"), (self.box, "")):
            describe(part, name + suffix, tip)
            part.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            part.installEventFilter(self)
        self.setLayout(row(self.slider, self.box))
        self.setFocusProxy(self.box)
        self._moved = False
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(self._released)
        self.box.valueChanged.connect(self.settled)

    def show_value(self, value: float) -> None:
        with QSignalBlocker(self.slider), QSignalBlocker(self.box):
            self.box.setValue(value)
            if not self.slider.isSliderDown():
                self.slider.setValue(round(_STEPS * math.log((value + self._offset) / self._low, self._ratio)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The wheel scrolls the panel past it unless it has the focus."""
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False

    def _slid(self, position: int) -> None:
        value = round(
            float(f"{self._low * self._ratio ** (position / _STEPS) - self._offset:.3g}"), self.box.decimals()
        )
        self._moved = self.slider.isSliderDown()
        (self.moving if self._moved else self.settled).emit(max(value, self.box.minimum()))

    def _released(self) -> None:
        if self._moved:
            self._moved = False
            self.settled.emit(self.box.value())
