"""Whether logarithmic scales would serve a table clearly better."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .data.arrays import INPUTS, Array, Index
from .data.demands import demands_of
from .data.errors import ShapeError, TableError
from .data.grid import grid_of
from .data.ndtable import AnyTable, table_of
from .data.periodic import PeriodOption, periods_of
from .data.shape import Shape, rule_axis
from .interpolation import interpolate
from .proof.judge import Progress

#: Left-out lines are twice as far apart as the table's, and few, so a smaller gain is often a loss in truth.
_CLEAR_GAIN = 0.2
#: A table with more values is tried on a regular sample of its lines.
_MAX_VALUES = 4000


@dataclass(frozen=True)
class Scales:
    """`log` as for `interpolate`, and the fraction by which it lowers the error on left-out lines."""

    log: str
    gain: float


def suggest_scales(
    table: AnyTable, shape: Shape, log: str = "", *, period: PeriodOption = None, progress: Progress | None = None
) -> Scales | None:
    """Scales that predict the table's own lines clearly better than `log` does, when every other one is left out.

    Parameters
    ----------
    table, shape, log, period, progress
        As for `interpolate`. A scale that would change the meaning of a bend is left as it is.

    Returns
    -------
    Scales or None
        The error is the root mean square in the data's units, and must fall for both halves of the lines.
    """
    count = len(table.axes)
    bent = [rule_axis(rule) for rule in shape.rules if rule.startswith("curvature")]
    letters = [
        INPUTS[k]
        for k, (axis, length) in enumerate(zip(table.axes, periods_of(table, period), strict=True))
        if axis[0] > 0 and len(axis) > 2 and k not in bent and not length
    ] + ["z"] * (not bent and not (table.values <= 0).any())
    most = max(int(_MAX_VALUES ** (1 / count)), 5)
    lines = [np.unique(np.linspace(0, len(axis) - 1, min(len(axis), most)).round().astype(int)) for axis in table.axes]
    trial, shape = _taken(table, lines), shape.only(*(r for r in shape.rules if not r.startswith("curvature")))
    best, now = log, _errors(trial, shape, log)
    if not 1e-12 * np.nanmax(np.abs(table.values)) < now.min() <= now.max() < np.inf:
        return None
    errors = now
    for k in range(len(letters)):  # Change the one or two scales that help most, until none does.
        if progress:
            progress(k / len(letters))
        changes = [*combinations(letters, 1), *(pair for pair in combinations(letters, 2) if "z" in pair), letters]
        logs = {"".join(c for c in INPUTS + "z" if (c in best) != (c in change)): len(change) for change in changes}
        tried = {option: _errors(trial, shape, option) for option in logs}
        option = min(tried, key=lambda option: np.linalg.norm(tried[option]) / 0.9 ** logs[option])
        if np.linalg.norm(tried[option]) >= 0.9 * np.linalg.norm(errors):
            break
        best, errors = option, tried[option]
    gain = 1 - float(np.linalg.norm(errors) / np.linalg.norm(now))
    return Scales(best, gain) if gain >= _CLEAR_GAIN and (errors < now).all() else None


def _errors(table: AnyTable, shape: Shape, log: str) -> Array:
    """For leaving out the odd and the even inner lines. Infinite if the scales cannot be used."""
    errors = []
    for parity in (0, 1):
        kept = [np.unique(np.r_[0, parity : len(axis) : 2, len(axis) - 1]) for axis in table.axes]
        try:
            demands_of(grid_of(table, log), shape)
            values = interpolate(_taken(table, kept), shape, log=log, strict=False).grid(*table.axes)
        except (TableError, ShapeError):
            return np.full(2, np.inf)
        miss = (values if len(kept) > 2 else values.T) - table.values
        if any(len(lines) < len(axis) for lines, axis in zip(kept, table.axes, strict=True)):
            errors.append(np.sqrt(np.nansum(miss**2)))
    return np.resize(errors or [np.inf], 2)


def _taken(table: AnyTable, lines: list[Index]) -> AnyTable:
    axes = [axis[k] for axis, k in zip(table.axes, lines, strict=True)]
    return table_of(axes, table.values[np.ix_(*lines)], table.names, table.units)
