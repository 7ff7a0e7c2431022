"""What the headings of several blocks, sheets or curves say: the value of a further input, or an output's name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernel.data.errors import TableError
from ...kernel.data.times import as_quantity
from ...model.dates import DATE, FIELDS, parse_time, read_time
from ...model.numbers import parse_number
from .blocks import Block
from .data import Quantity
from .labels import COUNTER, split_label
from .lattice import is_ordered
from .options import CellError, Options, spelled
from .sheet import NUMBER, Sheet

_NUMBER = r"[-+−]?(?:[0-9]+(?:[.,][0-9]+)*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_UNIT = r"(?:[ \t]?((?:[^\W\d_]|[°%])[^\s,;()=:]{0,11}+)(?![ \t]*[=:(]|\S*[=:]|\t[-+0-9]))?"
_STATED = re.compile(rf"((?:[^\t=:@,;()]|\([^()\t]*\))++)(?:[=:@][ \t]*|\t)({_NUMBER})(?![-:/0-9]){_UNIT}")
_EXPORTED = re.compile(rf"([^\t]+?) = ({_NUMBER})()(?:\t|$)")
_MENTIONED = re.compile(rf"([^\t0-9]*?)({_NUMBER})" + _UNIT.replace(r"[ \t]?", " ?", 1))
_WORDS_BEFORE = re.compile(r"((?:[^\W\d]| )+?)[=:\t ]+(?=[0-9])")
#: The unit of a date in a heading.
_DATED = "milliseconds since 1970-01-01"


class Part(NamedTuple):
    """One of the blocks that are read together."""

    sheet: Sheet
    block: Block


class _Value(NamedTuple):
    """A number in a heading, in `row` if that is one of the sheet. It is `stated` if it is plainly a quantity's."""

    number: float
    unit: str
    stated: bool
    row: int | None


class Levels(NamedTuple):
    """The further inputs, each with a value for every part, and the `rows` of each part that give them."""

    inputs: list[Quantity]
    stated: bool
    rows: list[set[int | None]]


def given_levels(options: Options, count: int) -> Levels:
    """From the option: "count", or the values, after a name and = if the user likes."""
    name, texts = "", list(map(str, options.levels or ()))
    if isinstance(options.levels, str):
        name, _, listing = (part.strip() for part in options.levels.rpartition("="))
        texts = re.split(r";" if ";" in listing else r",\s+" if ", " in listing else r"[,\s]+", listing)
        texts = [str(k + 1) for k in range(count)] if listing == "count" else texts
    try:
        values = np.array([parse_number(text) for text in texts])
    except TableError as error:
        raise CellError(f"In the levels, {error}", f"See {spelled('levels')}.") from None
    if len(values) != count or np.isnan(values).any():
        raise CellError(f"The levels need {count} numbers, one for each part of the file.", f"See {spelled('levels')}.")
    return Levels([Quantity(values, *split_label(name))], True, [set()] * count)


def levels_of(parts: Sequence[Part], outputs: Sequence[str]) -> Levels | None:
    """The first numbers in the headings that tell the parts apart, given the name of each part's output."""
    found = [_values(part, len({id(each.sheet) for each in parts}) > 1) for part in parts]
    if _differ_in_corners(parts):
        for (sheet, block), values in zip(parts, found, strict=True):
            values["", -1] = _Value(sheet.values[block.rows[0], block.columns[0]], "", False, None)
    keys = [key for key in found[0] if all(key in each for each in found)]
    tells: list[tuple[object, ...]] = [(name,) for name in outputs]
    inputs, chosen = [], []
    for key in sorted(keys, key=lambda key: (not found[0][key].stated, found[0][key].unit == _DATED)):
        numbers, first = [each[key].number for each in found], found[0][key]
        name, unit = split_label(key[0].strip(" _-#"))
        counts = not first.stated and numbers in ([*range(len(parts))], [*range(1, len(parts) + 1)])
        finer = [(*told, number) for told, number in zip(tells, numbers, strict=True)]
        alike = len({each[key].unit for each in found}) == 1
        if len(set(finer)) > len(set(tells)) and alike and not counts and not COUNTER.fullmatch(name):
            tells = finer
            chosen.append(key)
            levels = np.array(numbers)
            dated = first.unit == _DATED
            levels, unit = as_quantity(levels.astype("M8[ms]"), "") if dated else (levels, unit or first.unit)
            inputs.append(Quantity(levels, name, unit))
    if not inputs or len(set(tells)) < len(parts):
        return None
    stated = all(found[0][key].stated for key in chosen)
    return Levels(inputs, stated, [{each[key].row for key in chosen} for each in found])


