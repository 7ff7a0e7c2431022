"""What a click on a point does, in whichever view."""

from ..model.landmarks import Measured
from ..model.selection import Selection
from .document import Document


def pick_node(document: Document, node: tuple[int, int], add: bool) -> None:
    """Select the table's data point (j, i), and move the cursor there."""
    table = document.project.table
    document.select((document.selection if add else Selection()) | Selection.of_nodes(node))
    document.move_cursor((float(table.x[node[1]]), float(table.axis(1)[node[0]])))


def pick_measured(document: Document, points: Measured, index: int, add: bool) -> None:
    """Select one of a fit's drawn points, and move the cursor there."""
    chosen = Selection(points=frozenset({int(points.rows[index])}))
    document.select(document.selection | chosen if add else chosen)
    document.move_cursor((float(points.places[index, 0]), float(points.places[index, 1])))
