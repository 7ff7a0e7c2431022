"""More inputs, several outputs, and points that are no grid."""

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

import rationalstudio as rs
from rationalstudio.files.readers import ReadWarning, read_data, read_places, read_points, read_tables
from rationalstudio.model.fitting import Fitting

AXES = [0.0, 0.4, 0.8], [10.0, 20, 30, 40], [1.0, 2]
A, B, C = np.meshgrid(*AXES, indexing="ij")
THRUST, DRAG = A + B * C, A + B**2
DECK = rs.NdTable(AXES, THRUST, names=("mach", "alt", "power", "thrust"), units=("", "km", "", "N"))


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "data.csv").write_text(text)
        return path

    return save


def rows(columns, keep=slice(None)):
    values = np.column_stack([np.ravel(column) for column in columns.values()])[keep]
    return (
        ",".join(columns)
        + "\n"
        + "".join(",".join(map(str, row)) + "\n" for row in np.random.default_rng(0).permutation(values))
    )


def test_inputs_are_found_in_any_order_and_an_output_is_never_one(saved):
    path = saved(rows({"drag": DRAG, "power": C, "thrust (N)": THRUST, "mach": A, "alt (km)": B}))
    with pytest.raises(rs.ChoiceError) as caught:
        rs.read_table(path)
    assert [choice.value for choice in caught.value.choices] == ["B,D,E,A", "B,D,E,C"]
    assert rs.read_table(path, columns="mach,alt,power,thrust") == DECK
    drag, thrust = read_tables(path)
    assert np.array_equal(drag.values, DRAG.transpose(2, 0, 1))
    assert rs.read_table(path, outputs="thrust") == thrust
    with pytest.raises(rs.TableError, match="several outputs, drag and thrust"):
        rs.read_table(path, outputs="all")


@pytest.mark.parametrize("count", [3, 4, 5, 6])
def test_rows_without_names_and_with_holes(saved, count):
    axes = [np.arange(3.0) * (k + 1) for k in range(count)]
    values = np.random.default_rng(count).random((3,) * count)
    text = rows(dict(zip("abcdefg", [*np.meshgrid(*axes, indexing="ij"), values], strict=False)), slice(1, None))
    values.flat[0] = np.nan
    assert rs.read_table(saved(text.partition("\n")[2])) == rs.NdTable(axes, values)


def test_too_large_a_grid_is_refused(saved, monkeypatch):
    monkeypatch.setattr("rationalstudio.kernel.data.ndtable.MAX_COEFFICIENTS", 8 * 23)
    with pytest.raises(rs.TableError, match="24 values; with 3 inputs the limit is 23"):
        rs.read_table(saved(rows({"a": A, "b": B, "c": C, "z": THRUST})))


def page(k, values=THRUST, name="thrust (N)"):
    return [[f"{name}: alt (km)\\mach", *AXES[0]], *([y, *values[:, j, k].tolist()] for j, y in enumerate(AXES[1]))]


def lines(cells):
    return "".join(",".join(map(str, row)) + "\n" for row in cells)


@pytest.mark.parametrize(
    "heading", ["power = {}", "Run {1}\npower:,{0}", "power,{}", "# power={}", "Deck 7\n\npower: {}"]
)
def test_matrices_stacked_under_headings(saved, heading):
    path = saved("".join(heading.format(level, k + 5) + "\n" + lines(page(k)) for k, level in enumerate(AXES[2])))
    assert rs.read_table(path) == DECK
    assert np.array_equal(rs.read_table(path, block=2).values, THRUST[..., 1])


def test_stacked_outputs_and_a_page_of_holes(saved):
    drag = np.where(C == 2, np.nan, DRAG)
    text = "".join(
        f"power = {level}\n{lines(page(k, *output))}\n"
        for output in ((), (drag, "drag"))
        for k, level in enumerate(AXES[2])
    )
    path = saved(text.replace("nan", ""))
    with pytest.raises(rs.ChoiceError, match=r"--outputs.*'thrust'; 'drag'"):
        rs.read_table(path)
    assert read_tables(path)[0] == rs.read_table(path, outputs="thrust") == DECK
    assert np.array_equal(read_tables(path)[1].values, drag, equal_nan=True)


def test_a_matrix_to_a_sheet(tmp_path):
    def save(*names):
        book = openpyxl.Workbook(write_only=True)
        for k, name in enumerate(names):
            sheet = book.create_sheet(name)
            for row in page(k):
                sheet.append(row)
        book.save(path := tmp_path / "deck.xlsx")
        return path

    assert rs.read_table(save("power=1", "power=2")) == DECK
    with pytest.raises(rs.ChoiceError, match=r"'Sheet1'.*'Sheet2'.*'all'"):
        rs.read_table(path := save("Sheet1", "Sheet2"))
    with pytest.raises(rs.ChoiceError, match="--levels"):
        rs.read_table(path, sheet="all")
    assert rs.read_table(path, levels="power=1,2") == DECK
    with pytest.raises(rs.TableError, match="levels need 2 numbers"):
        rs.read_table(path, levels=[1, 2, 3])
    with pytest.warns(ReadWarning, match="2 sheets.*read as outputs"):
        assert [table.names[2] for table in read_tables(save("Old", "New"))] == ["Old", "New"]


