"""Whether the points plainly contradict the shape."""

import math

import numpy as np

from ..data.points import Points
from ..data.polynomial import Polynomial
from ..proof.checker import check
from .result import Fit
from .sample import Sample

_LOOKED_AT = 4000


def objection(usual: Fit) -> str:
    """A warning if the shape moves a fit with automatic smoothing visibly, for the worse, and by more than noise would.

    Under a true shape, the solution's `excess` is about one variance for each number that the shape takes away.
    """
    free, shaped, plain = usual.free, usual.solution, usual.free.solution
    sample, points = shaped.equations.sample, usual.points
    if not shaped.excess or shaped.excess < (plain.influence.freedom + 20) * plain.variance:
        return ""
    moved = (shaped.influence.misses - plain.influence.misses) ** 2 * sample.weights
    if math.sqrt(moved.sum()) <= 0.02 * sample.deviation or usual.cv_error < 1.15 * free.cv_error:
        return ""
    violations, worst = check(free, usual.shape).violations[:_LOOKED_AT], int(moved.argmax())
    distances = sum(
        (span.to_unit(np.array([violation.at[k] for violation in violations])) - sample.places[k, worst]) ** 2
        for k, span in enumerate(sample.spans)
    )
    rules = [violations[k].rule for k in np.argsort(distances)[:1]]
    if any(
        rule in ("lower", "upper") and not _passed(sample, points, rule, getattr(usual.shape, rule)) for rule in rules
    ):
        return ""  # The points end on the bound, and only the free fit runs on through it.
    place = points.place(*points.inputs[sample.rows[worst]].tolist())
    return (
        f"The points contradict “{usual.shape.describe(*rules, names=points.names)}”, most of all near {place}. "
        f"With the shape the RMS is {usual.rms:.3g}; without it, {free.rms:.3g}."
    )


def _passed(sample: Sample, points: Points, rule: str, bound: float | str) -> bool:
    x, y = sample.column(0), sample.column(min(1, points.dimensions - 1))
    room = points.values[sample.rows] - Polynomial.of(bound)(x, y)
    return bool((room < 0 if rule == "lower" else room > 0).any())
