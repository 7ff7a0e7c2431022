"""Delimited text: every usual way of saving a table reads as its clean twin does."""

import contextlib
import io

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.files.readers import ReadWarning

MATRIX = "Load (Nm)\\Temp (°C),1000,2000.5,3000\n10,0.5,1234.5,-0.75\n20.5,0.625,,1.5\n30,0.8,0.9,1.125\n"
ROWS = "Temp (°C),Load (Nm),z\n1000,10,0.5\n2000.5,10,1234.5\n3000,10,-0.75\n1000,20.5,0.625\n2000.5,20.5,\n"
ROWS += "3000,20.5,1.5\n1000,30,0.8\n2000.5,30,0.9\n3000,30,1.125\n"
CURVE = "Temp (°C),z\n1000,0.5\n2000.5,1234.5\n3000,-0.75\n"
X, Y, Z = [1000, 2000.5, 3000], [10, 20.5, 30], [[0.5, 1234.5, -0.75], [0.625, np.nan, 1.5], [0.8, 0.9, 1.125]]
SURFACE = rs.Table(X, Y, Z, names=("Temp", "Load", "z"), units=("°C", "Nm", ""))
TWINS = {MATRIX: SURFACE, ROWS: SURFACE, CURVE: rs.Table(X, None, Z[0], names=("Temp", "y", "z"), units=("°C", "", ""))}


def cells(text, change, separator=","):
    return "".join(separator.join(map(change, line.split(","))) + "\n" for line in text.splitlines())


def grouped(cell):
    return f"{float(cell):,}".removesuffix(".0") if cell[:1].isdigit() else cell


def reversed_rows(text):
    first, *rest = text.splitlines()
    return "\n".join([first, *reversed(rest)])