@pytest.mark.parametrize("ending", ["npz", "mat"])
def test_named_arrays(tmp_path, ending):
    path = tmp_path / f"deck.{ending}"

    def save(**arrays):
        np.savez(path, **arrays) if ending == "npz" else savemat(path, arrays, do_compression=True)
        return path

    plain = rs.NdTable(AXES, THRUST, names=DECK.names)
    assert rs.read_table(save(power=AXES[2], thrust=THRUST, mach=AXES[0], alt=AXES[1])) == plain
    assert rs.read_table(save(mach=A, alt=B, power=C, thrust=THRUST)) == plain
    labels = {"names": (*DECK.names, "drag"), "units": (*DECK.units, "")}
    labels = {key: np.array(texts, object if ending == "mat" else str) for key, texts in labels.items()}
    save(axis3=AXES[2], axis1=AXES[0], axis2=AXES[1], values1=THRUST, values2=DRAG, **labels)
    assert read_tables(path)[0] == rs.read_table(path, outputs="thrust") == DECK
    square = np.array([[1.0, 2], [3, 4]])
    assert np.array_equal(rs.read_table(save(bp2=[5, 6], bp1=[7, 8], table=square)).values, square)
    with pytest.warns(ReadWarning, match=r"transposed.*“z\[x, y\]”"):
        assert np.array_equal(rs.read_table(save(x=[5, 6], y=[7, 8], z=square)).z, square)
    assert np.array_equal(rs.read_table(path, sheet="z[x, y]").values, square)
    with pytest.warns(ReadWarning, match=r"transposed.*v\[a, b, c\]"):
        rs.read_table(save(a=[1, 2], b=[3, 4], c=[5, 6], v=np.ones((2, 2, 2))))


def test_a_simulink_structure_and_what_cannot_be_read(tmp_path):
    lookup = {"Table": {"Value": THRUST[..., 0]}, "Breakpoints": [{"Value": axis} for axis in AXES[:2]]}
    savemat(path := tmp_path / "a.mat", {"lut": lookup, "gain": 2.0})
    assert np.array_equal((table := rs.read_table(path)).values, THRUST[..., 0])
    assert table.x.tolist() == AXES[0]
    savemat(path, {"t": [[0, 5.0], [1, 7], [2, 8]]}, format="4")
    assert rs.read_table(path).z.tolist() == [5, 7, 8]
    savemat(path, {"wave": np.array([1j, 2])})
    with pytest.raises(rs.TableError, match=r"no arrays of real numbers\. Not read: wave"):
        rs.read_table(path)


def test_npy_with_three_dimensions_or_as_rows(tmp_path):
    np.save(path := tmp_path / "a.npy", THRUST)
    with pytest.warns(ReadWarning, match="count from 0"):
        assert np.array_equal(rs.read_table(path).values, THRUST)
    np.save(path, np.column_stack([each.ravel() for each in (A, B, C, THRUST)]))
    assert rs.read_table(path) == rs.NdTable(AXES, THRUST)


def test_repeats_weights_and_the_pointer_to_the_fit(saved):
    path = saved("n,load,eta,w\n997,1,0.5,1\n997,1,0.6,2\n1001,2,0.7,1\n1500,1,,1\n1503,2,0.9,0\n")
    with pytest.raises(rs.TableError, match=r"rs\.read_points and rs\.fit"):
        rs.read_table(path, columns="n,load,eta")
    with pytest.warns(ReadWarning, match="want of a value: 1"):
        points = read_points(path, weights="w")
    places = [[997, 1], [997, 1], [1001, 2], [1503, 2]]
    assert points == rs.Points(places, [0.5, 0.6, 0.7, 0.9], [1, 2, 1, 0], names=("n", "load", "eta"))
    assert read_points(saved("1,5\n1,6\n2,7")) == rs.Points([1, 1, 2], [5, 6, 7])
    assert read_points(saved("y\\x,1,2\n10,5,\n20,7,8")) == rs.Points([[1, 10], [1, 20], [2, 20]], [5, 7, 8])


def test_ragged_rows_with_three_inputs_are_points(saved):
    columns = {"mach": A, "power": C, "alt": B + A + C / 7, "thrust": THRUST}
    path = saved(
        ",".join(columns)
        + "\n"
        + lines(zip(*(each.transpose(0, 2, 1).ravel() for each in columns.values()), strict=True))
    )
    with pytest.raises(rs.TableError, match=r"not a grid.*fit"):
        rs.read_table(path)
    with pytest.warns(ReadWarning, match="mach, power and alt were taken as the inputs"):
        assert read_points(path).inputs.shape == (24, 3)


