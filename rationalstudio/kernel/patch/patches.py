"""The coefficients of a surface: one rational patch to a cell, for every scheme.

A cell with edges R0, R1 along t and C0, C1 along s, corner values F and twists T is

    S = Σb Bb(s) Rb(t) + Σa Aa(t) Ca(s) - Σab Aa(t) Bb(s) Fab + Σab Ga(t) Kb(s) Tab.

A and G are the blends of the cell's column and B and K those of its row (see `edges.Blend`). S is C1 whenever the
edges that meet at a node share their slope there.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..data.arrays import Array, Index, Mask, touching
from ..data.grid import Grid
from ..data.polynomial import Polynomial
from .edges import CUBIC_TENSION, Value, Weights


@dataclass(eq=False)
class Edges:
    """The edges along one axis. Every array has the shape of the nodes, so that one flat index serves them all.

    `start` is the slope with which an edge leaves a node and `end` that with which one arrives; in a C1 surface
    they are the same array. `weights` are stored at an edge's first node, or as one number for all. `strips` is
    the tension of the blends, one number or one for each interval of the axis.
    """

    start: Array
    end: Array
    weights: Weights = field(default_factory=Weights)
    strips: Value = CUBIC_TENSION


@dataclass(eq=False)
class Patches:
    """The surface is `base`, if any, plus the patches through `z`. Missing values are stored as 0."""

    grid: Grid
    z: Array
    edges: tuple[Edges, Edges]
    twist: Value = 0.0
    base: Polynomial | None = None

    def stride(self, axis: int) -> int:
        """The step in flat index from a node to the next along `axis`."""
        return self.z.shape[1] if axis else 1

    def weights(self, axis: int, first: Index) -> Weights:
        return Weights(*(pick(part, first) for part in self.edges[axis].weights))


def differing_cells(new: Patches, old: Patches) -> Mask:
    """The cells of `new` whose coefficients are not exactly those in `old`. If in doubt, all."""
    pairs = list(zip(new.edges, old.edges, strict=True))
    if not (
        (new.grid.log, new.base, new.grid.table.is_curve) == (old.grid.log, old.base, old.grid.table.is_curve)
        and all(np.array_equal(a, b) for a, b in zip(new.grid.axes, old.grid.axes, strict=True))
        and all(a.start is a.end and b.start is b.end and np.all(a.strips == b.strips) for a, b in pairs)
    ):
        return np.ones_like(new.grid.whole)
    nodes = (new.grid.z != old.grid.z) | (new.twist != old.twist)
    for a, b in pairs:
        for ours, theirs in zip((a.start, *a.weights), (b.start, *b.weights), strict=True):
            nodes |= ours != theirs
    return touching(nodes, 0, 1)


def pick(values: Value, index: Index) -> Value:
    """Entries by flat index, from an array or from one number that stands for all."""
    return values.reshape(-1).take(index) if isinstance(values, np.ndarray) else values


class Cells:
    """The coefficients of chosen cells, in units in which each cell is a unit square.

    Corner arrays are indexed [b, a, cell], where a counts along `axis` and b across it.
    """

    def __init__(self, patches: Patches, j: Index, i: Index, axis: int = 0) -> None:
        self.patches, self.j, self.i, self.axis = patches, j, i, axis
        ahead, aside = patches.stride(axis), patches.stride(1 - axis)
        self.nodes: Index = j * patches.stride(1) + i + np.array([[0, ahead], [aside, ahead + aside]])[..., None]
        self.interval, self.cross_interval = (j, i) if axis else (i, j)
        self.length: Array = patches.grid.steps[axis].take(self.interval)
        self.width: Array = patches.grid.steps[1 - axis].take(self.cross_interval)
        self.values: Array = patches.z.reshape(-1).take(self.nodes)

    def select(self, which: Mask | slice, axis: int = 0) -> "Cells":
        return Cells(self.patches, self.j[which], self.i[which], axis)

    @cached_property
    def slopes(self) -> Array:
        return _slopes(self.patches.edges[self.axis], self.nodes, 1) * self.length

    @cached_property
    def cross_slopes(self) -> Array:
        return _slopes(self.patches.edges[1 - self.axis], self.nodes, 0) * self.width

    @cached_property
    def twists(self) -> Array:
        twists = pick(self.patches.twist, self.nodes) * (self.length * self.width)
        return np.broadcast_to(twists, self.values.shape)

    @cached_property
    def weights(self) -> Weights:
        """Of the two edges along the axis, indexed [b, cell]."""
        return self.patches.weights(self.axis, self.nodes[:, 0])

    @cached_property
    def cross_weights(self) -> Weights:
        """Of the two edges across the axis, indexed [a, cell]."""
        return self.patches.weights(1 - self.axis, self.nodes[0])

    @property
    def strip(self) -> Value:
        return pick(self.patches.edges[self.axis].strips, self.interval)

    @property
    def cross_strip(self) -> Value:
        return pick(self.patches.edges[1 - self.axis].strips, self.cross_interval)

    @property
    def cubic(self) -> Mask:
        """Which cells are bicubic polynomials."""
        plain = np.ones((2, len(self.j)), bool)
        for u, tension, v in (self.weights, self.cross_weights):
            plain &= (u == v) & (tension == 2 * u)
        plain &= (self.strip == CUBIC_TENSION) & (self.cross_strip == CUBIC_TENSION)
        return plain[0] & plain[1]  # type: ignore[no-any-return]

    @property
    def points(self) -> tuple[Array, Array]:
        """The x and y of the corners."""
        j, i = np.divmod(self.nodes, self.patches.stride(1))
        return self.patches.grid.axes[0].take(i), self.patches.grid.axes[1].take(j)


def _slopes(edges: Edges, nodes: Index, dimension: int) -> Array:
    if edges.start is edges.end:
        return edges.start.reshape(-1).take(nodes)
    ends = [part.reshape(-1).take(nodes.take(k, dimension)) for k, part in enumerate((edges.start, edges.end))]
    return np.stack(ends, dimension)
