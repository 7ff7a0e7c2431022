"""OpenDocument spreadsheets (.ods).

A few bytes can repeat a cell a billion times, and libraries expand that before it can be counted. So the cells are
taken straight from the XML, with the repeats counted first.
"""

import zipfile
from typing import Any
from xml.parsers import expat

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .archive import pieces
from .options import Options, check_cells
from .sheet import Area, Sheet
from .workbook import add_sheet, mark_percent

_CELLS = ("table-cell", "covered-table-cell")
_TABLE, _OFFICE = (f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 " for name in ("table", "office"))


def read_ods(archive: zipfile.ZipFile, options: Options, progress: Progress) -> list[Sheet]:
    content, parser = _Content(options, progress), expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = content.characters, _refuse_entities
    for piece, content.done in pieces(archive, "content.xml"):
        parser.Parse(piece)
        progress(content.done)
    parser.Parse(b"", True)
    return content.sheets


def _refuse_entities(*_: object) -> None:
    raise TableError("The workbook declares a document type, which no spreadsheet program writes.")


class _Content:
    """Empty rows and cells are only counted, until something follows them."""

    def __init__(self, options: Options, progress: Progress) -> None:
        self.options, self.progress, self.done = options, progress, 0.0
        self.sheets: list[Sheet] = []
        self.rows: list[list[Any]] = []
        self.row: list[Any] = []
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.merged: list[Area] = []
        self.percent: list[Area] = []
        self.name, self.in_note = "", False
        self.used = self.width = self.empty_rows = self.empty_cells = self.repeats = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        if tag in _CELLS:
            self.cell, self.text = attributes, []
        elif tag == "table-row":
            self.row, self.empty_cells, self.repeats = [], 0, _count(attributes, "rows")
        elif tag == "table":
            self.name, self.rows, self.width, self.empty_rows = attributes.get(_TABLE + "name", ""), [], 0, 0
        elif tag == "annotation":
            self.in_note = True
        elif tag in ("p", "s"):
            self.characters(" ")

    def characters(self, text: str) -> None:
        if not self.in_note and len(self.text) < 100:
            self.text.append(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(" ")[2]
        if tag in _CELLS:
            self._end_cell()
        elif tag == "table-row" and self.row:
            self.rows += [[]] * self.empty_rows + [self.row] * self.repeats
            self.empty_rows = 0
        elif tag == "table-row":
            self.empty_rows += self.repeats
        elif tag == "table":
            self.used += len(self.rows) * self.width
            sheet = add_sheet(self.sheets, self.name, self.rows, 1, self.options, lambda _: self.progress(self.done))
            mark_percent(sheet, self.percent)
            sheet.merged, self.merged, self.percent = self.merged, [], []
        elif tag == "annotation":
            self.in_note = False

    def _end_cell(self) -> None:
        count, number, text = _count(self.cell, "columns"), self.cell.get(_OFFICE + "value"), "".join(self.text).strip()
        kind = self.cell.get(_OFFICE + "value-type")
        if kind in ("date", "time"):
            number, text = None, self.cell.get(f"{_OFFICE}{kind}-value", text)
        elif kind == "boolean" or text.isalpha():  # TRUE can also be the number 1 in a format of words.
            number, text = None, text or self.cell.get(_OFFICE + "boolean-value", "")
        if number is None and not text:
            self.empty_cells += count
            return
        self.width = max(self.width, len(self.row) + self.empty_cells + count)
        height = len(self.rows) + self.empty_rows + self.repeats
        check_cells(self.used + height * self.width, f"The sheet “{self.name}”")
        top, left = len(self.rows) + self.empty_rows, len(self.row) + self.empty_cells
        if (spans := (_count(self.cell, "rows", "spanned"), _count(self.cell, "columns", "spanned"))) != (1, 1):
            self.merged.append(Area(top, left, top + spans[0] - 1, left + spans[1] - 1))
        if kind == "percentage":
            self.percent.append(Area(top, left, height - 1, left + count - 1))
        failed = text.startswith(("#", "Err:")) and not text.startswith("##")
        self.row += [""] * self.empty_cells + [text if number is None or failed else float(number)] * count
        self.empty_cells = 0


def _count(attributes: dict[str, str], what: str, how: str = "repeated") -> int:
    return max(1, int(attributes.get(f"{_TABLE}number-{what}-{how}", 1)))
