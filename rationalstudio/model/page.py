"""One page of a table of three or more inputs, as an ordinary project of two, and the way back into the whole."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ..kernel.data.arrays import AXES, INPUTS
from ..kernel.data.errors import TableError
from ..kernel.data.formula import Formula
from ..kernel.data.ndtable import NdTable
from ..kernel.data.shape import Shape
from ..kernel.data.table import Table
from .cut import Cut
from .project import AnyProject, Project


@dataclass(frozen=True, eq=False, kw_only=True)
class Page(Project[Table]):
    """A page knows the `whole` that it was taken from, so that an edit of its axes can reach all the others."""

    whole: AnyProject


def page_of(whole: AnyProject) -> Project:
    """The page at the project's cut. A project of one or two inputs is its own page."""
    if isinstance(table := whole.table, Table):
        return cast(Project, whole)
    cut = whole.cut.snapped(table)
    names, units = ([labels[k] for k in (*cut.shown, -1)] for labels in (table.names, table.units))
    x, y = (table.axes[k] for k in cut.shown)
    page = Table(x, y, cut.rows(table, table.values), names=names, units=units)
    return Page(page, **seen_at(whole, cut), whole=whole)


def whole_of(page: Project) -> AnyProject:
    """The whole, with what was done to the page's values and labels."""
    if not isinstance(page, Page):
        return page
    whole, was = page.whole, page_of(page.whole)
    if page.layers:
        raise TableError("With three or more inputs, only the values can be set for single nodes.")
    if (page.shape, page.settings, page.reference) != (was.shape, was.settings, was.reference):
        raise TableError("That cannot be set for one page: it applies to the whole table.")
    if page.table == was.table:
        return whole
    if page.table.is_curve or not all(map(np.array_equal, page.table.axes, was.table.axes)):
        raise TableError("All pages share their axes, so a page cannot take a table that has others.")
    table, cut = whole.table, whole.cut.within(whole.table)
    values, names, units = table.values.copy(), list(table.names), list(table.units)
    cut.rows(table, values)[...] = page.table.z
    for mine, k in enumerate((*cut.shown, -1)):
        names[k], units[k] = page.table.names[mine], page.table.units[mine]
    return replace(whole, table=NdTable(table.axes, values, names=names, units=units))


def seen_at(whole: AnyProject, cut: Cut) -> dict[str, Any]:
    """The fields, other than the table, of a project of two inputs in which the cut's inputs are called x and y."""
    shape, settings, shown = whole.shape, whole.settings, cut.shown
    stand_ins = {AXES[k]: AXES[shown.index(k)] if k in shown else f"({cut.at[k]!r})" for k in (0, 1)}
    lower, upper = (
        substituted(bound, stand_ins) if isinstance(bound, str) else bound for bound in (shape.lower, shape.upper)
    )
    monotone, curvature = ([rules[k] for k in shown] for rules in (shape.monotone, shape.curvature))
    letters = zip("xyz", (*(INPUTS[k] for k in shown), "z"), strict=True)
    log = "".join(mine for mine, theirs in letters if theirs in settings.log)
    return {
        "shape": Shape(lower, upper, no_overshoot=shape.no_overshoot, monotone=monotone, curvature=curvature),
        "settings": replace(settings, log=log),
        "period": tuple(whole.period[k] for k in shown) if whole.period else (),
    } | {name: getattr(whole, name) for name in ("view", "title", "source")}


def substituted(formula: str, stand_ins: dict[str, str]) -> str:
    """`formula` with its variables replaced, all at once."""
    places = {step.position: step.name for step in Formula(formula).steps if step.name in stand_ins}
    return "".join(stand_ins[places[k]] if k in places else letter for k, letter in enumerate(formula))
