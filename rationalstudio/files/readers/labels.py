"""Names and units, from the headers in which people write them."""

import re
from collections import defaultdict

from ...kernel.data.arrays import Index
from ...model.dates import DATE, DURATION
from .delimited import split_line
from .marks import Marks
from .sheet import EMPTY, NUMBER, PLAIN, TEXT, Sheet

Label = tuple[str, str]
NO_LABEL: Label = ("", "")
_BRACKETED = re.compile(r"(.*?)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[((?:[^][]|\[[^][]*\])*)\]|\uff08(.*)\uff09)")
_UNITS = re.compile(r"\[[^][]*\]")
#: Under the names, as in Markdown.
_RULE = re.compile(r":?[-=_]{3,}:?")
_ROLE = re.compile(r"(?:^|,\s*|(?<=[(\[]))(input|output)(?=[)\]]?$)", re.IGNORECASE)
_QUANTITY = re.compile(r"(?:([^=]+?)\s*=\s*)?([-+−]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?)\s*((?:[^\W\d]|°)\S{0,11})?")
#: The names of what only numbers rows, sheets or the runs of an experiment.
COUNTER = re.compile(
    r"(?:(?:row|sheet|table|tabelle|tab|feuil|hoja|page|block|set|data ?set|series|curve|case|run|rep|replicate|trial"
    r"|test|seq|obs)[ ._]?(?:id|no|nr|number)?|id|no|nr|index|idx|#)\.?",
    re.IGNORECASE,
)
_MAX_QUANTITIES = 20_000


def split_label(text: str) -> Label:
    """The name and the unit.

    >>> split_label("speed (rpm, input)"), split_label("T [°C]"), split_label("f(x)"), split_label("p (abs) (bar)")
    (('speed', 'rpm'), ('T', '°C'), ('f(x)', ''), ('p (abs)', 'bar'))
    """
    text = re.sub(r"^'(?=[-=+@#%!/`])", "", text.strip())
    if not (found := _BRACKETED.fullmatch(text)) or re.fullmatch(r"\w+\((x|t|x, ?y)\)", text):
        return text, ""
    unit = _ROLE.sub("", found[2] or found[3] or found[4] or "").strip()
    return found[1], "" if unit in ("-", "unitless") else unit


def tagged(sheet: Sheet, above: list[int], columns: Index, role: str) -> list[int]:
    """The columns whose header says that they are of this `role`, as `Altitude (ft, input)` does."""
    headers = [
        (k, word) for row in above[-3:] for k, word in zip(columns.tolist(), sheet.words(row, columns), strict=True)
    ]
    return [
        k
        for k, word in headers
        if word.endswith((")", "]")) and (found := _ROLE.search(word)) and found[1].lower() == role
    ]


def corner_labels(text: str) -> list[Label]:
    r"""The labels of x, y and z from a matrix's corner: `y\x`, `z: y\x`, or the name of y alone."""
    found = re.fullmatch(r"(?:(.*): )?(.*?)(?:\\| / |(?<=^[yY])/)(.*)", text)
    return [split_label(part or "") for part in (found.group(3, 2, 1) if found else ("", text, ""))]


def column_labels(sheet: Sheet, above: list[int], columns: Index) -> list[Label]:
    """The labels of `columns`, from the rows of text above them: names, and perhaps a row of units."""
    rows = [words for row in above[-3:] if any(words := sheet.words(row, columns)) and _lines_up(sheet, row, columns)]
    rows = [words for words in rows if not all(map(_RULE.fullmatch, words))]
    if above and (spaced := _spaced_names(sheet, above[-1], len(columns))):
        rows.append(spaced)
    full = [k for k, words in enumerate(rows) if all(words[1:]) and (words[0] or len(words) > 2)]
    if not full or (len(columns) == 1 and sheet.kinds[above[-1], columns[0]] != TEXT):
        return [NO_LABEL] * len(columns)
    names, units = rows[full[-1]], rows[full[-1] + 1] if full[-1] + 1 < len(rows) else None
    if units is None and full[-1] - 1 in full and len(set(upper := rows[full[-1] - 1])) == len(upper):
        bracketed = all(word[:1] in "([" for word in names)
        if bracketed or (max(map(len, names)) <= 6 and not {"x", "y"} <= set(map(str.lower, names))):
            names, units = upper, names
    if len(remarked := _UNITS.findall(remark := sheet.comments.get(above[-1] - 1, ""))) == len(names) > 1:
        units = units or (None if _UNITS.sub("", remark).strip("#%/! \t,;") else remarked)
    labels = [split_label(name) for name in names]
    if units:
        labels = [(name, own or _unit(unit)) for (name, own), unit in zip(labels, units, strict=True)]
    return labels


def _spaced_names(sheet: Sheet, row: int, count: int) -> list[str]:
    """Names between spaces, over `count` columns between tabs. Three plain words are more likely a title."""
    if sheet.separator != "\t" or count < 3 or sheet.kinds[row].sum() != TEXT:
        return []
    names = split_line(line := " ".join(sheet.words(row)).strip(), " ")
    titled = any(name[-1:] in ":=" or name[:1].isdigit() for name in names)
    titled = titled or (count == 3 and not re.search(r"[(\[_]", line) and max(map(len, names), default=0) > 3)
    return [] if titled or len(names) != count else names


def _unit(text: str) -> str:
    """Without its brackets."""
    return "" if (unit := text.strip("()[]")) == "no unit" else unit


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


def side_titles(sheet: Sheet, header: int, rows: Index, columns: Index, side: int) -> list[tuple[int, int] | None]:
    """The cells of the lone texts above a matrix's x and left of its y, which name them. They are often merged."""
    above = [(header - 1, k) for k in range(side, columns[-1] + 1) if header and sheet.kinds[header - 1, k] != EMPTY]
    left = [(int(row), side - 1) for row in rows[sheet.kinds[rows, side - 1] != EMPTY][:2]] if side > 0 else []
    lone = [cells[0] if len(cells) == 1 and sheet.kinds[cells[0]] == TEXT else None for cells in (above, left)]
    return [None if lone[0] is None or lone[0][1] == side or "=" in sheet.text(*lone[0]) else lone[0], lone[1]]


def read_quantities(sheet: Sheet) -> None:
    """Turn cells such as `10 Hz` into numbers, where a row or a column has nothing else and keeps to one unit."""
    if len(sheet.texts) > _MAX_QUANTITIES:
        return
    lines = defaultdict(list)
    for cell, text in sheet.texts.items():
        if sheet.form(*cell) != DATE and (found := _QUANTITY.fullmatch(text)):
            for axis in (0, 1):
                lines[axis, cell[axis]].append((cell, found))
    for (axis, line), entries in lines.items():
        if len(entries) < 2 or len({found.group(1, 3) for _, found in entries}) > 1:
            continue
        if sheet.forms is not None and (sheet.forms.take(line, axis) == DURATION).sum() > len(entries):
            continue
        marks = Marks("," if any("," in found[2] for _, found in entries) else ".")
        read = [marks.read(found[2]) for _, found in entries]
        unclear = any(re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", found[2]) for _, found in entries)
        numbers = int(((sheet.kinds[:, line] if axis else sheet.kinds[line]) == NUMBER).sum())
        if numbers <= 1 and not unclear and all(kind == NUMBER for kind, _ in read):
            for (cell, _), (kind, value) in zip(entries, read, strict=True):
                sheet.kinds[cell], sheet.values[cell] = kind, value
                if sheet.forms is not None:
                    sheet.forms[cell] = PLAIN
