"""The guaranteed scheme: start from an accurate bicubic, prove it, and repair only the cells that fail."""

from dataclasses import replace

import numpy as np

from ...data.polynomial import Polynomial
from ...solve.slopes import estimate
from ..base import Design, Problem, Scheme, Solution
from .repair import repair_cells
from .strips import tighten_strips


def solve(problem: Problem) -> Solution:
    method = tighten_strips if any(demand.order == 2 for demand in problem.demands) else repair_cells
    best = method(problem)
    for demand in problem.demands:
        if isinstance(demand.level, Polynomial) and _failures(best):
            best = min(best, method(_following(problem, demand.level)), key=_failures)
    return best


def _failures(solution: Solution) -> int:
    return 0 if solution.unsolved is None else int(np.count_nonzero(solution.unsolved))


def _following(problem: Problem, bound: Polynomial) -> Problem:
    """A second start for data that hugs a curved bound: cubic edges, and the slopes of the bound plus the gap's."""
    grid = problem.grid
    gap = grid.z - bound(*grid.nodes)
    zx, zy = (estimate(grid, gap, axis, "harmonic") + bound(*grid.nodes, 1 - axis, axis) for axis in (0, 1))
    start = problem.start._replace(estimators=("parabola", "parabola"), slopes=(zx, zy))
    return replace(problem, start=start, designs=(Design(1.0, 1.0, 0.0),) * 2)


SCHEME = Scheme(
    "guaranteed", "Guaranteed", solve, "every shape", lambda rule, value: True, estimator="auto", has_c2=True
)
