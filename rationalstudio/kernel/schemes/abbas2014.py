"""Abbas, Majid, Awang and Ali (2014), Theorem 1 on every edge: monotone edges.

The paper assumes slopes of the right sign. Others are set to 0, as are both ends of a level edge.
"""

from ..patch.edges import Value
from ..solve.freedom import Design
from .base import EdgeData, Problem, Scheme, Solution, by_tension, largest, ratio


def solve(problem: Problem) -> Solution:
    signs = {demand.axis: demand.sign for demand in problem.demands}

    def tension(edge: EdgeData, design: Design, axis: int) -> Value:
        (u, v, slack), sign = design, signs.get(axis, 0)
        start, end = (ratio(sign * m, sign * (edge.f1 - edge.f0)) for m in (edge.m0, edge.m1))
        return u + v + slack + largest(0.0, v * end - u - 2 * v, u * start - 2 * u - v)

    return by_tension(problem, tension)


SCHEME = Scheme(
    "abbas2014",
    "Abbas et al. 2014",
    solve,
    "increasing or decreasing data",
    lambda rule, value: value in ("increasing", "decreasing"),
    "M. Abbas, A. A. Majid, M. N. H. Awang and J. M. Ali (2014), Monotonicity-preserving rational bi-cubic spline "
    "surface interpolation",
    ("α", "γ", "r"),
    (0.5, 0.5, 0.1),
    has_c2=True,
)
