"""Workbooks, NumPy files and the grid formats, made by other libraries or by hand; and the limits."""

import io
import tracemalloc
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, text
from odf import table as odf_table

import rationalstudio as rs
from rationalstudio.files.readers import ReadWarning
from rationalstudio.files.readers.options import MAX_BYTES

CELLS = [["Title"], [], [None, "y\\x", 1, 2, 4], [None, 10, 0.5, None, "1,5"], [None, 20, 5, 8, 8]]
TABLE = rs.Table([1, 2, 4], [10, 20], [[0.5, np.nan, 1.5], [5, 8, 8]])


def save_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def save_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for j, row in enumerate(rows):
            for i, value in enumerate(row):
                sheet.row(j).set_cell_error(i, value) if value == "#DIV/0!" else sheet.write(j, i, value)
    book.save(path)


def save_ods(path, sheets, repeat=1):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := odf_table.Table(name=name))
        for row in rows:
            sheet.addElement(line := odf_table.TableRow(numberrowsrepeated=repeat))
            for value in row:
                kind = {"valuetype": "float", "value": value} if isinstance(value, int | float) else {}
                line.addElement(cell := odf_table.TableCell(numbercolumnsrepeated=repeat, **kind))
                cell.addElement(text.P(text=value or ""))
            line.addElement(odf_table.TableCell(numbercolumnsrepeated=16000))
        sheet.addElement(odf_table.TableRow(numberrowsrepeated=1_000_000))
    book.save(str(path))


SAVERS = {"xlsx": save_xlsx, "xls": save_xls, "ods": save_ods}


@pytest.mark.parametrize("kind", SAVERS)
def test_workbooks(tmp_path, kind):
    path, save = tmp_path / f"book.{kind}", SAVERS[kind]
    save(path, {"Notes": [["Measured in", 2024]], "Empty": [], "Map": CELLS})
    assert rs.read_table(path) == TABLE
    assert rs.read_table(path.rename(tmp_path / "misnamed.csv")) == TABLE
    save(path, {"Map": CELLS, "Curve": [[1, 2], [3, 4]]})
    with pytest.raises(rs.ChoiceError, match=r"sheet=.*--sheet.*'Map'.*'Curve'"):
        rs.read_table(path)
    assert rs.read_table(path, sheet="Map") == TABLE
    assert rs.read_table(path, sheet=2).z.tolist() == [2, 4]
    with pytest.raises(ZeroDivisionError):
        rs.read_table(path, progress=lambda done: 1 / 0)
    save(path, {"Map": [*CELLS, [None, 30, 1, "#DIV/0!", 2]]})
    with pytest.raises(rs.TableError, match="Cell D6 of “Map”: “#DIV/0!” is not a number"):
        rs.read_table(path)


def test_a_formula_without_a_result_is_no_hole(tmp_path):
    save_xlsx(path := tmp_path / "book.xlsx", {"Map": [*CELLS, [None, 30, 1, "=1+1", 2]]})
    with pytest.raises(rs.TableError, match=r"D6.*never computed"):
        rs.read_table(path)


def test_numpy_files(tmp_path):
    path, (x, y, z) = tmp_path / "a.npz", (TABLE.x, TABLE.y, TABLE.z)
    across, down = np.meshgrid(x, y)
    flat = {"x": across.ravel(), "y": down.ravel(), "z": z.ravel()}
    for arrays in ({"x": x, "y": y, "z": z}, {"x": x, "y": y, "z": z.T}, {"z": z, "y": down, "x": across}, flat):
        np.savez_compressed(path, **arrays)
        assert rs.read_table(path) == TABLE
    np.savez(path, a=[1, 2], b=[3, 4], v=[[1, 2], [3, 4]])
    with pytest.raises(rs.ChoiceError, match=r"v\[b, a\].*v\[a, b\]"):
        rs.read_table(path)
    np.save(path := tmp_path / "a.npy", np.arange(8).reshape(2, 4))
    assert rs.read_table(path) == rs.Table(range(4), range(2), np.arange(8).reshape(2, 4))
    np.save(path, np.column_stack(list(flat.values())))
    assert rs.read_table(path) == TABLE
    for array, message in (
        (np.array([{}, {}]), "pickled"),
        (np.ones(3) * 1j, "complex"),
        (np.ones((2,) * 7), "shape"),
    ):
        np.save(path, array)
        with pytest.raises(rs.TableError, match=message):
            rs.read_table(path)


ESRI = "NROWS 2\nncols 3\nxllcorner 0\nYLLCENTER 5\ndx 2\ndy 10\nNODATA_value -1\n1 2 -1 4\n5 6\nPROJECTION\n"
SURFER = "DSAA\n3 2\n1 5\n5 15\n1 6\n4 5\n6\n\n1 2 1.70141e+38\n"
MODELICA = "#1\ndouble map(3,4) # y\\x\n0 1 3 5\n5, 4, 5, 6 # more\n15 1 2\n  NaN\n"


