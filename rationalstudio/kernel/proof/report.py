"""What the checker found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ..data.arrays import Mask

#: A violation as stored. `size` is `amount` in units of z, so that rules can be ranked.
RECORD = np.dtype(
    [("j", "i4"), ("i", "i4"), ("rule", "u1"), ("x", "f8"), ("y", "f8"), ("amount", "f8"), ("size", "f8")]
)
RULES = ("lower", "upper", "monotone_x", "monotone_y", "curvature_x", "curvature_y", "no_overshoot")


@dataclass(frozen=True)
class Violation:
    """`rule` fails by `amount` at the point (`x`, `y`) of `cell` (j, i). On a curve `y` is None and j is 0.

    The amount is the distance past a bound, the slope that runs the wrong way, or the second derivative of the wrong
    sign (at a crease, the jump in slope). Curvature is measured on the scaled values if a scale is logarithmic.
    """

    cell: tuple[int, int]
    rule: str
    x: float
    y: float | None
    amount: float


class Violations(Sequence[Violation]):
    """Violations, the worst first. They are kept in one array, since a large table can have a million."""

    def __init__(self, records: NDArray[Any], curve: bool) -> None:
        self.records, self._curve = records[np.argsort(-records["size"], kind="stable")], curve

    def __len__(self) -> int:
        return len(self.records)

    @overload
    def __getitem__(self, index: int) -> Violation: ...
    @overload
    def __getitem__(self, index: slice) -> list[Violation]: ...
    def __getitem__(self, index: int | slice) -> Violation | list[Violation]:
        if isinstance(index, slice):
            return [self[k] for k in range(*index.indices(len(self)))]
        j, i, rule, x, y, amount, _ = self.records[index].item()
        return Violation((j, i), RULES[rule], x, None if self._curve else y, amount)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{len(self)} violations>"


@dataclass(frozen=True, eq=False)
class Report:
    """Each cell is a hole, proven, `broken` (with a violation to show for it) or `undecided`.

    The arrays have one entry for each cell: shape (len(y) - 1, len(x) - 1), or (1, len(x) - 1) for a curve.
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
