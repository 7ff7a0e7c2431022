"""Contour lines, with gaps for their labels."""

from typing import NamedTuple

import contourpy
import numpy as np

from ..kernel.data.arrays import Array

#: With more vertices than this the lines are those of noise, and would hide the colours.
_MAX_VERTICES = 40_000
_MAX_LABELS_A_LEVEL = 4
_TRIALS = (0.5, 0.35, 0.65, 0.2, 0.8, 0.42, 0.58, 0.27, 0.73, 0.1, 0.9)


class Contour(NamedTuple):
    """The lines of one level, as rows of x and y with NaN between them. Each label is (x, y, degrees anticlockwise)."""

    level: float
    text: str
    points: Array
    labels: list[tuple[float, float, float]]


def contours(
    x: Array, y: Array, values: Array, levels: list[tuple[float, str]], pixels: Array, letter: float
) -> list[Contour]:
    """Trace `values[j, i]` at each (level, text).

    Parameters
    ----------
    pixels : array of shape (2,)
        The pixels that one unit takes along x and y.
    letter : float
        The width of a digit, in pixels.

    Returns
    -------
    list of Contour
        A line gets a label if it is long enough, where it is straight and clear of the rim and of other labels.
    """
    corner = np.array([x[0], y[0]])
    size = (np.array([x[-1], y[-1]]) - corner) * pixels
    finder = contourpy.contour_generator((x - x[0]) * pixels[0], (y - y[0]) * pixels[1], values, line_type="Separate")
    traced = [[np.asarray(line) for line in finder.lines(level)] for level, _ in levels]
    if sum(len(line) for lines in traced for line in lines) > _MAX_VERTICES * len(x) / 280:
        return []
    found: list[Contour] = []
    taken = np.empty((0, 3))
    for (level, text), lines in zip(levels, traced, strict=True):
        half, parts, labels = letter * len(text) / 2 + 3, [], []
        for rank, line in enumerate(sorted(lines, key=len, reverse=True)):
            gap = _gap(line, half, size, taken) if rank < _MAX_LABELS_A_LEVEL else None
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


def _gap(line: Array, half: float, size: Array, taken: Array) -> tuple[Array, Array] | None:
    """The parts of `line` before and after a label of `half` its length, which keeps off the discs `taken`."""
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    if along[-1] < 5 * half:
        return None
    for at in along[-1] * np.array(_TRIALS):
        ends = np.column_stack([np.interp([at - half, at + half], along, part) for part in line.T])
        straight = np.hypot(*(ends[1] - ends[0])) > 1.9 * half
        clear = (np.hypot(*(taken[:, :2] - ends.mean(0)).T) > taken[:, 2] + half + 4).all()
        if straight and clear and (ends > 7).all() and (ends < size - 7).all():
            return np.vstack([line[along < at - half], ends[0]]), np.vstack([ends[1], line[along > at + half]])
    return None
