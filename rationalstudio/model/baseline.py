"""Choosing the table that a project is compared with, and lining it up."""

from collections.abc import Sequence

from ..kernel.data.errors import TableError
from ..kernel.data.ndtable import AnyTable, table_of
from ..kernel.proof.judge import Progress
from .output import Baseline
from .project import AnyProject


def tables_of(project: AnyProject, progress: Progress) -> list[AnyTable]:
    """A table for each output, the current one first. That of a fit has its values on its own grid lines."""
    order = sorted(range(len(project.outputs)), key=lambda k: k != project.current)
    return [
        each.surface(progress=progress).table if each.fit else each.table for each in map(project.with_output, order)
    ]


def baseline_among(tables: Sequence[AnyTable], ours: AnyTable, title: str) -> tuple[Baseline, list[str]]:
    """The one of `tables` that has the name of our output, or else the first, with its inputs in our order.

    Returns
    -------
    Baseline, and sentences on whatever does not match
        Raises `TableError` if the tables have different numbers of inputs, or no range in common.
    """
    table = next((each for each in tables if _key(each.names[-1]) == _key(ours.names[-1])), tables[0])
    if (count := len(ours.axes)) != len(table.axes):
        raise TableError(f"It has {len(table.axes)} input{'s' * (len(table.axes) > 1)}, and this table has {count}.")
    names, wanted = ([_key(name) for name in each.names[:count]] for each in (table, ours))
    remarks = []
    if names != wanted and sorted(names) == sorted(wanted) and len(set(names)) == count:
        order = [names.index(name) for name in wanted]
        labels = ([*(texts[k] for k in order), texts[-1]] for texts in (table.names, table.units))
        table = table_of([table.axes[k] for k in order], table.values.transpose(order), *labels)
        remarks.append(f"The inputs of {title} are in another order, and were matched by name.")
    for k in (*range(count), -1):
        if table.units[k] and ours.units[k] and table.units[k] != ours.units[k]:
            remarks.append(f"{title} has {table.label(k)} where this table has {ours.label(k)}; nothing was converted.")
        elif _key(table.names[k]) != _key(ours.names[k]) and (len(tables) > 1 or len(table.names[k]) > 1):
            remarks.append(f"“{table.names[k]}” of {title} is taken as “{ours.names[k]}”.")
    for name, theirs, own in zip(ours.names, table.axes, ours.axes, strict=False):
        if theirs[0] >= own[-1] or theirs[-1] <= own[0]:
            there, here = (f"{axis[0]:g} to {axis[-1]:g}" for axis in (theirs, own))
            raise TableError(f"They have no range in common: {name} runs from {there} there, and from {here} here.")
    return Baseline(table, title), remarks


def _key(name: str) -> str:
    return name.strip().casefold()
