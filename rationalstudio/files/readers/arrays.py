"""Named arrays, as NumPy and MATLAB save them: which are values, and which their axes."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernel.data.arrays import INPUTS
from ...kernel.data.errors import TableError
from ...kernel.data.ndtable import table_of
from ...kernel.data.table import Table
from .lattice import Lattice, grids_in
from .options import listed
from .sheet import Sheet
from .vectors import Arrays, point_sheets, sheet_of_columns, without_text

#: Axes that are numbered like the dimensions, as our exports and Simulink's lookup blocks have them.
_NUMBERED = re.compile(r"(?:.*[._])?(?:axis|breakpoints?(?:fordimension)?|bp)_?0?([0-9])(?:_?data)?", re.IGNORECASE)


def sheets_of(arrays: Arrays, names: Sequence[str] = (), units: Sequence[str] = ()) -> list[Sheet]:
    """A sheet for each array of values, with the arrays that are its axes. `names` and `units` are our exports'."""
    arrays, notes = without_text({name: array for name, array in arrays.items() if array.ndim and array.size})
    sheets = _sheets(arrays, names, units if len(units) == len(names) else [""] * len(names))
    for sheet in sheets:
        sheet.notes += notes
    return sheets


def _sheets(arrays: Arrays, names: Sequence[str], units: Sequence[str]) -> list[Sheet]:
    if sheets := _numbered(arrays, names, units):
        return sheets
    labels: dict[str, Any] = {"names": names, "units": units} if len(names) == 3 else {}
    vectors = {name: a for name, a in arrays.items() if a.ndim == 1 and not a.dtype.names}
    if labels and vectors.keys() == arrays.keys() == {"x", "z"}:
        return [Sheet.of_table(Table(vectors["x"], None, vectors["z"], **labels), source="the arrays x and z")]
    if sheets := point_sheets(arrays):
        return sheets + _beside(sheets, vectors) if sheets[0].name else sheets
    meshes = {name: axis for name, a in arrays.items() if (axis := _mesh_axis(a)) is not None}
    if vectors or len(arrays) < 3 or len(meshes) < 2:
        meshes = {}
    ranked = sorted(meshes, key=lambda name: name.lower() not in ("x", "y"))
    meshes = {name: meshes[name] for name in ranked[: max((arrays[name].ndim for name in meshes), default=0)]}
    meshes = meshes if len(meshes) < len(arrays) else {}
    axes = vectors | {name: values for name, (_, values) in meshes.items()}
    for name, array in arrays.items():
        if name not in axes:
            fitting = [
                _kindred(name, [key for key, a in axes.items() if len(a) == length and meshes.get(key, (k,))[0] == k])
                for k, length in enumerate(array.shape)
            ]
            found = _two_inputs(name, array, axes, fitting, labels) if array.ndim == 2 else []
            sheets += found or [bare_sheet(array, name, axes, fitting)]
    return sorted(sheets, key=lambda sheet: sheet.spare) or [bare_sheet(a, name) for name, a in vectors.items()]


def bare_sheet(array: NDArray[Any], name: str, axes: Arrays | None = None, fitting: Sequence[list[str]] = ()) -> Sheet:
    """An array with fields, or of one or two dimensions without axes, or of more with those `fitting` each."""
    if array.dtype.names:
        fields, notes = without_text({field: array[field].reshape(-1) for field in array.dtype.names})
        if fields:
            sheet = sheet_of_columns(list(fields.items()), name)
            sheet.notes += notes
            return sheet
    if not 1 <= array.ndim <= len(INPUTS) or array.dtype.kind not in "fiub":
        raise TableError(
            f"{name or 'The array'} is {array.dtype} of shape {array.shape}; a table is numbers in 1 to "
            f"{len(INPUTS)} dimensions."
        )
    if array.ndim > 2:
        return _more_inputs(name or "z", array, axes or {}, fitting or [[]] * array.ndim)
    sheet = Sheet.of_numbers(np.atleast_2d(array).astype(float), name, "values")
    if array.ndim == 2 and (array.shape[1] <= 3 or np.isnan(array[:1, 0]).any()):
        sheet.layout = None
    elif array.ndim == 2 and len(array) >= 2 * array.shape[1]:
        grids = grids_in(Lattice.of(list(sheet.values.T[: len(INPUTS)])), array.shape[1] - 1)
        sheet.layout = "columns" if grids and grids[0][-1] < len(grids[0]) else "values"
    if axes and name not in axes:
        sheet.notes.append(f"No two arrays fit “{name}” as axes, so {listed(axes)} were left out.")
    return sheet


def _beside(sheets: list[Sheet], vectors: Arrays) -> list[Sheet]:
    """A spare sheet for each vector of numbers alone. The `sheets` tell of those that none of them has."""
    taken = {title for sheet in sheets for title in sheet.texts.values()}
    for sheet in sheets:
        sheet.notes += _left_out([name for name in vectors if name not in taken])
    spares = [bare_sheet(vector, name) for name, vector in vectors.items() if vector.dtype.kind not in "mM"]
    for sheet in spares:
        sheet.spare = True
    return spares


