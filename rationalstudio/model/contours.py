"""Contour lines, with gaps for their labels."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import contourpy
import numpy as np
from numpy.typing import ArrayLike

from ..kernel.data.arrays import Array, Mask

#: With more vertices than this the lines are those of noise, and would hide the colours.
_MAX_VERTICES = 40_000
_MAX_LABELS_A_LEVEL = 4
#: Of a label, in pixels.
_HALF_HEIGHT = 4
_TRIALS = (0.5, 0.35, 0.65, 0.2, 0.8, 0.42, 0.58, 0.27, 0.73, 0.1, 0.9)


class Contour(NamedTuple):
    """The lines of one level, as rows of x and y with NaN between them. Each label is (x, y, degrees anticlockwise)."""

    level: float
    text: str
    points: Array
    labels: list[tuple[float, float, float]]


def contours(
    x: Array,
    y: Array,
    values: Array,
    levels: list[tuple[float, str]],
    pixels: Array,
    letter: float,
    dots: ArrayLike = (),
) -> list[Contour]:
    """Trace `values[j, i]` at each (level, text).

    Parameters
    ----------
    pixels : array of shape (2,)
        The pixels that one unit takes along x and y.
    letter : float
        The width of a digit, in pixels.
    dots : array of shape (count, 2)
        The x and y of symbols, which the labels keep off.

    Returns
    -------
    list of Contour
        A line gets a label if it is long enough, where it is straight and clear of the rim, the dots, other
        labels and the lines of other levels.
    """
    corner = np.array([x[0], y[0]])
    size = (np.array([x[-1], y[-1]]) - corner) * pixels
    finder = contourpy.contour_generator((x - x[0]) * pixels[0], (y - y[0]) * pixels[1], values, line_type="Separate")
    traced = [[np.asarray(line) for line in finder.lines(level)] for level, _ in levels]
    if sum(len(line) for lines in traced for line in lines) > _MAX_VERTICES * len(x) / 280:
        return []
    found: list[Contour] = []
    places = (np.reshape(dots, (-1, 2)) - corner) * pixels
    taken, heights = np.column_stack([places, np.zeros(len(places))]), np.sort([level for level, _ in levels])

    def between_neighbours(level: float, probes: Array) -> Mask:
        i, j = np.rint(np.clip(probes / size, 0, 1) * [len(x) - 1, len(y) - 1]).astype(int).transpose(2, 0, 1)
        low, high = heights[heights < level].max(initial=-np.inf), heights[heights > level].min(initial=np.inf)
        return np.asarray((low < values[j, i]) & (values[j, i] < high))

    for (level, text), lines in zip(levels, traced, strict=True):
        half, parts, labels = letter * len(text) / 2 + 3, [], []
        for rank, line in enumerate(sorted(lines, key=len, reverse=True)):
            gap = (
                _gap(line, half, size, taken, partial(between_neighbours, level))
                if rank < _MAX_LABELS_A_LEVEL
                else None
            )
            if gap:
                before, after = gap
                middle, way = (before[-1] + after[0]) / 2, after[0] - before[-1]
                taken = np.vstack([taken, [*middle, half]])
                angle = (np.degrees(np.arctan2(way[1], way[0])) + 89) % 180 - 89
                labels.append((*(corner + middle / pixels).tolist(), float(angle)))
            parts += [each for part in gap or [line] for each in (part, np.full((1, 2), np.nan))]
        if parts:
            found.append(Contour(level, text, corner + np.concatenate(parts) / pixels, labels))
    return found


def _gap(
    line: Array, half: float, size: Array, taken: Array, free: Callable[[Array], Mask]
) -> tuple[Array, Array] | None:
    """The parts of `line` before and after a label of `half` its length, which keeps off the discs `taken`.

    `free` says for some points whether no other line comes between this one and them.
    """
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    if along[-1] < 5 * half:
        return None
    at = along[-1] * np.array(_TRIALS)
    ends = np.stack([np.interp([at - half, at + half], along, part) for part in line.T], -1)  # End, trial, x and y.
    way, middle = ends[1] - ends[0], ends.mean(0)
    aside = way[:, ::-1] * [1, -1] * (_HALF_HEIGHT / 2 / half)
    good = (np.hypot(*way.T) > 1.9 * half) & ((ends > 7) & (ends < size - 7)).all((0, 2))
    good &= free(np.concatenate([ends + aside, ends - aside])).all(0)
    for k in np.flatnonzero(good):
        if (np.hypot(*(taken[:, :2] - middle[k]).T) > taken[:, 2] + half + 4).all():
            before, after = line[along < at[k] - half], line[along > at[k] + half]
            return np.vstack([before, ends[0, k]]), np.vstack([ends[1, k], after])
    return None
