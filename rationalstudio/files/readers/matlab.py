"""MATLAB's .mat files up to version 7, read by SciPy. The fields of structures count as arrays, named `map.x`."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...kernel.data.errors import TableError
from .archive import check_unpacked
from .arrays import sheets_of
from .options import check_cells, listed
from .sheet import Sheet
from .vectors import Arrays

MAGIC = b"MATLAB 5.0"
_COMPRESSED = 15


def read_mat(data: bytes) -> list[Sheet]:
    from scipy.io import loadmat, whosmat

    if data.startswith(MAGIC):
        _check_packing(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        check_cells(sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))))
        content = loadmat(io.BytesIO(data), simplify_cells=True)
    variables = {name: value for name, value in content.items() if not name.startswith("__")}
    labels = [_texts(variables.pop(key)) if _texts(variables.get(key)) else [] for key in ("names", "units")]
    found = dict(_flattened("", variables))
    arrays: Arrays = {name: a for name, a in found.items() if type(a) is np.ndarray and a.dtype.kind in "fiubU"}
    other = [name for name, value in found.items() if name not in arrays and not isinstance(value, str | int | float)]
    if not (sheets := sheets_of(arrays, *labels)):
        held = f" Not read: {listed(other)}." if other else ""
        raise TableError(
            f"The MATLAB file has no arrays of real numbers.{held} Save the breakpoints and the table as plain arrays, "
            "not as objects, tables or sparse matrices."
        )
    for sheet in sheets:
        sheet.layout = None if sheet.layout == "values" and len(sheet.kinds) > 1 else sheet.layout
        sheet.notes += [f"Left out, since they are not arrays of real numbers: {listed(other)}."] * bool(other)
    return sheets


def _check_packing(data: bytes) -> None:
    """Unpack each compressed variable without keeping it, to learn its size."""
    order, start, size = "<" if data[126:128] == b"IM" else ">", 128, 0
    while start + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, start)
        stream, start = zlib.decompressobj(), start + 8 + length
        for at in range(start - length, min(start, len(data)), 2**14) if kind == _COMPRESSED else ():
            size += len(stream.decompress(data[at : min(at + 2**14, start)]))
            check_unpacked(size, len(data))


def _texts(value: Any) -> list[str]:
    """The texts of a cell array or character matrix. An empty text comes as an empty array."""
    vector = isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "OU"
    if not (vector or isinstance(value, list)):
        return []
    texts = [item.strip() if isinstance(item, str) else None if np.size(item) else "" for item in value]
    return [text for text in texts if text is not None] if None not in texts else []


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Every array in `value`. Simulink's structures keep theirs in a field `Value`, which adds nothing to a name."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(name if name and key == "Value" else f"{name}.{key}".lstrip("."), inner)
    elif any(texts := _texts(value)):
        yield name, np.array(texts)
    elif isinstance(value, list) or (type(value) is np.ndarray and value.dtype == object and value.ndim == 1):
        for k, inner in enumerate(value):
            yield from _flattened(f"{name}{k + 1}", inner)
    else:
        yield name, value
