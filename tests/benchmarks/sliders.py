"""The slider of a table of three inputs: from a step of its handle to the frame that shows it."""

import time

import numpy as np

import rationalstudio as rs
from rationalstudio.files.examples import WELCOME
from tests.benchmarks.window import Bench


def sliders():
    from scipy.interpolate import RegularGridInterpolator

    bench, line = Bench(), np.linspace(0, 1, 50)
    cube = rs.NdTable([line] * 3, np.tanh(8 * (sum(np.ix_(line, line, line)) - 1.5)) + 1)
    for name, project in (
        ("the Turbofan deck", rs.load_project(WELCOME.with_stem("turbofan-deck"))),
        ("50x50x50", rs.Project.proposed(cube)),
    ):
        bench.until_frame(lambda project=project: bench.document.open(project))
        bench.idle(2000)
        table, axis = project.table, bench.window.inputs.active
        peer = RegularGridInterpolator(table.axes, np.nan_to_num(table.values), "cubic")
        mesh = [np.linspace(knots[0], knots[-1], project.settings.detail) for knots in table.axes]
        slider, times = bench.window.inputs.sliders[axis].slider, []
        slider.setSliderDown(True)
        for position in np.linspace(3, slider.maximum() - 3, 15).astype(int).tolist():
            start = np.array([time.perf_counter(), time.process_time()])
            bench.until_frame(lambda slider=slider, position=position: slider.setValue(position))
            ours = np.array([time.perf_counter(), time.process_time()]) - start
            bench.idle(400)
            mesh[axis], start = [bench.document.cut.at[axis]], time.perf_counter()
            peer(np.stack(np.meshgrid(*mesh), -1))
            times.append([*ours, time.perf_counter() - start])
        slider.setSliderDown(False)
        clock, computing, theirs = 1000 * np.median(times, 0)
        note = f"{computing:.0f} ms of CPU time; {clock / theirs:.2g} x SciPy's cubic for the mesh's values alone"
        yield f"A slider step to its frame, {name}", clock, "ms", 100, note
    bench.window.shut_down()
