"""From a source to its results, on the slice that --at asks for."""

from argparse import Namespace

import numpy as np

from ..files.writers.request import unproven
from ..files.writers.sampling import first_outside
from ..model.held import Held, held_result
from ..model.result import AnyResult, compute
from .console import progress, say
from .named import by_input, coordinate
from .source import Source


def held_of(args: Namespace, source: Source, most_free: int | None = 2) -> Held:
    """The value of each input that --at holds; empty without it. Unless `most_free` is None, it must be a slice."""
    table = source.project.table
    if not (found := by_input(args, "at", table, coordinate)):
        return ()
    at = [found.get(k) for k in range(len(table.axes))]
    if most_free is not None:
        if None not in at:
            raise ValueError(
                "--at holds every input, and a slice needs a free one. For one value, use the command ask."
            )
        if at.count(None) > most_free:
            raise ValueError(f"A slice has one or two free inputs. Hold {at.count(None) - most_free} more with --at.")
        values = [np.array([] if value is None else [value]) for value in at]
        if far := first_outside(table, source.project.period, values):
            raise ValueError(f"--at: {far}")
    return at


def results_of(source: Source) -> list[AnyResult]:
    """The whole result of each chosen output."""
    results = []
    for project in source.projects:
        with progress(f"{'Fitting' if project.fit else 'Proving'} {project.table.names[-1]}") as step:
            results.append(compute(project, step))
    return results


def sliced(args: Namespace, results: list[AnyResult], at: Held) -> list[AnyResult]:
    guesswork = getattr(args, "guesswork", None) is None
    return [held_result(result, at, guesswork) for result in results] if at else results


def shape_line(result: AnyResult, proposed: bool) -> str:
    words = result.project.shape.describe(names=result.project.table.names)
    return f"Shape{', taken from the data' * proposed}: {words}."


def fit_lines(result: AnyResult) -> list[str]:
    return [*result.fit.summary(), *result.fit.warnings] if result.fit else []


def titled(results: list[AnyResult], result: AnyResult, line: str) -> str:
    """`line`, with the output's name in front if there are several."""
    return f"{result.project.table.names[-1]}: {line}" if line and len(results) > 1 else line


def say_how(source: Source, results: list[AnyResult]) -> None:
    """On standard error: a shape that was not asked for, a fit's figures, and warnings."""
    for result in results:
        lines = [shape_line(result, True) * source.proposed, *fit_lines(result), result.warning]
        say(*(titled(results, result, line) for line in lines))


def faults(results: list[AnyResult]) -> list[str]:
    """A sentence for each output whose shape is not proven."""
    return [titled(results, result, unproven(result.report)) for result in results if not result.report.ok]
