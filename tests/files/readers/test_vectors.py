"""NumPy and MATLAB arrays that are columns."""

import numpy as np
import pytest
from scipy.io import savemat

import rationalstudio as rs

DATES = ["2024-01-31", "2024-03-01"]


@pytest.fixture(params=["npz", "mat"])
def read(request, tmp_path):
    def read(options=(), **arrays):
        path = tmp_path / f"a.{request.param}"
        if request.param == "npz":
            np.savez(path, **arrays)
        else:  # A list of texts is a cell array.
            savemat(path, {k: np.array(a, object) if isinstance(a[0], str) else a for k, a in arrays.items()})
        return rs.read_data(path, **dict(options))

    return read


@pytest.mark.parametrize("days", [DATES, ["31 Jan 2024", "1 Mar 2024"], np.array(DATES, "S")])
def test_dates_as_text_are_an_axis(read, days):
    curve = read(day=days, flow=[5, 6])
    assert (curve.table.x.tolist(), curve.table.units[0], curve.notes) == ([0, 30], "days since 2024-01-31", ())
    assert read(day=days, depth=[1, 2, 3], z=np.ones((3, 2))).table.x.tolist() == [0, 30]


@pytest.mark.parametrize("words", [["Kim", "Lee"], ["1/2/2024", "1/3/2024"], ["2024-01-31", "1:30"]])
def test_other_text_is_said_to_be_left_out(read, words):
    reading = read(who=words, x=[1, 2], z=[5, 6])
    assert reading.notes == (f"The array “who” holds text, such as “{words[0]}”, and was left out.",)
    assert (reading.table.x.tolist(), reading.table.z.tolist()) == ([1, 2], [5, 6])


def test_a_curve_beside_a_vector_of_another_length(read):
    arrays = {"x": [1, 2], "z": [5, 6], "gains": [7, 8, 9]}
    reading = read(**arrays)
    assert (reading.table.z.tolist(), reading.notes) == ([5, 6], ("Arrays left out: gains.",))
    assert read({"sheet": "gains"}, **arrays).table.z.tolist() == [7, 8, 9]
    with pytest.raises(rs.ChoiceError, match=r"'x\+z'.*'gains\+losses'"):
        read(**arrays, losses=[3, 2, 1])


def test_an_array_of_points_with_their_values(read):
    points = [[1, 10], [2, 10], [1, 20], [2, 20]]
    assert read(points=points, values=[5, 6, 7, 8]).table.z.tolist() == [[5, 6], [7, 8]]
    assert read({"points": True}, X=points, y=[5, 6, 7, 8]).points[0].inputs.tolist() == points


def test_a_record_array_with_text_and_months(tmp_path):
    columns = [["Kim", "Lee"], np.array([6, 12], "m8[M]"), [5, 6]]
    np.save(tmp_path / "a.npy", np.rec.fromarrays(columns, names="who,term,rate"))
    with pytest.warns(rs.ReadWarning, match="who"):
        curve = rs.read_table(tmp_path / "a.npy")
    assert (curve.label(0), curve.x.tolist(), curve.z.tolist()) == ("term (months)", [6, 12], [5, 6])
