"""Modelica table files, for CombiTable2Ds (u1 is y and u2 is x) or, for curves, CombiTable1Ds."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from ...kernel.data.ndtable import AnyTable
from .cells import as_matrices
from .request import Job, identifiers, one_line


def write_modelica(file: BinaryIO, tables: Sequence[AnyTable], job: Job) -> None:
    """Curves are the columns of one table, and surfaces get a table each."""
    blocks, curve = as_matrices(tables), tables[0].is_curve
    names = [f"{job.name}_{name}" for name in identifiers([table.names[-1] for table in tables])]
    names = names if len(blocks) > 1 else [job.name]
    file.write(b"#1\n")
    for k, (name, (header, rows, _)) in enumerate(zip(names, blocks, strict=True)):
        remark = ", ".join(cell for cell in header if isinstance(cell, str))
        rows = rows if curve else np.vstack([np.r_[0, tables[0].axes[0]], rows])
        file.write(f"double {name}({len(rows)},{rows.shape[1]}) # {one_line(remark)}\n".encode())
        job.step(k, len(blocks)).write_rows(file, rows, " ", "NaN")
    job.notes.append(f"The tableName is {' or '.join(names)}.{' Its u1 is y, and its u2 is x.' * (not curve)}")
    if any(np.isnan(table.values).any() for table in tables):
        job.notes.append("Holes are written as NaN, which Modelica's tables do not interpolate around.")
