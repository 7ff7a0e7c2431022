"""CSV, in UTF-8 with commas and decimal points."""

import codecs
import re
from collections.abc import Sequence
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


def write_header(file: BinaryIO, header: Sequence[str | float], marked: bool = False) -> None:
    """The first line of a file. If it is not ASCII, or `marked`, a byte-order mark goes in front."""
    line = _line(header)
    # Excel needs the mark to see UTF-8, and other programs are happier without one.
    file.write(codecs.BOM_UTF8 * (marked or not line.isascii()) + line)


def write_csv(file: BinaryIO, blocks: Sequence[Cells], job: Job) -> None:
    marked = not all(_line([*block.heading, block.header[0]]).isascii() for block in blocks)
    for k, block in enumerate(blocks):
        first, *others = [block.heading, block.header] if block.heading else [block.header]
        if k:
            file.write(b"\n" + _line(first))
        else:
            write_header(file, first, marked)
        file.writelines(map(_line, others))
        job.step(k, len(blocks)).write_rows(file, block.rows, ",", "")


def _line(cells: Sequence[str | float]) -> bytes:
    return (",".join(text_cell(cell) if isinstance(cell, str) else number_text(cell) for cell in cells) + "\n").encode()