CURVES = rs.Points([[0, 5], [1, 5], [2, 5], [3, 5], [0.5, 8], [1.5, 8], [2.5, 8]], [9, 7, 4, 1, 8, 6, 3])
PAIRS = "0,9,0.5,8\n1,7,1.5,6\n2,4,2.5,3\n3,1,,\n"
FIRST, SECOND = "0 9\n1 7\n2 4\n3 1\n", "0.5 8\n1.5 6\n2.5 3\n"
RAGGED = {
    "numbered names": "q_5,h_5,q_8,h_8\n" + PAIRS,
    "titles": "n = 5,,n = 8,\nq,h,q,h\n" + PAIRS,
    "numbers as titles": "5,,8,\nq,h,q,h\n" + PAIRS,
    "quantities": "5 Hz,,8 Hz,\n" + PAIRS,
    "apart": "n = 5,,,n = 8,\nq,h,,q,h\n0,9,,0.5,8\n1,7,,1.5,6\n2,4,,2.5,3\n3,1,,,\n",
    "blocks": f"Pump 12\nSpeed: 5\nStages: 2\nq h\n{FIRST}\nSpeed: 8\nStages: 3\nq h\n{SECOND}",
    "tight blocks": f"n = 5\n{FIRST}n = 8\n{SECOND}",
    "label and value": f"n 5\n{FIRST}n 8\n{SECOND}".replace(" ", ","),
    "dates beside the level": f"Date: 2024-01-05\nn = 5\nq h\n{FIRST}\nDate: 2024-02-05\nn = 8\nq h\n{SECOND}",
    "comments": f"# n = 5\n{FIRST}\n# n = 8\n{SECOND}",
}


@pytest.mark.parametrize("text", RAGGED.values(), ids=RAGGED)
def test_curves_take_their_level_from_their_heading(saved, text):
    (points,) = read_data(saved(text), points=True).points
    assert rs.Points(points.inputs, points.values) == CURVES
    with pytest.raises(rs.TableError, match="fit"):
        rs.read_table(saved(text))


def test_curves_on_one_column_of_x_are_fitted_together(saved):
    text = "q,h @ 5 Hz,h @ 8 Hz\n0,9,\n0.5,,8\n1,7,\n1.5,,6\n2,4,\n2.5,,3\n3,1,\n"
    (points,) = read_data(saved(text), points=True).points
    assert rs.Points(points.inputs, points.values) == CURVES
    assert len(read_data(saved(text), outputs="all").tables) == 2
    assert read_points(saved("t,x1,x2\n0,5,1\n1,3,2\n2,4,7")).names == ("t", "x1", "x2")


@pytest.mark.parametrize(
    "headings", [("2024-01-05", "2024-02-05"), ("Day: 5 Jan 2024", "Day: 5 Feb 2024"), ("5.1.2024", "5.2.2024")]
)
def test_a_heading_may_be_a_date(saved, headings):
    text = "{}\nq,h\n0,9\n1,7\n\n{}\nq,h\n0,8\n2,6\n"
    with pytest.warns(ReadWarning, match="2024-01-05 and 2024-02-05"):
        points = read_points(saved(text.format(*headings)))
    assert (points.inputs[:, 1].tolist(), points.units[1]) == ([0, 0, 31, 31], "days since 2024-01-05")
    with pytest.raises(rs.ChoiceError, match="--levels"):
        read_points(saved(text.format("1/5/2024", "2/5/2024")), block="all")


def test_an_output_of_some_inputs_is_no_axis_even_where_no_cell_is_whole(saved):
    a, b, c, d = np.indices((2, 2, 3, 2))
    reading = read_data(saved(rows({"f": a + 2 * b, "c": c, "a": a, "b": b, "d": d})), outputs="all")
    assert reading.table.names == ("c", "a", "b", "d", "f")
    text = rows({"density": np.exp(-c / 8), "f": a + 2 * b + np.sqrt(c), "c": c, "a": a, "b": b}, np.s_[::2])
    assert read_data(saved(text), outputs="all").table.names == ("c", "a", "b", "density")
    text = rows({"f": a + 2 * b + 4 * c, "a": a, "b": b, "c": c, "d": d}, np.arange(24) != 2)
    assert read_data(saved(text), outputs="all").table.names == ("a", "b", "c", "d", "f")


def test_curves_without_headings(saved):
    with pytest.raises(rs.ChoiceError, match=r"2 pairs.*--levels"):
        read_points(path := saved(PAIRS))
    assert read_points(path, levels=[5, 8]) == CURVES
    assert rs.read_table(path, columns="C,D") == rs.Table([0.5, 1.5, 2.5], None, [8, 6, 3])


