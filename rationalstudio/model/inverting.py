"""The project that Invert Table makes."""

from dataclasses import replace

from ..kernel.data.arrays import INPUTS
from ..kernel.data.ndtable import AnyTable
from .project import AnyProject, Project


def inverted_project(project: AnyProject, axis: int, table: AnyTable) -> AnyProject:
    """`table`, in which the input `axis` and the output have changed places, with their scales and a proposed shape.

    The other outputs have no values on the new axis, and are left behind.
    """
    log = project.settings.log.translate(str.maketrans(INPUTS[axis] + "z", "z" + INPUTS[axis]))
    period = tuple(None if k == axis else length for k, length in enumerate(project.period))
    new = Project.proposed(table, project.title).with_settings(log=log, outside=project.settings.outside)
    return replace(new, source=project.source, period=period if any(period) else (), view=project.view, cut=project.cut)
