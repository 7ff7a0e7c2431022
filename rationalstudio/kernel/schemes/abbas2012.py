"""Abbas, Majid and Ali (2012), Theorems 1 and 2: positive edges. The cubes printed in its denominators are squares."""

from ..patch.edges import Value
from ..solve.freedom import Design
from .base import EdgeData, Problem, Scheme, Solution, by_tension, is_positivity, largest


def solve(problem: Problem) -> Solution:
    def tension(edge: EdgeData, design: Design, axis: int) -> Value:
        (u, v, slack), (start, end) = design, edge.over_values()
        return u + v + slack + (largest(0.0, -u * (2 + start) - v, v * (end - 2) - u) if problem.demands else 0.0)

    return by_tension(problem, tension)


SCHEME = Scheme(
    "abbas2012",
    "Abbas et al. 2012",
    solve,
    "a lower bound of 0",
    is_positivity,
    "M. Abbas, A. A. Majid and J. M. Ali (2012), Shape Preserving Rational Bi-cubic Function for Positive Data",
    ("u", "v", "p"),
    (0.5, 0.5, 0.1),
    has_c2=True,
)
