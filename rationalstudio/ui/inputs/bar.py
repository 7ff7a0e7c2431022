"""The strip under the views: which two inputs they show, and a slider for each of the others."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from ...kernel.data.arrays import INPUTS
from ..document import Document
from ..widgets import Choice, label, row
from .slider import InputSlider


class InputsBar(QWidget):
    """Hidden unless there are three or more inputs. `finish` commits what is being typed for the page shown."""

    def __init__(self, document: Document, finish: Callable[[], bool]) -> None:
        super().__init__()
        self.document, self.finish = document, finish
        self.choices = [
            Choice("Input across", "The input that runs across the sheet, and along x in the views."),
            Choice("Input down", "The input that runs down the sheet, and along y in the views."),
        ]
        self.sliders = [InputSlider() for _ in INPUTS]
        #: The input whose slider was used last, which the keys for pages move.
        self._last = -1
        self._arranged: list[int] = []
        grid = self._grid = QGridLayout(self)
        grid.setContentsMargins(8, 5, 8, 3)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        grid.addWidget(label("Show"), 0, 0)
        grid.addLayout(row(self.choices[0], label("and"), self.choices[1], None), 0, 1)
        for place, choice in enumerate(self.choices):
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
            choice.setMinimumWidth(80)
            choice.activated.connect(partial(self._chosen, place))
        for axis, slider in enumerate(self.sliders):
            for part in (slider.name, slider, slider.page):
                part.setParent(self)
            slider.moved.connect(partial(self.move_to, axis))
            slider.refused.connect(document.notice)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.choices[0])
        for signal in (document.project_changed, document.cut_changed):
            signal.connect(self.refresh)
        self.hide()

    @property
    def held(self) -> list[int]:
        """The inputs that have a slider."""
        return [axis for axis, at in enumerate(self.document.cut.held(self.document.grid)) if at is not None]

    @property
    def active(self) -> int:
        """The input that commands for pages mean."""
        return self._last if self._last in self.held else self.held[0]

    def refresh(self) -> None:
        table, cut, held = self.document.grid, self.document.cut, self.held
        self.setVisible(bool(held))
        if not held:
            return
        for choice, axis in zip(self.choices, cut.shown, strict=True):
            choice.offer({k: table.label(k) for k in range(len(table.axes))})
            choice.show_value(axis)
        if held != self._arranged:
            self._arrange(held)
        for axis in held:
            self.sliders[axis].show_input(table, axis, cut.at[axis], not self.document.whole.fit)

    def move_to(self, axis: int, value: float, live: bool = False) -> None:
        if self.finish():
            self._last, at = axis, self.document.cut.at
            self.document.set_cut(live, at=(*at[:axis], value, *at[axis + 1 :]))
        self.refresh()

    def _arrange(self, held: list[int]) -> None:
        """Three or four sliders stand in pairs, to leave the views their height. The sheet's foot names the page."""
        self._arranged, paired = held, len(held) > 2
        self._grid.setColumnStretch(4, paired)
        self._grid.setColumnMinimumWidth(2, 8 * paired)
        for axis, slider in enumerate(self.sliders):
            place = held.index(axis) if axis in held else 0
            line, side = divmod(place + 2 - len(held) % 2, 2) if paired else (place + 1, 0)
            for column, part in enumerate((slider.name, slider, slider.page)):
                self._grid.removeWidget(part)
                self._grid.addWidget(part, line, 3 * side + column)
                part.setVisible(axis in held and not (paired and part is slider.page))

    def _chosen(self, place: int, *_: int) -> None:
        """Choosing the input that is shown in the other place swaps the two."""
        shown, axis = list(self.document.cut.shown), self.choices[place].currentIndex()
        if shown[1 - place] == axis:
            shown[1 - place] = shown[place]
        shown[place] = axis
        if self.finish():
            self.document.set_cut(shown=tuple(shown))
        self.refresh()
