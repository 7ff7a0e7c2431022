"""The guaranteed scheme: of the surfaces that keep the shape, one near the best estimate.

The `limiter` keeps bounds and trends, the `programme` the rest, and the designer's `freedom` is added as far as it
fits. The checker has the last word on every cell.
"""

from collections.abc import Sequence

import numpy as np

from ..data.arrays import Array, Mask, part, spread, touching
from ..data.demands import Demand, on_plain
from ..data.grid import Grid
from ..data.shape import RULES
from ..patch.evaluate import pieces_of
from ..patch.patches import Patches
from ..patch.refinement import Refinement
from ..proof.judge import Progress, failing_cells, judge, share_of
from ..solve import programme
from ..solve.freedom import Design, designed
from ..solve.limiter import limited, needs_programme
from ..solve.nudge import nudged
from ..solve.programme import Draft
from ..solve.slopes import Start
from ..solve.tails import cut_off, tail_of
from .base import Problem, Scheme, Solution

#: In the programme a given derivative may change this many times less than an estimated one.
_GIVEN_FREEDOM = 0.01
#: A larger table that contradicts its shape gets no added knots: its surface is only a preview, and must be quick.
_PATIENT = 300


def solve(problem: Problem) -> Solution:
    grid, start = problem.grid, problem.start
    plain_start = start.moved(lambda given: given[0])._replace(twist=None) if grid.table.is_curve else start
    by_design = start.any_given or not all(design.cubic for design in problem.designs)
    draft, changed, clash = cubic_draft(
        grid.plain,
        on_plain(grid, problem.demands),
        plain_start,
        share_of(problem.progress, 0, 0.8),
        halve=not by_design,
        refine=not problem.contradicted or grid.plain.z.size <= _PATIENT,
    )
    pieces = pieces_of(draft.refinement.fine, draft.jets)
    refinement = Refinement(grid, pieces.grid)
    demands = [demand.moved(refinement.to_pieces) for demand in problem.demands]
    failed = judge(pieces, demands, pieces.grid.whole, share_of(problem.progress, 0.8, 0.9))
    changed, departed = np.broadcast_to(changed, pieces.grid.z.shape), np.zeros_like(pieces.grid.whole)
    if isinstance(pieces, Patches) and by_design:
        kept = [
            demand.without(failing_cells({demand: failed[demand]}, pieces.grid)) if demand in failed else demand
            for demand in demands
        ]
        start, designs = _on_knots(refinement, start, problem.designs)
        pieces, departed = designed(pieces, kept, start, designs, share_of(problem.progress, 0.9, 1))
        changed = changed & ~_honoured(pieces, start)
    repaired = refinement.to_cells(touching(changed, *grid.every) | departed)
    rules = (clash | {demand.rule for demand in failed}) if failed else set()
    unsolved = refinement.to_cells(failing_cells(failed, pieces.grid))
    return Solution(pieces, repaired, unsolved, tuple(rule for rule in RULES if rule in rules))


