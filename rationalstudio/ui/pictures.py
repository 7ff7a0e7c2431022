"""The views as pictures for a report: a title, one view on white, and its legend, as PNG, SVG or PDF."""

import html
import re
from collections.abc import Callable, Generator
from contextlib import closing
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QMarginsF, QSize, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from ..files.atomic import atomic_write
from ..kernel.proof.judge import Progress, silent
from ..model.project import AnyProject
from .document import Document
from .page import Page, Picture, picture_kinds
from .viewport.picture import NoOpenGL

SUFFIXES = (".png", ".pdf", ".svg")
#: Runs a function in the UI thread, and returns what it returns.
OnUi = Callable[[Callable[[], Any]], Any]


def write_picture(
    document: Document,
    picture: Picture,
    path: Path,
    progress: Progress = silent,
    on_ui: OnUi = lambda work: work(),
) -> None:
    """Write a picture in the format of the suffix. If `progress` raises, nothing is written.

    From another thread, pass `on_ui`: the drawing is handed to it in short steps, and only the encoding is done here.
    """
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise ValueError(f"A picture's name must end in {', '.join(SUFFIXES)}, and {path.name} does not.")
    steps = _steps(document, picture, suffix)
    try:
        while isinstance(step := on_ui(lambda: next(steps)), float):
            progress(0.8 * step)
    finally:
        on_ui(steps.close)
    if isinstance(step, QImage):
        buffer = _buffer()
        if not step.save(buffer, "PNG"):  # type: ignore[call-overload]
            raise ValueError("There is not enough memory for a picture of this size.")
        step = buffer.data().data()
    progress(1.0)
    with atomic_write(path) as file:
        file.write(step)


def export_main_picture(
    project: AnyProject,
    path: Path,
    size: tuple[int, int],
    title: str = "",
    view: str | None = None,
    progress: Progress | None = None,
) -> str:
    """For the command line: the `view` asked for; or a curve's plot, the 3D view as PNG, and else the map.

    Returns a note if the map had to stand in for the 3D view.
    """
    document = Document(project)
    try:
        if not document.await_result():
            raise ValueError(document.problem)
        kinds = list(picture_kinds(document))
        kind = view or ("map" if "map" in kinds and path.suffix.lower() != ".png" else kinds[0])
        if kind not in kinds:
            raise ValueError(f"This project has no view “{kind}”; it has {', '.join(kinds)}.")

        def write(kind: str) -> None:
            write_picture(document, Picture(kind, document.view, title, *size), path, progress or silent)

        try:
            write(kind)
        except NoOpenGL as error:
            write("map")
            return f"The picture shows the map in place of the 3D view, because {error}."
        return ""
    finally:
        document.worker.stop()


def _steps(document: Document, picture: Picture, suffix: str) -> Generator[float | QImage | bytes]:
    """The fractions done, and last the image or the file's contents."""
    with closing(Page(document, picture)) as page:
        if suffix == ".png":
            yield from page.image(picture.width, picture.height)
        else:
            yield from page.prepare(picture.width)
            yield (_svg if suffix == ".svg" else _pdf)(page, picture.title or document.title)


def _svg(page: Page, title: str) -> bytes:
    buffer, target, picture = _buffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11), page.picture
    target.setOutputDevice(buffer)
    target.setResolution(_dots_an_inch())
    target.setSize(QSize(picture.width, picture.height))
    target.setViewBox(page.area)
    target.setTitle(title)
    target.setDescription(picture_kinds(page.document)[picture.kind])
    with QPainter(target) as painter:
        page.paint(painter)
    size = f'<svg width="{picture.width}" height="{picture.height}"'.encode()  # Qt writes millimetres.
    drawing = re.sub(rb'<svg width="[^"]*" height="[^"]*"', size, bytes(buffer.data().data()), count=1)
    # Qt writes its own name for the font, such as "Sans Serif", which no other program knows.
    family = html.escape(QFontInfo(QFont()).family().replace("'", ""))
    fonts = f"font-family=\"'{family}', Helvetica, Arial, sans-serif\"".encode()
    return re.sub(rb'font-family="[^"]*"', lambda _: fonts, drawing)


def _pdf(page: Page, title: str) -> bytes:
    """One page, on which text has the size that it has on the screen."""
    target, dots = QPdfWriter(buffer := _buffer()), _dots_an_inch()
    target.setResolution(dots)
    size = QSizeF(page.area.size() * 72 / dots)
    target.setPageSize(QPageSize(size, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    target.setPageMargins(QMarginsF())
    target.setTitle(title)
    target.setCreator("Rational Studio")
    with QPainter(target) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        page.paint(painter)
    return bytes(buffer.data().data())


def _dots_an_inch() -> int:
    return round(QApplication.primaryScreen().logicalDotsPerInch())


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
