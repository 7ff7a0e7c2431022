"""What is typed or pasted into the sheet."""

import numpy as np
import pytest

import rationalstudio as rs
from rationalstudio.model import clipboard
from rationalstudio.model.entries import coordinate_text, read_coordinate, read_entry, read_number
from rationalstudio.model.selection import Block

DAYS = "days since 2024-01-01"
TABLE = rs.Table([0, 1, 2], [10, 20], [[1, 2, 3], [4, 5, 6.5]])
CURVE = rs.Table([0, 31 + 1 / 24, 60], None, [5, 6.5, 7], units=(DAYS, "", ""))


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        ("1200/60", ".", 20),
        ("=0.1+0.2", ".", 0.3),
        ("2^-3", ".", 0.125),
        ("1e-3*2", ".", 0.002),
        ("1,5*4", ",", 6),
        ("1.234,5*2", ",", 2469),
        ("200*15%", ".", 30),
        ("max(1,5; 1)", ",", 1.5),
        ("max(1, 2)", ".", 2),
        ("log10(1000) − 1", ".", 2),
        ("5-10", ".", -5),
        ("=2024-01-05", ".", 2018),
        ("-5", ".", -5),
        ("$412.35", ".", 412.35),
    ],
)
def test_arithmetic(text, decimal, number):
    assert read_entry(text, decimal) == number


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1/0", "has no value"),
        ("10^400", "has no value"),
        ("2*", "unfinished"),
        ("2*x", "x and y have no value"),
        ("2*speed", "is not a number"),
        ("1,234*2", "could mean"),
        ("2024-01-05", "looks like a date"),
        ("5/1/2024", "looks like a date"),
        ("__import__('os')", "is not a number"),
        ("", "A number is needed"),
    ],
)
def test_arithmetic_that_gives_no_sure_number_is_refused(text, words):
    with pytest.raises(rs.TableError, match=words):
        read_number(text)


def test_an_axis_of_dates_takes_dates_and_no_bare_numbers():
    assert [read_coordinate(text, DAYS) for text in ("2024-2-1", "2024-03-01 12:00", "=45")] == [31, 60.5, 45]
    assert (coordinate_text(60.5, DAYS), coordinate_text(60.5, "m", ",")) == ("2024-03-01 12:00", "60,5")
    for text in ("2025", "1/2", "2024-02-30"):
        with pytest.raises(rs.TableError, match="date"):
            read_coordinate(text, DAYS)


def test_a_curve_is_copied_as_two_columns_and_pasted_back_exactly():
    text = clipboard.copied(CURVE, CURVE.rows, [Block(-1, -1, 0, 2)], ",")
    assert text == "2024-01-01\t5\n2024-02-01 01:00\t6,5\n2024-03-01\t7\n"
    assert not clipboard.is_whole_table(CURVE, text, -1, 0, ",")
    assert clipboard.pasted(CURVE, text, -1, 0, ",").tolist() == [CURVE.x.tolist(), CURVE.z.tolist()]
    with pytest.raises(rs.TableError, match="A curve has two columns"):
        clipboard.pasted(CURVE, "1\t2\t3\n", 0, 0, ".")


def test_ranges_apart_are_copied_as_the_block_around_them():
    assert (
        clipboard.copied(TABLE, TABLE.rows, [Block(-1, 0, -1, 0), Block(1, 1, 1, 2)], ".") == "0\t\t\n\t\t\n\t5\t6.5\n"
    )


@pytest.mark.parametrize(
    ("text", "decimal", "numbers"),
    [
        ("500\t1.000\t1.500\n1.250\t7\t8\n", ".", [[500, 1000, 1500], [1250, 7, 8]]),
        ("500\t1.000\t1.500\n", ",", [[500, 1000, 1500]]),
        ("1.000\t1.500\t2\n", ",", [[1, 1.5, 2]]),
        ("1.000\t1.500\t2.000\n", ".", [[1, 1.5, 2]]),
        ("1.000\t1.500\t2.000\n", ",", [[1000, 1500, 2000]]),
    ],
)
def test_the_order_of_a_pasted_axis_says_what_a_point_means(text, decimal, numbers):
    np.testing.assert_array_equal(clipboard.pasted(TABLE, text, -1, 0, decimal), numbers)
