"""Where a table of three or more inputs is cut, to be shown as one of two."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..kernel.data.arrays import INPUTS, AnyArray, Mask, nearest
from ..kernel.data.ndtable import AnyTable


@dataclass(frozen=True)
class Cut:
    """`shown` are the inputs across and down, counted from 0. `at` has a position for every input, or is empty.

    The *page* is the two-input table at the grid lines nearest to `at`. A table of one or two inputs is its own page.
    """

    shown: tuple[int, int] = (0, 1)
    at: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(self.shown) != 2 or len(set(self.shown) & set(range(len(INPUTS)))) != 2:
            raise ValueError(f"shown must be two different inputs, counted from 0, not {self.shown!r}.")
        if not np.isfinite(self.at).all():
            raise ValueError(f"at must hold numbers, not {self.at!r}.")

    @classmethod
    def opening(cls, table: AnyTable) -> "Cut":
        """The two inputs that have the most lines, on the page nearest the middle among the fullest."""
        if (count := len(table.axes)) < 3:
            return cls()
        first, second = sorted(np.argsort([-len(axis) for axis in table.axes], kind="stable")[:2].tolist())
        filled = (~np.isnan(table.values)).sum((first, second), keepdims=True)
        fullest = np.argwhere(filled == filled.max())
        index = fullest[np.abs(fullest - np.array(filled.shape) // 2).sum(1).argmin()]
        return cls((first, second), tuple(float(table.axes[k][index[k]]) for k in range(count)))

    def within(self, table: AnyTable) -> "Cut":
        """The nearest cut that `table` has."""
        if (count := len(table.axes)) < 3:
            return Cut()
        at = self.at if len(self.at) == count else [axis[len(axis) // 2] for axis in table.axes]
        inside = (float(min(max(value, axis[0]), axis[-1])) for value, axis in zip(at, table.axes, strict=True))
        return Cut(self.shown if max(self.shown) < count else (0, 1), tuple(inside))

    def snapped(self, table: AnyTable) -> "Cut":
        """The cut through the page."""
        cut = self.within(table)
        return Cut(
            cut.shown, tuple(float(axis[nearest(axis, at)]) for at, axis in zip(cut.at, table.axes, strict=False))
        )

    def held(self, table: AnyTable) -> tuple[float | None, ...]:
        """The position of each input, and None for those shown: the argument of `Surface.section`."""
        cut = self.within(table)
        return tuple(None if k in cut.shown else cut.at[k] for k in range(len(table.axes)))

    def page(self, table: AnyTable) -> tuple[int | slice, ...]:
        """The page's place in `table.values`."""
        places = zip(self.held(table), table.axes, strict=True)
        return tuple(slice(None) if at is None else nearest(axis, at) for at, axis in places)

    def rows(self, table: AnyTable, nodes: AnyArray) -> AnyArray:
        """A view, indexed [j, i], of the page's part of an array that is shaped like `table.values`."""
        part = nodes[self.page(table)]
        return part.T if self.shown[0] < self.shown[1] else part  # type: ignore[return-value]

    def spread(self, table: AnyTable, selected: Mask) -> Mask:
        """Nodes of the page as those of the whole: shaped like `z` for a `Table`, and otherwise like `values`."""
        if len(table.axes) < 3:
            return selected.reshape(table.values.T.shape)
        nodes = np.zeros(table.values.shape, bool)
        self.rows(table, nodes)[...] = selected
        return nodes

    def index(self, table: AnyTable, j: int, i: int) -> tuple[int, ...]:
        """A node of the page as one of the whole."""
        if len(table.axes) < 3:
            return j, i
        on_page = dict(zip(self.shown, (i, j), strict=True))
        return tuple(line if isinstance(line, int) else on_page[k] for k, line in enumerate(self.page(table)))

    def node(self, index: Sequence[int]) -> tuple[int, int]:
        """A node or a cell of the whole as (j, i) on its page."""
        j, i = index if len(index) < 3 else (index[self.shown[1]], index[self.shown[0]])
        return int(j), int(i)

    def point(self, at: Sequence[float]) -> tuple[float, float]:
        """A point of the whole as (x, y) on its page. A curve's y is 0."""
        return (at[0], 0.0) if len(at) == 1 else (at[self.shown[0]], at[self.shown[1]])
