"""The commands `ask` and `invert`."""

import json
import math
from argparse import Namespace
from typing import Any

import numpy as np

from ..files import writers
from ..files.project_file import SUFFIX, save_project
from ..files.writers.new_axes import input_number
from ..files.writers.request import one_line
from ..kernel import ask as questions
from ..kernel.data.errors import number_text
from ..kernel.data.ndtable import AnyTable
from ..kernel.patch.surface import AnySurface
from ..model.axis_values import parse_axis
from ..model.held import Held, free_frame
from ..model.project import Project
from ..model.result import AnyResult
from .arguments import MEASURES
from .console import NOT_PROVEN, PROVEN, progress, say, tidy_termination
from .exporting import announce, own_suffix, refuse_own_input
from .named import by_input, interval
from .proving import faults, held_of, results_of, say_how, sliced, titled
from .source import source_of


def ask(args: Namespace) -> int:
    source, measures = source_of(args), [name for name in MEASURES if getattr(args, name)]
    table = source.project.table
    at = held_of(args, source, None) or (None,) * len(table.axes)
    levels = None if args.inverse is None else parse_axis(args.inverse)
    if levels is not None and at.count(None) != 1:
        raise ValueError(f"--inverse finds one of {', '.join(table.names[: len(at)])}. Hold the others with --at.")
    if not measures and levels is None and None in at:
        measures = list(MEASURES)
    if args.range and not measures:
        raise ValueError("--range is for --integral, --mean, --maximum and --minimum.")
    cut = held_of(args, source) if measures else ()
    ranges = by_input(args, "range", free_frame(table, cut) if cut else table, interval)
    results = results_of(source)
    say_how(source, results)
    say(*faults(results))
    if args.strict and faults(results):
        return NOT_PROVEN
    reports, lines = [], []
    for result, part in zip(results, sliced(args, results, cut), strict=True):
        answers = _measured(_surface(args, part), measures, ranges)
        if None not in at:
            answers["value"] = _finite(_surface(args, result)(*np.array(at)))
        if levels is not None:
            found = questions.inverse(surface := _surface(args, result), levels, at=at)
            answers["inverse"] = [{"value": z, "at": _finite(x)} for z, x in zip(levels.tolist(), found, strict=True)]
            say(titled(results, result, questions.doubt(surface, at.index(None)) or ""))
        reports.append({"ok": result.report.ok, "output": result.project.table.names[-1]} | answers)
        lines += [titled(results, result, line) for line in _lines(answers, result.project.table, at)]
    whole = reports[0] if len(reports) == 1 else {"ok": not faults(results), "outputs": reports}
    print(json.dumps(whole, indent=1) if args.json else "\n".join(map(one_line, lines)))
    return NOT_PROVEN if faults(results) else PROVEN


def invert(args: Namespace) -> int:
    as_project = own_suffix(args, SUFFIX)
    refuse_own_input(args)
    source = source_of(args)
    at = held_of(args, source)
    frame = free_frame(source.project.table, at) if at else source.project.table
    names = frame.names[: len(frame.axes)]
    if len(source.chosen) > 1:
        raise ValueError("One output is inverted at a time. Choose it with --outputs.")
    if args.along is None and len(names) > 1:
        raise ValueError(f"Say with --along which input becomes the output: {' or '.join(names)}.")
    axis, values = input_number(names, args.along or "1"), None if args.values is None else parse_axis(args.values)
    if not as_project:
        writers.table_format(args.output, args.format, len(names))
    wholes = results_of(source)
    results = sliced(args, wholes, at)
    say_how(source, wholes)
    surface = _surface(args, results[0])
    say(*(doubts := [*faults(results), *filter(None, [questions.doubt(surface, axis)])]))
    if args.strict and doubts:
        say("Nothing was written.")
        return NOT_PROVEN
    with progress("Inverting") as step:
        table = questions.invert_table(surface, axis, values, quiet=True, progress=step)
    with tidy_termination():
        if as_project:
            save_project(Project.proposed(table, f"{source.project.title} inverted"), args.output)
        else:
            say(*writers.export_table(table, args.output, args.format))
    holes = (
        f" {count:,} of its {table.values.size:,} values are out of reach."
        if (count := np.isnan(table.values).sum())
        else ""
    )
    announce(args.output, f"It holds {table.names[-1]} by {', '.join(table.names[: len(names)])}.{holes}")
    return NOT_PROVEN if doubts else PROVEN


def _surface(args: Namespace, result: AnyResult) -> AnySurface:
    return result.fit.trimmed() if result.fit and args.guesswork is False else result.surface


def _measured(surface: AnySurface, measures: list[str], ranges: dict[int, tuple[float, float]]) -> dict[str, Any]:
    answers: dict[str, Any] = {}
    for name in measures:
        with progress(f"Finding the {name}") as step:
            found = getattr(questions, name)(surface, *map(ranges.get, range(len(surface.knots))), progress=step)
        extreme = isinstance(found, questions.Extreme)
        answers[name] = (
            {"value": _finite(found.value), "at": list(map(_finite, found.at))} if extreme else _finite(found)
        )
    return answers


def _lines(answers: dict[str, Any], table: AnyTable, at: Held) -> list[str]:
    def text(number: float | None, none: str = "none, it is in a hole or beyond the table") -> str:
        return none if number is None else number_text(number)

    lines, free = [], [name for name, value in zip(table.names, at, strict=False) if value is None]
    for name, answer in answers.items():
        if name == "inverse":
            for pair in answer:
                place = "is out of reach" if pair["at"] is None else f"at {free[0]} = {text(pair['at'])}"
                lines.append(f"inverse: {table.names[-1]} = {text(pair['value'])} {place}")
        elif isinstance(answer, dict):
            place = ", ".join(f"{own} = {text(value, 'none')}" for own, value in zip(free, answer["at"], strict=True))
            lines.append(f"{name}: {text(answer['value'])} at {place}")
        else:
            lines.append(f"{name}: {text(answer)}")
    return lines


def _finite(number: Any) -> float | None:
    """JSON has no NaN."""
    return float(number) if math.isfinite(number) else None
