"""Bounds, monotony and no overshoot, by repairing one cell at a time.

A cell that fails its proof climbs a ladder, one rung a round, and it and its neighbours are judged again:

1. Tighten its four edges and halve its twists. This keeps the slopes. A cell with a tie skips it.
2. Give the edges their starting tension back, and shrink just the derivatives that its cubic net objects to.
3. The same with cubic edges, ever more firmly.
4. Freeze it at the `safe` derivatives. A frozen cell cannot fail again, so the loop ends.

Every round treats all failing cells at once, so the result does not depend on any order.
"""

from collections.abc import Sequence

import numpy as np

from ...data.arrays import Array, Index, Mask, along, blocks, quotient, spread, touching
from ...patch.edges import Weights
from ...patch.patches import Cells, Edges, Patches
from ...proof.judge import Verdict, failing_cells, judge
from ...proof.nets import CubicNets
from ...solve.limits import twist_range
from ..base import Problem, Solution
from .monotone import Alignment, cap_slopes
from .safe import has_rivals, safe_derivatives

#: Halvings spent on a cell before it counts as failing. The full proof goes the same way, only deeper.
DEPTH = 8
#: Tension added on the first rungs, in units of u + v. Beyond the second an edge looks creased, so the rest are
#: spent only on slopes that the designer gave, and where freezing may not help.
_TENSIONS = np.array([1.5, 7.0, 30.0, 150.0, 1000.0])
_USUAL_TENSIONS = 2
#: On the later rungs: the part of what the net allows that a derivative keeps. The last freezes.
_KEPT = np.array([1.0, 1.0, 0.9, 0.7, 0.5, 0.25, 0.0])
_SHRINK, _CUBIC, _FROZEN = len(_TENSIONS), len(_TENSIONS) + 2, len(_TENSIONS) + len(_KEPT) - 1


def repair_cells(problem: Problem) -> Solution:
    state = _State(problem)
    todo, rounds = problem.grid.whole, 0
    unsolved = np.zeros_like(todo)
    while True:
        done = 1 - 0.7**rounds

        def progress(part: float, done: float = done) -> None:
            problem.progress(done + (1 - done) * 0.3 * part)

        verdicts = judge(state.patches, problem.demands, todo, DEPTH, progress)
        failing = failing_cells(verdicts, todo.shape)
        unsolved = (unsolved & ~todo) | failing
        if not (failing := failing & (state.rung < _FROZEN)).any():
            break
        todo, rounds = state.climb(failing, verdicts) & problem.grid.whole, rounds + 1
    if unsolved.any():
        unsolved = failing_cells(judge(state.patches, problem.demands, unsolved), todo.shape)
    return Solution(state.patches, state.rung >= 0, unsolved)