@pytest.mark.parametrize("source", [ESRI, SURFER, MODELICA], ids=["esri", "surfer", "modelica"])
def test_grid_formats(source):
    assert rs.read_text(source) == rs.Table([1, 3, 5], [5, 15], [[4, 5, 6], [1, 2, np.nan]])
    with pytest.raises(rs.TableError, match=r"promises \d+ values, but they end after"):
        rs.read_text(source.replace("6\nPROJECTION", "").replace("\n6\n", "\n").replace("NaN", ""))
    with pytest.raises(rs.TableError, match="but there are more"):
        rs.read_text(source.replace("1 2", "1 2 3"))
    with pytest.raises(rs.TableError, match=r"Line \d: “two” is not a number"):
        rs.read_text(source.replace("1 2", "1 two"))


def test_a_modelica_file_with_several_tables():
    source = MODELICA + "double line(2,2)\n0 0 1 7\n"
    with pytest.raises(rs.ChoiceError, match=r"'map'.*'line'"):
        rs.read_text(source)
    assert rs.read_text(source, sheet="line") == rs.Table([0, 1], None, [0, 7])


def test_a_project_gives_its_table(tmp_path):
    for table in (TABLE, rs.Table([1, 2], None, [3, 4], names=("t", "", "h"), units=("s", "", "m"))):
        rs.save_project(rs.Project(table), path := tmp_path / "a.rsurf")
        assert rs.read_table(path) == table
    path.write_text("{")
    for bad, message in ((path, "damaged"), (tmp_path, "folder"), (tmp_path / "gone.csv", "Could not read")):
        with pytest.raises(rs.TableError, match=message):
            rs.read_table(bad)


def sparse_workbook(path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(path)


def zip_bomb(path):
    save_xlsx(path, {"Map": CELLS})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/big.xml", "w") as part:
        for _ in range(101):
            part.write(bytes(10**6))


def huge_array(path):
    with open(path, "wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)})


def huge_file(path):
    with open(path, "wb") as file:
        file.truncate(MAX_BYTES + 1)


@pytest.mark.parametrize(
    "make",
    [
        sparse_workbook,
        zip_bomb,
        huge_array,
        huge_file,
        lambda path: save_ods(path, {"Map": [[1]]}, repeat=10**6),
        lambda path: path.write_text(ESRI.replace("NROWS 2", "NROWS 2000000000")),
        lambda path: path.write_text(SURFER.replace("3 2", "90000 90000")),
        lambda path: path.write_text(MODELICA.replace("3,4", "90000,90000")),
        lambda path: path.write_text("1," * 9000 + "\n" + "1\n" * 9000),
    ],
)
def test_too_much_is_refused_before_it_is_allocated(tmp_path, make):
    make(path := tmp_path / "big.dat")
    tracemalloc.start()
    try:
        with pytest.raises(rs.TableError, match="limit"):
            rs.read_table(path)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_formatting_far_away_is_no_data(tmp_path):
    save_xlsx(path := tmp_path / "book.xlsx", {"Map": CELLS})
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"].number_format = "0.00"
    book.save(path)
    assert rs.read_table(path) == TABLE


def read_or_refuse(read, source, **options):
    try:
        with warnings.catch_warnings(action="ignore", category=ReadWarning):
            assert isinstance(read(source, **options), rs.Table | rs.NdTable)
    except rs.TableError as error:
        return str(error)
    return "read"


WORDS = [
    "",
    "",
    "0",
    "1",
    "2",
    "3",
    "4",
    "-5",
    "1.5",
    "1,500",
    "1e308",
    "-1e308",
    "nan",
    "x",
    "y\\x",
    "2 Hz",
    "(",
    '"',
    "#",
    "a = 1",
    "a = 2",
    "2024-01-31",
    "1/2/24",
    "1:30",
    "5%",
    "$2",
]
RANGES = st.sampled_from(["A1:C3", "B1:D1", "A2:A4", "B2:B2", "C3:Z99", "nonsense"])
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["matrix", "values", "columns", "pairs"]),
        "columns": st.sampled_from(["A,B", "1,2,3", "x,x", "C,B,A", "Q,R", ","]),
        "block": st.sampled_from([0, 1, 2, "all"]),
        "levels": st.sampled_from(["count", "1,2"]),
        **dict.fromkeys(("cells", "x_cells", "y_cells"), RANGES),
    },
)


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=7), st.sampled_from(",; \t"), OPTIONS)
def test_any_cells_give_a_table_or_a_table_error(rows, separator, options):
    source = "\n".join(map(separator.join, rows))
    assert read_or_refuse(rs.read_text, source)
    assert read_or_refuse(rs.read_text, source, **options)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    for kind, save in SAVERS.items():
        save(folder / f"a.{kind}", {"Map": CELLS})
    np.save(folder / "a.npy", TABLE.z)
    np.savez(folder / "a.npz", x=TABLE.x, y=TABLE.y, z=TABLE.z)
    found = [path.read_bytes() for path in sorted(folder.iterdir())]
    return folder / "damaged", [*found, ESRI.encode(), SURFER.encode(), MODELICA.encode(), "1,2\n3,4".encode("utf-16")]


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.integers(0, 8), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4), st.booleans())
def test_any_damage_gives_a_table_or_a_table_error(samples, which, where, length, patch, inside):
    def damaged(data):
        at = int(where * len(data))
        return data[:at] + patch + data[at + length :]

    path, data = samples[0], samples[1][which]
    if inside and data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                main = name.endswith(("sheet1.xml", "content.xml", "z.npy"))
                new.writestr(name, damaged(old.read(name)) if main else old.read(name))
    else:
        path.write_bytes(damaged(data))
    assert read_or_refuse(rs.read_table, path)
