"""The formats, and which options each takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import BinaryIO

from ...kernel.data.arrays import INPUTS
from ...kernel.data.ndtable import AnyTable
from .arrays import write_mat, write_npz
from .c_code import write_c
from .cells import Cells, as_matrices, as_rows
from .delimited import write_csv
from .esri import write_esri
from .mesh import Mesh, mesh_of
from .modelica import write_modelica
from .obj import write_obj
from .python_code import write_python
from .request import MAX_MESH_POINTS, MAX_POINTS, Job
from .sampling import at_points, resample
from .stl import write_stl
from .surfer import write_surfer
from .violations import write_violations
from .workbook import write_workbook
from .xlsx import write_xlsx

Writer = Callable[[BinaryIO, Job], None]
TablesWriter = Callable[[BinaryIO, Sequence[AnyTable], Job], None]
#: The share of the progress that goes to sampling.
_SAMPLING = 0.4
_AXES = ("size", "x", "y", "axes", "divide", "round_steps", "guesswork")
_RASTER = (*_AXES, "quantity", "digits")
_GRID = (*_RASTER, "tolerance")
_ANY, _FLAT, _SURFACE = range(1, len(INPUTS) + 1), range(1, 3), range(2, 3)


@dataclass(frozen=True)
class Format:
    """`takes` lists the fields of `Request` that apply, and `inputs` the numbers of inputs that it can hold.

    It may hold `several` outputs, need `even` axes because it stores only a step, and have a `limit` on its points.
    One that holds tables on any axes can also `write_tables` as they are.
    """

    name: str
    suffix: str
    title: str
    about: str
    write: Writer
    takes: tuple[str, ...] = ()
    inputs: range = _ANY
    several: bool = True
    even: bool = False
    limit: int = MAX_POINTS
    write_tables: TablesWriter | None = None


def _grid(name: str, suffix: str, title: str, about: str, write: TablesWriter) -> Format:
    def writer(file: BinaryIO, job: Job) -> None:
        write(file, resample(job.within(0, _SAMPLING)), job.within(_SAMPLING, 1))

    return Format(name, suffix, title, about, writer, _GRID, write_tables=write)


def _cells(
    name: str, title: str, write: Callable[[BinaryIO, Sequence[Cells], Job], None], rows: bool = False
) -> Format:
    def tables_writer(file: BinaryIO, tables: Sequence[AnyTable], job: Job) -> None:
        write(file, as_rows(tables) if rows else as_matrices(tables), job)

    def writer(file: BinaryIO, job: Job) -> None:
        if job.request.points is None:
            grid.write(file, job)
        else:
            write(file, [Cells(*at_points(job.within(0, _SAMPLING)))], job.within(_SAMPLING, 1))

    grid = _grid(name + "-rows" * rows, f".{name}", title, _ROWS if rows else _MATRIX, tables_writer)
    return replace(grid, write=writer, takes=(*_GRID, "points"))


def _raster(name: str, title: str, users: str, write: Callable[[BinaryIO, AnyTable, Job], None]) -> Format:
    def writer(file: BinaryIO, job: Job) -> None:
        write(file, resample(job.within(0, _SAMPLING), even=True)[0], job.within(_SAMPLING, 1))

    about = f"An evenly spaced grid, for {users}."
    return Format(name, f".{name}", title, about, writer, _RASTER, _SURFACE, several=False, even=True)


def _mesh(name: str, users: str, write: Callable[[BinaryIO, Mesh, Job], None]) -> Format:
    def writer(file: BinaryIO, job: Job) -> None:
        write(file, mesh_of(job.within(0, _SAMPLING)), job.within(_SAMPLING, 1))

    title, about = f"{name.upper()} mesh", f"An open sheet of triangles, for {users}."
    takes = (*_AXES, "fit")
    return Format(name, f".{name}", title, about, writer, takes, _SURFACE, several=False, limit=MAX_MESH_POINTS)


_MATRIX = (
    "The surface on a finer grid, with the first input across the top and the second down the side. A curve has two "
    "columns, and further inputs stack such tables."
)
_ROWS = "The surface on a finer grid, or at the points in a file, with one point on each row."
_CODE = "The surface itself and its slopes, as one file that a simulation can use without this program."
_FORMULAS = (
    "A workbook that works out the surface itself with plain formulas and no macros. Type a point, and get its value."
)
_MATLAB = "A finer grid, with its breakpoints and values as Simulink's lookup blocks take them."

_MODELICA = _grid("modelica", ".txt", "Modelica table", "A finer grid for a CombiTable.", write_modelica)
#: The first with a suffix is that suffix's usual format.
FORMATS = {
    entry.name: entry
    for entry in (
        _cells("csv", "Table", write_csv),
        _cells("csv", "Rows of points", write_csv, rows=True),
        _cells("xlsx", "Excel table", write_xlsx),
        _cells("xlsx", "Excel rows of points", write_xlsx, rows=True),
        _grid("npz", ".npz", "NumPy arrays", "A finer grid, as its axes and values.", write_npz),
        _grid("mat", ".mat", "MATLAB arrays", _MATLAB, write_mat),
        _raster("asc", "ESRI grid", "GIS programs", write_esri),
        _raster("grd", "Surfer grid", "Surfer", write_surfer),
        replace(_MODELICA, takes=(*_GRID, "name"), inputs=_FLAT),
        _mesh("stl", "CAD programs", write_stl),
        _mesh("obj", "3D programs", write_obj),
        Format("xlsx-formulas", ".xlsx", "Excel formulas", _FORMULAS, write_workbook, ("guesswork", "points"), _FLAT),
        Format(
            "python",
            ".py",
            "Python evaluator",
            f"{_CODE} It needs only the standard library.",
            write_python,
            ("guesswork",),
        ),
        Format(
            "c",
            ".c",
            "C evaluator",
            f"{_CODE} It is C99, and allocates nothing.",
            write_c,
            ("guesswork", "name", "header", "single"),
        ),
        Format(
            "violations",
            ".csv",
            "Violations",
            "Each place where the surface fails its shape.",
            write_violations,
            several=False,
        ),
    )
}
