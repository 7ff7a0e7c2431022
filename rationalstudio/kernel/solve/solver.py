"""The one door to the quadratic-programming solver, which is imported on first use."""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from ..data.arrays import Array, Mask

#: A SciPy sparse array.
Sparse = Any
_Progress = Callable[[float], None] | None
_SYMMETRIC = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}

#: What a unit of violation costs where the rows have no solution. It exceeds any multiplier of well-scaled rows.
_PENALTY = 1e4
#: What the solver cannot tell from 0.
MISS = 1e-6
#: A solve that leaves less than this of the worst violation is a step towards a solution. A far one is found roughly.
_PROGRESS = 1e-2


def minimise(
    hessian: Sparse, gradient: Array, rows: Sparse, least: Array, progress: _Progress = None, tolerance: float = 1e-9
) -> Array:
    """The x that minimises x·`hessian`·x / 2 + `gradient`·x where `rows` x >= `least`.

    The caller scales unknowns and rows to about 1, and must test the result: it obeys the rows only to the
    `tolerance`, and not at all if they have no solution. `progress` is called at each iteration, and may raise.
    """
    return _solve(hessian, gradient, rows, least, progress, tolerance)[0]


def shortest(rows: Sparse, least: Array, progress: _Progress = None, hopeless: bool = False) -> tuple[Array, Mask]:
    """The shortest x with `rows` x >= `least`, and the rows that conflict if there is none.

    Then x makes the violations s small instead: it minimises |x|² / 2 + penalty Σ (s + s² / 2). That joins on
    continuously to the solutions that exist. `hopeless` says that some of these rows are already known to conflict.
    """
    from scipy import sparse

    count, size = rows.shape
    for weight in () if hopeless else (1.0, 1e-6):  # For a far solution, the second keeps the multipliers in reach.
        x, multipliers = _solve(weight * sparse.eye_array(size), np.zeros(size), rows, least, progress, 1e-9)
        if (least - rows @ x).max() <= _PROGRESS:
            return _polished(rows, least, x, multipliers / weight), np.zeros(count, bool)
        if np.abs(x).max() < 100:
            break
    ones, costs = sparse.eye_array(count), np.r_[np.zeros(size), np.full(count, _PENALTY)]
    elastic = sparse.block_array([[rows, ones], [None, ones]])
    hessian = sparse.diags_array(np.maximum(costs, 1))
    x, multipliers = _solve(hessian, costs, elastic, np.r_[least, np.zeros(count)], progress, 1e-10)
    pressed, broken = multipliers[:count] > _PENALTY / 1000, least - rows @ x[:size] > _PROGRESS / 100
    return x[:size], _connected(abs(rows), broken, pressed)


def _connected(sizes: Sparse, found: Mask, among: Mask) -> Mask:
    """The rows `among` those marked that a chain of shared unknowns ties to the rows `found`."""
    while (more := among & ~found & (sizes @ (sizes.T @ found.astype(float) > 0).astype(float) > 0)).any():
        found = found | more
    return found


def _polished(rows: Sparse, least: Array, x: Array, multipliers: Array) -> Array:
    """An interior-point result leaves every unknown slightly off. Solving its active rows as equations is exact."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    active, worst = multipliers > rows @ x - least, max((least - rows @ x).max(), 1e-13)
    for _ in range(3):
        chosen, exact = rows[active], np.zeros(len(x))
        factor = splu(sparse.csc_array(chosen @ chosen.T + 1e-13 * sparse.eye_array(chosen.shape[0])), **_SYMMETRIC)
        for _ in range(4):
            exact += chosen.T @ factor.solve(least[active] - chosen @ exact)
        broken = least - rows @ exact > worst
        if np.abs(exact - x).max() > 1e-3 * np.abs(x).max() or (broken & active).any():
            break
        if not broken.any():
            return exact
        active = active | broken
    return x


def _solve(
    hessian: Sparse, gradient: Array, rows: Sparse, least: Array, progress: _Progress, tolerance: float
) -> tuple[Array, Array]:
    """The solution and the multipliers. Clarabel is the solver because it lets other threads run and can be stopped."""
    import clarabel
    from scipy import sparse

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.direct_solve_method, settings.max_iter = False, "qdldl", 80
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    cones = [clarabel.NonnegativeConeT(len(least))]
    upper = sparse.csc_matrix(sparse.triu(hessian))
    solver = clarabel.DefaultSolver(upper, gradient, sparse.csc_matrix(-rows), -least, cones, settings)
    raised: list[BaseException] = []
    watcher = _watcher(progress, raised)
    next(watcher)
    solver.set_termination_callback(watcher.send)
    solution = solver.solve()
    if raised:
        raise raised[0]
    x, multipliers = (np.nan_to_num(np.array(a), posinf=0, neginf=0) for a in (solution.x, solution.z))
    return x, multipliers


def _watcher(progress: _Progress, raised: list[BaseException]) -> Generator[bool, Any, None]:
    """Is sent the solver's state, and says whether to stop. It keeps in `raised` what the solver would swallow.

    A function could not do this: Ctrl+C arrives as it is entered, before any `try`.
    """
    try:
        while True:
            state = yield False
            if progress:
                progress(1 - 0.9**state.iterations)
    except GeneratorExit:
        return
    except BaseException as error:
        raised.append(error)
    yield True
