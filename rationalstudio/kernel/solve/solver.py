"""The one door to the quadratic-programming solver, which is imported on first use."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..data.arrays import Array

#: A SciPy sparse array.
Sparse = Any


def minimise(
    hessian: Sparse,
    gradient: Array,
    rows: Sparse,
    least: Array,
    progress: Callable[[float], None] | None = None,
    tolerance: float = 1e-9,
) -> Array:
    """The x that minimises x·`hessian`·x / 2 + `gradient`·x where `rows` x >= `least`.

    The caller scales unknowns and rows to about 1, and must test the result: it obeys the rows only to the
    `tolerance`, and not at all if they have no solution. `progress` is called at each iteration, and may raise.

    Clarabel is the solver because it lets other threads run and can be stopped.
    """
    import clarabel
    from scipy import sparse

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.direct_solve_method, settings.max_iter = False, "qdldl", 80
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    cones = [clarabel.NonnegativeConeT(len(least))]
    upper = sparse.csc_matrix(sparse.triu(hessian))
    solver = clarabel.DefaultSolver(upper, gradient, sparse.csc_matrix(-rows), -least, cones, settings)
    raised: list[BaseException] = []

    def should_stop(info: Any) -> bool:
        try:
            if progress:
                progress(1 - 0.9**info.iterations)
        except BaseException as error:  # The solver would swallow it.
            raised.append(error)
        return bool(raised)

    solver.set_termination_callback(should_stop)
    solution = solver.solve()
    if raised:
        raise raised[0]
    return np.nan_to_num(np.array(solution.x), posinf=0, neginf=0)