VARIANTS = {
    "plain": str,
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "semicolons": lambda t: t.replace(",", ";"),
    "tabs": lambda t: t.replace(",", "\t"),
    "bars": lambda t: t.replace(",", "|"),
    "aligned": lambda t: cells(t, lambda c: f"{c or 'NaN':>12}", " "),
    "aligned decimal commas": lambda t: cells(t, lambda c: (c or "NaN").replace(".", ","), "  "),
    "spaces after commas": lambda t: t.replace(",", ", "),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda t: cells(t, lambda c: '"' + c.replace(".", ",") + '"'),
    "thousands commas": lambda t: cells(t, lambda c: f'"{g}"' if "," in (g := grouped(c)) else g),
    "thousands points": lambda t: cells(t, lambda c: grouped(c).translate({44: 46, 46: 44}), ";"),
    "thousands spaces": lambda t: cells(t, lambda c: grouped(c).translate({44: 160, 46: 44}), ";"),
    "titles": lambda t: "Bench test 7 of 2024\nOperator:,Kim\nRun,12\n\n" + t,
    "comments": lambda t: "# made by hand, twice\n" + t.replace("\n", "\n# 1,2,3\n", 2),
    "declared separator": lambda t: "sep=:\n" + t.replace(",", ":"),
    "empty rows": lambda t: t.replace("\n", "\n\n") + ",,\n  \n",
    "empty columns": lambda t: "".join(f",{line},\n" for line in t.splitlines()),
    "footnote": lambda t: t + "\nSource: the 2019 handbook\n",
    "descending": reversed_rows,
    "minus signs": lambda t: t.replace("-", "−"),
    "fenced": lambda t: f"```csv\n{t}```\n",
    "line break in a header": lambda t: '"' + t.replace(" (°C),", '\n(°C)",', 1),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("text", TWINS, ids=["matrix", "rows", "curve"])
def test_a_variant_reads_as_its_twin(text, variant):
    assert rs.read_text(VARIANTS[variant](text)) == TWINS[text]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(tmp_path, encoding):
    (path := tmp_path / "table.CSV").write_bytes(MATRIX.encode(encoding))
    assert rs.read_table(path) == SURFACE


def test_a_code_page_is_guessed_or_given(tmp_path):
    (path := tmp_path / "t.csv").write_bytes("Температура воздуха,Давление насыщения\n1,2\n3,4\n".encode("cp1251"))
    with pytest.warns(ReadWarning, match="guessed as cp1251"):
        assert rs.read_table(path).names[0] == "Температура воздуха"
    assert rs.read_table(path, encoding="cp1252").names[0].startswith("Òåì")
    with pytest.raises(rs.TableError, match="not utf-8 text at byte 1"):
        rs.read_table(path, encoding="utf-8")
    path.write_bytes(MATRIX.encode("cp1252"))
    with pytest.warns(ReadWarning, match="guessed as cp1252, which gives “.*°C"):
        assert rs.read_table(path) == SURFACE


SMALL = [1, 2, 4], [10, 20], [[7, 3, 9], [5, 8, 6]]
BARE = [[7, 3, 9, 1], [5, 8, 6, 2], [6, 1, 4, 4]]
LAYOUTS = {
    "empty corner": (",1,2,4\n10,7,3,9\n20,5,8,6", *SMALL),
    "no corner": ("  1 2 4\n10 7 3 9\n20 5 8 6", *SMALL),
    "units on the axes": ("map,1 Hz,2 Hz,4 Hz\nT=10,7,3,9\nT=20,5,8,6", *SMALL),
    "axis title beside it": (",,speed\n,,1,2,4\nload,10,7,3,9\n,20,5,8,6", *SMALL),
    "commented header": ("# y\\x,1,2,4\n10,7,3,9\n20,5,8,6", *SMALL),
    "axes apart": ("# x\n1 2 4\n# y\n10 20\n\n# z\n7 3 9\n5 8 6", *SMALL),
    "rows without a header": ("4 20 6\n1 10 7\n2 20 8\n\n4 10 9\n1 20 5\n2 10 3", *SMALL),
    "named in another order": ("z,y,x\n6,20,4\n7,10,1\n8,20,2\n9,10,4\n5,20,1\n3,10,2", *SMALL),
    "rounding in x": ("0.3,0,1\n0.30000000000000004,1,2\n1,0,3\n1,1,4", [0.3, 1], [0, 1], [[1, 3], [2, 4]]),
    "numbered columns": ("V1,V2,V3,V4\n7,3,9,1\n5,8,6,2\n6,1,4,4", range(4), range(3), BARE),
    "one row with x": ("y\\x,1,2,4\n10,7,3,9", [1, 2, 4], None, [7, 3, 9]),
    "two named rows": ("t,1,2,4\nh,7,3,9", [1, 2, 4], None, [7, 3, 9]),
    "one row": ("7,3,9,1", range(4), None, BARE[0]),
    "one column": ("h\n7\n3\n9\n1", range(4), None, BARE[0]),
    "Fortran": ("1,0.5\n2,0.25D+01", [1, 2], None, [0.5, 2.5]),
}


@pytest.mark.parametrize(("text", "x", "y", "z"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(text, x, y, z):
    table = rs.read_text(text)
    assert rs.Table(table.x, table.y, table.z) == rs.Table(x, y, z)


@pytest.mark.parametrize(
    "header", ["a (m),b [s],c", "a,b,c\nm,s,", "group,group,other\na (m),b (s),c", "a (m, input), b (s, input), c"]
)
def test_names_and_units(header):
    table = rs.read_text(header + "\n0,0,1\n0,1,2\n1,0,3\n1,1,4")
    assert (table.names, table.units) == (("a", "b", "c"), ("m", "s", ""))


def test_savetxt_with_a_header():
    np.savetxt(text := io.StringIO(), [[0, 0, 1], [0, 1, 2], [1, 0, 3], [1, 1, 4]], header="a b c")
    assert rs.read_text(text.getvalue()) == rs.Table([0, 1], [0, 1], [[1, 3], [2, 4]], names=("a", "b", "c"))


CHOICES = {
    "stacked": ("A\n,1,2\n1,5,6\n2,7,8\nB\n,1,2\n1,0,1\n2,2,3", "block", 2, [[0, 1], [2, 3]]),
    "stacked without titles": (",1,2\n1,5,6\n2,7,8\n\n,1,2\n1,0,1\n2,2,3", "block", 2, [[0, 1], [2, 3]]),
    "side by side": ("a,1,2,,b,1,2\n1,5,6,,1,0,1\n2,7,8,,2,2,3", "block", 2, [[0, 1], [2, 3]]),
    "value columns": ("x,y,p,q\n0,0,9,0\n1,0,9,1\n0,1,8,2\n1,1,7,3", "columns", "A,B,D", [[0, 1], [2, 3]]),
    "curves": ("t,p,q\n0,9,0\n1,8,1\n2,5,7", "columns", "A,C", [0, 1, 7]),
    "header rows": ("period,1,2\nrate,1,0.5\n1,0,1\n2,2,3", "x_cells", "B2:C2", [[1, 0], [3, 2]]),
    "axes or values": ("0,1,2,3\n1,2,3,4\n2,3,4,5", "layout", "matrix", [[2, 3, 4], [3, 4, 5]]),
    "decimal mark": ('1,"1,500"\n2,"2,250"', "decimal", "comma", [1.5, 2.25]),
    "a gap in the corner": ("NaN,7,3,9\n5,8,6,2", "layout", "matrix", [6, 8, 2]),
    "a time table": ("#1\ndouble t(3,4) #time\n0 1 2 3\n1 2 3 5\n2 4 5 8", "layout", "matrix", [[2, 3, 5], [4, 5, 8]]),
}


@pytest.mark.parametrize(("text", "option", "value", "z"), CHOICES.values(), ids=CHOICES)
def test_a_choice_is_named_with_the_option_that_settles_it(text, option, value, z):
    with pytest.raises(rs.ChoiceError) as caught:
        rs.read_text(text)
    assert value in [choice.value for choice in caught.value.choices]
    assert all(word in str(caught.value) for word in (f"{option}=", "--" + option.replace("_", "-"), repr(value)))
    with pytest.warns(rs.ReadWarning, match="period") if option == "x_cells" else contextlib.nullcontext():
        assert rs.read_text(text, **{option: value}).z.tolist() == z


def test_range_axes_and_orientation():
    text = "junk,1,junk\n9,9,9,9\n,5,6,7\n,8,9,10\n100,200\n1,2,3"
    table = rs.read_text(text, cells="B3:D4", x_cells="A6:C6", y_cells="A5:B5", transpose=True)
    assert (table.x.tolist(), table.y.tolist(), table.z.tolist()) == ([100, 200], [1, 2, 3], [[5, 8], [6, 9], [7, 10]])
    with pytest.raises(rs.TableError, match="outside the data"):
        rs.read_text(text, layout="matrix", cells="B3:D4", x_cells="A9:C9")
    assert rs.read_text(ROWS, columns=["load", 1, "C"]).names == ("Load", "Temp", "z")


FAULTS = {
    MATRIX.replace("0.9", "0.9x"): r"Line 4, column 3 \(cell C4\): “0.9x” is not a number",
    MATRIX.replace("0.9", "#DIV/0!"): "C4.*#DIV/0!",
    MATRIX.replace("0.9", "1e999"): "C4.*too large",
    MATRIX.replace("20.5", "about 20"): "A3.*about 20",
    MATRIX.replace("30,", "about 30,"): "A4.*about 30",
    MATRIX + "about 40,,,7": "A5.*about 40",
    MATRIX.replace("3000", "1000"): "D1.*x = 1000 is repeated.*B1",
    MATRIX.replace("1.125", "1.125,7"): "E1.*x is missing",
    CURVE.replace("1000", "about 1000"): "A2.*about 1000",
    CURVE.replace("3000", "about 3000"): "A4.*about 3000",
    CURVE.replace("1234.5", "1234,5"): "Line 3|row|column",
    ROWS.replace("1000,10", "#REF!,10"): "A2.*#REF!",
    ROWS + "1000,10,7\n": "Rows 2 and 11 give different values",
    "y 1 2 3\n1 5 6 7\n2 5 7\n3 1 2 3": "Line 3 has 3 fields, but line 2 has 4",
    "x,y,z\n0.3,0.9,1\n0.1,0.4,2\n0.7,0.2,3\n0.5,0.6,4": "scattered, not a grid.*rs.fit",
    "0.3,0.9,1\n0.1,0.4,2\n0.7,0.2,3\n0.5,0.6,4": "scattered points, not a grid",
    "1;1.000\n2;2,5\n3;3,5\n4;4.5": "B1.*decimals or thousands",
    "x,y,z\n": "no table",
    " \n": "empty",
    "x,y\n1,\n5,": "empty, with no values",
    "a\\b,2,4,6\n5°,,,\n10°,,,": "empty.*no values",
    ",2,4,6\n5,,,\n10,,,": "empty.*no values",
    "a b c d\n1 5 6\n2 5 7 8 9\n3 1 2": "Line 2 has 3 fields, but line 3 has 5",
    "1,2024-01-01\n2,2024-01-02\n3,7": "B3.*“7” is not of one kind with “2024-01-01”",
    "x,z\n2024-01-01,1\n2024-02-30,2\n2024-03-01,3": "A3.*2024-02-30",
    '{"x": [\n1,\n2\n], "z": [\n3,\n4]}': "JSON.*CSV",
    "[[1, 2],\n [3, 4]]": "JSON",
    "map:\n  x: [1, 2,\n    3, 4,\n    5, 6]\n  z:\n    - 1\n    - 2": "YAML.*CSV",
    "<map>\n<x>1</x>\n<x>2</x>\n<note>in 3 or 4\nparts 5 6</note></map>": "XML.*CSV",
    "<html><table><tr><td>1</td></tr></table></html>": "HTML",
    "KENNFELD ve 3 2\n  ST/X 1 2 3\n  ST/Y 30\n  WERT 41 45 52\nEND": "DCM",
    'a,"[1. 2. 3.\n 4. 5. 6. ' + "7. " * 120 + '\n 7. 8. 9.]"': "arrays in brackets",
}


@pytest.mark.parametrize(("text", "message"), FAULTS.items(), ids=range(len(FAULTS)))
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(rs.TableError, match=message):
        rs.read_text(text)


def test_a_large_file_is_read_exactly_in_steps_and_can_be_cancelled():
    z = np.random.default_rng(0).normal(size=(200, 200))
    z[150, 7] = np.nan
    np.savetxt(text := io.StringIO(), np.c_[np.arange(201), np.r_[[np.arange(200)], z]], delimiter=",")
    steps = []
    table = rs.read_text("y" + text.getvalue()[24:], progress=steps.append)
    assert np.array_equal(table.z, z, equal_nan=True)
    assert len(steps) > 5
    assert steps == sorted(steps)
    with pytest.raises(ZeroDivisionError):
        rs.read_text(text.getvalue(), progress=lambda done: 1 / 0)
