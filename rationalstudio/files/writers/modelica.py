"""Modelica table files, for CombiTable2Ds (u1 is y and u2 is x) or, for a curve, CombiTable1Ds."""

from typing import BinaryIO

import numpy as np

from ...kernel.data.table import Table
from .cells import as_matrix, corner
from .request import Job, one_line


def write_modelica(file: BinaryIO, table: Table, job: Job) -> None:
    rows, remark = as_matrix(table).rows, f"{table.label(0)}, {table.label(2)}"
    if not table.is_curve:
        rows, remark = np.vstack([np.r_[0, table.x], rows]), corner(table)
    file.write(f"#1\ndouble {job.name}({len(rows)},{rows.shape[1]}) # {one_line(remark)}\n".encode())
    job.write_rows(file, rows, " ", "NaN")
    job.notes.append(f"The tableName is {job.name}.{' Its u1 is y, and its u2 is x.' * (not table.is_curve)}")
    if np.isnan(table.z).any():
        job.notes.append("Holes are written as NaN, which Modelica's tables do not interpolate around.")
