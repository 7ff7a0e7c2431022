"""Named arrays, for NumPy and for MATLAB."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from ...kernel.data.ndtable import AnyTable
from ...kernel.data.table import Table
from .request import Job


def write_npz(file: BinaryIO, tables: Sequence[AnyTable], job: Job) -> None:
    """One output of one or two inputs as x, y and z[j, i]; anything else as axis1, axis2, ... and values[i, j, ...]."""
    arrays: dict[str, Any] = _named(tables, "axis", "values")
    if len(tables) == 1 and isinstance(table := tables[0], Table):
        arrays = {"x": table.x, "y": table.y, "z": table.z, "names": table.names, "units": table.units}
    np.savez(file, **{name: array for name, array in arrays.items() if array is not None})
    job.progress(1)


def write_mat(file: BinaryIO, tables: Sequence[AnyTable], job: Job) -> None:
    """As Simulink's lookup blocks take them: table(i, j) belongs to breakpoints1(i) and breakpoints2(j)."""
    from scipy.io import savemat

    arrays = _named(tables, "breakpoints", "table")
    savemat(file, arrays | {key: np.array(arrays[key], object) for key in ("names", "units")}, oned_as="row")
    job.progress(1)
    if any(np.isnan(table.values).any() for table in tables):
        job.notes.append("Holes are written as NaN. Fill them before the table goes into a lookup block.")


def _named(tables: Sequence[AnyTable], axis: str, values: str) -> dict[str, Any]:
    first, count = tables[0], len(tables[0].axes)
    arrays: dict[str, Any] = {f"{axis}{k}": line for k, line in enumerate(first.axes, 1)}
    arrays |= {f"{values}{k if len(tables) > 1 else ''}": table.values for k, table in enumerate(tables, 1)}
    arrays["names"] = (*first.names[:count], *(table.names[-1] for table in tables))
    arrays["units"] = (*first.units[:count], *(table.units[-1] for table in tables))
    return arrays