def test_places_follow_the_names_and_units_of_a_table(saved):
    assert read_places(saved("power,mach,alt\n1,0.2,15\n2,0.3,25"), DECK).tolist() == [[0.2, 15, 1], [0.3, 25, 2]]
    curve = rs.Table([0, 9], None, [0, 1], units=("days since 2024-01-01", "", ""))
    assert read_places(saved("day\n2024-01-03\n2024-01-05"), curve).tolist() == [[2], [4]]


def test_a_project_gives_its_outputs_or_points(tmp_path):
    tables = DECK, rs.NdTable(AXES, DRAG, names=(*DECK.names[:3], "drag"), units=DECK.units)
    rs.save_project(rs.Project(DECK, others=(rs.Project(tables[1]).output,)), path := tmp_path / "a.rsurf")
    assert (rs.read_table(path), read_tables(path)) == (DECK, tables)
    rs.save_project(rs.Project((fit := Fitting(CURVES)).frame(), fit=fit), path)
    assert read_points(path) == CURVES


def pages(heading, corner):
    blocks = (
        f"{heading.format(level)}{corner.format(level)},0,0.4,0.8\n"
        + "".join(f"{alt:g},{','.join(map(str, THRUST[:, j, k]))}\n" for j, alt in enumerate(AXES[1]))
        for k, level in enumerate((5, 7))
    )
    return "\n".join(blocks)


@pytest.mark.parametrize(("heading", "corner"), [("{}\n", "alt\\mach"), ("{}\n", ""), ("", "power={}"), ("", "{}")])
def test_a_level_is_a_bare_number_or_stands_in_the_corner(saved, heading, corner):
    table = read_data(saved(pages(heading, corner)), block="all", layout="matrix").table
    assert [axis.tolist() for axis in table.axes] == [*AXES[:2], [5, 7]]
    assert np.array_equal(table.values, THRUST)
    assert "power" not in table.names[1]


@pytest.mark.parametrize("repeat", [True, False])
def test_a_pivot_table_has_its_further_inputs_on_the_left(saved, repeat):
    lines = (
        f"{power if repeat or not j else ''},{alt},{','.join(map(str, THRUST[:, j, k]))}\n"
        for k, power in enumerate(AXES[2])
        for j, alt in enumerate(AXES[1])
    )
    reading = read_data(saved("power,thrust (N): alt (km)\\mach,0,0.4,0.8\n" + "".join(lines)))
    assert (reading.table, reading.notes) == (DECK, ())
    assert reading.source == "Read mach from C1:E1, alt from B2:B9, power from A2:A9 and thrust from C2:E9."


def test_columns_may_name_the_input_that_the_headings_give(saved):
    path = saved("Re = 10\nangle,cl,cd\n0,1,5\n2,2,6\n\nRe = 20\nangle,cl,cd\n0,3,7\n1,4,8\n")
    points = read_points(path, columns="Re,angle,cd")
    assert (points.names, points.values.tolist()) == (("Re", "angle", "cd"), [5, 6, 7, 8])
    assert points.inputs.tolist() == [[10, 0], [10, 2], [20, 0], [20, 1]]


def test_points_take_blocks_together_and_the_headings_are_not_said_to_be_left_out(saved):
    with pytest.warns(ReadWarning, match="taken as an input: 1000 and 2000"):
        points = read_points(saved("# rpm 1000\n0 5\n1 4\n\n# rpm 2000\n0 9\n2 7\n3 1\n"))
    assert points.inputs[:, 1].tolist() == [1000, 1000, 2000, 2000, 2000]
    assert read_data(saved("10 V,,20 V,\nX,Y,X,Y\n0,5,0,9\n1,4,2,7\n,,3,1\n"), points=True).notes == ()


def test_sorted_points_are_no_curves_but_curves_in_uneven_steps_are(saved):
    x, y = np.random.default_rng(1).random((2, 30))
    x.sort()
    for second, error in ((y, "not a grid.*rs.fit"), (x**2, "With a as input")):
        with pytest.raises(rs.TableError, match=error):
            rs.read_table(saved("a,b,c\n" + "".join(f"{a},{b},{a + b}\n" for a, b in zip(x, second, strict=True))))


def test_an_empty_pair_is_refused(saved):
    with pytest.raises(rs.TableError, match="pairs of columns has no numbers"):
        read_points(saved("y 1 2 3\n20\n30\n"), layout="pairs")


def test_seven_inputs_are_refused_as_such(saved):
    columns = dict(zip("abcdefg", np.indices((2,) * 7), strict=True))
    with pytest.raises(rs.TableError, match="at most 6 inputs"):
        rs.read_table(saved(rows(columns | {"z": np.arange(128) ** 0.5})))
