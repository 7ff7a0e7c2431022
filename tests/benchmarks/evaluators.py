"""The exported evaluators: a call in Python beside SciPy's, and the constant data in C beside the table's values."""

import re
import runpy
import tempfile
from pathlib import Path

import numpy as np

import rationalstudio as rs
from tests.benchmarks.kernel import POSITIVE, against, rough_table


def evaluators():
    from scipy.interpolate import RectBivariateSpline

    table, points = rough_table(16), np.random.default_rng(0).random((1000, 2)).tolist()
    surface, spline = rs.interpolate(table, POSITIVE), RectBivariateSpline(table.x, table.y, table.z.T)
    with tempfile.TemporaryDirectory() as folder:
        rs.export(surface, path := Path(folder, "table.py"), POSITIVE)
        module = runpy.run_path(str(path))
        for name, target in (("value", 4), ("evaluate", None)):
            yield against(
                f"1,000 calls of the Python evaluator's {name}, against ev",
                target,
                lambda call=module[name]: [call(x, y) for x, y in points],
                lambda: [spline.ev(x, y) for x, y in points],
            )
        for kind, size in (("double", 8), ("float", 4)):
            rs.export(surface, path := Path(folder, "table.c"), POSITIVE, single=kind == "float")
            arrays = re.findall(r"static const (\S+)[^=\n]*\[\] = \{(.*?)\}", path.read_text(), re.DOTALL)
            total = sum(body.count(",") * (1 if word == "unsigned" else size) for word, body in arrays)
            note = f"{total:,} bytes against {table.z.nbytes:,}"
            yield (
                f"Arrays of a 16x16 table in C with {kind}, against its values",
                total / table.z.nbytes,
                "x",
                None,
                note,
            )
