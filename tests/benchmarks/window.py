"""The window: edit to frame, large tables, launch and memory."""

import gc
import itertools
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np

import rationalstudio as rs
from tests.benchmarks.kernel import POSITIVE, RISING, against, rough_table, seconds, smooth_table


def _clocks():
    return np.array([time.perf_counter(), time.thread_time()])


class Bench:
    """A window of 1440 x 900 with all its panels, in a running event loop."""

    def __init__(self, project=None):
        from rationalstudio.app import application

        self.app = application()
        from PySide6.QtCore import QEventLoop, Qt, QTimer

        from rationalstudio.ui.main_window import MainWindow

        self.window, self.loop = MainWindow(project), QEventLoop()
        self.document, self.viewport, self.sheet = (
            self.window.document,
            self.window.stage.viewport,
            self.window.sheet.view,
        )
        self.viewport.frameSwapped.connect(self._swapped)
        self.longest, self._beat = np.zeros(2), _clocks()
        self.heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer, timeout=self._tick)
        self.window.show()
        self.until_frame(self.viewport.update)
        self.idle(2000)  # Until start-up is over, which has a benchmark of its own.
        gc.freeze()  # As the app does.

    def until_frame(self, action):
        """Do `action`, and return once a frame with the newest result is on the screen."""
        action()
        self.loop.exec()
        self._tick()

    def idle(self, milliseconds=900):
        from PySide6.QtCore import QEventLoop, QTimer

        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()

    def edit(self, factor):
        j, i = (size // 2 for size in self.document.project.table.z.shape)
        value = self.document.project.table.z[j, i] * factor or 0.1
        self.until_frame(lambda: self.sheet.sheet.setData(self.sheet.sheet.index(j + 1, i + 1), repr(float(value))))

    def edit_times(self, count):
        times = []
        for factor in itertools.islice(itertools.cycle((1.5, 1 / 1.5)), count):
            times.append(seconds(lambda factor=factor: self.edit(factor)))
            self.idle()
        return times

    def watch(self):
        """From now on, `longest` has the longest halt of the event loop, by the clock and in its own CPU time."""
        self.longest, self._beat = np.zeros(2), _clocks()
        self.heart.start()

    def hold(self, work):
        held, computing = 1000 * self.longest
        return (
            f"{work}, longest hold of the UI thread",
            held,
            "ms",
            100,
            f"at most {computing:.0f} ms of its own CPU time",
        )

    def _tick(self):
        self.longest, self._beat = np.maximum(self.longest, _clocks() - self._beat), _clocks()

    def _swapped(self):
        if not self.document.worker.busy and self.viewport.drawn is self.document.result:
            self.loop.quit()


def frames():
    bench = Bench(rs.Project(table := rough_table(20), POSITIVE).with_estimators_chosen())
    import pyqtgraph.opengl as gl
    from scipy.interpolate import RectBivariateSpline

    view, dense, z = gl.GLViewWidget(), np.linspace(0, 1, 200), table.z.copy()
    view.addItem(item := gl.GLSurfacePlotItem(x=dense, y=dense, z=np.zeros((200, 200)), shader="shaded"))
    view.setCameraPosition(distance=2.5)
    view.resize(bench.viewport.size())

    def stock():
        z[10, 10] *= 1.01
        item.setData(z=RectBivariateSpline(table.x, table.y, z)(dense, dense) / 20)
        bench.until_frame(view.update)

    view.show()
    bench.idle()
    view.frameSwapped.connect(bench.loop.quit)
    times = np.array([(*bench.edit_times(2), seconds(stock)) for _ in range(11)])
    ours, peer = times[:, :2].mean(1), times[:, 2]
    view.hide()
    note = f"{1000 * np.median(ours):.3g} ms against {1000 * np.median(peer):.3g} ms"
    yield "Edit to frame, 20x20 table, 200x200 mesh", np.median(ours / peer), "x", 0.2, note
    for name, project in (
        ("rough", rs.Project(rough_table(200), POSITIVE)),
        ("smooth", rs.Project(smooth_table(200), RISING)),
    ):
        bench.until_frame(lambda project=project: bench.document.open(project.with_estimators_chosen()))
        yield f"Edit to frame, 200x200 table, {name}", 1000 * np.median(bench.edit_times(9)), "ms", 250, ""
    bench.window.shut_down()


def large(size=1000, scale=1):
    import resource

    with tempfile.TemporaryDirectory() as folder:
        x = np.linspace(0, 1, size)
        waves = np.maximum(np.sin(40 * x) * np.cos(31 * x[:, None]) + 0.6, 0)  # Hermite dips along every shore.
        np.savetxt(path := Path(folder) / "table.csv", np.c_[np.r_[0, x], np.r_[x[None], waves]], "%.6g", ",")
        path.write_bytes(b"y\\x" + path.read_bytes()[1:])
        del waves
        bench, name = Bench(), f"{size}x{size}:"
        bench.watch()
        opening = seconds(lambda: bench.until_frame(lambda: bench.window.files.open(path)))
    yield f"{name} open a CSV, to the first frame", opening, "s", 5 * scale, bench.document.result.verdict
    bench.idle(500)
    bar = bench.sheet.verticalScrollBar()

    def scroll():
        bar.setValue(bar.value() + 7)
        bench.idle(2)  # The repaint waits for the event loop's next turn.

    def orbit():
        bench.until_frame(lambda: bench.document.set_view(azimuth=bench.document.view.azimuth + 3))

    for work, step in (("scroll the sheet", scroll), ("orbit", orbit)):
        yield f"{name} {work}, a frame", 1000 * np.median([seconds(step) for _ in range(20)]), "ms", None, ""
    yield f"{name} edit to frame", np.median(bench.edit_times(3)), "s", None, ""
    for step in (
        bench.document.history.undo,
        bench.sheet.selectAll,
        lambda: bench.window.findings.step(1),
        bench.window.commands["map"].trigger,
    ):
        bench.idle(20)
        step()
        bench.idle(2500 * scale)
    yield bench.hold(f"{name} all this")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    yield f"{name} peak memory", peak, "GB", scale, ""
    bench.window.shut_down()


def largest():
    yield from large(2000, 4)


def views():
    """A fit of many points and a table of three inputs, in each view with the extremes marked; and a large picture."""
    bench, rng, line = Bench(), np.random.default_rng(0), np.linspace(0, 1, 50)
    from rationalstudio.ui.dialogs import picture

    inputs, stage, view = rng.uniform(size=(100_000, 2)), bench.window.stage, rs.View(extremes=True)
    points = rs.Points(inputs, np.maximum(inputs.sum(1) - 0.7, 0) + rng.normal(0, 0.05, len(inputs)))
    cube = rs.NdTable([line] * 3, np.maximum(sum(np.ix_(line, line, line)) - 1, 0))
    for name, project in (
        ("A fit of 100,000 points", rs.Project.of_points(points, shape=POSITIVE)),
        ("50x50x50", rs.Project.proposed(cube)),
    ):
        bench.watch()
        bench.until_frame(lambda project=project: bench.document.open(replace(project, view=view)))
        for front in reversed(stage.offered):
            stage.bring(front)
            bench.idle()
            bench.window.findings.step(1)
            bench.idle()
        yield bench.hold(f"{name}, every view")
    with tempfile.TemporaryDirectory() as folder:
        picture.ask_save_path = lambda *_: Path(folder) / "large.png"
        bench.watch()
        (dialog := picture.PictureDialog(bench.window, bench.document, Path(folder))).show()
        bench.idle()
        for side, pixels in zip(dialog.sides, (4000, 2500), strict=True):
            side.setValue(pixels)
        yield "A picture of 4000x2500", seconds(dialog.accept), "s", None, ""
        yield bench.hold("That picture")
    bench.window.shut_down()


_LAUNCH = """
import os
from rationalstudio import app, cli
application = app.application
def watched():
    result = application()
    from rationalstudio.ui.viewport import canvas
    paint = canvas.Canvas.paintGL
    def painted(self):
        paint(self)
        if self.drawn:
            self.frameSwapped.connect(lambda: os._exit(0))
    canvas.Canvas.paintGL = painted
    return result
app.application = watched
cli.main([])
"""
_BARE_LAUNCH = """
import os, pyqtgraph as pg, pyqtgraph.opengl as gl
app, view = pg.mkQApp(), gl.GLViewWidget()
view.frameSwapped.connect(lambda: os._exit(0))
view.show()
app.exec()
"""


def launch():
    ours, peer = (
        lambda code=code: subprocess.run([sys.executable, "-c", code], check=True) for code in (_LAUNCH, _BARE_LAUNCH)
    )
    ratio = against("", None, ours, peer, 3)[1]
    yield (
        "Launch to the first frame",
        np.median([seconds(ours) for _ in range(5)]),
        "s",
        1.5,
        f"{ratio:.2g} x an empty pyqtgraph 3D window",
    )


def memory():
    def held(edits):
        """Bytes that stay allocated after `edits` more edits."""
        for factor in itertools.islice(itertools.cycle((1.5, 1 / 1.5)), edits):
            bench.edit(factor)
        bench.idle(1500)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    bench = Bench(rs.Project(smooth_table(500), POSITIVE).with_estimators_chosen())
    tracemalloc.start()
    before = held(2)
    yield (
        "An undo step for one value of a 500x500 table",
        (held(20) - before) / 20e3,
        "kB",
        None,
        "the table is 2,000 kB",
    )
    bench.until_frame(lambda: bench.document.open(rs.Project(rough_table(8), POSITIVE).with_settings(detail=40)))
    held(50)
    bench.document.history.clear()
    before = held(0)
    held(1000)
    bench.document.history.clear()
    yield "Left by 1,000 edits once their history is cleared", (held(0) - before) / 1e3, "kB", None, ""
    bench.window.shut_down()
