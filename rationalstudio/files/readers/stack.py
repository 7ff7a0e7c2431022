"""Several blocks, sheets or curves read as one: as the levels of a further input, or as several outputs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...kernel.data.ndtable import check_grid_size
from ...kernel.data.times import date_text
from .data import Data, Quantity
from .headings import Levels, Part, given_levels, levels_of, stem_of, title_of
from .labels import split_label
from .options import ALL, CellError, Choice, ChoiceError, Options, listed
from .sheet import TEXT


def find_levels(parts: Sequence[Part], options: Options) -> Levels | None:
    """What the option or the headings give."""
    return given_levels(options, len(parts)) if options.levels else levels_of(parts, _output_names(parts))


def without_levels(parts: Sequence[Part], options: Options) -> tuple[Options, list[int]]:
    """`columns` may name the inputs that the headings give: the options without them, and the order of all inputs."""
    levels = find_levels(parts, options) if options.columns else None
    known = [level.name.lower() for level in levels.inputs] if levels else []
    own = {word.lower() for row in parts[0].block.above[-1:] for word in parts[0].sheet.words(row)}
    *inputs, output = options.names("columns") or [""]
    headed = [name for name in inputs if name and name.lower() in known and name.lower() not in own]
    if not headed:
        return options, []
    columns = [name for name in inputs if name not in headed]
    order = [len(columns) + known.index(name.lower()) if name in headed else columns.index(name) for name in inputs]
    return replace(options, columns=[*columns, output]), order


def stacked(parts: Sequence[Part], take: Callable[[Part], Data], options: Options, what: str) -> tuple[Data, str]:
    """The parts' data as one, and words for what was read. `what` is a word for the parts."""
    if levels := find_levels(parts, options):
        parts = [_without(part, rows) for part, rows in zip(parts, levels.rows, strict=True)]
    each = [take(part) for part in parts]
    if len({(len(data.inputs), len(data.outputs), data.gridded) for data in each}) > 1:
        raise CellError(f"The {what} are not laid out alike, so they cannot be read together.")
    notes = list(dict.fromkeys(note for data in each for note in data.notes))
    if levels is None:
        joined = _as_outputs(each, _titles(parts, each, what), what)
        if options.outputs == ALL and not parts[0].sheet.table:
            notes.append(f"The {len(parts):,} {what} have the same axes, and were read as outputs of one table.")
        return replace(joined, notes=notes), f"{len(parts):,} {what}, each as an output"
    groups: dict[str, list[int]] = {}
    for k, name in enumerate(_output_names(parts)):
        groups.setdefault(name, []).append(k)
    pages = [
        _as_pages([each[k] for k in group], [_taken(level, group) for level in levels.inputs])
        for group in groups.values()
    ]
    joined = _as_outputs(pages, list(groups), what) if len(pages) > 1 else pages[0]
    for level in () if levels.stated else levels.inputs:
        values = listed(date_text(value, level.unit) or f"{value:g}" for value in dict.fromkeys(level.values.tolist()))
        notes.append(f"The numbers in the headings of the {what} were taken as an input: {values}.")
    names = listed(level.name or "a further input" for level in joined.inputs[-len(levels.inputs) :])
    return replace(joined, notes=notes), f"{len(parts):,} {what}, each for one value of {names}"


def _output_names(parts: Sequence[Part]) -> list[str]:
    """From a matrix's corner, as in `z: y\\x`, or a heading such as `z@0.5`."""

    def name(part: Part) -> str:
        corner = part.sheet.text(part.block.above[-1], part.block.columns[0]) if part.block.above else ""
        return found[1] if (found := re.fullmatch(r"(.*): .*\\.*", corner)) else stem_of(part)

    names = list(map(name, parts))
    return names if all(names) else [""] * len(parts)


