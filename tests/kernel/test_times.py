"""Dates, durations, missing values and labelled arrays on their way into a table."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.kernel.data.times import as_coordinates, date_text

DAYS = "days since 2024-01-01"
AXES = {
    "dates": (np.array(["2024-02-01", "2024-01-01"], "M8[ns]"), "", [0, 31], DAYS),
    "months": (np.array(["2024-01", "2024-03"], "M8[M]"), "", [0, 60], DAYS),
    "clock": (np.array(["2024-01-01T06", "2024-01-02T00"], "M8[s]"), "", [6, 24], "hours since 2024-01-01"),
    "given unit": ([dt.date(2024, 1, 2), dt.date(2024, 1, 3)], "h since 2024-1-1 12:00", [12, 36], None),
    "zones": ([dt.datetime.fromisoformat(f"2024-01-0{k}T01:00+01:00") for k in (1, 3)], "", [0, 2], DAYS),
    "minutes": (np.array([0, 120], "m8[m]"), "", [0, 120], "minutes"),
    "given step": (np.array([0, 90], "m8[m]"), "h", [0, 1.5], None),
    "timedelta": ([dt.timedelta(0), dt.timedelta(hours=36)], "", [0, 36], "hours"),
    "time of day": ([dt.time(0, 10), dt.time(1)], "", [10, 60], "minutes"),
}


@pytest.mark.parametrize(("axis", "given", "numbers", "unit"), AXES.values(), ids=AXES)
def test_times_become_elapsed_time(axis, given, numbers, unit):
    table = rs.Table(axis, None, [1, 2], units=(given, "", ""))
    assert (table.x.tolist(), table.units[0]) == (numbers, unit or given)
    assert sorted(as_coordinates(axis, table.units[0])) == numbers
    deep = rs.NdTable([[0, 1], [0, 1], axis], np.zeros((2, 2, 2)), units=("", "", given, ""))
    assert (deep.axes[2].tolist(), deep.units[2]) == (numbers, unit or given)


def test_a_call_converts_by_the_unit():
    assert as_coordinates(np.timedelta64(1, "h"), "min") == 60
    assert as_coordinates("2024-01-06 12:00", DAYS) == 5.5
    assert date_text(5.5, DAYS) == "2024-01-06 12:00"
    assert date_text(5.5, "m") == ""
    for value, unit in ((np.datetime64("2024"), "days"), (np.timedelta64(1, "h"), "m"), (np.timedelta64(1, "M"), "d")):
        with pytest.raises(rs.TableError, match=f"“{unit}”"):
            as_coordinates(value, unit)


def test_what_is_missing_is_nan():
    class NAType:
        """As pandas' NA, it has no float."""

    for values in ([1, NAType()], [1, None], np.ma.array([1, 2], mask=[0, 1]), np.array([1, "NaT"], "m8[s]")):
        assert np.array_equal(as_coordinates(values, "s"), [1, np.nan], equal_nan=True)
        assert np.array_equal(rs.Table([0, 1], None, values).z, [1, np.nan], equal_nan=True)
    with pytest.raises(rs.TableError, match="x value number 2 is missing"):
        rs.Table(np.array(["2024", "NaT"], "M8[D]"), None, [1, 2])


def labelled(values, **attributes):
    """What a table sees of an xarray or pandas object."""
    array = np.asarray(values).view(type("Labelled", (np.ndarray,), {}))
    array.__dict__.update(attributes)
    return array


def test_labelled_values_are_placed_by_their_labels():
    x, y = np.array([1.0, 2, 3]), np.array([10.0, 20, 30])
    z = x + y[:, None]
    frame = SimpleNamespace(index=labelled(x[::-1], name=None), columns=labelled(y, name=None))
    for source in (
        labelled(z, dims=("b", "a"), coords={"a": x, "b": y}),
        labelled(z.T, dims=("a", "b"), coords={"a": x, "b": y}),
        labelled(z.T, dims=("x", "y"), coords={}),
        labelled(z.T[::-1], **vars(frame)),
    ):
        assert rs.Table(x, y, source) == rs.Table(x, y, z)
    across, down = labelled(x, dims=("y",)), labelled(x, dims=("x",))
    assert rs.Table(across, down, labelled(z, dims=("x", "y"), coords={})) == rs.Table(x, x, z)
    square = labelled(z.T, index=labelled(x, name=None), columns=labelled(x, name=None))
    assert rs.Table(square.index, square.columns, square) == rs.Table(x, x, z)
    cube = np.arange(27.0).reshape(3, 3, 3)
    turned = labelled(cube.transpose(2, 0, 1), dims=("c", "a", "b"), coords={"a": x, "b": y, "c": x + y})
    assert rs.NdTable([x, y, x + y], turned) == rs.NdTable([x, y, x + y], cube)
