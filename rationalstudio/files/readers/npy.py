"""NumPy's .npy and .npz files. Sizes are checked from the headers, and pickles are never loaded."""

import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...kernel.data.errors import TableError
from ...kernel.data.table import Table
from ...kernel.proof.judge import Progress
from .options import MAX_CELLS, check_cells
from .sheet import TEXT, Sheet

MAGIC = b"\x93NUMPY"
Arrays = dict[str, NDArray[Any]]


def read_npy(file: IO[bytes]) -> list[Sheet]:
    return [_sheet(_array(file, "The array", 0), "")]


def read_npz(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    """A sheet for each array of values, with the arrays that are its axes."""
    arrays: Arrays = {}
    members = [name for name in archive.namelist() if name.endswith(".npy")]
    for name in members:
        with archive.open(name) as file:
            arrays[name[:-4]] = np.squeeze(_array(file, f"“{name[:-4]}”", sum(a.size for a in arrays.values())))
        progress(len(arrays) / len(members))
    texts = {key: arrays[key].tolist() for key in ("names", "units") if key in arrays and arrays[key].shape == (3,)}
    labels: dict[str, Any] = {key: words for key, words in texts.items() if arrays[key].dtype.kind == "U"}
    arrays = {name: a for name, a in arrays.items() if a.dtype.kind not in "US" and a.ndim}
    vectors = {name: a for name, a in arrays.items() if a.ndim == 1}
    if vectors and len(vectors) == len(arrays) and len({len(a) for a in vectors.values()}) == 1:
        sheet = _columns(dict(sorted(vectors.items(), key=lambda item: item[0].lower() != "x")), "")
        if len(labels) == 2:
            sheet.labels = tuple(labels["names"]), tuple(labels["units"])
        return [sheet]
    meshes = {name: axis for name, a in arrays.items() if (axis := _mesh_axis(a)) is not None}
    if vectors or len(arrays) < 3 or len(meshes) < 2:
        meshes = {}
    meshes = dict(sorted(meshes.items(), key=lambda item: item[0].lower() not in ("x", "y"))[:2])
    matrices = {name: a for name, a in arrays.items() if a.ndim > 1 and name not in meshes}
    sheets = [found for name, z in matrices.items() for found in _with_axes(name, z, vectors, meshes, labels)]
    return sheets or [_sheet(a, name) for name, a in vectors.items()]


def _array(file: IO[bytes], what: str, used: int) -> NDArray[Any]:
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, kind = read_header(file)
    if kind.hasobject:
        raise TableError(f"{what} holds pickled Python objects, which are never loaded. Save plain numbers.")
    check_cells(used + math.prod(shape) * max(1, min(kind.itemsize // 8, MAX_CELLS + 1)), what)
    if not all(kind[name].kind in "fiub" for name in kind.names) if kind.names else kind.kind not in "fiubUS":
        raise TableError(f"{what} holds {kind.name} values, and a table needs real numbers.")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _sheet(array: NDArray[Any], name: str) -> Sheet:
    if array.dtype.names:
        return _columns({field: array[field].reshape(-1) for field in array.dtype.names}, name)
    array = np.squeeze(array)
    if array.ndim not in (1, 2) or array.dtype.kind in "US":
        raise TableError(
            f"{name or 'The array'} is {array.dtype} of shape {array.shape}; a table is numbers in 1 or 2 dimensions."
        )
    layout = None if array.ndim == 2 and (array.shape[1] <= 3 or np.isnan(array[:1, 0]).any()) else "values"
    return Sheet.of_numbers(np.atleast_2d(array).astype(float), name, layout)


def _columns(columns: Arrays, name: str) -> Sheet:
    values = np.column_stack([np.r_[np.nan, column] for column in columns.values()])
    sheet = Sheet.of_numbers(values, name)
    sheet.kinds[0], sheet.texts = TEXT, {(0, k): title for k, title in enumerate(columns)}
    return sheet


def _mesh_axis(array: NDArray[Any]) -> tuple[int, NDArray[Any]] | None:
    """The dimension along which an array from `meshgrid` changes, and its values."""
    for dimension, turned in enumerate((array.T, array) if array.ndim == 2 and array.size else ()):
        if (turned == turned[0]).all() and len(np.unique(turned[0])) == turned.shape[1]:
            return dimension, turned[0]
    return None


def _with_axes(
    name: str, z: NDArray[Any], vectors: Arrays, meshes: dict[str, tuple[int, NDArray[Any]]], labels: dict[str, Any]
) -> list[Sheet]:
    """One sheet for each way in which two other arrays fit as the axes of `z`."""
    axes = vectors | {key: values for key, (_, values) in meshes.items()}
    down, across = (
        [key for key, a in axes.items() if z.ndim == 2 and len(a) == z.shape[k] and meshes.get(key, (k,))[0] == k][:4]
        for k in (0, 1)
    )
    pairs = [(x, y) for x in across for y in down if x != y]
    for wanted in (("x", "y"), ("y", "x")):
        pairs = [pair for pair in pairs if (pair[0].lower(), pair[1].lower()) == wanted] or pairs
    sheets = []
    for x, y in pairs:
        title, values = name if len(pairs) == 1 else f"{name}[{y}, {x}]", z
        if x.lower() == "y" or y.lower() == "x":
            x, y, values = y, x, z.T
        table = Table(axes[x], axes[y], values, **({"names": (x, y, name)} | labels))
        sheets.append(Sheet.of_table(table, title))
    return sheets or [_sheet(z, name)]
