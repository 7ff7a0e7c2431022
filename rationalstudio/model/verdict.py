"""The window's words for a result: the verdict, and what a value that contradicts the shape may be."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from ..kernel.mend import allowed_range
from .listing import Node
from .numbers import format_number
from .project import AnyProject
from .result import AnyResult


def headline(result: AnyResult) -> str:
    """What is proven of this surface, and then what plain Hermite would do."""
    report, total = result.report, result.report.cells
    unit = "interval" if result.project.table.is_curve else "cell"
    if not result.project.shape.rules:
        return "No shape is set, so there is nothing to prove."
    if report.ok:
        ours = f"Proven in all {total:,} {unit}s." if total > 1 else f"Proven in its one {unit}."
    else:
        counts = (("broken", report.broken), ("undecided", report.undecided))
        rest = ", ".join(f"{word} in {int(cells.sum()):,}" for word, cells in counts if cells.any())
        ours = f"Proven in {int(report.proven.sum()):,} of {total:,} {unit}{'s' * (total > 1)}, {rest}."
    if result.surface.scheme == "hermite":
        return ours
    who, theirs = "A fit without the shape" if result.project.fit else "Plain Hermite", result.hermite_report
    if theirs.broken.any():
        return f"{ours} {who} would break {int(theirs.broken.sum()):,}."
    if theirs.undecided.any():
        return f"{ours} {who} would be undecided in {int(theirs.undecided.sum()):,}."
    return f"{ours} {who} would keep the shape{' too' * report.ok}."


def explanation(result: AnyResult) -> str:
    """The line under the headline: what is wrong, or else what was proven."""
    project, found, detail = result.project, result.contradictions, result.warning
    if not project.shape.rules:
        return detail or "Choose the rules that your data should keep, or click Propose."
    if found.count:
        more = f" The list has {found.count - 1:,} more." if found.count > 1 else ""
        return f"{found.listed[0].message}{more} {detail}".strip()
    if not (result.report.ok or detail or project.fit or result.surface.scheme == "guaranteed"):
        return "This scheme does not keep the shape in every cell. The Guaranteed scheme does."
    if result.fit:
        detail = " ".join([detail, *result.fit.warnings]).strip()
    return detail or f"The shape: {project.shape.describe(names=project.table.names)}."


def range_text(project: AnyProject, node: Node, decimal: str = ".") -> str:
    """What the value at `node` may be while all others stay, as in "from 2 to 4", or nothing if no value will do."""
    allowed = allowed_range(project.table, project.shape, node, log=project.settings.log, period=project.period or None)
    if allowed is None:
        return ""
    limits = project.shape.lower, project.shape.upper  # Only these are kept to the last bit.
    ends = [end if end in limits else _without_noise(end) for end in allowed]
    low, high = (format_number(end, decimal) for end in _shortened(*ends))
    if math.isinf(allowed[0]):
        return "any number" if math.isinf(allowed[1]) else f"at most {high}"
    return f"at least {low}" if math.isinf(allowed[1]) else f"only {low}" if low == high else f"from {low} to {high}"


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
