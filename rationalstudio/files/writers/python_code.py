"""The stand-alone evaluator in Python."""

from string import Template
from typing import BinaryIO

from ...kernel.data.arrays import Array
from .coefficients import Bound, Coefficients, coefficients_of
from .request import Job
from .source_code import Pool, about, arguments, array_text, comment, prefixes, template

_EDGE_PARTS = ("START", "END", "U", "TAU", "V")


def write_python(file: BinaryIO, job: Job) -> None:
    tables, names, pool = [coefficients_of(output.surface) for output in job.outputs], arguments(job), Pool()
    extras = any(table.base is not None or any(axis.edges for axis in table.axes) for table in tables)
    outside = [table.outside for table in tables]
    fields = {
        "about": comment(about(job), "# "),
        "usage": _usage(prefixes(job), names),
        "outside": repr(outside[0] if len(set(outside)) == 1 else tuple(outside)).replace("'", '"'),
        "functions": _functions(prefixes(job), names),
        "piece": "self.piece(places)" if extras else "_blend(self.jets, places)",
        "tables": "\n".join(_table(table, number, names, pool) for number, table in enumerate(tables, 1)),
    }
    head, tail = template("evaluator.py.txt", {"extras": extras, "curve": len(names) == 1, "many": len(names) > 2})
    file.write(Template(head).substitute(fields).encode("ascii"))
    # Python compiles a long string far faster, and in far less memory, than a long list.
    for k, (name, values) in enumerate(pool.arrays.items()):
        file.write(f'{name} = _numbers("""\n'.encode())
        file.writelines(array_text(job.step(k, len(pool.arrays)), values, repr, 4))
        file.write(b'""")\n')
    file.write(Template(tail).substitute(fields).encode("ascii"))


def _usage(starts: list[str], names: list[str]) -> str:
    inputs, slopes = ", ".join(names), ", ".join(f"dz/d{name}" for name in names)
    calls: dict[str, str] = {}
    for start in starts:
        calls |= {f"{start}value({inputs})": "z", f"{start}evaluate({inputs})": f"z, {slopes}"}
    if len(starts) > 1:
        calls[f"values({inputs})"] = "the value of each output, in that order"
    return "\n".join(f"    {call:{max(map(len, calls))}}    {result}" for call, result in calls.items())


def _functions(starts: list[str], names: list[str]) -> str:
    inputs, functions = ", ".join(names), []
    for number, start in enumerate(starts, 1):
        places = ", ".join(f"_AXIS_{name.upper()}_{number}.locate({name})" for name in names)
        for kind, text in (("value", "The value at a point."), ("evaluate", "The value, and each slope.")):
            functions.append(
                f'def {start}{kind}({inputs}):\n    """{text}"""\n    return _TABLE_{number}.{kind}([{places}])'
            )
    if len(starts) > 1:
        calls = "".join(f"        {start}value({inputs}),\n" for start in starts)
        functions.append(f'def values({inputs}):\n    """The value of each output."""\n    return (\n{calls}    )')
    return "\n\n\n".join(functions)


def _table(table: Coefficients, number: int, names: list[str], pool: Pool) -> str:
    def array(name: str, values: Array, count: int) -> str:
        return (
            pool.name(f"_{name}_{number}", values) if len(values) > 1 else f'_numbers("{float(values[0])!r}") * {count}'
        )

    def bound(name: str, own: Bound, none: str) -> str:
        return f"{own.level!r}, {array(name, own.cells, table.cells)}" if own.cells.any() else f"{none}, None"

    lines, axes = [], [f"_AXIS_{name.upper()}_{number}" for name in names]
    for variable, name, axis in zip(axes, names, table.axes, strict=True):
        parts = zip(_EDGE_PARTS, axis.edges, strict=False)
        edges = ", ".join(array(f"{name.upper()}_{part}", values, table.nodes) for part, values in parts)
        knots, numbers = array(name.upper(), axis.knots, 0), ", ".join(map(repr, axis[1:-1]))
        lines.append(f'{variable} = _Axis({number - 1}, "{name}", {knots}, {numbers}, [{edges}])')
    entries = [
        f"[{', '.join(axes)}]",
        f"[{', '.join(array(f'JET{m}', jet, table.nodes) for m, jet in enumerate(table.jets))}]",
        f"{'None' if table.whole.all() else array('WHOLE', table.whole, table.cells)}, {table.log}",
        bound("LOWER", table.lower, "-math.inf"),
        bound("UPPER", table.upper, "math.inf"),
        "None" if table.base is None else array("BASE", table.base, 0),
    ]
    return "\n".join([*lines, f"_TABLE_{number} = _Table(", *(f"    {entry}," for entry in entries), ")"])
