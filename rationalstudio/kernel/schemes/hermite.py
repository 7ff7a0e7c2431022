"""Plain bicubic Hermite: cubic edges, no twists unless they are given, and no regard for the shape."""

import numpy as np

from ..patch.patches import Edges, Patches
from .base import Problem, Scheme, Solution


def solve(problem: Problem) -> Solution:
    zx, zy = problem.start.slopes
    twist = 0.0 if problem.start.twist is None else np.nan_to_num(problem.start.twist)
    return Solution(Patches(problem.grid, problem.values, (Edges(zx, zx), Edges(zy, zy)), twist))


SCHEME = Scheme(
    "hermite", "Plain Hermite", solve, "no shape: it ignores the rules", lambda rule, value: True, symbols=("", "", "")
)
