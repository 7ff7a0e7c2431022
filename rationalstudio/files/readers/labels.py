"""Names and units, from the headers in which people write them."""

import re
from collections import defaultdict

from ...kernel.data.arrays import Index
from .cells import Marks
from .sheet import NUMBER, TEXT, Sheet

Label = tuple[str, str]
NO_LABEL: Label = ("", "")
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\]|\uff08(.*)\uff09)")
_QUANTITY = re.compile(r"(?:([^=]+?)\s*=\s*)?([-+−]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?)\s*((?:[^\W\d]|°)\S{0,11})?")
_MAX_QUANTITIES = 20_000


def split_label(text: str) -> Label:
    """The name and the unit.

    >>> split_label("speed (rpm, input)"), split_label("T [°C]"), split_label("f(x)")
    (('speed', 'rpm'), ('T', '°C'), ('f(x)', ''))
    """
    text = re.sub(r"^'(?=[-=+@#%!/`])", "", text.strip())
    if not (found := _BRACKETED.fullmatch(text)) or re.fullmatch(r"\w+\((x|t|x, ?y)\)", text):
        return text, ""
    unit = re.sub(r",\s*(input|output)$", "", found[2] or found[3] or found[4] or "").strip()
    return found[1], "" if unit in ("-", "unitless") else unit


def corner_labels(text: str) -> list[Label]:
    r"""The labels of x, y and z from a matrix's corner: `y\x`, `z: y\x`, or the name of y alone."""
    found = re.fullmatch(r"(?:(.*): )?(.*?)(?:\\| / |(?<=^[yY])/)(.*)", text)
    return [split_label(part or "") for part in (found.group(3, 2, 1) if found else ("", text, ""))]


def column_labels(sheet: Sheet, above: list[int], columns: Index) -> list[Label]:
    """The labels of `columns`, from the rows of text above them: names, and perhaps a row of units."""
    rows = [words for row in above[-3:] if any(words := sheet.words(row, columns)) and _lines_up(sheet, row, columns)]
    full = [k for k, words in enumerate(rows) if all(words[1:]) and (words[0] or len(words) > 2)]
    if not full or (len(columns) == 1 and sheet.kinds[above[-1], columns[0]] != TEXT):
        return [NO_LABEL] * len(columns)
    names, units = rows[full[-1]], rows[full[-1] + 1] if full[-1] + 1 < len(rows) else None
    if units is None and full[-1] - 1 in full and len(set(upper := rows[full[-1] - 1])) == len(upper):
        bracketed = all(word[:1] in "([" for word in names)
        if bracketed or (max(map(len, names)) <= 6 and not {"x", "y"} <= set(map(str.lower, names))):
            names, units = upper, names
    labels = [split_label(name) for name in names]
    if units:
        labels = [(name, own or unit.strip("()[]")) for (name, own), unit in zip(labels, units, strict=True)]
    return labels


def _lines_up(sheet: Sheet, row: int, columns: Index) -> bool:
    """Between spaces, a title's words look like cells, and are names only if there is one to a column."""
    return sheet.separator != " " or sheet.lengths is None or bool(sheet.lengths[row] == columns[-1] + 1)


def are_numbered(labels: list[Label]) -> bool:
    """Whether the names only count the columns, as V1, V2, V3 and A, B, C do."""
    names = [name for name, _ in labels]
    if names == [chr(65 + k) for k in range(len(names))]:
        return len(names) > 3
    stem = names[0].rstrip("01")
    return len(names) > 2 and any(names == [f"{stem}{k + start}" for k in range(len(names))] for start in (0, 1))


def axis_label(sheet: Sheet, row: int, column: int) -> Label:
    """What an axis value such as `T=20 °C` says about its axis."""
    found = _QUANTITY.fullmatch(sheet.texts.get((int(row), int(column)), ""))
    return (found[1] or "", found[3] or "") if found else NO_LABEL


def read_quantities(sheet: Sheet) -> None:
    """Turn cells such as `10 Hz` into numbers, where a row or a column has nothing else and keeps to one unit."""
    if len(sheet.texts) > _MAX_QUANTITIES:
        return
    lines = defaultdict(list)
    for cell, text in sheet.texts.items():
        if found := _QUANTITY.fullmatch(text):
            for axis in (0, 1):
                lines[axis, cell[axis]].append((cell, found))
    for (axis, line), entries in lines.items():
        if len(entries) < 2 or len({found.group(1, 3) for _, found in entries}) > 1:
            continue
        marks = Marks("," if any("," in found[2] for _, found in entries) else ".")
        read = [marks.read(found[2]) for _, found in entries]
        unclear = any(re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", found[2]) for _, found in entries)
        numbers = int(((sheet.kinds[:, line] if axis else sheet.kinds[line]) == NUMBER).sum())
        if numbers <= 1 and not unclear and all(kind == NUMBER for kind, _ in read):
            for (cell, _), (kind, value) in zip(entries, read, strict=True):
                sheet.kinds[cell], sheet.values[cell] = kind, value
