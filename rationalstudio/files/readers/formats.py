"""Telling the formats apart by their contents, since files are often misnamed."""

import io
import os
import stat
from pathlib import Path

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from ..project_file import SUFFIX, ProjectError, load_project
from . import esri, modelica, npy, ods, surfer, xls, xlsx
from .archive import open_archive, parsing
from .decoding import decode, tidy
from .delimited import read_delimited
from .labels import read_quantities
from .options import MAX_BYTES, Options
from .sheet import Sheet

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xyz", ".xlsx", ".xlsm", ".xls", ".ods", ".npy", ".npz", ".asc", ".grd")


def load_file(path: str | os.PathLike[str], options: Options, progress: Progress) -> list[Sheet]:
    """The cells of a file. Of `options`, only the separator, the decimal mark and the encoding matter here."""
    if Path(path).suffix.lower() == SUFFIX:
        try:
            return [Sheet.of_table(load_project(path).table)]
        except ProjectError as error:
            raise TableError(str(error)) from error
    data = _contents(path)
    if data.startswith((b"DSBB", b"DSRB")):
        raise TableError("This is a binary Surfer grid. Save it from Surfer as a text grid (Surfer 6 Text).")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06", xls.MAGIC, npy.MAGIC)):
        with parsing("file", progress) as report:
            sheets = _binary(data, options, report)
        for sheet in sheets:
            read_quantities(sheet)
        return sheets
    text = decode(data, options.encoding)
    del data
    return load_text(text, options, progress)


def load_text(text: str, options: Options, progress: Progress) -> list[Sheet]:
    _check_bytes(len(text))
    if not (text := tidy(text)) or text.isspace():
        raise TableError("There is no table: the file or text is empty.")
    if surfer.is_surfer(text):
        return surfer.read_surfer(text, progress)
    if modelica.is_modelica(text):
        return modelica.read_modelica(text, progress)
    if esri.is_esri(text):
        return esri.read_esri(text, progress)
    sheet = read_delimited(text, options, progress)
    read_quantities(sheet)
    return [sheet]


def _contents(path: str | os.PathLike[str]) -> bytes:
    try:
        status = os.stat(path)
        _check_bytes(status.st_size)
        if stat.S_ISDIR(status.st_mode):
            raise TableError(f"{os.fspath(path)} is a folder, not a file.")
        with open(path, "rb") as file:
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise TableError(f"Could not read {os.fspath(path)}: {error.strerror or error}.") from error
    _check_bytes(len(data))
    return data


def _check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(f"The file has {size / 1e6:,.0f} MB; the limit is {MAX_BYTES // 10**6:,} MB.")


def _binary(data: bytes, options: Options, progress: Progress) -> list[Sheet]:
    if data.startswith(npy.MAGIC):
        return npy.read_npy(io.BytesIO(data))
    if data.startswith(xls.MAGIC):
        return xls.read_xls(data, options, progress)
    with open_archive(data) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            return xlsx.read_xlsx(data, archive, options, progress)
        if "content.xml" in names:
            return ods.read_ods(archive, options, progress)
        if any(name.endswith(".npy") for name in names):
            return npy.read_npz(archive, progress)
    raise TableError("This zip file is no .xlsx, .ods or .npz file. Unpack it, or save the table in one of these.")
