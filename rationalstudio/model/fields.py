"""The quantities that the map can show."""

from typing import NamedTuple

import numpy as np

from ..kernel.data.arrays import Array
from ..kernel.data.table import Table
from .result import Result


class Field(NamedTuple):
    """Values on a raster. A `signed` quantity is coloured on a scale that is centred on 0."""

    values: Array
    signed: bool = False
    log: bool = False


def field_titles(table: Table) -> dict[str, str]:
    x, y, _ = table.names
    return {
        "value": table.label(2),
        "slope_x": f"Slope along {x}",
        "slope_y": f"Slope along {y}",
        "curvature": "Curvature",
        "tension": "Tension",
        "difference": "Difference from Hermite",
    }


def field(result: Result, name: str, hermite: bool, x: Array, y: Array) -> Field:
    """Curvature is the sum of the two second derivatives, with each axis's whole range as its unit of length."""
    surface, table = result.hermite if hermite else result.surface, result.project.table
    if name == "value":
        return Field(surface.grid(x, y), log=surface.log[2])
    if name == "difference":
        return Field(result.surface.grid(x, y) - result.hermite.grid(x, y), signed=True)
    if name == "curvature":
        width, height = (np.ptp(table.axis(axis)) for axis in (0, 1))
        return Field(surface.grid(x, y, dx=2) * width**2 + surface.grid(x, y, dy=2) * height**2, signed=True)
    if name != "tension":
        return Field(surface.grid(x, y, dx=int(name == "slope_x"), dy=int(name == "slope_y")), signed=True)
    # Each point shows its nearest edge, so an edge is the diamond around it.
    t, s = (np.interp(at, table.axis(k), np.arange(len(table.axis(k)))) for k, at in enumerate((x, y[:, None])))
    i, j = np.minimum(t.astype(int), len(table.x) - 2), np.minimum(s.astype(int), len(table.z) - 2)
    column, row = np.rint(t).astype(int), np.rint(s).astype(int)
    tension = np.where(np.abs(s - row) < np.abs(t - column), surface.tension(0)[row, i], surface.tension(1)[j, column])
    return Field(np.where(surface.whole[j, i], np.maximum(tension, 1e-3), np.nan), log=True)
