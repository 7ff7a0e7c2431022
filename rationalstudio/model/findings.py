"""Everything that is wrong somewhere, as one list in plain words: the data, then this surface, then Hermite."""

from dataclasses import dataclass

import numpy as np

from ..kernel.data.arrays import Array
from ..kernel.data.errors import number_text
from ..kernel.proof.report import Violation
from .project import Project
from .result import Result
from .selection import Selection

_MAX_UNDECIDED = 500


@dataclass(frozen=True)
class Finding:
    """`culprit` is "data", "surface" or "hermite". `text` says it all, and `title` and `place` say it briefly."""

    culprit: str
    rule: str
    title: str
    place: str
    text: str
    point: tuple[float, float]
    selection: Selection


class Findings:
    """Entries are worded when they are asked for, so a million cost nothing."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.undecided = np.argwhere(result.report.undecided)[:_MAX_UNDECIDED]
        hermite = () if result.surface.scheme == "hermite" else result.hermite_report.violations
        self.counts = [
            len(part) for part in (result.contradictions.listed, result.report.violations, self.undecided, hermite)
        ]

    def __len__(self) -> int:
        return sum(self.counts)

    def __getitem__(self, index: int) -> Finding:
        if not 0 <= index < len(self):
            raise IndexError(index)
        part = int(np.searchsorted(np.cumsum(self.counts), index, "right"))
        index -= sum(self.counts[:part])
        result, table = self.result, self.result.project.table
        if part == 0:
            item = result.contradictions.listed[index]
            j, i = item.nodes[len(item.nodes) // 2]
            point = float(table.x[i]), float(table.axis(1)[j])
            title = f"The data rules out “{result.project.shape.describe(item.rule, names=table.names)}”"
            selection = Selection.of_nodes(*item.nodes)
            return Finding("data", item.rule, title, table.place(*point), item.message, point, selection)
        if part == 2:
            j, i = map(int, self.undecided[index])
            point = float(table.x[i : i + 2].mean()), float(table.axis(1)[j : j + 2].mean())
            text = "The checker could neither prove the shape here nor find a point where it fails."
            return Finding("surface", "", "Undecided", table.place(*point), text, point, Selection.of_cell(j, i))
        culprit, report = ("surface", result.report) if part == 1 else ("hermite", result.hermite_report)
        return _violation(result.project, culprit, report.violations[index])

    def index_of(self, selection: Selection) -> int | None:
        """The worst violation in a cell whose corners are all in the first block of `selection`."""
        for top, left, bottom, right in selection.blocks[:1]:
            for part, report in ((1, self.result.report), (3, self.result.hermite_report)):
                j, i = (report.violations.records[name][: self.counts[part]] for name in "ji")
                rows = (j >= top) & (j < bottom + self.result.project.table.is_curve)
                if (inside := rows & (i >= left) & (i < right)).any():
                    return sum(self.counts[:part]) + int(inside.argmax())
        return None


def _violation(project: Project, culprit: str, violation: Violation) -> Finding:
    table, rule, amount = project.table, violation.rule, f"{violation.amount:.3g}"
    who = "Hermite" if culprit == "hermite" else "This curve" if table.is_curve else "This surface"
    value, axis = getattr(project.shape, rule), table.names[rule.endswith("_y")]
    level = number_text(value) if isinstance(value, float) else f"the {rule} bound"
    wrong = {"increasing": "falls", "decreasing": "rises"}.get(value, "turns back")
    what = {
        "lower": f"dips {amount} below {level}",
        "upper": f"rises {amount} above {level}",
        "no_overshoot": f"overshoots by {amount}",
        "monotone": f"{wrong} along {axis}, slope {amount}",
        "curvature": f"is not {value} along {axis}, by {amount}",
    }[rule.removesuffix("_x").removesuffix("_y")]
    point = violation.x, violation.y or 0.0
    j, i = violation.cell
    place = table.place(_rounded(point[0], table.x[i : i + 2]), _rounded(point[1], table.axis(1)[j : j + 2]))
    text = f"{who} {what}, at {place}. It should be “{project.shape.describe(rule, names=table.names)}”."
    return Finding(culprit, rule, f"{who} {what}", place, text, point, Selection.of_cell(*violation.cell))


def _rounded(value: float, ends: Array) -> float:
    """To about a thousandth of its interval."""
    width = ends[-1] - ends[0]
    return round(value, 3 - int(np.ceil(np.log10(width)))) if width else value
