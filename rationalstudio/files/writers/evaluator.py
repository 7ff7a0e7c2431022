"""Stand-alone evaluators: a template that mirrors `Surface`, with one surface's coefficients filled in.

User text enters only the opening comment, as printable ASCII that can end neither the comment nor its line.
"""

import re
import textwrap
from collections.abc import Callable, Iterator
from string import Template
from typing import BinaryIO, NamedTuple

import numpy as np

from ...kernel.data.arrays import Array
from ...kernel.patch.surface import OUTSIDE
from ...kernel.schemes import SCHEMES
from ...resources import shipped
from ...version import __version__
from .request import MAX_EVALUATOR_VALUES, ExportError, Job, one_line, unproven

_PER_LINE = 4


class _Language(NamedTuple):
    template: str
    comment: str
    opening: str
    closing: str
    alias: str
    numbers: Callable[[str], str]


# Python compiles a long string far faster, and in far less memory, than a long list.
_PYTHON = _Language(
    "evaluator.py.txt", "# ", '_{} = _numbers("""\n', '""")\n', "_{} = _{}\n", lambda text: text.replace(",", "")
)
_C = _Language("evaluator.c.txt", " * ", "static const double RS_{}[] = {{\n", "};\n", "#define RS_{} RS_{}\n", str)


def write_python(file: BinaryIO, job: Job) -> None:
    _write(file, job, _PYTHON)


def write_c(file: BinaryIO, job: Job) -> None:
    _write(file, job, _C)


def _write(file: BinaryIO, job: Job, language: _Language) -> None:
    surface, grid = job.surface, job.surface.patches.grid
    if (count := grid.table.z.size) > MAX_EVALUATOR_VALUES:
        raise ExportError(f"The table has {count:,} values; the limit for an evaluator is {MAX_EVALUATOR_VALUES:,}.")
    text = shipped("resources", "templates", language.template).read_text("utf-8")
    unused = "surface" if surface.table.is_curve else "curve"
    text = re.sub(rf"(?m)^@{unused} .*\n|^@(curve|surface) ", "", text)
    fields = {
        "about": "\n".join(language.comment + line for line in _about(job)),
        "name": job.name,
        "outside": surface.outside,
        "outside_number": OUTSIDE.index(surface.outside),
        "nx": len(grid.axes[0]),
        "ny": len(grid.axes[1]),
    } | {f"log_{name}": int(log) for name, log in zip("xyz", grid.log, strict=True)}
    head, tail = (Template(part).substitute(fields) for part in text.split("@arrays\n"))
    file.write(head.encode("ascii"))
    arrays, written = dict(_arrays(job)), dict[str, Array]()
    for k, (name, values) in enumerate(arrays.items()):
        twin = next((other for other, a in written.items() if len(a) > 1 and np.array_equal(a, values)), None)
        if twin:
            file.write(language.alias.format(name, twin).encode())
            continue
        written[name] = values
        file.write(language.opening.format(name).encode())
        for part in job.within(k / len(arrays), (k + 1) / len(arrays)).batches(len(values)):
            words = [f"{value!r}," for value in values[part].tolist()]
            lines = ("    " + " ".join(words[at : at + _PER_LINE]) + "\n" for at in range(0, len(words), _PER_LINE))
            file.write(language.numbers("".join(lines)).encode())
        file.write(language.closing.encode())
    file.write(tail.encode("ascii"))


def _arrays(job: Job) -> Iterator[tuple[str, Array]]:
    """Flat arrays by name. One that is the same at every node or cell has a single entry."""
    patches, table = job.surface.patches, job.surface.patches.grid.table
    yield "X", table.x
    yield "Y", patches.grid.axes[1] if table.y is None else table.y
    named = {"Z": patches.z, "TWIST": patches.twist, "WHOLE": patches.grid.whole}
    for axis, edges in zip("XY", patches.edges, strict=True):
        parts = edges.start, edges.end, *edges.weights
        named |= {f"{axis}_{k}": part for k, part in zip(("START", "END", "U", "TAU", "V"), parts, strict=True)}
    for name, sign in (("LOWER", 1), ("UPPER", -1)):
        clamp = next((clamp for clamp in job.surface.clamps if clamp.sign == sign), None)
        named |= {name: clamp.level if clamp else 0.0, f"{name}_CELLS": clamp.cells if clamp else 0.0}
    for name, given in named.items():
        values = np.nan_to_num(np.asarray(given, float)).reshape(
            -1
        )  # Only holes, which are never read, are not finite.
        yield name, values[:1] if (values == values[0]).all() else values
    base = np.zeros((4, 4))
    for p, q, coefficient in patches.base.terms if patches.base else ():
        base[q, p] = coefficient
    yield "BASE", base.reshape(-1) if base.any() else np.zeros(1)
    yield "ORIGIN", np.array(patches.base.origin if patches.base else (0.0, 0.0))


def _about(job: Job) -> list[str]:
    surface, table = job.surface, job.surface.table
    kind = "curve" if table.is_curve else "surface"
    lines = [f"A {kind} written by Rational Studio {__version__}. Scheme: {SCHEMES[surface.scheme].title}."]
    lines += [
        f"{'xy'[k]} is {table.label(k)}, from {table.axis(k)[0]:.15g} to {table.axis(k)[-1]:.15g}."
        for k in range(2 - table.is_curve)
    ]
    lines += [f"z is {table.label(2)}.", f"Shape asked for: {job.shape.describe()}."]
    if job.shape.rules:
        lines.append(unproven(job.report) or "The shape is proven in every cell, within the table's range.")
    return [_harmless(part) for line in lines for part in textwrap.wrap(one_line(line), 110)]


def _harmless(line: str) -> str:
    line = line.encode("ascii", "backslashreplace").decode()
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)|(?<=coding)(?=[:=])", " ", line) + "." * line.endswith("\\")
