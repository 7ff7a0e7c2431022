"""CSV, in UTF-8 with commas and decimal points."""

import codecs
import re
from typing import BinaryIO

from ...kernel.data.errors import number_text
from .cells import Cells
from .request import Job, one_line


def text_cell(text: str) -> str:
    """Text that no spreadsheet runs as a formula, even if it splits at semicolons, and no reader takes as a comment.

    >>> print(text_cell("speed (rpm)"), text_cell("=1+1"))
    speed (rpm) "'=1+1"
    """
    text = re.sub(r'(^|(?<=;))[ "]*(?=[-=+@])|^(?=[#%!/`])', "'", one_line(text).strip())
    return '"' + text.replace('"', '""') + '"' if re.search("[,;|\"']", text) else text


def write_header(file: BinaryIO, header: list[str | float]) -> None:
    line = ",".join(text_cell(cell) if isinstance(cell, str) else number_text(cell) for cell in header) + "\n"
    # Excel needs the mark to see UTF-8, and other programs are happier without one.
    file.write(codecs.BOM_UTF8 * (not line.isascii()) + line.encode())


def write_csv(file: BinaryIO, cells: Cells, job: Job) -> None:
    write_header(file, cells.header)
    job.write_rows(file, cells.rows, ",", "")
