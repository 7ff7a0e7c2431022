"""Measured points, which need not lie on a grid."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .errors import TableError
from .table import as_numbers


class Points:
    """Values at scattered places.

    Parameters
    ----------
    inputs : array of shape (count, n), for n = 1 to 3
    values, weights : arrays of shape (count,)
    names, units : sequences of n + 1 texts
        Those of the inputs, and last that of the values.
    """

    def __init__(
        self,
        inputs: ArrayLike,
        values: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        names: Sequence[str] | None = None,
        units: Sequence[str] | None = None,
    ) -> None:
        places = as_numbers("inputs", inputs)
        self.inputs: Array = places[:, np.newaxis] if places.ndim == 1 else places
        self.values: Array = as_numbers("values", values)
        self.weights: Array | None = None if weights is None else as_numbers("weights", weights)
        if self.inputs.ndim != 2 or not 1 <= (n := self.inputs.shape[1]) <= 3:
            raise TableError(f"inputs must have a column for each of 1 to 3 inputs, not the shape {places.shape}.")
        if self.values.shape != self.inputs.shape[:1]:
            raise TableError(f"values has shape {self.values.shape}, but there are {len(self.inputs)} points.")
        self.names = tuple(names or ("xz", "xyz", ("x1", "x2", "x3", "z"))[n - 1])
        self.units = tuple(units or ("",) * (n + 1))
