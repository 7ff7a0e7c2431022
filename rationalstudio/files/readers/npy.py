"""NumPy's .npy and .npz files. Sizes are checked from the headers, and pickles are never loaded."""

import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .arrays import bare_sheet, sheets_of
from .options import MAX_CELLS, check_cells
from .sheet import Sheet
from .vectors import Arrays

MAGIC = b"\x93NUMPY"


def read_npy(file: IO[bytes]) -> list[Sheet]:
    return [bare_sheet(np.squeeze(_array(file, "The array", 0)), "")]


def read_npz(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    arrays: Arrays = {}
    members = [name for name in archive.namelist() if name.endswith(".npy")]
    for name in members:
        with archive.open(name) as file:
            arrays[name[:-4]] = np.squeeze(_array(file, f"“{name[:-4]}”", sum(a.size for a in arrays.values())))
        progress(len(arrays) / len(members))
    labels = [name for name in ("names", "units") if name in arrays and arrays[name].dtype.kind == "U"]
    texts = {name: arrays.pop(name).ravel().tolist() for name in labels}
    return sheets_of(arrays, texts.get("names", ()), texts.get("units", ()))


def _array(file: IO[bytes], what: str, used: int) -> NDArray[Any]:
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, kind = read_header(file)
    if kind.hasobject:
        raise TableError(f"{what} holds pickled Python objects, which are never loaded. Save plain numbers.")
    check_cells(used + math.prod(shape) * max(1, min(kind.itemsize // 8, MAX_CELLS + 1)), what)
    if odd := [each for each in ([kind[name] for name in kind.names or ()] or [kind]) if each.kind not in "fiubmMUS"]:
        raise TableError(f"{what} holds {odd[0].name} values, and a table needs real numbers.")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)