def _differ_in_corners(parts: Sequence[Part]) -> bool:
    """Whether the first rows are one x, each after a number of its own."""
    first, *others = (sheet.values[block.rows[0], block.columns] for sheet, block in parts)
    alike = all(np.array_equal(first[1:], row[1:]) and abs(first[0] - row[0]) > 0 for row in others)
    return alike and len(first) > 2 and is_ordered(first[1:])


def title_of(part: Part, by_sheet: bool) -> str:
    """The heading nearest to a block, or its sheet's name."""
    lines = [text for row, text in _lines(part, by_sheet) if "\t" not in text and "\\" not in text]
    return next(iter(lines if by_sheet else lines[::-1]), "")


def stem_of(part: Part) -> str:
    """The output's name in a heading such as `power@0.5`."""
    return next((found[1] for _, text in _lines(part, True) if (found := re.match(rf"(\S+) ?@ ?{_NUMBER}$", text))), "")


def _lines(part: Part, by_sheet: bool) -> list[tuple[int | None, str]]:
    """The sheet's name, and the rows and comments above the block; of a matrix's x, only a corner with a number.

    Tabs divide cells.
    """
    sheet, block = part
    span = block.columns.tolist() if block.beside else range(min(sheet.kinds.shape[1], 30))
    top, lines = min([int(block.rows[0]), *block.above]), list[tuple[int | None, str]]()
    while top > block.rows[0] - 30 and top > 0 and not sheet.kinds[top - 1].any():
        top -= 1
    for row in range(max(top, block.rows[0] - 30), block.rows[0]):
        numbers = sheet.kinds[row, span] == NUMBER
        cells = filter(None, (sheet.text(row, k) for k in span))
        text = sheet.comments.get(row, "").strip("#%/! -") or (" " if sheet.separator == " " else "\t").join(cells)
        if text and not (numbers[1:] & numbers[:-1]).any():
            lines.append((row, text))
        elif text and re.fullmatch(r"[^\\]*[0-9][^\\]*", corner := sheet.words(row, block.columns[:1])[0]):
            lines.append((None, corner))
    return [(None, sheet.name)] * bool(by_sheet and sheet.name) + lines


def _values(part: Part, by_sheet: bool) -> dict[tuple[str, int], _Value]:
    """The numbers in a part's headings, by the words before each and how often those came before."""
    values: dict[tuple[str, int], _Value] = {}
    for row, text in _lines(part, by_sheet):
        if (dated := _dates(text, row)) is not None:
            values |= dated
            continue
        text = re.sub(r"^\S+ ?@", "@", re.sub(r"(^|\t)'(?=[-=+@#%!/`])", r"\1", text))
        exported = text.count(" = ") == text.count("\t") + 1 and _EXPORTED.findall(text)
        stated = exported or _STATED.findall(text)
        for words, number, unit in stated or _MENTIONED.findall(text):
            try:
                value = parse_number(number, part.sheet.decimal, grouping=True)
            except TableError:
                continue
            words = re.split(r"\((?![^(]*\))", words.strip(" @"))[-1]
            key = next(key for k in range(len(values) + 1) if (key := (words, k)) not in values)
            values[key] = _Value(value, unit, bool(stated or (unit and not words)), row)
    return values


def _dates(text: str, row: int | None) -> dict[tuple[str, int], _Value] | None:
    """As `_values`, if a heading is a date, perhaps after words. One that could be day or month first gives none."""
    before = _WORDS_BEFORE.match(text)
    for words, rest in [("", text), *([(before[1], text[before.end() :])] if before else [])]:
        if (time := read_time(rest)) and (time[0] == DATE or time[0] >= FIELDS):
            try:
                date = parse_time(rest)
            except TableError:
                return {}
            return None if date is None else {(words, -1): _Value(float(date.astype(float)), _DATED, False, row)}
    return None
