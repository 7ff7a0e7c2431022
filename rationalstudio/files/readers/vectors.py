"""Arrays that are columns, with an entry for each point: of numbers, times, or text that spells times."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernel.data.arrays import INPUTS
from ...kernel.data.times import as_quantity
from ...model.dates import DATE, DURATION, parse_time
from .sheet import TEXT, Sheet

Arrays = dict[str, NDArray[Any]]
#: What SciPy's and scikit-learn's users call an array with a row of inputs for each point.
_POINTS = re.compile(r"points|inputs|coord(inate)?s|nodes|x|xy|xyz", re.IGNORECASE)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T][\d:.]+)?")


def without_text(arrays: Arrays) -> tuple[Arrays, list[str]]:
    """The arrays of numbers and times, and a note on those of other text. A single text is a title."""
    found = {name: _times(a) if a.dtype.kind in "US" else a for name, a in arrays.items()}
    lost = [name for name, a in found.items() if a is None and arrays[name].size > 1]
    notes = [
        f"The array “{name}” holds text, such as “{_words(arrays[name])[0][:30]}”, and was left out." for name in lost
    ]
    return {name: a for name, a in found.items() if a is not None}, notes


def _words(texts: NDArray[Any]) -> list[str]:
    return [word.decode("latin-1") if isinstance(word, bytes) else word for word in texts.ravel().tolist()]


def _times(texts: NDArray[Any]) -> NDArray[Any] | None:
    """The dates, or the durations, that all `texts` spell beyond doubt."""
    if texts.ndim != 1 or len(texts) < 2:
        return None
    try:
        if all(map(_ISO_DATE.fullmatch, words := _words(texts))):
            return np.array(words, "M8")
        times = [] if parse_time(words[0]) is None else list(map(parse_time, words))
    except ValueError:
        return None
    return np.array(times) if len(set(map(type, times))) == 1 else None


def point_sheets(arrays: Arrays) -> list[Sheet]:
    """A sheet for each set of equally long vectors, or for an array of points with its values. Else there is none."""
    vectors = {name: a for name, a in arrays.items() if a.ndim == 1 and not a.dtype.names}
    groups: dict[int, list[tuple[str, NDArray[Any]]]] = {}
    for name in sorted(vectors, key=lambda name: name.lower() != "x"):
        groups.setdefault(len(vectors[name]), []).append((name, vectors[name]))
    if others := [name for name in arrays if name not in vectors]:
        points = arrays[others[0]]
        fits = (
            points.ndim == 2 and list(groups) == [len(points)] and points.shape[1] <= min(len(INPUTS), len(points) - 1)
        )
        if not (fits and len(others) == 1 and _POINTS.fullmatch(others[0])):
            return []
        return [sheet_of_columns([*((f"x{k + 1} (input)", a) for k, a in enumerate(points.T)), *vectors.items()])]
    if len(groups) == 1:
        return [sheet_of_columns(group) for group in groups.values()]
    return [sheet_of_columns(group, "+".join(dict(group))) for group in groups.values() if len(group) > 1]


def sheet_of_columns(columns: Sequence[tuple[str, NDArray[Any]]], name: str = "") -> Sheet:
    """Vectors of one length, each under its title."""
    values = np.full((1 + len(columns[0][1]), len(columns)), np.nan)
    forms, titles = np.zeros(values.shape, np.uint8), [title for title, _ in columns]
    for k, (title, column) in enumerate(columns):
        if column.dtype in (np.dtype("m8[M]"), np.dtype("m8[Y]")):  # These have no length in seconds.
            column, unit = as_quantity(column, "")
            titles[k] = f"{title} ({unit})"
        elif column.dtype.kind in "mM":
            forms[1:, k] = (DATE if column.dtype.kind == "M" else DURATION) * ~np.isnat(column)
            column = (column - np.datetime64(0, "s") if column.dtype.kind == "M" else column) / np.timedelta64(1, "s")
        values[1:, k] = column
    sheet = Sheet.of_numbers(values, name)
    sheet.kinds[0], sheet.texts = TEXT, {(0, k): title for k, title in enumerate(titles)}
    sheet.forms = forms if forms.any() else None
    return sheet