def cubic_draft(
    grid: Grid, demands: Sequence[Demand], start: Start, progress: Progress, *, halve: bool = False, refine: bool = True
) -> tuple[Draft, Mask, set[str]]:
    """On a plain grid: the jets, the knots that a rule changed, and the rules that clash somewhere.

    Where the programme finds nothing, its rules are waived for those cells and it starts again, bends first. Without
    `halve`, knots are added only where there is no other way: the designer's parameters shape whole edges.
    Without `refine`, not even there.
    """
    early, solve = share_of(progress, 0, 0.05), programme.solve_halved if halve else programme.solve
    tail, given, grid = tail_of(grid, demands), grid, nudged(grid, demands, early)
    if tail.any() and refine:
        trial = solve(Draft.through(grid, limited(grid, demands, start, early)[0]), demands, early, refine=False)
        stuck = trial.refinement.to_cells(touching(trial.stuck, *grid.every)) if trial.stuck.any() else False
        tail &= (stuck & touching(tail, *grid.every)).any()
        grid = nudged(cut_off(given, demands), demands, early) if tail.any() else grid
    clash, attempt = set[str](), 0
    while True:
        hard = needs_programme(demands)
        jets, changed = limited(grid, demands, start, share_of(progress, 0.05, 0.1 if hard else 1))
        draft = Draft.through(grid, jets)
        if not any(demand.cells.any() for demand in hard):
            return draft, changed, clash
        _hold_given(draft, start)
        draft.hold_flat(demands, tail)
        draft = solve(draft, demands, share_of(progress, 1 - 0.9 / 2**attempt, 1 - 0.45 / 2**attempt), refine=refine)
        refinement = draft.refinement
        if not draft.stuck.any() or not (failing := _failing(draft, demands)).any():
            changed = changed | (refinement.at_nodes(draft.jets) != jets).reshape(-1, *changed.shape).any(0)
            knots = np.zeros(refinement.fine.z.shape, bool)
            knots[np.ix_(*refinement.lines[::-1])] = changed
            return draft, knots, clash
        stuck = refinement.to_cells(touching(draft.stuck, *grid.every) & refinement.fine.whole)
        stuck = stuck if (stuck & failing).any() else failing
        for _ in range(2**attempt - 1):
            stuck = touching(spread(stuck, *grid.every), *grid.every)
        bends = [d for d in hard if d.order == 2 and d.rule in draft.clash and (d.cells & stuck).any()]
        demands = [demand.without(stuck) if demand in (bends or hard) else demand for demand in demands]
        clash, attempt = clash | set(draft.clash), attempt + 1


def _failing(draft: Draft, demands: Sequence[Demand]) -> Mask:
    """The table's cells in which the checker does not prove the draft."""
    refinement = draft.refinement
    pieces = pieces_of(refinement.fine, draft.jets)
    lifted = [d.moved(lambda cells: refinement.to_pieces(cells).reshape(pieces.grid.whole.shape)) for d in demands]
    failing = failing_cells(judge(pieces, lifted, pieces.grid.whole), pieces.grid)
    return refinement.to_cells(failing.reshape(refinement.fine.whole.shape))


def _hold_given(draft: Draft, start: Start) -> None:
    freedom = draft.freedom.reshape(-1, *draft.values.shape)
    for k, given in enumerate((*start.given, start.twist)[: len(freedom) - 1], 1):
        if given is not None:
            freedom[k][~np.isnan(given)] = _GIVEN_FREEDOM


def _on_knots(refinement: Refinement, start: Start, designs: Sequence[Design]) -> tuple[Start, list[Design]]:
    """An added knot has no given slope, and the edges from it have the weights of the node before it."""
    if not refinement.refined:
        return start, list(designs)

    def placed(given: Array) -> Array:
        knots = np.full(refinement.fine.z.shape, np.nan)
        knots[np.ix_(*refinement.lines[::-1])] = given
        return knots

    def continued(values: Array) -> Array:
        for axis, owners in enumerate(refinement.owners):
            values = part(values, axis, np.r_[owners, owners[-1] + 1])
        return np.ascontiguousarray(values)

    return start.moved(placed), [
        Design(*(continued(p) if isinstance(p, np.ndarray) else p for p in d)) for d in designs
    ]


def _honoured(patches: Patches, start: Start) -> Mask:
    """The nodes that have given slopes, and keep them."""
    some, kept = np.zeros(patches.z.shape, bool), np.ones(patches.z.shape, bool)
    for edges, given in zip(patches.edges, start.given, strict=True):
        if given is not None:
            some, kept = some | ~np.isnan(given), kept & (np.isnan(given) | (given == edges.start))
    return some & kept


SCHEME = Scheme(
    "guaranteed", "Guaranteed", solve, "every shape", lambda rule, value: True, estimator="auto", has_c2=True
)
