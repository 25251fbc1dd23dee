import datetime as dt
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plantopt.base.errors import InputError
from plantopt.records import table as table_module
from plantopt.records.table import Reading, read_table

HEADINGS = ["Tag", "Date", "Cost"]
CLEAN = (["Pümpe 1", "P2"], ["2024-01-31", "2024-02-03"], [1234.5, 7.0])


def contents(table):
    dates = [str(day) for day in table.require("date").dates()]
    return table.require("tag").texts(), dates, table.require("cost").numbers().tolist()


@pytest.fixture
def read(tmp_path):
    def reader(text, encoding="utf-8", **reading):
        path = tmp_path / "t.csv"
        path.write_bytes(text.encode(encoding))
        return read_table(path, HEADINGS, Reading(**reading))

    return reader


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Tag,Date,Cost\nPümpe 1,2024-01-31,1234.5\nP2,2024-02-03,7\n",
        "sep=;\r\nTAG ;date;Cost (EUR);\r\nPümpe 1;31.01.24;1.234,50;\r\nP2;03.02.24;7;\r\n;;;\r\n",
        'Costs, all\r\rCost,Tag,Date\r"1,234.5", "Pümpe 1" ,1/31/2024 8:20 AM\r7,P2,2/3/2024\r',
        "\tTag\tDate\tCost\n\tPümpe 1\t45322\t1 234,5\n\tTag\tDate\tCost\n\tP2\t20240203\t7"
        "\n*\t\t\t9",
        "|Tag|Date|Cost|\n------\n|Pümpe 1|31 Jan 2024|1234.5|\n|P2|Feb 3rd, 2024|7|"
        "\n|Total||1241.5|",
        "<html><table><tr><th>Tag<th>Date<th>Cost<tr><td>P&uuml;mpe 1<td>2024-01-31T02:00:00+05:30"
        "<td>1234.5<tr><td>P2</td><td>2024/02/03</td><td>7</td></tr></table>",
        "Tag,Pümpe 1,P2\nDate,31/01/2024,3/02/2024\nCost,1234.5,7\n",
    ],
)
def test_a_table_as_people_save_it_reads_as_the_clean_one(read, text, encoding):
    assert contents(read(text, encoding)) == CLEAN


def test_a_code_page_is_detected_and_named(read):
    name = "Питательный агрегат для воды"
    table = read(f"Tag,Cost\n{name},1\n", "cp1251")
    assert table.require("tag").texts() == [name]
    assert "cp1251" in str(table.warnings[0])


def test_every_line_is_a_row_or_is_skipped_with_its_kind(read):
    table = read('Report\n\nTag,Cost\n"two\nlines",1\nTag,Cost\nReport\nP2,2\nTotal,3\n')
    assert table.lines.tolist() == [4, 8]
    assert table.skipped == {"title": [1, 7], "empty": [2], "repeated heading": [6], "total": [9]}


def test_stray_quotes_swallow_no_rows(read):
    table = read('Tag,Cost\n"2\\" hose, long",1\n"open,2\n"a "b" c",3\n"3\\"",4\nlast,5\n')
    assert table.require("tag").texts() == ['2" hose, long', '"open', 'a "b" c', '3"', "last"]
    assert table.require("cost").numbers().tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tag,Date,Cost\nA,01/02/2024,1\n", "line 2, column B: Date: '01/02/2024' could be"),
        ("Tag,Date,Cost\nA,01/02/2024,1\n", "--dates day-first or --dates month-first"),
        ("Tag,Date,Cost\nA,24/01/31,1\nA,24/02/13,1\n", "--dates year-first"),
        ("Tag,Date,Cost\nA,13/02/2024,1\nA,02/13/2024,1\n", "line 3, column B"),
        ("Tag,Date,Cost\nA,2024-02-30,1\n", "is not a date"),
        ("Tag;Date;Cost\nA;;1.234\nB;;950\n", "1.234 or 1234"),
        ("Tag;Date;Cost\nA;;1.5\nB;;2,5\n", "'2,5' is not a number"),
        ("Tag,Date,Cost\nA,,1e999\n", "is not a number"),
        ("Tag,Date,Cost\nA,,1,5\n", "line 2: The row has more cells"),
        ("Tag,Date,Costs\nA,,1\n", "Did you mean 'Costs'"),
        ("a,b\n1,2\n", "No heading is known among 'a', 'b'"),
        ("", "nothing in it"),
        ("\x01\x02\x03" * 50, "not a table"),
        pytest.param("x" * 200_000, "longer than the limit", id="long line"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(read, text, message):
    with pytest.raises(InputError) as raised:
        contents(read(text))
    assert message in str(raised.value)


def test_the_user_settles_an_ambiguity(read):
    table = read("Tag;Date;Cost\nA;01/02/2024;1.234\n", dates="month-first", decimal="comma")
    assert contents(table) == (["A"], ["2024-01-02"], [1234.0])


def test_cells_that_are_not_needed_may_be_unreadable(read):
    costs = read("Tag,Cost\nA,soon\nB,2-\n").require("cost").numbers(np.array([False, True]))
    assert np.isnan(costs[0])
    assert costs[1] == -2


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.lists(st.dates(dt.date(1970, 1, 1), dt.date(2060, 1, 1)), min_size=1, max_size=5),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d"]),
)
def test_dates_are_read_rightly_or_not_at_all(tmp_path_factory, days, spelling):
    path = tmp_path_factory.mktemp("dates") / "t.csv"
    path.write_text("\n".join(["Date", *(day.strftime(spelling) for day in days)]))
    try:
        assert read_table(path, HEADINGS).require("date").dates().tolist() == days
    except InputError:
        assert "/" in spelling
        assert all(day.day <= 12 for day in days)


