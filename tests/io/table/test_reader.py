import numpy as np
import pandas as pd
import pytest

from hbmols.errors import InputError
from hbmols.io.table.cells.detect import is_table
from hbmols.io.table.template.workbook import template_bytes
from tests.io.table.forms import (
    FRONTS,
    KINDS,
    ROWS,
    assert_is_the_shop,
    csv_text,
    exact_front,
    read,
    said,
    sample,
    values,
    with_cell,
    write,
)


@pytest.mark.parametrize("files", FRONTS, ids=lambda files: files[0])
def test_enumeration_gives_the_exact_front(data, files):
    problem, exact = sample(data, *files)
    assert exact_front(problem) == exact


@pytest.mark.parametrize("kind", KINDS)
def test_every_format_gives_the_same_shop_with_names_as_typed(table, kind):
    assert_is_the_shop(table(ROWS, kind))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(table, encoding, separator):
    data = csv_text(ROWS, separator).encode(encoding)
    assert is_table("jobs.txt", data)
    assert_is_the_shop(table(data))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(",", ";").replace("7.5", "7,5"),
        lambda text: text.replace(",", "\t").replace("7.5", "7,5"),
        lambda text: text.replace("7.5", '"7,5"'),
        lambda text: "sep=;\r\n" + text.replace(",", ";"),
        lambda text: text.replace(",", " , "),
        lambda text: text.replace("\r\n", "\r"),
        lambda text: text.replace("\r\n", ",,\n,,,,\n"),
        lambda text: text.replace("0012", '="0012"'),
        lambda text: text.replace("<b>", '"<b>" '),
        lambda text: "Plan, week 12; draft\n\n" + text,
    ],
)
def test_text_as_people_save_it(table, change):
    assert_is_the_shop(table(change(csv_text(ROWS))))


def test_an_open_quote_does_not_swallow_jobs(refusal):
    assert "row 3: a cell does not end" in refusal(csv_text(ROWS).replace("0012", '"0012'))


def test_a_bare_decimal_comma_does_not_shift_the_columns(refusal):
    assert 'row 2, column F: "240" has no header' in refusal(csv_text(ROWS).replace("7.5", "7,5"))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("row", "column", "cell", "expected"),
    [
        (2, 3, "12 min?", 'row 3, column "Paint": "12 min?" is not a number. Type the time alone'),
        (1, 1, "nan", 'row 2, column "Saw": "nan" is not a number'),
        (1, 1, "#N/A", 'row 2, column "Saw": "#N/A" is not a number'),
        (4, 2, -3, 'row 5, column "Drill": "-3" is negative'),
        (4, 2, 1e300, 'row 5, column "Drill": "1e+300" is past the limit'),
        (3, 0, "0012", 'row 4, column "job": "0012" is in row 3 too'),
        (3, 0, "", 'row 4, column "job": the job has no name'),
        (2, 4, "soon", 'row 3, column "due": "soon" is not a number'),
    ],
)
def test_a_fault_is_named_by_file_row_and_column(refusal, kind, row, column, cell, expected):
    assert f"jobs.{kind}, {expected}" in refusal(with_cell(row, column, cell), kind)


def test_empty_cells_have_a_stated_meaning(table):
    problem = table(with_cell(1, 1, "", with_cell(2, 4, "", with_cell(3, 2, "-"))))
    assert values(problem, "times")[0][0] == values(problem, "times")[2][1] == 0
    assert values(problem, "due")[1] == np.inf
    assert "needs no time on that machine (rows 2, 4)" in said(problem)
    assert "never late (row 3)" in said(problem)


def test_a_dataframe_is_read_like_a_table():
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0])
    assert_is_the_shop(read(frame))
    assert_is_the_shop(read(frame.set_index("job")))
    assert_is_the_shop(read(frame.convert_dtypes().set_axis([7, 3, 9, 1])))
    frame["due"] = pd.to_datetime(["2026-03-02 10:00", None, "2026-03-03 00:00", None])
    frame["Saw"] = pd.to_timedelta(frame["Saw"], unit="min")
    problem = read(frame, start="2026-03-02 06:00", unit="minutes")
    assert values(problem, "due") == [240, np.inf, 1080, np.inf]
    assert values(problem, "times")[0] == [62, 7.5, 73]
    frame.loc[1, "Paint"] = -1
    with pytest.raises(InputError, match='the DataFrame, row 1, column "Paint"'):
        read(frame, start="2026-03-02", unit="minutes")


def test_the_template_reads_back_as_it_is(table):
    problem = table(template_bytes(), "xlsx")
    assert (problem.machines, problem.unit) == (("Cut", "Weld", "Coat", "Pack"), "minutes")
    assert values(problem, "changeovers") == [[0, 10, 20], [25, 0, 20], [5, 5, 0]]
    assert (values(problem, "release")[4], values(problem, "weight")[1]) == (60, 3)


def test_benchmark_files_are_no_tables(data):
    for folder in ("flowshop", "qaplib", "mqap"):
        for path in filter(lambda path: path.is_file(), (data / folder).rglob("*")):
            content = path.read_bytes()
            assert not is_table(path, content), path
            assert not is_table(path, content.replace(b" ", b"\t")), path


def test_a_table_is_known_by_content_or_by_its_claim(tmp_path):
    assert is_table("export", write(tmp_path / "a.xlsx", ROWS).read_bytes())
    assert is_table("jobs.xlsx", b"not a workbook")
    assert not is_table("run.json", b'{"format": 1,\n"front": [1, 2]}')
    assert not is_table("shop.csv", b"2 2\n1 2\n3 4\n")