def _without(part: Part, rows: set[int | None]) -> Part:
    """The part without the headings that give its level, which could pass for a header. Columns' names stay."""
    kinds, columns = part.sheet.kinds, part.block.columns
    above = [row for row in part.block.above if row not in rows or (kinds[row, columns] == TEXT).all()]
    return Part(part.sheet, replace(part.block, above=above, headings=tuple(set(part.block.above) - set(above))))


def _titles(parts: Sequence[Part], each: list[Data], what: str) -> list[str]:
    """A name for each part's output, if they differ by more than a number."""
    by_sheet, first = len({id(part.sheet) for part in parts}) > 1, each[0]
    alike = all(
        np.array_equal(a.values, b.values) for data in each for a, b in zip(first.inputs, data.inputs, strict=True)
    )
    if first.gridded and not alike:
        raise CellError(f"The {what} have different axes, so they cannot be read together.")
    names, titles = [data.outputs[0].name for data in each], [title_of(part, by_sheet) for part in parts]
    if alike and all(names) and len(set(names)) == len(parts):
        return names
    if alike and all(titles) and len({re.sub(r"[0-9]+", "", title) for title in titles}) == len(parts):
        return titles
    question = f"Each of the {len(parts)} {what} needs its value of a further input, and the headings give none."
    raise ChoiceError(question, "levels", [Choice("count", "number them from 1")])


def _as_outputs(each: list[Data], titles: list[str], what: str) -> Data:
    first, outputs = each[0], []
    for data, title in zip(each, titles, strict=True):
        for a, b in zip(first.inputs, data.inputs, strict=True):
            if not np.array_equal(a.values, b.values) or (a.name and b.name and a.name != b.name):
                raise CellError(f"The {what} have different axes, so they cannot be read together.")
        name, unit = split_label(title)
        for output in data.outputs:
            named = name if len(data.outputs) == 1 else f"{name} {output.name}"
            outputs.append(output if output.name == title else Quantity(output.values, named, output.unit or unit))
    return replace(first, outputs=outputs)


def _as_pages(each: list[Data], levels: list[Quantity]) -> Data:
    """A row for each point of each part, with its part's levels as further inputs."""
    check_grid_size([sum(data.outputs[0].values.size for data in each)])
    if each[0].gridded and len({data.inputs[-1].name for data in each}) > 1:  # The corners gave the levels.
        each = [replace(d, inputs=[*d.inputs[:-1], d.inputs[-1]._replace(name="")]) for d in each]
    each = [data.flat() for data in each]
    counts = [len(data.inputs[0].values) for data in each]
    inputs, outputs = (
        [*map(_joined, zip(*side, strict=True))] for side in zip(*((d.inputs, d.outputs) for d in each), strict=True)
    )
    taken = {quantity.name.lower() for quantity in (*inputs, *outputs)}
    for level in levels:
        name = "" if level.name.lower() in taken else level.name
        inputs.append(Quantity(np.repeat(level.values, counts), name or "level" * ("y" in taken), level.unit))
    weights = None if each[0].weights is None else np.concatenate([data.weights for data in each])
    return Data(inputs, outputs, weights=weights)


def _joined(pieces: Sequence[Quantity]) -> Quantity:
    """One after another, under the name that they share. Names such as X_10 and X_15 share X."""
    names, units = ({text for text in texts if text} for texts in list(zip(*pieces, strict=True))[1:])
    if len(names) > 1:
        names = {re.sub(r"[-+.,_=@\s]*[0-9].*", "", name) for name in names}
    units = {unit for unit in units if len(units) == 1 or "=" not in unit}
    if len(units) > 1 or len({piece.values.dtype for piece in pieces}) > 1:
        raise CellError(f"The parts of the file have different units for {listed(sorted(names)) or 'one quantity'}.")
    return Quantity(np.concatenate([piece.values for piece in pieces]), min(names) if len(names) == 1 else "", *units)


def _taken(level: Quantity, group: list[int]) -> Quantity:
    return level._replace(values=level.values[group])
