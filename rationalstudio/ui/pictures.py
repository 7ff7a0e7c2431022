"""The views as files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..files.writers.request import MAX_SIDE, MIN_SIDE
from ..model.project import Project
from .document import Document
from .plots.base import Plot, write_png
from .plots.map import MapPlot
from .plots.slice_plot import SlicePlot
from .viewport.picture import NoOpenGL, render_picture


def pictures(document: Document) -> dict[str, Callable[[Path, int, int], None]]:
    """What can be exported as a picture: each title ends in its suffix, and each function writes at a size."""

    def flat(make: Callable[[], Plot], path: Path, width: int, height: int) -> None:
        _check_size(width, height)
        plot = make()
        try:
            plot.save(path, width, height)
        finally:
            plot.deleteLater()

    def solid(path: Path, width: int, height: int) -> None:
        _check_size(width, height)
        assert document.scene
        write_png(path, render_picture(document.scene, document.view, width, height))

    plots: dict[str, Callable[[], Plot]] = {"Curve": partial(SlicePlot, document, 0, True)}
    offered: dict[str, Callable[[Path, int, int], None]] = {}
    if not document.project.table.is_curve:
        offered["3D view (.png)"] = solid
        plots = {"Map": partial(MapPlot, document)}
        plots |= {f"Slice along {letter}": partial(SlicePlot, document, axis) for axis, letter in enumerate("xy")}
    return offered | {
        f"{title} ({suffix})": partial(flat, make) for title, make in plots.items() for suffix in (".png", ".svg")
    }


def export_main_picture(project: Project, path: Path, width: int, height: int) -> str:
    """For the command line. Returns a note if the map had to stand in for the 3D view."""
    document = Document(project)
    try:
        if not document.await_result():
            raise ValueError(document.problem)
        first, *others = (write for title, write in pictures(document).items() if path.suffix.lower() in title)
        try:
            first(path, width, height)
        except NoOpenGL as error:
            others[0](path, width, height)
            return f"The picture shows the map in place of the 3D view, because {error}."
        return ""
    finally:
        document.worker.stop()


def _check_size(width: int, height: int) -> None:
    if not (MIN_SIDE <= width <= MAX_SIDE and MIN_SIDE <= height <= MAX_SIDE):
        raise ValueError(f"A picture's sides must be from {MIN_SIDE} to {MAX_SIDE} pixels, not {width} x {height}.")
