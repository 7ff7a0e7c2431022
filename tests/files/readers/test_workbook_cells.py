"""Merged cells, dates, percentages and truth values, alike in every kind of workbook."""

import datetime as dt

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import rationalstudio as rs
from rationalstudio.files.readers import read_data
from rationalstudio.files.readers.sheet import Area


class Percent(float):
    """A number that is shown as a percentage."""


FORMATS = {Percent: "0.0%", dt.datetime: "YYYY-MM-DD hh:mm", dt.timedelta: "[h]:mm:ss"}


def save_xlsx(path, rows, merged):
    book = openpyxl.Workbook()
    for j, row in enumerate(rows):
        for i, value in enumerate(row):
            book.active.cell(j + 1, i + 1, value).number_format = FORMATS.get(type(value), "General")
    for area in merged:
        book.active.merge_cells(str(area))
    book.save(path)


def save_xls(path, rows, merged):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet", cell_overwrite_ok=True)
    for area in merged:
        sheet.merge(area.top, area.bottom, area.left, area.right)
    for j, row in enumerate(rows):
        for i, value in enumerate(row):
            style = xlwt.easyxf(num_format_str=FORMATS.get(type(value), "General"))
            sheet.write(j, i, value / dt.timedelta(1) if isinstance(value, dt.timedelta) else value, style)
    book.save(path)


def save_ods(path, rows, merged):
    kinds = {
        bool: lambda value: {"valuetype": "float", "value": int(value)},
        Percent: lambda value: {"valuetype": "percentage", "value": value},
        int: lambda value: {"valuetype": "float", "value": value},
        dt.datetime: lambda value: {"valuetype": "date", "datevalue": value.isoformat()},
        dt.timedelta: lambda value: {"valuetype": "time", "timevalue": f"PT{value.total_seconds():.0f}S"},
    }
    spans = {
        a[:2]: {"numberrowsspanned": a.bottom - a.top + 1, "numbercolumnsspanned": a.right - a.left + 1} for a in merged
    }
    (book := opendocument.OpenDocumentSpreadsheet()).spreadsheet.addElement(sheet := table.Table(name="Sheet"))
    for j, row in enumerate(rows):
        sheet.addElement(line := table.TableRow())
        for i, value in enumerate(row):
            line.addElement(
                cell := table.TableCell(**kinds.get(type(value), lambda _: {})(value), **spans.get((j, i), {}))
            )
            cell.addElement(text.P(text="" if value is None else str(value)))
    book.save(str(path))


@pytest.fixture(params=[save_xlsx, save_xls, save_ods])
def read(request, tmp_path):
    def read(rows, *merged):
        request.param(path := tmp_path / "book.xlsx", rows, list(map(Area.parse, merged)))
        return read_data(path)

    return read


def test_merged_titles_axis_values_and_values(read):
    rows = [[None, None, "Speed (rpm)"], [None, None, 1, 2, 3], ["Load", 10, 5, None, 7], [None, 20, 6, 8, 9]]
    reading = read(rows, "C1:E1", "A3:A4", "C3:D3")
    assert reading.table == rs.Table(
        [1, 2, 3], [10, 20], [[5, 5, 7], [6, 8, 9]], names=("Speed", "Load", "z"), units=("rpm", "", "")
    )
    assert reading.notes == ("A merged number counts for each cell that it covers: C3:D3.",)
    rows = [["T", "gas"], [None, "p", "rho"], [20, 1, 5], [None, 2, 6], [40, 1, 7], [None, 2, 8]]
    found = read(rows, "A1:A2", "B1:C1", "A3:A4", "A5:A6").table
    assert found == rs.Table([20, 40], [1, 2], [[5, 7], [6, 8]], names=("T", "p", "rho"))


def test_a_merged_corner_and_merged_headings_over_pairs(read):
    rows = [["Load", None, "Speed"], [None, None, 1, 2], [None, 10, 5, 6], [None, 20, 7, 8]]
    assert read(rows, "A1:B2", "C1:D1").table.names == ("Speed", "Load", "z")
    rows = [["10 V", None, "20 V"], ["Q", "H", "Q", "H"], [0, 5, 0, 9], [1, 4, 1, 7], [2, 1, 2, 6]]
    table = read(rows, "A1:B1", "C1:D1").table
    assert (table.y.tolist(), table.z.tolist()) == ([10, 20], [[5, 4, 1], [9, 7, 6]])


def test_columns_that_are_all_merged_in_twos_count_once(read):
    rows = [["y\\x", 1, None, 2], [10, 5, None, 6], [20, 7, None, 8]]
    assert read(rows, "B1:C1", "B2:C2", "B3:C3").table == rs.Table([1, 2], [10, 20], [[5, 6], [7, 8]])


def test_dates_and_durations(read):
    hours, days = [dt.timedelta(hours=k) for k in (6, 36)], [dt.datetime(2024, k, 1) for k in (1, 2)]
    found = read([["y\\x", *hours], [days[0], 5, 6], [days[1], 7, 8]]).table
    assert found == rs.Table([6, 36], [0, 31], [[5, 6], [7, 8]], units=("hours", "days since 2024-01-01", ""))


def test_a_percentage_loses_the_unit_and_true_is_no_number(read):
    found = read([["x (%)", "eta (%)"], [1, Percent(0.5)], [2, Percent(0.625)]]).table
    assert (found.units, found.z.tolist()) == (("%", "", ""), [0.5, 0.625])
    with pytest.raises(rs.TableError, match=r"(?i)B3.*“true” is not a number"):
        read([["x", "z"], [1, 5], [2, True], [3, 7]])
