"""All of a fit that depends on neither the shape nor the smoothing that is set, so that later fits can reuse it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..data.arrays import Array
from ..data.errors import TableError
from ..data.shape import Shape
from ..proof.judge import Progress, share_of, silent
from .basis import Basis, Space
from .lines import Layout, share_out
from .sample import Sample
from .smoothing import Equations, Penalty, choose_penalty
from .solution import Solution

#: The numbers of coefficients of the grids to choose from, for one, two and three inputs.
_BUDGETS = ((23, 63, 203, 803), (200, 400, 800), (450, 1000))
#: The same for no smoothing at all, where the grids above miss the points by more than `_CLOSE` of their deviation.
_FINEST, _CLOSE = (2403, 3000, 2500), 1e-3
#: A grid is fine enough if the shortest wave that the smoothing lets through covers so many cells.
_CELLS_PER_WAVE = 3.0
_FEW_LEVELS = 15
MAX_COEFFICIENTS = 4000


class Study:
    """The grids for a `sample`, from coarse to fine or else the given `axes`, and its automatic `penalty`."""

    def __init__(self, sample: Sample, axes: Sequence[Array] | None, progress: Progress) -> None:
        if axes and (count := math.prod(len(axis) + 2 for axis in axes)) > MAX_COEFFICIENTS:
            raise TableError(
                f"These axes give the fit {count:,} coefficients; the limit is {MAX_COEFFICIENTS:,}. Fit without "
                "axes, and then call tabulate(axes) for a table as fine as you like."
            )
        self.sample, self.axes = sample, axes
        self.layouts = [Layout(sample.column(k), span) for k, span in enumerate(sample.spans)]
        #: The warning, or "", for each shape that has been tried.
        self.objections: dict[Shape, str] = {}
        self._equations: dict[tuple[int, ...] | None, Equations] = {}
        stepped = [len(layout.levels) <= _FEW_LEVELS for layout in self.layouts]
        budgets = _BUDGETS[len(self.layouts) - 1]
        self._grids = [share_out(self.layouts, budgets[0], [1] * len(self.layouts))]
        tuned = self._on(self._grids[0], share_of(progress, 0, 0.25))
        self.penalty: Penalty = choose_penalty(tuned, None, stepped, share_of(progress, 0.25, 0.55))
        self._grids += [
            share_out(self.layouts, budget, np.exp(self.penalty.stretch).tolist()) for budget in budgets[1:]
        ]
        for start in np.linspace(0.55, 1, len(budgets))[:-1]:
            stage = share_of(progress, start, start + 0.45 / (len(budgets) - 1))
            needed = self.equations(self.penalty.smoothing, share_of(stage, 0, 0.5))
            if needed is tuned or (not axes and needed.space.size < tuned.space.size):
                break
            self.penalty, tuned = choose_penalty(needed, self.penalty, stepped, share_of(stage, 0.5, 1)), needed

    def is_of(self, sample: Sample, axes: Sequence[Array] | None) -> bool:
        """Whether this study serves for `sample` and `axes`."""
        ours, theirs = ([axis.tolist() for axis in lines or ()] for lines in (self.axes, axes))
        return (self.sample.points, self.sample.spans, self.sample.log, ours) == (
            sample.points,
            sample.spans,
            sample.log,
            theirs,
        )

    def equations(self, smoothing: float, progress: Progress) -> Equations:
        """The equations on the coarsest grid that is fine enough for `smoothing`."""
        if self.axes:
            return self._on(None, progress)
        wanted = _CELLS_PER_WAVE / max(smoothing, 1e-9) / np.exp(self.penalty.stretch)
        enough = np.minimum(wanted, self._grids[-1])
        return self._on(next(cells for cells in self._grids if (enough <= cells).all()), progress)

    def free(self, smoothing: float, progress: Progress) -> Solution:
        """The solution without a shape."""
        if smoothing == self.penalty.smoothing:
            return self.usual
        penalty, sample = self.penalty._replace(smoothing=smoothing), self.sample
        solution = Solution.free(self.equations(smoothing, share_of(progress, 0, 0.5)), penalty)
        missed = sample.spread * math.sqrt(solution.least)
        if smoothing or self.axes or not missed > _CLOSE * sample.deviation > 0:
            return solution
        cells = share_out(self.layouts, _FINEST[len(self.layouts) - 1], np.exp(penalty.stretch).tolist())
        return Solution.free(self._on(cells, share_of(progress, 0.5, 1)), penalty)

    @cached_property
    def usual(self) -> Solution:
        """The solution with automatic smoothing and no shape: the best view of what the points themselves say."""
        return Solution.free(self.equations(self.penalty.smoothing, silent), self.penalty)

    @cached_property
    def coarse_knots(self) -> list[Array]:
        """The lines of the coarsest grid in the unit cube. Their spacing stands for that of the points."""
        return [part.span.to_unit(part.lines(cells)) for part, cells in zip(self.layouts, self._grids[0], strict=True)]

    def _on(self, cells: tuple[int, ...] | None, progress: Progress) -> Equations:
        if cells not in self._equations:
            axes = [layout.lines(count) for layout, count in zip(self.layouts, cells or (), strict=False)] or self.axes
            bases = [Basis(lines, span) for lines, span in zip(axes or (), self.sample.spans, strict=True)]
            densities = [
                np.interp(basis.knots[1:] - basis.steps / 2, (coarse[1:] + coarse[:-1]) / 2, -np.log(np.diff(coarse)))
                for basis, coarse in zip(bases, self.coarse_knots, strict=True)
            ]
            self._equations[cells] = Equations(self.sample, Space(bases), densities, progress)
        return self._equations[cells]
