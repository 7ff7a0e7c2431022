"""Excel workbooks. The XML is written here because openpyxl keeps only 16 digits, which changes most numbers."""

import html
import math
import zipfile
from collections.abc import Sequence
from typing import BinaryIO

from ..readers.sheet import letters
from .cells import Cells
from .request import ExportError, Job, one_line

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
_SCHEMAS = "http://schemas.openxmlformats.org/"
_MAIN, _LINK = f"{_SCHEMAS}spreadsheetml/2006/main", f"{_SCHEMAS}officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
_START = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_LINKS = (
    f'<Relationships xmlns="{_SCHEMAS}package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_LINK}/%s" Target="%s"/></Relationships>'
)
_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}package/2006/content-types">'
    f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
    '<Override PartName="/xl/worksheets/sheet1.xml" '
    f'ContentType="{_TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>',
    "_rels/.rels": _LINKS % ("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINK}">'
    '<sheets><sheet name="Table" sheetId="1" r:id="rId1"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": _LINKS % ("worksheet", "worksheets/sheet1.xml"),
}


def write_xlsx(file: BinaryIO, cells: Cells, job: Job) -> None:
    height, width = cells.rows.shape
    if height >= MAX_ROWS or width > MAX_COLUMNS:
        raise ExportError(
            f"That needs {height + 1:,} rows and {width:,} columns; a sheet has {MAX_ROWS:,} and {MAX_COLUMNS:,}."
        )
    columns = [letters(k) for k in range(width)]
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, text in _PARTS.items():
            archive.writestr(name, _START + text)
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            used = f'<dimension ref="A1:{columns[-1]}{height + 1}"/>'
            sheet.write(f'{_START}<worksheet xmlns="{_MAIN}">{used}<sheetData>'.encode())
            sheet.write(_row(1, columns, cells.header).encode())
            for part in job.batches(height, width):
                rows = enumerate(cells.rows[part].tolist(), part.start + 2)
                sheet.write("".join(_row(number, columns, row) for number, row in rows).encode())
            sheet.write(b"</sheetData></worksheet>")


def _row(number: int, columns: list[str], row: Sequence[str | float]) -> str:
    """Text is stored as a string, which no spreadsheet runs as a formula."""
    cells = (
        f'<c r="{column}{number}" t="inlineStr"><is><t>{html.escape(one_line(cell))}</t></is></c>'
        if isinstance(cell, str)
        else f'<c r="{column}{number}"><v>{cell!r}</v></c>'
        for column, cell in zip(columns, row, strict=True)
        if isinstance(cell, str) or math.isfinite(cell)
    )
    return f'<row r="{number}">{"".join(cells)}</row>'
