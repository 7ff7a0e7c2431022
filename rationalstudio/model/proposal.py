"""What Propose makes of a project's data: a shape, and scales that suit it better."""

from typing import Any

from ..kernel.data.arrays import INPUTS
from ..kernel.data.shape import Shape, rule_axis
from ..kernel.proof.judge import Progress
from .project import AnyProject, Project


def propose(project: AnyProject, progress: Progress = lambda done: None) -> tuple[Shape, Any | None]:
    """The limits and trends that the data obeys, and scales that predict it clearly better than the present ones."""
    log, period = project.settings.log, project.period or None
    if project.fit:
        from ..kernel.fit import detect_fit_shape  # TEMP

        return detect_fit_shape(project.fit.points, log), None
    shape = Project.proposed(project.table).shape
    shape = shape.only(
        *(rule for rule in shape.rules if not (period and (k := rule_axis(rule)) is not None and period[k]))
    )
    progress(0.3)
    return shape, None  # TEMP


def with_scales(log: str, project: AnyProject) -> AnyProject:
    """The project on other scales, where other estimators may suit the data better."""
    return project.with_settings(log=log).with_estimators_chosen()


def scales_text(project: AnyProject, scales: Any) -> str:
    names = [project.table.names[-1 if letter == "z" else INPUTS.index(letter)] for letter in scales.log]
    what = "ordinary scales" if not names else f"a logarithmic scale for {names[0]}"
    if len(names) > 1:
        what = f"logarithmic scales for {', '.join(names[:-1])} and {names[-1]}"
    gain = "over 99%" if scales.gain > 0.99 else f"{scales.gain:.0%}"
    return f"With {what}, values left out of the table as a test are predicted with {gain} less error."