class _State:
    """The patches under repair, and the rung that each cell has reached."""

    def __init__(self, problem: Problem) -> None:
        grid, demands, start = problem.grid, problem.demands, problem.start
        self.problem = problem
        self.safe = safe_derivatives(grid, demands)
        slopes = [problem.limited_slopes(axis) for axis in (0, 1)]
        for axis in (0, 1):
            cap_slopes(grid, demands, slopes[axis], axis, start.given)
        self.alignments = [Alignment(grid, demand, start.given) for demand in demands if demand.order == 1]
        for alignment in self.alignments:
            alignment.apply(slopes[1 - alignment.axis])
        self.derivatives = [*slopes, twist_range(grid, demands, slopes).clip(start.twists(grid))]
        self.designed = [Weights(u, u + v + slack, v) for u, v, slack in problem.designs]
        along_x, along_y = (Edges(d, d, weights) for d, weights in zip(slopes, self.designed, strict=True))
        self.patches = Patches(grid, problem.values, (along_x, along_y), self.derivatives[2])
        self.rung = np.full(grid.whole.shape, -1, np.int8)
        self.tension_first = touching(start.given, 0, 1) | has_rivals(demands)
        # Beside a tie, the edges across it must bend alike, so tension would have to spread along the whole run.
        self.tied = np.zeros_like(grid.whole)
        for demand in (demand for demand in demands if demand.order == 1):
            level = along(np.diff(along(grid.z, demand.axis)) == 0, demand.axis)
            self.tied |= touching(level, 1 - demand.axis) & demand.cells & ~self.tension_first

    def climb(self, failing: Mask, verdicts: Sequence[Verdict]) -> Mask:
        """Move the `failing` cells one rung up. Returns the cells that this changes."""
        self.rung[failing] += 1
        self.rung[failing & (self.rung == _USUAL_TENSIONS) & ~self.tension_first] = _SHRINK
        np.maximum(self.rung, _SHRINK, out=self.rung, where=failing & self.tied)
        self._set_weights()
        changed = spread(failing, 0, 1)
        kept = np.ones(changed.shape)
        for verdict in verdicts:
            shrinking = failing[verdict.j, verdict.i] & (self.rung[verdict.j, verdict.i] >= _SHRINK)
            self._allow(verdict, verdict.j[shrinking], verdict.i[shrinking], kept.reshape(-1))
        nodes = np.flatnonzero(kept < 1)
        for k in range(3):
            self._retreat(k, nodes, kept.reshape(-1)[nodes])
        self._retreat(2, np.flatnonzero(spread(failing & (self.rung < _SHRINK), 0, 1)), 0.5)
        if self.alignments and self.safe is None:
            for alignment in self.alignments:
                changed.reshape(-1)[alignment.apply(self.derivatives[1 - alignment.axis])] = True
            twist = self.derivatives[2]
            twist[:] = twist_range(self.problem.grid, self.problem.demands, self.derivatives).clip(twist)
        return touching(changed, 0, 1)

    def _retreat(self, which: int, nodes: Index, kept: Array | float) -> None:
        values = self.derivatives[which].reshape(-1)
        safe = 0.0 if self.safe is None else self.safe[which].reshape(-1)[nodes]
        values[nodes] = safe + kept * (values[nodes] - safe)

    def _set_weights(self) -> None:
        """Each edge follows the higher rung of its two cells."""
        rung = np.pad(self.rung, 1, constant_values=-1)
        added = np.r_[_TENSIONS, np.zeros(len(_KEPT) + 1)]
        for edges, (u, tension, v), other in zip(
            self.patches.edges, self.designed, (rung[:-1, 1:], rung[1:, :-1]), strict=True
        ):
            reached = np.maximum(rung[1:, 1:], other)
            weights = Weights(u, tension + (u + v) * added[reached], v)
            if (cubic := reached >= _CUBIC).any():
                weights = Weights(*(np.where(cubic, plain, w) for plain, w in zip(Weights(), weights, strict=True)))
            edges.weights = weights

    def _allow(self, verdict: Verdict, j: Index, i: Index, kept: Array) -> None:
        """Lower `kept` at the cells' corners to the share of their derivatives that a cubic net could bear."""
        demand, grid = verdict.demand, self.problem.grid
        zx, zy, twist = self.safe or [np.zeros(grid.z.shape)] * 3
        safe = Patches(grid, self.patches.z, (Edges(zx, zx), Edges(zy, zy)), twist)
        for part in blocks(len(j), 4096):
            cells = Cells(self.patches, j[part], i[part])
            now, frozen = CubicNets(cells)(demand), CubicNets(Cells(safe, j[part], i[part]))(demand)
            share = np.maximum(quotient(frozen, frozen - now, (now < 0) & (now < frozen), 1.0), 0)
            # A coefficient depends on the corner nearest to it; a slope's middle ones on both ends.
            shares = np.array([[share[p, q].min((0, 1)) for p in _HALVES] for q in _HALVES])
            rung = self.rung[j[part], i[part]]
            shares = np.where((shares < 1) | (rung > _CUBIC + 1), shares * _KEPT[rung - _SHRINK], 1)
            np.minimum.at(kept, cells.nodes.reshape(-1), (shares.swapaxes(0, 1) if demand.axis else shares).reshape(-1))


_HALVES = (slice(None, 2), slice(-2, None))
