"""The coefficients of a surface: one rational patch to a cell, for every scheme.

A cell with edges R0, R1 along t and C0, C1 along s, corner values F and twists T is

    S = Σb Bb(s) Rb(t) + Σa Aa(t) Ca(s) - Σab Aa(t) Bb(s) Fab + Σab Ga(t) Kb(s) Tab.

A and G are the cubic Hermite blends in t, and B and K those in s (see `edges.Blend`). S is C1 whenever the
edges that meet at a node share their slope there.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..data.arrays import Array, Index, Mask, touching
from ..data.grid import Grid
from ..data.polynomial import Polynomial
from .edges import Value, Weights


@dataclass(eq=False)
class Edges:
    """The edges along one axis. Every array has the shape of the nodes, so that one flat index serves them all.

    `start` is the slope with which an edge leaves a node and `end` that with which one arrives; in a C1 surface
    they are the same array. `weights` are stored at an edge's first node, or as one number for all.
    """

    start: Array
    end: Array
    weights: Weights = field(default_factory=Weights)


@dataclass(eq=False)
class Patches:
    """The surface is `base`, if any, plus the patches through `z`. Missing values are stored as 0."""

    grid: Grid
    z: Array
    edges: tuple[Edges, Edges]
    twist: Value = 0.0
    base: Polynomial | None = None

    @classmethod
    def of_jets(cls, grid: Grid, jets: Array) -> "Patches":
        """The bicubic with these `jets` (see `tensor.Tensor`)."""
        (z, zx), (zy, twist) = jets = np.ascontiguousarray(jets)
        patches = cls(grid, z, (Edges(zx, zx), Edges(zy, zy)), twist)
        patches.jets = jets
        return patches

    @cached_property
    def jets(self) -> Array:
        """The values, slopes and twists, indexed [dy, dx, j, i]. They are the whole surface where it is `cubic`."""
        parts = self.z, self.edges[0].start, self.edges[1].start, np.broadcast_to(self.twist, self.z.shape)
        return np.stack(parts).reshape(2, 2, *self.z.shape)

    @cached_property
    def rational(self) -> Mask:
        """The cells that `jets` do not describe, because an edge is no cubic or has slopes of its own."""
        cells = np.zeros_like(self.grid.whole)
        for axis, edges in enumerate(self.edges):
            u, tension, v = edges.weights
            if np.any(unusual := (u != v) | (tension != 2 * u) | (edges.start is not edges.end)):
                cells |= touching(np.broadcast_to(unusual, self.z.shape), 1 - axis)[: len(cells), : cells.shape[1]]
        return cells

    @property
    def cubic(self) -> bool:
        return not self.rational.any()

    def node_arrays(self) -> list[Value]:
        """All that defines the cells around each node."""
        return [self.z, self.twist, *(part for e in self.edges for part in (e.start, e.end, *e.weights))]

    def stride(self, axis: int) -> int:
        """The step in flat index from a node to the next along `axis`."""
        return self.z.shape[1] if axis else 1

    def weights(self, axis: int, first: Index) -> Weights:
        return Weights(*(pick(part, first) for part in self.edges[axis].weights))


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


def _slopes(edges: Edges, nodes: Index, dimension: int) -> Array:
    if edges.start is edges.end:
        return edges.start.reshape(-1).take(nodes)
    ends = [part.reshape(-1).take(nodes.take(k, dimension)) for k, part in enumerate((edges.start, edges.end))]
    return np.stack(ends, dimension)
