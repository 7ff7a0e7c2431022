"""How a project is shown. It is saved with the project, but changing it is no edit."""

from dataclasses import dataclass

from .checks import one_of, within

SHOWN = ("surface", "hermite", "both")
COLOUR_MAPS = ("viridis", "cividis", "inferno", "plasma", "turbo", "blues", "greys")
MAP_LAYERS = ("value", "slope_x", "slope_y", "curvature", "tension", "difference")
NUMBER_STYLES = ("general", "fixed", "scientific")


@dataclass(frozen=True)
class View:
    """How the project is shown. Angles are in degrees, and `centre` is in the box from -1 to 1 around the surface."""

    show: str = "surface"
    azimuth: float = -35.0
    elevation: float = 28.0
    zoom: float = 1.0
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    orthographic: bool = False
    exaggeration: float = 1.0
    colour_map: str = "viridis"
    points: bool = True
    grid_curves: bool = True
    bounds: bool = True
    highlights: bool = True
    map_layer: str = "value"
    colour_sheet: bool = False
    number_style: str = "general"
    digits: int = 6

    def __post_init__(self) -> None:
        one_of(self, show=SHOWN, colour_map=COLOUR_MAPS, map_layer=MAP_LAYERS, number_style=NUMBER_STYLES)
        within(self, azimuth=(-360, 360), elevation=(-90, 90), zoom=(0.1, 1000), centre=(-100, 100))
        within(self, exaggeration=(0.1, 10), digits=(0, 17))

    @property
    def surfaces(self) -> tuple[str, ...]:
        """Those shown, from left to right. The map shows the last."""
        return ("hermite", "surface") if self.show == "both" else (self.show,)
