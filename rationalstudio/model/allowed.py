"""In words, what a value that contradicts the shape must be if it alone is changed."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from ..kernel.data.arrays import Mask
from ..kernel.data.ndtable import table_of
from ..kernel.data.shape import rule_axis
from ..kernel.interpolation import find_contradictions
from ..kernel.mend import allowed_range
from .change import stored
from .listing import Finding, Node, place_of, point_of
from .numbers import format_number
from .project import AnyProject


def range_text(project: AnyProject, node: Node, decimal: str = ".") -> str:
    """Such as "between 2 and 4" or "at least 0", or nothing if no value will do while all others stay."""
    allowed = allowed_range(project.table, project.shape, node, log=project.settings.log, period=project.period or None)
    if allowed is None or all(map(math.isinf, allowed)):
        return ""
    limits = project.shape.lower, project.shape.upper  # Only these are kept to the last bit.
    low, high = _shortened(*(end if end in limits else _without_noise(end) for end in allowed))
    cures, (first, last) = _trial(project, node), (format_number(end, decimal) for end in (low, high))
    if math.isinf(low) or math.isinf(high):
        end, way, text = (high, -1, last) if math.isinf(low) else (low, 1, first)
        if cures(end):
            return f"{'at least' if way > 0 else 'at most'} {text}"
        return f"{'above' if way > 0 else 'below'} {text}" * cures(end + way * 1e-3 * (abs(end) or 1))
    if not cures((low + high) / 2):
        return ""
    if low == high:
        return f"exactly {first}"
    return "strictly " * (not (cures(low) and cures(high))) + f"between {first} and {last}"


def ways_out(project: AnyProject, row: Finding) -> str:
    """For a contradiction, what each of its values must be. Equal values are told apart by their places."""
    table, along, ways = project.table, rule_axis(row.rule), []
    values = [float(stored(table)[node]) for node in row.nodes]
    for node, value in zip(row.nodes, values, strict=True):
        if allowed := range_text(project, node):
            place = place_of(table, tuple(at if k == along else None for k, at in enumerate(point_of(table, node))))
            which = format_number(value, ".", "general", 12) + f" at {place}" * (values.count(value) > 1)
            ways.append(f"the {which} must be {allowed}")
    if not ways:
        return "No single value can put that right: try Mend Data."
    return f"To put that right with one change, {', or '.join(ways)}."


def _trial(project: AnyProject, node: Node) -> Callable[[float], bool]:
    """Whether a value within its allowed range clears the node without putting another at fault.

    Under a bend, an end of the range makes a straight run, which may meet another at an angle; on a curved bound it
    fixes a slope. Both depend on the nearby lines only.
    """
    table, shape = project.table, project.shape
    if not (any(shape.curvature) or isinstance(shape.lower, str) or isinstance(shape.upper, str)):
        return lambda value: True
    at = node if len(table.axes) > 2 else node[::-1][: len(table.axes)]
    reach = [4 if shape.curvature[k] else 1 for k in range(len(at))]
    near = tuple(slice(max(k - far, 0), k + far + 1) for k, far in zip(at, reach, strict=True))
    axes, inner = [axis[lines] for axis, lines in zip(table.axes, near, strict=True)], tuple(map(min, at, reach))

    def at_fault(value: float) -> Mask:
        values = table.values[near].copy()
        values[inner] = value
        nodes = find_contradictions(
            table_of(axes, values, table.names, table.units), shape, log=project.settings.log
        ).nodes
        return nodes if len(axes) > 2 else nodes.T.reshape(values.shape)

    others = at_fault(table.values[at]).copy()
    others[inner] = False

    def cures(value: float) -> bool:
        try:
            return not (at_fault(value) & ~others).any()
        except ValueError:  # Such as 0 on a logarithmic scale.
            return False

    return cures


def _without_noise(value: float) -> float:
    """160.15 for 160.14999999999998, which the line through two neighbours gives."""
    short = float(f"{value:.12g}")
    return short if abs(short - value) <= 2 * math.ulp(value) else value


def _shortened(low: float, high: float) -> tuple[float, float]:
    """The ends to six digits, or as many as keep them apart. They are rounded inwards, so that both may be typed."""
    for digits in range(6, 17):
        inner = (
            float(Context(digits, way).plus(Decimal(repr(float(end)))))
            for end, way in ((low, ROUND_CEILING), (high, ROUND_FLOOR))
        )
        if (first := next(inner)) < (last := next(inner)) and last - first >= 0.99 * (high - low):
            return first, last
    return low, high
