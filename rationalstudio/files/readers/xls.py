"""Excel 97 to 2003 workbooks (.xls), read by xlrd, in which a damaged file cannot end the process."""

import io
from typing import Any

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .options import Options
from .sheet import Sheet
from .workbook import add_sheet

MAGIC = b"\xd0\xcf\x11\xe0"


def read_xls(data: bytes, options: Options, progress: Progress) -> list[Sheet]:
    import xlrd

    def cell(kind: int, value: Any) -> Any:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#ERROR!")
        return {xlrd.XL_CELL_DATE: "a date", xlrd.XL_CELL_BOOLEAN: str(bool(value))}.get(kind, value)

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise TableError("The workbook is protected by a password. Save a copy without one.")
    sheets: list[Sheet] = []
    with xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True) as book:
        for name in book.sheet_names():
            found = book.sheet_by_name(name)
            rows = (list(map(cell, found.row_types(k), found.row_values(k))) for k in range(found.nrows))
            add_sheet(sheets, name, rows, found.nrows, options, progress)
            book.unload_sheet(name)
    return sheets
