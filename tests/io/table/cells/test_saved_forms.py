"""What programs make of a table when they save it."""

import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import hbmols
from hbmols.errors import InputError
from tests.io.table.forms import ROWS, assert_is_the_shop, csv_text, read, values, with_cell, write


@pytest.mark.parametrize("separator", ",;")
def test_each_whole_line_in_quotes(table, separator):
    lines = csv_text(ROWS, separator).splitlines()
    assert_is_the_shop(table("\r\n".join(f'"{line}"' for line in lines)))
    assert_is_the_shop(table([[line] for line in lines], "xlsx"))


def test_only_the_lines_with_quotes_in_quotes(table):
    assert table('job,Saw,Drill\nA,1,2\n"""B, big"",3,4"\nC,5,6').jobs == ("A", "B, big", "C")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("工件,车床,铣床,交货期", "gbk"),
        ("製品,旋盤,研磨,納期", "cp932"),
        ("Заказ,Пила,Пресс,Срок", "cp1251"),
    ],
)
def test_a_short_table_in_a_code_page(table, text, encoding):
    problem = table(f"{text}\nA,1,2,9\nB,3,4,8".encode(encoding))
    assert (problem.machines, values(problem, "due")) == (tuple(text.split(",")[1:3]), [9, 8])


def edited_ods(path, rows, old, new):
    with zipfile.ZipFile(write(path, rows)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert parts["content.xml"].count(old) == 1
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))
    return path


def test_a_cell_of_an_ods_merged_downwards(tmp_path):
    value = b'office:value="240"'
    spanned = value + b' table:number-rows-spanned="2"'
    path = edited_ods(tmp_path / "jobs.ods", with_cell(2, 4, ""), value, spanned)
    assert values(read(path), "due") == [240, 240, 460, 400]


@pytest.mark.parametrize(("days", "epoch"), [(1.25, CALENDAR_MAC_1904), (1.25, None), (61, None)])
def test_days_formatted_as_a_time_of_day(tmp_path, days, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in (["job", "Saw"], ["A", days]):
        book.active.append(row)
    book.active["B2"].number_format = "h:mm"
    book.save(tmp_path / "jobs.xlsx")
    assert values(read(tmp_path / "jobs.xlsx", unit="days"), "times") == [[days]]


def test_a_formula_may_come_to_zero_beside_one_that_was_computed(tmp_path):
    def with_value(value):
        with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["job", "Saw", "Drill"])
            sheet.write_row(1, 0, ["A", "=1-1"])
            sheet.write_formula(1, 2, "=1+1", None, value)
        return read(tmp_path / "jobs.xlsx")

    assert values(with_value(2), "times") == [[0, 2]]
    with pytest.raises(InputError, match="never computed"):
        with_value(0)


@pytest.mark.parametrize("separator", ",\t ")
def test_a_bare_matrix_is_told_what_to_add(tmp_path, separator):
    (tmp_path / "times.txt").write_text("54,83,15\n79,3,11".replace(",", separator))
    with pytest.raises(InputError, match="add a first row of names"):
        hbmols.read(tmp_path / "times.txt")