def test_a_workbook_gives_its_table_and_names_its_cells(tmp_path):
    rows = [[], [None, *HEADINGS], [None, "Pümpe 1", dt.datetime(2024, 1, 31, 6), 1234.5]]
    rows.append([None, "P2", "2024-02-03", "7"])
    path = workbook(tmp_path / "t.xlsx", Notes=[["Exported today"]], Blank=[], Data=rows)
    table = read_table(path, HEADINGS)
    assert contents(table) == CLEAN
    assert str(table.require("cost").place(1)).endswith("t.xlsx, sheet 'Data', row 4, column D")


def test_like_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path / "t.xlsx", A=[HEADINGS, ["a"]], B=[HEADINGS, ["b"]])
    with pytest.raises(InputError, match="--sheet NAME"):
        read_table(path, HEADINGS)
    assert read_table(path, HEADINGS, Reading(sheet="b")).require("tag").texts() == ["b"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_a_formula_without_a_value_is_not_taken_for_empty(tmp_path, cell):
    path = workbook(tmp_path / "t.xlsx", A=[HEADINGS, ["a", None, cell]])
    with pytest.raises(InputError, match="row 2, column C: Cost: '#"):
        contents(read_table(path, HEADINGS))


def test_vast_and_damaged_workbooks_are_refused(tmp_path):
    path = workbook(tmp_path / "t.xlsx", A=[HEADINGS])
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="20,000,000 cells"):
        read_table(path, HEADINGS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", b" " * 2**25)
    with pytest.raises(InputError, match="unpacks to 32 MB"):
        read_table(path, HEADINGS)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        read_table(path, HEADINGS)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(table_module, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read("Tag\na\nb\nc\n")


def test_a_dataframe_reads_as_a_file_does():
    import pandas as pd

    frame = pd.DataFrame({"Tag": CLEAN[0], "Date": pd.to_datetime(CLEAN[1]), "Cost": CLEAN[2]})
    assert contents(read_table(frame.set_index("Tag"), HEADINGS)) == CLEAN
    frame.loc[1, ["Date", "Cost"]] = None
    table = read_table(frame, HEADINGS)
    assert np.isnat(table.require("date").dates()[1])
    assert str(table.require("cost").place(1)) == "DataFrame, row 2, column C"


def test_dates_that_a_spreadsheet_half_converted_are_refused(tmp_path):
    rows = [[dt.date(2024, n, 3)] for n in range(1, 6)] + [[f"{n}/03/2024"] for n in range(13, 18)]
    with pytest.raises(InputError, match="swapped"):
        read_table(workbook(tmp_path / "t.xlsx", A=[["Date"], *rows]), HEADINGS).columns[0].dates()


def test_data_without_a_heading_is_named_in_a_warning(read, tmp_path):
    (warning,) = read(",Tag,,Cost\n,A,,1\n,B,5 y,2\n").warnings
    assert "line 3, column C: '5 y' is in a column without a heading" in str(warning)
    path = workbook(tmp_path / "t.xlsx", A=[["Tag", "Cost"], ["a", 1, None, 7]])
    (warning,) = read_table(path, HEADINGS).warnings
    assert "row 2, column D: '7'" in str(warning)
