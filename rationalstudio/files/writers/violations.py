"""The places at which the surface fails its shape, as CSV, the worst first."""

from typing import BinaryIO

import numpy as np

from ...kernel.proof.report import RULES
from .delimited import write_header
from .request import Job


def write_violations(file: BinaryIO, job: Job) -> None:
    """Undecided cells follow, with the middle of the cell as their place."""
    table, records = job.surface.table, job.report.violations.records
    write_header(file, ["rule", "cell_j", "cell_i", *map(table.label, range(2 - table.is_curve)), "amount"])

    def line(rule: str, j: int, i: int, x: float, y: float, amount: float | str) -> bytes:
        return f"{rule},{j},{i},{x},{'' if table.is_curve else f'{y},'}{amount}\n".encode()

    for part in job.batches(len(records), 6):
        file.writelines(line(RULES[rule], j, i, x, y, amount) for j, i, rule, x, y, amount, _ in records[part].tolist())
    for j, i in np.argwhere(job.report.undecided).tolist():
        file.write(line("undecided", j, i, table.x[i : i + 2].mean(), table.axis(1)[j : j + 2].mean(), ""))
    if job.report.ok:
        job.notes.append("The surface has no violations, so the file holds only its header.")
