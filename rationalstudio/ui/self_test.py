"""`rationalstudio --self-test`: the installed program does its main job once, and checks what comes out."""

import os
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from ..files.examples import GROUPS, WELCOME, examples
from ..files.project_file import load_project, save_project
from ..files.readers import read_table
from ..files.writers import export
from ..kernel.data.formula import Formula
from ..kernel.data.shape import Shape
from ..kernel.data.table import Table
from ..model.project import Project
from ..resources import shipped
from ..version import __version__
from .dialogs.manual import PAGES
from .main_window import MainWindow
from .viewport.probe import why_no_opengl


def run_self_test() -> int:
    """Prints a line for each check. The exit code is 0 if all hold. The user's settings and files are not touched."""
    QStandardPaths.setTestModeEnabled(True)
    with tempfile.TemporaryDirectory(prefix="self-test é ") as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window, passed = MainWindow(), True
        try:
            window.show()
            for claim, holds in _checks(window, Path(folder)):
                print(f"{'ok    ' if holds else 'FAILED'} {claim}", flush=True)
                passed = passed and bool(holds)
        except Exception:
            passed = False
            traceback.print_exc()
        finally:
            window.shut_down()
    print(f"Rational Studio {__version__}: self-test {'passed' if passed else 'FAILED'}", flush=True)
    return 0 if passed else 1


def pixels(image: QImage) -> NDArray[np.int16]:
    """Rows of (red, green, blue)."""
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return (
        np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)[..., :3].astype(np.int16)
    )


def _checks(window: MainWindow, folder: Path) -> Iterator[tuple[str, object]]:
    document, sheet = window.document, window.sheet.view.sheet
    first = document.await_result()
    yield "the example is proven, and Hermite breaks it", first and first.report.ok and not first.hermite_report.ok
    before = _picture(window)
    if window.stage.viewport is None and not os.environ.get("RATIONALSTUDIO_NO_OPENGL"):
        yield f"the 3D view starts ({why_no_opengl()})", False
    view = "3D view" if window.stage.viewport else "map"
    yield f"the {view} shows a coloured surface", (np.ptp(before, axis=2) > 60).mean() > 0.03
    sheet.setData(sheet.index(1, 6), "55")
    edited = document.await_result()
    yield (
        "an edit gives a proven surface through the new value",
        edited and edited.report.ok and edited.surface(60, 1) == 55,
    )
    yield f"the {view} follows the edit", _differ(before, _picture(window))
    save_project(document.project, folder / "Grüße aus dem Test.rsurf")
    again = load_project(folder / "Grüße aus dem Test.rsurf")
    yield "the project is saved and opened again unchanged", again == document.project
    yield "the saved project gives the same surface", edited and again.surface()(27.5, 7) == edited.surface(27.5, 7)
    export(again.surface(), folder / "table.xlsx", again.shape, size=(12, 6))
    read = read_table(folder / "table.xlsx")
    yield "a workbook is written and read", np.array_equal(read.values.T, again.surface().grid(*read.axes))
    yield from _other_kinds(window, folder)
    yield "the examples are there", all(examples(group) for group in GROUPS)
    yield "the manual is there", all(shipped("docs", f"{page}.md").is_file() for page in PAGES)


def _other_kinds(window: MainWindow, folder: Path) -> Iterator[tuple[str, object]]:
    """These need SciPy and the solver, which are loaded only now, and which an installer holds only in part."""
    document, line = window.document, np.arange(5.0)
    kink = Table(line, line, np.outer(1 + line, [9, 4, 0.1, 0, 0.1]))
    document.open(Project(kink, Shape(curvature_x="convex", monotone_y="increasing")))
    convex = document.await_result()
    yield "a convex table is solved and proven", convex and convex.report.ok and convex.surface.repaired.any()
    document.open(pump := load_project(WELCOME.with_stem("pump-curves")))
    fitted = document.await_result()
    miss = float(fitted.surface(10, 2400) - Formula(pump.reference)(np.array(10), np.array(2400))) if fitted else np.inf
    yield "a fit to noisy points is proven, and near their law", fitted and fitted.report.ok and abs(miss) < 0.3
    document.open(load_project(WELCOME.with_stem("turbofan-deck")))
    deck, before = document.await_whole(), _picture(window)
    yield "a table of three inputs is proven", deck and deck.report.ok and not deck.hermite_report.ok
    window.inputs.move_to(0, 0.85)
    section, after = document.await_result(), _picture(window)
    yield (
        "its slider cuts the surface between two pages",
        deck and section and np.isclose(section.surface(60, 5), deck.surface(0.85, 5, 60)) and _differ(before, after),
    )
    export(document.whole.surface(), folder / "deck.mat", document.whole.shape, size=(3, 4, 5))
    yield "a MATLAB file is written and read", read_table(folder / "deck.mat").values.shape == (3, 4, 5)


def _differ(before: NDArray[np.int16], after: NDArray[np.int16]) -> bool:
    return before.shape == after.shape and bool((np.abs(after - before).max(2) > 20).mean() > 0.002)


def _picture(window: MainWindow) -> NDArray[np.int16]:
    for _ in range(5):
        QApplication.processEvents()
    if window.stage.viewport:
        return pixels(window.stage.viewport.grabFramebuffer())
    window.stage.map.catch_up()
    return pixels(window.stage.map.grab().toImage())
