"""What is computed from a project: the surface, plain Hermite, and the verdict on each."""

from dataclasses import dataclass
from enum import IntFlag
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..kernel.data.arrays import Array, Mask
from ..kernel.interpolation import find_contradictions, interpolate, why_unsolved
from ..kernel.patch.surface import Surface
from ..kernel.proof.checker import check, recheck
from ..kernel.proof.contradictions import Contradictions
from ..kernel.proof.judge import Progress
from ..kernel.proof.report import Report
from ..kernel.schemes import SCHEMES
from .project import SLOPE_LAYERS, Project


class Mark(IntFlag):
    """What there is to show about a cell. The surface's shader reads these bits."""

    HERMITE_BREAKS = 1
    NOT_PROVEN = 2
    REPAIRED = 4
    SELECTED = 8


@dataclass(frozen=True, eq=False)
class Result:
    """`warning` says why the surface is not quite what the settings ask for."""

    project: Project
    surface: Surface
    report: Report
    hermite: Surface
    hermite_report: Report
    contradictions: Contradictions
    warning: str = ""

    @cached_property
    def marks(self) -> NDArray[np.uint8]:
        """`Mark`s for every cell."""
        marks = np.zeros(self.report.broken.shape, np.uint8)
        for mark, cells in (
            (Mark.HERMITE_BREAKS, self.hermite_report.broken),
            (Mark.NOT_PROVEN, self.report.broken | self.report.undecided),
            (Mark.REPAIRED, self.surface.repaired),
        ):
            marks |= cells * np.uint8(mark)
        return marks

    @cached_property
    def derivatives(self) -> dict[str, Array]:
        """The surface's slopes and twists at the nodes, by the names of their layers."""
        return {name: np.atleast_2d(values) for name, values in zip(SLOPE_LAYERS, self.surface.slopes(), strict=True)}

    def overruled(self, layer: str, index: tuple[int | slice, ...] = ()) -> Mask:
        """The given derivatives that the scheme had to change."""
        used = self.derivatives[layer][index]
        given = self.project.layers[layer][index] if layer in self.project.layers else np.nan
        return np.asarray(np.abs(used - given) > 1e-9 * np.abs(given))

    @cached_property
    def verdict(self) -> str:
        """The status line."""
        report, hermite, total = self.report, self.hermite_report, self.report.cells
        curve = self.project.table.is_curve
        units = ("interval" if curve else "cell") + "s" * (total != 1)
        if not self.project.shape.rules:
            return "No shape is set, so there is nothing to prove. Choose the rules that your data should keep."
        broken = f"{int(hermite.broken.sum()):,}" if hermite.broken.any() else "none"
        first = f"Hermite breaks {broken} of {total:,} {units}"
        if hermite.undecided.any():
            first += f" ({int(hermite.undecided.sum()):,} undecided)"
        counts = (("proven", report.proven), ("broken", report.broken), ("undecided", report.undecided))
        second = ", ".join(f"{word} in {int(cells.sum()):,}" for word, cells in counts if cells.any())
        if report.ok:
            second = f"proven in all {total:,}" if total > 1 else "proven"
        return f"{first}. This {'curve' if curve else 'surface'}: {second}."


def compute(project: Project, progress: Progress = lambda done: None, previous: Result | None = None) -> Result:
    """Raises a ValueError if there can be no surface at all. Cells that are as in `previous` keep their verdicts."""
    table, shape, options = project.table, project.shape, project.options()
    log, outside, scheme = options["log"], options["outside"], SCHEMES[options["scheme"]]
    warning, kept = "", shape
    if uncovered := scheme.uncovered(shape):
        warning = f"{scheme.title} does not cover “{shape.describe(*uncovered, names=table.names)}”, and ignores it."
        kept = shape.only(*(rule for rule in shape.rules if rule not in uncovered))
    surface = interpolate(table, kept, **options, strict=False, progress=lambda done: progress(0.5 * done))
    if surface.unsolved.any():
        warning = why_unsolved(surface, options["c2"])
    hermite = interpolate(table, scheme="hermite", log=log, outside=outside)
    stages = (lambda done: progress(0.5 + 0.25 * done)), (lambda done: progress(0.75 + 0.25 * done))
    if previous and previous.project.shape == shape:
        report = recheck(surface, shape, previous.surface, previous.report, stages[0])
        hermite_report = recheck(hermite, shape, previous.hermite, previous.hermite_report, stages[1])
    else:
        report, hermite_report = check(surface, shape, progress=stages[0]), check(hermite, shape, progress=stages[1])
    contradictions = find_contradictions(table, shape, log=log)
    return Result(project, surface, report, hermite, hermite_report, contradictions, warning)
