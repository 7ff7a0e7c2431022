"""Everything that is saved: a frozen snapshot, from which the same result is always computed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..kernel.data.arrays import AXES, Array, along
from ..kernel.data.demands import demands_of
from ..kernel.data.formula import Formula
from ..kernel.data.shape import Shape
from ..kernel.data.table import MAX_MAGNITUDE, Table
from ..kernel.detect import detect_shape
from ..kernel.interpolation import RANGES, PerEdge, grid_of, interpolate
from ..kernel.patch.surface import OUTSIDE, Surface
from ..kernel.schemes import SCHEMES
from ..kernel.solve.estimators import ESTIMATORS
from ..kernel.solve.slopes import CANDIDATES, Slopes, best_estimator
from .checks import one_of, within
from .view import View

PARAMETERS = tuple(RANGES)
#: Layers hold what is set for single edges or nodes. Each has the shape of `Table.rows`, with NaN for "not set".
#: An edge's entry is at its first node.
EDGE_LAYERS = tuple(f"{name}_{axis}" for name in PARAMETERS for axis in AXES)
SLOPE_LAYERS = ("slope_x", "slope_y", "twist")
DETAIL = (20, 600)


@dataclass(frozen=True)
class Settings:
    """The options of `interpolate`, and the mesh's points along an axis.

    With the estimator "auto" a paper's scheme uses its own, and the guaranteed one uses `chosen`. That choice is
    made on opening and then kept, so that one edit cannot change the slopes everywhere.
    """

    scheme: str = "guaranteed"
    u: float = 1.0
    v: float = 1.0
    slack: float = 0.0
    estimator: str = "auto"
    chosen: tuple[str, str] = ("auto", "auto")
    outside: str = "error"
    log: str = ""
    c2: bool = False
    detail: int = 200

    def __post_init__(self) -> None:
        one_of(self, scheme=tuple(SCHEMES), estimator=("auto", *ESTIMATORS), outside=OUTSIDE)
        within(self, detail=DETAIL, **RANGES)
        if len(self.chosen) != 2 or not set(self.chosen) <= {"auto", *CANDIDATES}:
            raise ValueError(f"chosen must be two of auto, {', '.join(CANDIDATES)}, not {self.chosen!r}.")


@dataclass(frozen=True, eq=False)
class Project:
    """A table with its shape, settings and view. `reference` is a formula to compare with, and `source` a credit."""

    table: Table
    shape: Shape = field(default_factory=Shape)
    settings: Settings = field(default_factory=Settings)
    layers: Mapping[str, Array] = field(default_factory=dict)
    view: View = field(default_factory=View)
    reference: str = ""
    title: str = ""
    source: str = ""

    @classmethod
    def proposed(cls, table: Table, title: str = "") -> "Project":
        """A new project with the bounds and monotony that the data obeys.

        Curvature is left to the user to ask for: a few points are often convex by accident.
        """
        shape = replace(detect_shape(table), curvature_x=None, curvature_y=None)
        return cls(table, shape, title=title).with_estimators_chosen()

    def with_estimators_chosen(self) -> "Project":
        grid = grid_of(self.table, self.settings.log)
        return self.with_settings(chosen=(best_estimator(grid, 0), best_estimator(grid, 1)))

    def with_settings(self, **changes: Any) -> "Project":
        return replace(self, settings=replace(self.settings, **changes))

    def layer(self, name: str) -> Array:
        """A copy of a layer, or of the values for "z"."""
        values = self.table.rows if name == "z" else self.layers.get(name)
        return np.full(self.table.rows.shape, np.nan) if values is None else values.copy()

    def with_layer(self, name: str, values: Array) -> "Project":
        if name == "z":
            return replace(self, table=self.table.with_values(values))
        others = {key: layer for key, layer in self.layers.items() if key != name}
        return replace(self, layers=others if np.isnan(values).all() else others | {name: values})

    def validate(self) -> None:
        """Raise a ValueError if the parts do not fit together, as a logarithmic scale and a value of 0 do not."""
        if self.settings.log or self.table.is_curve:
            demands_of(grid_of(self.table, self.settings.log), replace(self.shape, no_overshoot=False))
        if self.reference:
            Formula(self.reference)
        for name, layer in self.layers.items():
            low, high = RANGES.get(name[:-2], (-MAX_MAGNITUDE, MAX_MAGNITUDE))
            if name not in EDGE_LAYERS + SLOPE_LAYERS or layer.shape != self.table.rows.shape:
                raise ValueError(f"The layer {name!r} is unknown, or does not have the table's size.")
            if ((layer < low) | (layer > high)).any():
                raise ValueError(f"Values of {name} must lie between {low:g} and {high:g}.")

    def options(self) -> dict[str, Any]:
        """The arguments of `interpolate` that this project stands for."""
        settings = self.settings
        own = settings.chosen if settings.scheme == "guaranteed" else None
        given = [
            self.layers[name].reshape(self.table.z.shape) if name in self.layers else None for name in SLOPE_LAYERS
        ]
        return {name: self._parameter(name) for name in PARAMETERS} | {
            "scheme": settings.scheme,
            "slopes": Slopes(given[0], given[1], given[2], own if settings.estimator == "auto" else settings.estimator),
            "outside": settings.outside,
            "log": settings.log,
            "c2": settings.c2 and self.table.is_curve and SCHEMES[settings.scheme].has_c2,
        }

    def surface(self, **options: Any) -> Surface:
        """The project's surface; `options` replace its own."""
        return interpolate(self.table, self.shape, **(self.options() | options))

    def _parameter(self, name: str) -> float | PerEdge:
        usual: float = getattr(self.settings, name)
        if not any(f"{name}_{axis}" in self.layers for axis in AXES):
            return usual
        edges = (along(along(self.layer(f"{name}_{letter}"), axis)[:, :-1], axis) for axis, letter in enumerate(AXES))
        return PerEdge(*(np.where(np.isnan(values), usual, values) for values in edges))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Project)
            and all(value == getattr(other, name) for name, value in vars(self).items() if name != "layers")
            and self.layers.keys() == other.layers.keys()
            and all(np.array_equal(layer, other.layers[name], equal_nan=True) for name, layer in self.layers.items())
        )
