"""The stand-alone evaluator in C, and its header.

Every name in the file starts with the evaluator's own, so that several can be included in one program. The templates
and this module write `rs_` and `RS_` for that.
"""

import re
from string import Template
from typing import BinaryIO

import numpy as np

from ...kernel.data.arrays import Array
from .coefficients import Coefficients, coefficients_of
from .request import Job
from .single import single_error, to_single
from .source_code import Pool, about, arguments, array_text, comment, prefixes, template

_EDGE_PARTS = ("start", "end", "u", "tau", "v")
_USAGE = (
    "The function that ends in _value returns the value. The one that ends in _evaluate stores the value and the "
    "slopes; any of its pointers may be null. It returns 0, or 1 with NaN results in a hole or for a NaN input."
)
_SEVERAL = (
    "The one that ends in _values stores the value of each output, in the order above, and returns 1 if any fails."
)
_OUTSIDE = {
    "error": "it returns 1 with NaN results",
    "nan": "it returns 1 with NaN results",
    "hold": "it keeps the value at the rim",
    "linear": "it continues with the slope at the rim",
}
_FOR_CPP = '#ifdef __cplusplus\nextern "C" {{\n#endif\n{}\n#ifdef __cplusplus\n}}\n#endif'


def write_c(file: BinaryIO, job: Job) -> None:
    code = _Code(job)
    tables, axes = code.tables, [axis for table in code.tables for axis in table.axes]
    flags = {
        "header": job.request.header,
        "curve": job.table.is_curve,
        "holes": not all(table.whole.all() for table in tables),
        "edges": any(axis.edges for axis in axes),
        "base": any(table.base is not None for table in tables),
        "period": any(axis.period for axis in axes),
        "log_input": any(axis.log for axis in axes),
        "log_output": any(table.log for table in tables),
    }
    flags["maths"] = flags["period"] or flags["log_input"] or flags["log_output"]
    descriptions = [code.table(table, number, flags) for number, table in enumerate(tables, 1)]
    fields = code.fields() | {"tables": code.own("\n".join(descriptions))}
    head, tail = (code.fill(part, fields) for part in template("evaluator.c.txt", flags))
    file.write(head)
    arrays = [("rs_real", *item) for item in code.numbers.arrays.items()]
    arrays += [("unsigned char", *item) for item in code.bytes.arrays.items()]
    for k, (kind, name, values) in enumerate(arrays):
        file.write(code.own(f"static const {kind} {name}[] = {{\n").encode())
        word, count = (code.number, 4) if kind == "rs_real" else ("{:.0f}".format, 16)
        file.writelines(array_text(job.step(k, len(arrays)), values, word, count, ","))
        file.write(b"};\n")
    file.write(tail)
    for output, error in zip(job.outputs, code.errors, strict=False):
        job.note(output, error)


def write_header(file: BinaryIO, job: Job) -> None:
    code = _Code(job)
    file.write(code.fill(template("evaluator.h.txt", {})[0], code.fields()))


def float_notes(job: Job) -> list[str]:
    """What single precision costs each output. Raises an `ExportError` if it cannot hold one."""
    notes = []
    for surface, _, _ in job.outputs:
        to_single(exact := coefficients_of(surface), surface.table)
        unit = " of the value" if exact.log else f" {surface.table.units[-1]}".rstrip()
        notes.append(
            f"In float, the error of a value within the table is at most about {single_error(exact):.2g}{unit}. "
            "Proven constant bounds hold exactly, and other rules to within that error."
        )
    return notes


