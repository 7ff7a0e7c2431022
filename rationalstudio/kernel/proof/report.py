"""What the checker found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ..data.arrays import Array, Index, Mask
from ..data.shape import RULES as RULES


def record_type(inputs: int) -> np.dtype[Any]:
    """A violation as stored. `size` is `amount` in units of z, so that rules can be ranked."""
    cell, at = ("cell", "i4", (max(inputs, 2),)), ("at", "f8", (inputs,))
    return np.dtype([cell, ("rule", "u1"), at, ("amount", "f8"), ("size", "f8")])


@dataclass(frozen=True)
class Violation:
    """`rule`, a field of the shape, fails by `amount` at the point `at` of `cell`.

    `cell` indexes the report's arrays: (j, i), with j = 0 on a curve, or in the axes' order for an `NdTable`. `x` and
    `y` are the point's first coordinates (`y` is None on a curve), and `further` holds any others.

    The amount is the distance past a bound, the slope that runs the wrong way, or the second derivative of the wrong
    sign (at a crease, the jump in slope). Curvature is measured on the scaled values if a scale is logarithmic.
    """

    cell: tuple[int, ...]
    rule: str
    x: float
    y: float | None
    amount: float
    further: tuple[float, ...] = field(default=(), repr=False)

    @property
    def at(self) -> tuple[float, ...]:
        return (self.x,) if self.y is None else (self.x, self.y, *self.further)


class Violations(Sequence[Violation]):
    """Violations, the worst first. They are kept in one array, since a large table can have a million."""

    def __init__(self, records: NDArray[Any]) -> None:
        self.records = records[np.argsort(-records["size"], kind="stable")]

    @property
    def cells(self) -> Index:
        """A row for each violation, as are `points`."""
        return self.records["cell"]

    @property
    def points(self) -> Array:
        return self.records["at"]

    @property
    def rules(self) -> Index:
        """Each violation's place in `RULES`."""
        return self.records["rule"]

    def __len__(self) -> int:
        return len(self.records)

    @overload
    def __getitem__(self, index: int) -> Violation: ...
    @overload
    def __getitem__(self, index: slice) -> list[Violation]: ...
    def __getitem__(self, index: int | slice) -> Violation | list[Violation]:
        if isinstance(index, slice):
            return [self[k] for k in range(*index.indices(len(self)))]
        cell, rule, at, amount, _ = self.records[index].item()
        x, *others = at.tolist()
        return Violation(tuple(cell.tolist()), RULES[rule], x, others[0] if others else None, amount, tuple(others[1:]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{len(self)} violations>"


@dataclass(frozen=True, eq=False)
class Report:
    """Each cell is a hole, proven, `broken` (with a violation to show for it) or `undecided`.

    The arrays have one entry for each cell: shape (len(y) - 1, len(x) - 1), or (1, len(x) - 1) for a curve. For
    an `NdTable` they are in the axes' order. A report is true if it is `ok`.
    """

    proven: Mask = field(repr=False)
    broken: Mask = field(repr=False)
    undecided: Mask = field(repr=False)
    violations: Violations

    @property
    def ok(self) -> bool:
        """Whether the shape is proven in every cell that is no hole."""
        return not (self.broken.any() or self.undecided.any())

    def __bool__(self) -> bool:
        return self.ok

    @property
    def cells(self) -> int:
        """How many cells are no holes."""
        return int(np.count_nonzero(self.proven | self.broken | self.undecided))
