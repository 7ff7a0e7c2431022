"""Hussain, Sarfraz and Shakeel (2011), Theorems 1 to 4: a quadratic over a line, for positive or convex edges.

Multiplied by (1-t) + t, the edge is the common one with u = α, v = β and τ = α + β, but with end slopes of its own,
so the surface is only C0. Where the paper divides by zero: a term of α with a zero slope or value below it is left
out, and an edge with α = 0, or with α m0 + β m1 = 0, is its chord.
"""

import numpy as np

from ..data.arrays import along, quotient
from ..patch.edges import Weights
from ..patch.patches import Edges, Patches
from ..solve.freedom import at_first_nodes
from .base import EdgeData, Problem, Scheme, Solution, is_positivity, ratio

#: A slope this small beside the edge's others is the rounding error of a zero.
_ZERO = 1e-12


def solve(problem: Problem) -> Solution:
    grid, edges = problem.grid, []
    for axis, design in enumerate(problem.designs):
        f0, f1, m0, m1 = EdgeData.of(grid, axis, problem.grid.filled, problem.start.slopes(grid, axis))
        _, beta, slack = design.of_edges(axis)
        noise = _ZERO * (np.abs(m0) + np.abs(m1) + np.abs(f1 - f0))
        m0, m1 = (np.where(np.abs(m) > noise, m, 0.0) for m in (m0, m1))
        need = np.maximum(0, -beta * quotient(m1, m0, m0 != 0))
        if any(demand.rule == "lower" for demand in problem.demands):
            need = need * np.maximum(1, ratio(f0, f1))
        alpha = slack + need
        total = alpha * m0 + beta * m1
        defined = (alpha > _ZERO * beta) & (np.abs(total) > _ZERO * np.abs(beta * m1))
        alpha = np.where(defined, alpha, beta)
        secant = (f1 - f0) / grid.steps[axis]
        start, end = (secant * quotient((alpha + beta) * m, total, defined, 1.0) for m in (m0, m1))
        leaving, arriving = (
            np.ascontiguousarray(along(np.concatenate(parts, 1), axis))
            for parts in ((start, end[:, -1:]), (start[:, :1], end))
        )
        weights = Weights(at_first_nodes(alpha, axis), at_first_nodes(alpha + beta, axis), design.v)
        edges.append(Edges(leaving, arriving, weights))
    return Solution(Patches(grid, problem.grid.filled, (edges[0], edges[1])))


SCHEME = Scheme(
    "hussain2011",
    "Hussain et al. 2011",
    solve,
    "a lower bound of 0, or convex data",
    lambda rule, value: is_positivity(rule, value) or value == "convex",
    "M. Z. Hussain, M. Sarfraz and A. Shakeel (2011), Shape Preserving Surfaces for the Visualization of Positive "
    "and Convex Data using Rational Bi-quadratic Splines",
    ("", "β", "l"),
    (0.5, 0.5, 0.5),
)
