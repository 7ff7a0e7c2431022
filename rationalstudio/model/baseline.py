"""Another table or project that the open one is compared with."""

from dataclasses import dataclass

from ..kernel.patch.surface import Surface


@dataclass(frozen=True, eq=False)
class Baseline:
    """`name` is its file's."""

    name: str
    surface: Surface