def _numbered(arrays: Arrays, names: Sequence[str], units: Sequence[str]) -> list[Sheet]:
    """Dimension k of each array of values runs along the axis with the k-th number."""
    numbers = {
        name: int(found[1]) for name in arrays if (found := _NUMBERED.fullmatch(name)) and arrays[name].ndim == 1
    }
    tables = []
    for name in (name for name in arrays if name not in numbers):
        keys = sorted(_kindred(name, list(numbers)), key=numbers.__getitem__)
        if len({numbers[key] for key in keys}) == len(keys) and arrays[name].shape == tuple(
            len(arrays[k]) for k in keys
        ):
            tables.append((name, keys))
    sheets, used = [], {key for name, keys in tables for key in (name, *keys)}
    for k, (name, keys) in enumerate(tables):
        labels = [[*keys, name], [""] * (len(keys) + 1)]
        if len(names) == len(keys) + len(tables):
            labels = [[*given[: len(keys)], given[len(keys) + k]] for given in (names, units)]
        table = table_of([arrays[key] for key in keys], arrays[name], *labels)
        sheets.append(Sheet.of_table(table, name, f"the array {name}, along {listed(keys)}"))
        sheets[-1].notes += _left_out([other for other in arrays if other not in used])
    return sheets


def _two_inputs(name: str, z: NDArray[Any], axes: Arrays, fitting: list[list[str]], labels: Any) -> list[Sheet]:
    """One sheet for each way in which two other arrays fit as the axes of `z`."""
    pairs = [(across, down) for across in fitting[1][:4] for down in fitting[0][:4] if across != down]
    likely = pairs
    for wanted in ("xy", "yx"):
        likely = [pair for pair in likely if _role(pair[0]) + _role(pair[1]) == wanted] or likely
    spare = [pair[::-1] for pair in likely if len(likely) == 1 and pair[::-1] in pairs and not labels]
    sheets = []
    for across, down in likely + spare:
        x, y, values = (down, across, z.T) if _role(across) == "y" or _role(down) == "x" else (across, down, z)
        table = Table(axes[x], axes[y], values, **({"names": (x, y, name)} | labels))
        indexed = f"{name}[{down}, {across}]"
        sheets.append(Sheet.of_table(table, name if [(across, down)] == likely else indexed, f"the array {indexed}"))
        sheets[-1].spare = (across, down) in spare
        sheets[-1].notes += _left_out([key for key in axes if key not in (x, y)])
    if spare and sheets[0].table != sheets[1].table:
        sheets[0].notes.append(
            f"“{name}” is square, and was read with a row for each {spare[0][0]}. If it is transposed, with a row "
            f"for each {spare[0][1]}, choose the sheet “{sheets[1].name}”."
        )
    return sheets


def _more_inputs(name: str, values: NDArray[Any], axes: Arrays, fitting: Sequence[list[str]]) -> Sheet:
    """Arrays of one length are given to the dimensions of that length in the file's order."""
    keys: list[str] = []
    for candidates in fitting:
        keys.append(next((key for key in candidates if key not in keys), ""))
    lines = [axes[key] if key else np.arange(length) for key, length in zip(keys, values.shape, strict=True)]
    names = [key or f"x{k + 1}" for k, key in enumerate(keys)]
    indexed = f"{name}[{', '.join(names)}]"
    table = table_of(lines, values, [*names, name], [""] * (len(names) + 1))
    sheet = Sheet.of_table(table, name, f"the array {indexed}")
    if any(len(candidates) > 1 for candidates in fitting):
        sheet.notes.append(f"Several axes are equally long, so “{name}” may be transposed: it was read as {indexed}.")
    if not all(keys):
        sheet.notes.append(f"No array gives {listed(n for n in names if n not in keys)}, so those count from 0.")
    sheet.notes += _left_out([key for key in axes if key not in keys])
    return sheet


def _role(name: str) -> str:
    """The last word of a name, which is x for `x` and for `map_x`."""
    return re.split("[._]", name.lower())[-1]


def _kindred(name: str, others: list[str]) -> list[str]:
    """Those of `others` that share the most leading words with `name`, as `pump_x` does with `pump_flow`."""
    words = re.split("[._]", name)
    shared = [[*map(str.__eq__, words, re.split("[._]", other)), False].index(False) for other in others]
    return [other for other, count in zip(others, shared, strict=True) if count == max(shared)]


def _left_out(names: list[str]) -> list[str]:
    return [f"Arrays left out: {listed(names)}."] if names else []


def _mesh_axis(array: NDArray[Any]) -> tuple[int, NDArray[Any]] | None:
    """The dimension along which an array from `meshgrid` changes, and its values."""
    for dimension in range(array.ndim) if array.ndim > 1 and not array.dtype.names else ():
        turned = np.moveaxis(array, dimension, -1)
        line = turned[(0,) * (array.ndim - 1)]
        if len(np.unique(line)) == len(line) and (turned == line).all():
            return dimension, line
    return None
