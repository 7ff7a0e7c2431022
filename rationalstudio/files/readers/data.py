"""Numbers that were taken from a file, and the tables or points that they make."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernel.data.arrays import INPUTS, Array, Index
from ...kernel.data.errors import number_text
from ...kernel.data.ndtable import AnyTable, check_grid_size, table_of
from ...kernel.data.points import MAX_INPUTS, Points
from ...kernel.data.times import as_quantity, date_text
from .lattice import Lattice
from .options import CellError, NotGridError, listed, spelled


class Quantity(NamedTuple):
    """Numbers, dates or durations, with their labels."""

    values: NDArray[Any]
    name: str = ""
    unit: str = ""

    def numeric(self, usual: str) -> "Quantity":
        """With times as numbers, and the `usual` name if it has none."""
        values, unit = as_quantity(self.values, self.unit)
        return Quantity(values, self.name or usual, unit)

    def text(self, value: float) -> str:
        return f"{self.name} = {date_text(value, self.unit) or number_text(value)}"


@dataclass(eq=False)
class Data:
    """With `gridded`, the inputs are axes and each output has a dimension for each. Otherwise all have a row for a
    point, and `rows` are those of the file, whose cell in the first input `place` names.
    """

    inputs: list[Quantity]
    outputs: list[Quantity]
    gridded: bool = False
    weights: Array | None = None
    rows: Index | None = None
    place: Callable[[int], str] | None = None
    notes: list[str] = field(default_factory=list)
    #: The share of the points that are the corner of no whole cell, once they have been put on a grid.
    stranded: float = 0.0

    @classmethod
    def of_table(cls, table: AnyTable) -> "Data":
        inputs = list(map(Quantity, table.axes, table.names, table.units))
        return cls(inputs, [Quantity(table.values, table.names[-1], table.units[-1])], gridded=True)

    def flat(self) -> "Data":
        """With a row for each point."""
        if not self.gridded:
            return self
        meshes = np.meshgrid(*(axis.values for axis in self.inputs), indexing="ij", copy=False)
        inputs = [axis._replace(values=mesh.ravel("F")) for axis, mesh in zip(self.inputs, meshes, strict=True)]
        return Data(inputs, [each._replace(values=each.values.ravel("F")) for each in self.outputs], notes=self.notes)

    def swapped(self) -> "Data":
        """With the first two inputs exchanged."""
        if len(self.inputs) < 2:
            return self
        outputs = [each._replace(values=each.values.swapaxes(0, 1)) for each in self.outputs] if self.gridded else None
        return replace(self, inputs=[*self.inputs[1::-1], *self.inputs[2:]], outputs=outputs or self.outputs)

    def named(self) -> "Data":
        """With times as numbers, and a name for everything."""
        count = len(self.inputs)
        usual = "xy" if count < 3 else [f"x{k + 1}" for k in range(count)]
        outputs = [each.numeric("z" if len(self.outputs) == 1 else f"z{k + 1}") for k, each in enumerate(self.outputs)]
        return replace(self, inputs=list(map(Quantity.numeric, self.inputs, usual)), outputs=outputs)

    def tables(self) -> tuple[AnyTable, ...]:
        """A table for each output. Raises `NotGridError` if the points are no grid."""
        axes, grids = self.inputs, [each.values for each in self.outputs]
        if not self.gridded:
            axes, grids = self._on_grid()
        return tuple(
            table_of([axis.values for axis in axes], grid, *_labels([*axes, output]))
            for grid, output in zip(grids, self.outputs, strict=True)
        )

    def points(self) -> tuple[Points, ...]:
        """Points for each output, without the rows that have no value."""
        flat = self.flat()
        inputs = flat._varying()
        if len(inputs) > MAX_INPUTS:
            advice = f"Name at most {MAX_INPUTS + 1} with {spelled('columns')}."
            raise CellError(f"A fit takes at most {MAX_INPUTS} inputs, and here are {len(inputs)}.", advice)
        kept = ~np.logical_and.reduce([np.isnan(each.values) for each in flat.outputs])
        if not (kept.all() or self.gridded):
            self.notes.append(f"Points left out for want of a value: {(~kept).sum():,}.")
        places = np.column_stack([each.values[kept] for each in inputs])
        weights = None if flat.weights is None else flat.weights[kept]
        labelled = ((output.values[kept], *_labels([*inputs, output])) for output in flat.outputs)
        return tuple(Points(places, values, weights, names=names, units=units) for values, names, units in labelled)

    def _varying(self) -> list[Quantity]:
        """The inputs without those that have one value only, if others remain."""
        held = [each for each in self.inputs if (each.values == each.values[0]).all()]
        if len(held) == len(self.inputs):
            return self.inputs
        self.notes += [f"Every point has {each.text(each.values[0])}, so that is no input." for each in held]
        return [each for each in self.inputs if not any(each is other for other in held)]

    def _on_grid(self) -> tuple[list[Quantity], list[Array]]:
        inputs, values = self._varying(), [each.values for each in self.outputs]
        if len(inputs) > len(INPUTS):
            raise CellError(f"A table has at most {len(INPUTS)} inputs, and here are {len(inputs)}.")
        if len(inputs) == 1:
            self._check_curve(inputs[0])
            return inputs, values
        lattice = Lattice.of([each.values for each in inputs])
        if not (fill := lattice.fill()):
            counts = listed(f"{length:,} of {each.name}" for length, each in zip(lattice.shape, inputs, strict=True))
            raise NotGridError(
                f"The {lattice.points:,} points are scattered, not a grid: their different values are {counts}, and a "
                "grid has a point for (nearly) every combination.",
                f"If other columns are the inputs, name them with {spelled('columns')}.",
            )
        if fill[0] < lattice.points and (clash := lattice.clash(values)):
            who = "Two points" if self.rows is None else f"Rows {self.rows[clash[0]] + 1} and {self.rows[clash[1]] + 1}"
            point = ", ".join(each.text(each.values[clash[0]]) for each in inputs)
            raise NotGridError(
                f"{who} give different values for {point}, so the points are not a grid.",
                f"{_IF_SLIP} If another column is an input too, name it with {spelled('columns')}.",
            )
        check_grid_size(lattice.shape)
        self.stranded = fill[1] / fill[0]
        if fill[1]:
            self.notes.append(
                f"{fill[1]:,} of the {fill[0]:,} points belong to no complete cell, so the surface has no value "
                "there. A fit would use them all."
            )
        grids = [np.full(lattice.shape, np.nan) for _ in values]
        for grid, column in zip(grids, values, strict=True):
            grid[lattice.indices] = column
        return [each._replace(values=axis) for each, axis in zip(inputs, lattice.axes, strict=True)], grids

    def _check_curve(self, x: Quantity) -> None:
        if (pair := repeated(x.values)) is not None:
            first, second = (self.place(k) if self.place else f"Point {k + 1}" for k in pair)
            raise NotGridError(f"{second}: {x.text(x.values[pair[0]])} is repeated from {lowered(first)}.", _IF_SLIP)


_IF_SLIP = "If that is a slip, correct the file."


def repeated(values: NDArray[Any]) -> tuple[int, int] | None:
    """The first two places of the least value that occurs twice."""
    order = np.argsort(values, kind="stable")
    same = np.flatnonzero(values[order[1:]] == values[order[:-1]])
    return (int(order[same[0]]), int(order[same[0] + 1])) if len(same) else None


def lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def _labels(quantities: Sequence[Quantity]) -> tuple[list[str], list[str]]:
    return [each.name for each in quantities], [each.unit for each in quantities]
