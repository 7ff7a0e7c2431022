"""Karim, Saaban and Skala (2019): edges above, below or between polynomial bounds.

The surface is the first bound plus a patch through the data less that bound. With two bounds an edge takes the
larger tension. Curves follow the paper's rule (4), which is a little stricter.
"""

import numpy as np

from ..data.arrays import Array
from ..data.demands import Demand, at_nodes
from ..data.polynomial import Polynomial
from ..patch.edges import Value, Weights
from ..patch.patches import Edges, Patches
from ..solve.freedom import at_first_nodes
from .base import EdgeData, Problem, Scheme, Solution, largest, ratio


def solve(problem: Problem) -> Solution:
    grid, values = problem.grid, problem.grid.filled
    base = next((d.level for d in problem.demands if isinstance(d.level, Polynomial)), None)
    edges = []
    for axis, design in enumerate(problem.designs):
        slopes, (u, v, slack) = problem.limited_slopes(axis), design.of_edges(axis)
        needs = [_need(problem, demand, axis, slopes, u, v) for demand in problem.demands]
        tension = at_first_nodes(2 * u * v + slack + largest(0.0, *needs), axis)
        if base:
            slopes = slopes - at_nodes(grid, base, 1 - axis, axis)
        edges.append(Edges(slopes, slopes, Weights(design.u, tension, design.v)))
    return Solution(Patches(grid, values - at_nodes(grid, base) if base else values, (edges[0], edges[1]), base=base))


def _need(problem: Problem, demand: Demand, axis: int, slopes: Array, u: Value, v: Value) -> Value:
    grid = problem.grid
    bound = demand.level if isinstance(demand.level, Polynomial) else Polynomial.of(float(demand.level))
    gap, closing = problem.grid.filled - at_nodes(grid, bound), slopes - at_nodes(grid, bound, 1 - axis, axis)
    edge = EdgeData.of(grid, axis, demand.sign * gap, demand.sign * closing)
    if grid.table.is_curve:
        return np.maximum(u * ratio(-edge.m0 - edge.f0, edge.f0), v * ratio(edge.m1 - edge.f1, edge.f1))
    start, end = edge.over_values()
    return np.maximum(-u * (start + 2 * v + 1), v * (end - 2 * u - 1))


SCHEME = Scheme(
    "karim2019",
    "Karim et al. 2019",
    solve,
    "lower and upper bounds",
    lambda rule, value: rule in ("lower", "upper"),
    "S. A. Abdul Karim, A. Saaban and V. Skala (2019), Range-Restricted Surface Interpolation Using Rational "
    "Bi-Cubic Spline Functions With 12 Parameters, doi:10.1109/ACCESS.2019.2931454",
    ("α", "β", "η"),
    (1.5, 1.5, 0.25),
)
