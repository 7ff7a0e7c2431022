"""How a project is shown. It is saved with the project, but changing it is no edit."""

import math
from dataclasses import dataclass

from .checks import one_of, within

SHOWN = ("surface", "hermite", "both")
COLOUR_MAPS = ("viridis", "cividis", "inferno", "plasma", "turbo", "blues", "greys")
MAP_LAYERS = ("value", "slope_x", "slope_y", "curvature", "tension", "difference", "change")
NUMBER_STYLES = ("general", "fixed", "scientific")
#: The fields that are in the units of one output, and so mean nothing for another.
OF_OUTPUT = ("colour_range", "z_range", "layer_range", "levels")
MAX_LEVELS = 60

Range = tuple[float, float]


@dataclass(frozen=True)
class View:
    """How the project is shown. Angles are in degrees, and `centre` is in the box from -1 to 1 around the surface.

    `colour_range`, `z_range` and the contours' `levels` are in the output's units, and automatic where None or empty.
    `layer_range` is the colour range of a map that shows another quantity than the value. A fit's residuals are plotted
    against the input `residual_axis`, or for -1 against the fitted value.
    """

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
    colour_range: tuple[float, float] | None = None
    z_range: tuple[float, float] | None = None
    layer_range: tuple[float, float] | None = None
    contours: bool = True
    levels: tuple[float, ...] = ()
    extremes: bool = False
    guesswork: bool = True
    residual_axis: int = -1

    def __post_init__(self) -> None:
        one_of(self, show=SHOWN, colour_map=COLOUR_MAPS, map_layer=MAP_LAYERS, number_style=NUMBER_STYLES)
        within(self, azimuth=(-360, 360), elevation=(-90, 90), zoom=(0.1, 1000), centre=(-100, 100))
        within(self, exaggeration=(0.1, 10), digits=(0, 17), residual_axis=(-1, 2))
        for name in ("colour_range", "z_range", "layer_range"):
            if (ends := getattr(self, name)) is not None and not (len(ends) == 2 and 0 < ends[1] - ends[0] < math.inf):
                raise ValueError(f"{name} must be two numbers, the smaller first, not {ends!r}.")
        if len(self.levels) > MAX_LEVELS or not all(map(math.isfinite, self.levels)):
            raise ValueError(f"levels must be at most {MAX_LEVELS} numbers.")

    @property
    def surfaces(self) -> tuple[str, ...]:
        """Those shown, from left to right. The map shows the last."""
        return ("hermite", "surface") if self.show == "both" else (self.show,)
