"""Qin, Qin and Xu (2016): rule (18) keeps a whole cell positive, and rule (9) a curve."""

from ..patch.edges import Value
from ..solve.freedom import Design
from .base import EdgeData, Problem, Scheme, Solution, by_tension, is_positivity, largest


def solve(problem: Problem) -> Solution:
    def tension(edge: EdgeData, design: Design, axis: int) -> Value:
        u, v, slack = design
        start, end = edge.over_values() if problem.demands else (0.0, 0.0)
        if problem.grid.table.is_curve:
            return slack + largest(0.0, -u * (1 + start), -v * (1 - end))
        return slack + largest(1.5 * v - u * (1 + 2 * start), 1.5 * u - v * (1 - 2 * end), 1.5 * u, 1.5 * v)

    return by_tension(problem, tension)


SCHEME = Scheme(
    "qin2016",
    "Qin et al. 2016",
    solve,
    "a lower bound of 0",
    is_positivity,
    "X. Qin, L. Qin and Q. Xu (2016), C1 Positivity-preserving Interpolation Schemes with Local Free Parameters",
    ("u", "v", "w"),
)
