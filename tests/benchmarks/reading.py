"""Reading a million rows of text, beside NumPy's loadtxt, which is told the layout and takes bare numbers only."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import rationalstudio as rs

ROWS = 1_000_000


def _seconds(run):
    start = time.process_time()
    run()
    return time.process_time() - start


def reading():
    rng, x = np.random.default_rng(0), np.arange(ROWS) / 1000
    grid = np.indices((100, 100, 100)).reshape(3, -1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        for work, header, columns, read in (
            ("a curve", "x,z", [x, np.sin(x)], rs.read_table),
            ("a grid of three inputs", "a,b,c,z", [*grid, rng.random(ROWS)], rs.read_table),
            ("scattered points", "x,y,z", rng.random((3, ROWS)), rs.read_points),
        ):
            np.savetxt(path, np.transpose(columns), "%.9g", ",", header=header, comments="")
            ours, peer = _seconds(partial(read, path)), _seconds(partial(np.loadtxt, path, delimiter=",", skiprows=1))
            yield f"read a million rows: {work}", ours, "s", None, f"{ours / peer:.1f} x loadtxt"