class _Code:
    """The pieces of text for one job."""

    def __init__(self, job: Job) -> None:
        self.job, self.single, self.numbers, self.bytes = job, job.request.single, Pool(), Pool()
        self.real = "float" if self.single else "double"
        self.tables = [coefficients_of(output.surface) for output in job.outputs]
        self.errors = float_notes(job) if self.single else []
        if self.single:
            self.tables = [
                to_single(table, own.surface.table) for table, own in zip(self.tables, job.outputs, strict=True)
            ]

    def own(self, text: str) -> str:
        return re.sub(r"\b(?=rs_|RS_)", f"{self.job.name}_", text)

    def fill(self, text: str, fields: dict[str, str]) -> bytes:
        return Template(self.own(text)).substitute(fields).encode("ascii")

    def number(self, value: float) -> str:
        return f"{np.float32(value)!s}f" if self.single else repr(value)

    def fields(self) -> dict[str, str]:
        starts, functions = prefixes(self.job), self._functions()
        named = [f"{start[:-1]}: " * bool(start) for start in starts]
        usage = [_USAGE, *[_SEVERAL] * (len(starts) > 1)]
        usage += [
            f"{own}Beyond the table {_OUTSIDE[table.outside]}." for own, table in zip(named, self.tables, strict=True)
        ]
        declarations = "\n".join(f"{signature};" for signature in functions)
        return {
            "about": comment(
                about(self.job) + [own + error for own, error in zip(named, self.errors, strict=False)], " * "
            ),
            "usage": comment(usage, " * "),
            "declarations": _FOR_CPP.format(declarations) if self.job.request.header else declarations,
            "functions": "\n\n".join(f"{signature}\n{{\n{body}}}" for signature, body in functions.items()),
            "real": self.real,
            "limits": "FLT" if self.single else "DBL",
            "f": "f" * self.single,
            "inputs": str(len(self.job.table.axes)),
        }

    def table(self, table: Coefficients, number: int, flags: dict[str, bool]) -> str:
        """The initialiser of an `rs_table`. Its arrays go into the pools."""

        def field(name: str, values: Array) -> str:
            return f"{{{self.numbers.name(f'rs_{name}_{number}', values)}, {int(len(values) > 1)}}}"

        def cells(name: str, marks: Array) -> str:
            packed = np.packbits(marks > 0, bitorder="little").astype(float)
            return f"{{{self.bytes.name(f'rs_{name}_{number}', packed)}, {int(len(marks) > 1)}}}"

        lines = []
        for name, axis in zip(arguments(self.job), table.axes, strict=True):
            counts = len(axis.knots), axis.stride, axis.cell_stride, int(axis.log)
            parts = [self.numbers.name(f"rs_{name}_{number}", axis.knots), *map(str, counts)]
            parts += map(self.number, (axis.period, axis.low, axis.high))
            if flags["edges"]:
                edges = [field(f"{name}_{part}", values) for part, values in zip(_EDGE_PARTS, axis.edges, strict=False)]
                parts += [str(int(bool(edges))), *(edges or ["{0, 0}"] * len(_EDGE_PARTS))]
            lines.append(f"        {{{', '.join(parts)}}},\n")
        jets = "".join(f"        {field(f'jet{m}', jet)},\n" for m, jet in enumerate(table.jets))
        masks = cells("whole", table.whole), cells("lower", table.lower.cells), cells("upper", table.upper.cells)
        rest = [self.number(table.lower.level), self.number(table.upper.level), f"RS_{table.outside.upper()}"]
        rest.append(str(int(table.log)))
        if flags["base"]:
            rest.append("0" if table.base is None else self.numbers.name(f"rs_base_{number}", table.base))
        return (
            f"static const rs_table rs_table_{number} = {{\n    {{\n{''.join(lines)}    }},\n    {{\n{jets}    }},\n"
            f"    {', '.join(masks)},\n    {', '.join(rest)},\n}};"
        )

    def _functions(self) -> dict[str, str]:
        """Each public function's signature and body."""
        names, real, starts = (
            arguments(self.job),
            self.real,
            [f"{self.job.name}_{start}" for start in prefixes(self.job)],
        )
        inputs, typed = ", ".join(names), ", ".join(f"{real} {name}" for name in names)
        results, nulls = ["z", *(f"dz_d{name}" for name in names)], ", 0" * len(names)
        functions = {}
        for number, start in enumerate(starts, 1):
            functions[f"{real} {start}value({typed})"] = (
                f"    {real} z;\n    {start}evaluate({inputs}, &z{nulls});\n    return z;\n"
            )
            functions[f"int {start}evaluate({typed}, {', '.join(f'{real} *{name}' for name in results)})"] = self.own(
                f"    const {real} at[] = {{{inputs}}};\n    {real} *const results[] = {{{', '.join(results)}}};\n"
                f"    return rs_point(&rs_table_{number}, at, results);\n"
            )
        if len(starts) > 1:
            calls = "".join(
                f"    failed |= {start}evaluate({inputs}, &z[{k}]{nulls});\n" for k, start in enumerate(starts)
            )
            functions[f"int {self.job.name}_values({typed}, {real} z[{len(starts)}])"] = (
                f"    int failed = 0;\n{calls}    return failed;\n"
            )
        return functions
