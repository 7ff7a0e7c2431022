"""What is shown and how: cameras, layers, colours and the theme."""

from functools import partial

from PySide6.QtCore import QObject, QSettings

from ...model.camera import VIEWPOINTS
from ...model.view import COLOUR_MAPS, View
from ..actions import Action
from ..document import Document
from ..stage import Stage
from ..theme import MODES, theme

_VIEWPOINTS = {
    "top": ("From the &Top", "Top", "Look down on x and y."),
    "xz": ("&xz View", "xz", "Look along y, at x and z."),
    "yz": ("&yz View", "yz", "Look along x, at y and z."),
}
_SWITCHES = {
    "highlights": ("&Marked Cells", ("Ctrl+H",)),
    "points": ("Data &Points", ()),
    "grid_curves": ("&Grid Curves", ()),
    "bounds": ("&Bounds", ()),
    "colour_sheet": ("Colour the Sheet by &Value", ()),
}


class ViewCommands(QObject):
    def __init__(self, document: Document, stage: Stage) -> None:
        super().__init__(stage)
        self.document, self.stage = document, stage

    def actions(self) -> list[Action]:
        menu, camera, stage = "&View", "&View/&Camera", self.stage

        def surface() -> bool:
            return not self.document.project.table.is_curve

        def solid() -> bool:
            return stage.in_3d

        return [
            Action(
                "3d",
                menu,
                "&3D View",
                partial(self.bring, 0),
                ("Ctrl+1",),
                enabled=lambda: surface() and stage.viewport,
                checked=solid,
            ),
            Action(
                "map",
                menu,
                "&Map",
                partial(self.bring, 1),
                ("Ctrl+2",),
                enabled=surface,
                checked=lambda: surface() and not solid(),
            ),
            self._choice("show", "surface", menu, "This &Surface", ("Ctrl+3",), gap=True),
            self._choice("show", "hermite", menu, "Plain &Hermite", ("Ctrl+4",)),
            self._choice("show", "both", menu, "Side &by Side", ("Ctrl+5",)),
            *(
                Action(
                    name,
                    camera,
                    title,
                    partial(self.look, *VIEWPOINTS[name]),
                    (f"Ctrl+{7 + k}",),
                    "",
                    tip,
                    solid,
                    gap=not k,
                    short=short,
                )
                for k, (name, (title, short, tip)) in enumerate(_VIEWPOINTS.items())
            ),
            Action(
                "reset_camera",
                camera,
                "&Reset",
                self.reset_camera,
                ("Ctrl+0",),
                "home-outline",
                "Back to the first viewpoint.",
            ),
            self._switch("orthographic", camera, "&Orthographic", ("Ctrl+6",), gap=True),
            Action(
                "taller",
                camera,
                "T&aller",
                partial(self.exaggerate, 1.25),
                ("Ctrl+Shift+PgUp",),
                tip="More vertical exaggeration.",
                enabled=solid,
            ),
            Action(
                "flatter",
                camera,
                "&Flatter",
                partial(self.exaggerate, 0.8),
                ("Ctrl+Shift+PgDown",),
                tip="Less vertical exaggeration.",
                enabled=solid,
            ),
            *(self._switch(name, "&View/Sh&ow", title, keys) for name, (title, keys) in _SWITCHES.items()),
            *(self._choice("colour_map", name, "&View/Co&lour Map", name.capitalize()) for name in COLOUR_MAPS),
            *(
                Action(
                    mode,
                    "&View/&Theme",
                    "Follow the System" if mode == "system" else mode.capitalize(),
                    partial(self.set_theme, mode),
                    checked=partial(self._has_theme, mode),
                )
                for mode in MODES
            ),
            Action(
                "keep_shape",
                "&Shape",
                "Stop &Drags at the Shape",
                self.toggle_keep_shape,
                (),
                "magnet",
                "A dragged point stops at the last value that the shape allows.",
                solid,
                lambda: stage.viewport and stage.viewport.keep_shape,
                gap=True,
            ),
        ]

    def bring(self, tab: int) -> None:
        self.stage.tabs.setCurrentIndex(tab)
        self.stage.setFocus()

    def look(self, azimuth: float, elevation: float) -> None:
        self.document.set_view(azimuth=azimuth, elevation=elevation, zoom=View.zoom, centre=View.centre)

    def reset_camera(self) -> None:
        self.look(View.azimuth, View.elevation)
        self.document.set_view(exaggeration=View.exaggeration)
        for plot in (self.stage.map, self.stage.curve):
            plot.fit()

    def exaggerate(self, factor: float) -> None:
        self.document.set_view(exaggeration=min(max(self.document.view.exaggeration * factor, 0.1), 10.0))

    def set_theme(self, mode: str) -> None:
        QSettings().setValue("theme", mode)
        theme().set_mode(mode)

    def toggle_keep_shape(self) -> None:
        if viewport := self.stage.viewport:
            viewport.keep_shape = not viewport.keep_shape
            QSettings().setValue("keep_shape", viewport.keep_shape)

    def _has_theme(self, mode: str) -> bool:
        return theme().mode == mode

    def _choice(
        self, field: str, value: str, menu: str, title: str, keys: tuple[str, ...] = (), gap: bool = False
    ) -> Action:
        choose = partial(self.document.set_view, **{field: value})
        return Action(
            value, menu, title, choose, keys, checked=lambda: getattr(self.document.view, field) == value, gap=gap
        )

    def _switch(self, field: str, menu: str, title: str, keys: tuple[str, ...], gap: bool = False) -> Action:
        def state() -> bool:
            return bool(getattr(self.document.view, field))

        return Action(
            field, menu, title, lambda: self.document.set_view(**{field: not state()}), keys, checked=state, gap=gap
        )
