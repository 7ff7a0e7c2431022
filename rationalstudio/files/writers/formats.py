"""The formats, and which options each takes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from ...kernel.data.table import Table
from .cells import Cells, as_matrix, as_rows
from .delimited import write_csv
from .esri import write_esri
from .evaluator import write_c, write_python
from .mesh import Mesh, mesh_of
from .modelica import write_modelica
from .npz import write_npz
from .obj import write_obj
from .request import Job
from .sampling import at_points, resample
from .stl import write_stl
from .surfer import write_surfer
from .violations import write_violations
from .xlsx import write_xlsx

Writer = Callable[[BinaryIO, Job], None]
#: The share of the progress that goes to sampling.
_SAMPLING = 0.4
_GRID = ("size", "x", "y", "quantity", "digits")
_MESH = ("size", "x", "y", "fit")


@dataclass(frozen=True)
class Format:
    """`takes` lists the fields of `Request` that apply. `even` axes are needed by formats that store only a step."""

    name: str
    suffix: str
    title: str
    about: str
    write: Writer
    takes: tuple[str, ...] = ()
    curves: bool = True
    even: bool = False


def _grid(write: Callable[[BinaryIO, Table, Job], None], even: bool = False) -> Writer:
    return lambda file, job: write(file, resample(job.within(0, _SAMPLING), even), job.within(_SAMPLING, 1))


def _mesh(write: Callable[[BinaryIO, Mesh, Job], None]) -> Writer:
    return lambda file, job: write(file, mesh_of(job.within(0, _SAMPLING)), job.within(_SAMPLING, 1))


def _cells(write: Callable[[BinaryIO, Cells, Job], None], arrange: Callable[[Table], Cells]) -> Writer:
    def writer(file: BinaryIO, job: Job) -> None:
        if job.request.points is None:
            cells = arrange(resample(job.within(0, _SAMPLING)))
        else:
            header, rows = at_points(job.within(0, _SAMPLING))
            cells = Cells([*header], rows)
        write(file, cells, job.within(_SAMPLING, 1))

    return writer


_MATRIX = "The surface on a finer grid, with x across the top and y down the side. A curve has two columns."
_ROWS = "The surface on a finer grid, or at the points in a file, with one point on each row."
_CODE = "The surface itself and its slopes, as one file that a simulation can use without this program."
_LISTED = (*_GRID, "points")
#: The first with a suffix is that suffix's usual format.
FORMATS = {
    entry.name: entry
    for entry in (
        Format("csv", ".csv", "Table", _MATRIX, _cells(write_csv, as_matrix), _LISTED),
        Format("csv-rows", ".csv", "Rows of points", _ROWS, _cells(write_csv, as_rows), _LISTED),
        Format("xlsx", ".xlsx", "Excel table", _MATRIX, _cells(write_xlsx, as_matrix), _LISTED),
        Format("xlsx-rows", ".xlsx", "Excel rows of points", _ROWS, _cells(write_xlsx, as_rows), _LISTED),
        Format("npz", ".npz", "NumPy arrays", "A finer grid as the arrays x, y and z.", _grid(write_npz), _GRID),
        Format(
            "asc",
            ".asc",
            "ESRI grid",
            "An evenly spaced grid, for GIS programs.",
            _grid(write_esri, True),
            _GRID,
            False,
            True,
        ),
        Format(
            "grd",
            ".grd",
            "Surfer grid",
            "An evenly spaced grid, for Surfer.",
            _grid(write_surfer, True),
            _GRID,
            False,
            True,
        ),
        Format("modelica", ".txt", "Modelica table", "A finer grid for a CombiTable.", _grid(write_modelica), _GRID),
        Format(
            "stl", ".stl", "STL mesh", "An open sheet of triangles, for CAD programs.", _mesh(write_stl), _MESH, False
        ),
        Format(
            "obj", ".obj", "OBJ mesh", "An open sheet of triangles, for 3D programs.", _mesh(write_obj), _MESH, False
        ),
        Format("python", ".py", "Python evaluator", f"{_CODE} It needs only the standard library.", write_python),
        Format("c", ".c", "C evaluator", f"{_CODE} It is C99, and allocates nothing.", write_c),
        Format("violations", ".csv", "Violations", "Each place where the surface fails its shape.", write_violations),
    )
}
