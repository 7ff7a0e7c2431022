"""Curvature, with any other rules, by tightening whole rows and columns of cells.

Tight edges alone cannot give convexity: between cubic blends the taut surface is not convex. With every edge at its
strip's tension the surface is a tensor product that tends to the bilinear one, which keeps every rule that the data
keeps, curved bounds aside. With the slopes of `convex_start` it gets there at a finite tension.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...data.arrays import Array, Mask, along
from ...data.demands import Demand
from ...patch.edges import Weights
from ...patch.patches import Patches
from ...proof.judge import failing_cells, judge
from ..base import Problem, Solution
from .convex import convex_start
from .repair import DEPTH, repair_cells

#: A strip doubles its tension at most this often.
_DOUBLINGS = 22


def tighten_strips(problem: Problem) -> Solution:
    """Cells that fail at the highest tension are given up, and the rest start again from low tension."""
    demands, unsolved = list(problem.demands), np.zeros_like(problem.grid.whole)
    while any(demand.order == 2 and demand.cells.any() for demand in demands):
        failures = []
        for rims in (True, False):
            patches = convex_start(replace(problem, demands=demands), rims)
            levels, stuck = _tighten(patches, problem, demands)
            if not stuck.any():
                return Solution(patches, (levels[0] > 0) | (levels[1] > 0)[:, None], unsolved)
            failures.append(stuck)
        stuck = min(failures, key=np.count_nonzero)
        # Curvature is given up first, so that a cell keeps the rules that it can.
        again = stuck & unsolved
        demands = [demand.without(stuck if demand.order == 2 else again) for demand in demands]
        unsolved |= stuck
    rest = repair_cells(replace(problem, demands=[demand for demand in problem.demands if demand.order < 2]))
    return rest._replace(unsolved=unsolved if rest.unsolved is None else unsolved | rest.unsolved)


def _tighten(patches: Patches, problem: Problem, demands: Sequence[Demand]) -> tuple[list[Array], Mask]:
    """Raise the strips of failing cells until none fails. Returns their doublings, and the cells that still fail."""
    grid = problem.grid
    levels = [np.zeros(len(steps)) for steps in grid.steps]
    todo, failing, rounds = grid.whole, np.zeros_like(grid.whole), 0
    waiting = grid.whole
    while todo.any():
        for axis, (edges, (u, v, slack)) in enumerate(zip(patches.edges, problem.designs, strict=True)):
            own = u + v + slack
            floor = np.minimum(own / np.maximum(u, v), 1e4)
            if isinstance(floor, np.ndarray):
                floor = along(floor, axis)[:, :-1].max(0)
            edges.strips = np.where(levels[axis] > 0, (np.maximum(floor, 2) + 1) * 2 ** (levels[axis] - 1) - 1, 2.0)
            taut, tension = (along(np.r_[a, a[-1]][None], axis) for a in (levels[axis] > 0, edges.strips))
            taut = np.broadcast_to(taut, grid.z.shape)
            edges.weights = Weights(*(np.where(taut, a, b) for a, b in ((1.0, u), (tension, own), (1.0, v))))
        verdicts = judge(patches, demands, todo, 2 * DEPTH, lambda part: problem.progress(1 - 0.8**rounds))  # noqa: B023
        failing = (failing & ~todo) | failing_cells(verdicts, todo.shape)
        raised = [along(failing, axis).any(0) & (levels[axis] < _DOUBLINGS) for axis in (0, 1)]
        for axis in (0, 1):
            # The first step only puts the designer's edges at their strip's tension, which cubic ones already are.
            plain = all(np.all(a == b) for a, b in zip(problem.designs[axis], (1, 1, 0), strict=True))
            levels[axis] += raised[axis] * (1 + (plain & (levels[axis] == 0)))
        # The failing cells are settled first. The rest of their strips is judged once, at the tension reached.
        changed = (raised[0] | raised[1][:, None]) & grid.whole
        waiting = (waiting & ~todo) | changed
        todo, rounds = failing & changed if changed.any() else waiting, rounds + 1
    if grid.table.is_curve:
        levels[1][:] = 0
    return levels, failing
