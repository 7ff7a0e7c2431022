"""What is shown and how: cameras, layers, colours, the theme, and pictures of it."""

import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QSettings

from ...model.camera import VIEWPOINTS
from ...model.view import COLOUR_MAPS, View
from ..actions import Action
from ..theme import MODES, theme

if TYPE_CHECKING:
    from ..main_window import MainWindow

_MENU, _CAMERA = "&View", "&View/&Camera"
_VIEWPOINTS = {
    "top": ("From the &Top", "Top", "Look down on x and y."),
    "xz": ("&xz View", "xz", "Look along y, at x and z."),
    "yz": ("&yz View", "yz", "Look along x, at y and z."),
}
_SHOWN = {
    "surface": ("This &Surface", "Show the surface that keeps the shape."),
    "hermite": ("Plain &Hermite", "Show ordinary cubic interpolation, or for points the fit without the shape."),
    "both": ("Side &by Side", "Show both, with linked cameras."),
}
_SWITCHES = {
    "highlights": (
        "&Marked Cells",
        "Mark where the shape is not proven, and where plain interpolation would break it.",
    ),
    "points": ("Data &Points", "Draw the table's values, or the measured points."),
    "grid_curves": ("&Grid Curves", "Draw the lines between the cells."),
    "contours": ("&Contours", "Draw labelled lines of equal value on the map."),
    "bounds": ("&Bounds", "Draw the lower and upper limit of the shape."),
    "extremes": (
        "Ma&ximum and Minimum",
        "Mark the highest and the lowest point of the surface, also between the data.",
    ),
    "guesswork": ("Guess&work", "Veil the areas of a fit that are far from any point."),
    "colour_sheet": ("Colour the Sheet by &Value", "Give each entry of the sheet the colour of its value."),
}
#: On macOS, Cmd+H hides the application, and Qt calls the Control key Meta.
_MARKS_KEY = "Meta+H" if sys.platform == "darwin" else "Ctrl+H"


class ViewCommands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.window, self.document, self.stage = window, window.document, window.stage

    def actions(self) -> list[Action]:
        stage = self.stage
        return [
            self._tab("3d", "&3D View", "Ctrl+1", "Show the surface in three dimensions."),
            self._tab("map", "&Map", "Ctrl+2", "Show the surface from above, in colours and contours."),
            self._tab("residuals", "R&esiduals", "", "Show how far each measured point lies from the fit."),
            *(
                self._choice("show", name, _MENU, title, tip=tip, keys=(f"Ctrl+{3 + k}",), gap=not k)
                for k, (name, (title, tip)) in enumerate(_SHOWN.items())
            ),
            *self._camera(),
            *(
                self._switch(name, "&View/Sh&ow", title, tip=tip, keys=(_MARKS_KEY,) * (name == "highlights"))
                for name, (title, tip) in _SWITCHES.items()
            ),
            *(
                self._choice("colour_map", name, "&View/Co&lour Map", name.capitalize(), tip=f"Colour with {name}.")
                for name in COLOUR_MAPS
            ),
            Action(
                "ranges",
                _MENU,
                "&Ranges and Contours…",
                stage.ask_ranges,
                keys=("Ctrl+Shift+R",),
                icon="gradient-vertical",
                tip="Choose the range of the colours and of the z axis, and the levels of the contours.",
                enabled=lambda: self.document.result,
            ),
            *(
                Action(
                    mode,
                    "&View/&Theme",
                    "Follow the System" if mode == "system" else mode.capitalize(),
                    partial(self.set_theme, mode),
                    tip="Be light or dark as the desktop is." if mode == "system" else f"Keep the window {mode}.",
                    checked=partial(self._has_theme, mode),
                )
                for mode in MODES
            ),
            Action(
                "keep_shape",
                "&Shape",
                "Stop &Drags at the Shape",
                self.toggle_keep_shape,
                icon="magnet",
                tip="A dragged point stops at the last value that the shape allows.",
                enabled=lambda: stage.in_3d and not self.document.whole.fit,
                checked=lambda: stage.viewport and stage.viewport.keep_shape,
                gap=True,
            ),
        ]

    def look(self, azimuth: float, elevation: float) -> None:
        self.document.set_view(azimuth=azimuth, elevation=elevation, zoom=View.zoom, centre=View.centre)

    def reset_camera(self) -> None:
        self.look(View.azimuth, View.elevation)
        self.document.set_view(exaggeration=View.exaggeration)
        self.stage.fit_plots()

    def exaggerate(self, factor: float) -> None:
        self.document.set_view(exaggeration=min(max(self.document.view.exaggeration * factor, 0.1), 10.0))

    def set_theme(self, mode: str) -> None:
        QSettings().setValue("theme", mode)
        theme().set_mode(mode)

    def toggle_keep_shape(self) -> None:
        if viewport := self.stage.viewport:
            viewport.keep_shape = not viewport.keep_shape
            QSettings().setValue("keep_shape", viewport.keep_shape)

    def _camera(self) -> list[Action]:
        action = partial(Action, menu=_CAMERA, enabled=lambda: self.stage.in_3d)
        return [
            *(
                action(
                    name,
                    title=title,
                    run=partial(self.look, *VIEWPOINTS[name]),
                    keys=(f"Ctrl+{7 + k}",),
                    tip=tip,
                    gap=not k,
                    short=short,
                )
                for k, (name, (title, short, tip)) in enumerate(_VIEWPOINTS.items())
            ),
            Action(
                "reset_camera",
                _CAMERA,
                "&Reset",
                self.reset_camera,
                keys=("Ctrl+0",),
                icon="home-outline",
                tip="Back to the first viewpoint, and to the whole map.",
            ),
            self._switch(
                "orthographic", _CAMERA, "&Orthographic", tip="Draw without perspective.", keys=("Ctrl+6",), gap=True
            ),
            *(
                action(name, title=title, run=partial(self.exaggerate, factor), keys=(f"Ctrl+Shift+{key}",), tip=tip)
                for name, title, factor, key, tip in (
                    ("taller", "T&aller", 1.25, "PgUp", "More vertical exaggeration."),
                    ("flatter", "&Flatter", 0.8, "PgDown", "Less vertical exaggeration."),
                )
            ),
        ]

    def _has_theme(self, mode: str) -> bool:
        return theme().mode == mode

    def _tab(self, name: str, title: str, key: str, tip: str) -> Action:
        stage = self.stage
        return Action(
            name,
            _MENU,
            title,
            partial(stage.bring, name),
            keys=(key,) * bool(key),
            tip=tip,
            enabled=lambda: name in stage.offered,
            shown=lambda: name != "residuals" or self.document.whole.fit,
            checked=lambda: stage.front == name,
        )

    def _choice(self, field: str, value: str, menu: str, title: str, **more: Any) -> Action:
        choose = partial(self.document.set_view, **{field: value})
        return Action(value, menu, title, choose, checked=lambda: getattr(self.document.view, field) == value, **more)

    def _switch(self, field: str, menu: str, title: str, **more: Any) -> Action:
        def state() -> bool:
            return bool(getattr(self.document.view, field))

        return Action(field, menu, title, lambda: self.document.set_view(**{field: not state()}), checked=state, **more)
