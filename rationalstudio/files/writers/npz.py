"""NumPy archives with the arrays x, y (unless it is a curve), z, names and units."""

from typing import Any, BinaryIO

import numpy as np

from ...kernel.data.table import Table
from .request import Job


def write_npz(file: BinaryIO, table: Table, job: Job) -> None:
    arrays: dict[str, Any] = {"x": table.x, "y": table.y, "z": table.z, "names": table.names, "units": table.units}
    np.savez(file, **{name: array for name, array in arrays.items() if array is not None})
    job.progress(1)
