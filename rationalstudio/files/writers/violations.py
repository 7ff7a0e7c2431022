"""The places at which the surface fails its shape, as CSV, the worst first."""

from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from .delimited import write_header
from .request import Job


def write_violations(file: BinaryIO, job: Job) -> None:
    """Undecided cells follow, with the middle of the cell as their place."""
    table, report, count = job.table, job.outputs[0].report, len(job.table.axes)
    indices = ["cell_j", "cell_i"] if count < 3 else [f"cell_{k + 1}" for k in range(count)]
    write_header(file, ["rule", *indices, *map(table.label, range(count)), "amount"])

    def line(rule: str, cell: Iterable[int], at: Iterable[float], amount: float | str) -> bytes:
        return (",".join(map(str, (rule, *cell, *at, amount))) + "\n").encode()

    for part in job.batches(len(report.violations), 6):
        file.writelines(line(found.rule, found.cell, found.at, found.amount) for found in report.violations[part])
    for cell in np.argwhere(report.undecided).tolist():
        pairs = zip(table.axes, cell[::-1] if count < 3 else cell, strict=False)
        file.write(line("undecided", cell, [axis[k : k + 2].mean() for axis, k in pairs], ""))
    if report.ok:
        job.notes.append("The surface has no violations, so the file holds only its header.")
