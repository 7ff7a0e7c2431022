"""Plain bicubic Hermite: cubic edges, no twists unless they are given, and no regard for the shape."""

import numpy as np

from ..patch.evaluate import pieces_of
from .base import Problem, Scheme, Solution


def solve(problem: Problem) -> Solution:
    grid, start, count = problem.grid, problem.start, len(problem.grid.axes)
    jets = np.zeros((2,) * count + grid.z.shape)
    jets[(0,) * count] = grid.filled
    for axis in range(len(grid.table.axes)):
        jets[tuple(int(other == axis) for other in reversed(grid.every))] = start.slopes(grid, axis)
    if start.twist is not None:
        jets[1, 1] = np.nan_to_num(start.twist)
    return Solution(pieces_of(grid, jets))


SCHEME = Scheme(
    "hermite", "Plain Hermite", solve, "no shape: it ignores the rules", lambda rule, value: True, symbols=("", "", "")
)
