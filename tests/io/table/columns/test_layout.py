import openpyxl
import pytest

from tests.io.table.forms import (
    KINDS,
    ROWS,
    assert_is_the_shop,
    read,
    said,
    values,
    with_cell,
    write,
)

HEADER, *BODY = ROWS
SUMS = [247, 103.5, 147, ""]


@pytest.mark.parametrize("kind", KINDS)
def test_a_busy_sheet(table, kind):
    rows = [
        ["Production plan"],
        ["Week", 12, "Planner", "Shift A"],
        [],
        ["JOB ", " Saw", "", "Drill", "Paint", "Due Date", "Notes"],
        *([*row[:2], "", *row[2:], "rush, 2 coats"] for row in BODY[:2]),
        [],
        ["Second shift"],
        *([*row[:2], "", *row[2:]] for row in BODY[2:]),
        ["Total", 247, "", 103.5, 147],
        [],
        ["Checked by", "night shift"],
    ]
    problem = table([["", *row] for row in rows], kind)
    assert_is_the_shop(problem)
    assert 'totals: row 11 ("Total")' in said(problem)


@pytest.mark.parametrize(
    "rows",
    [
        *([*ROWS, [label, *SUMS]] for label in ("TOTAL:", "Summe", "Total week 12", "", "Razem")),
        [*ROWS, ["Total", 1, 2, 3], ["Average", 4, 5, 6]],
        [*ROWS, ["Total", *SUMS], ["Max", 88, 48, 73]],
        [HEADER, ["Total", *SUMS], *BODY],
        [HEADER, *BODY[:2], ["Subtotal", 106, 55.5, 102], *BODY[2:], ["Subtotal", 141, 48, 45]],
        [HEADER, *BODY[:2], HEADER, *BODY[2:]],
        [HEADER, ["---"] * 5, *BODY],
        [HEADER, ["", "min", "min", "min", "min"], *BODY],
        [["job", "Times", "", "", "due"], ["", "Saw", "Drill", "Paint"], *BODY],
        [["Order list", "Due soon"], ["Printed", "2026-03-02"], *ROWS],
        [*ROWS, ["Jobs:", 4]],
        [*ROWS, [], ["Printed", "2026-03-02"]],
        [*ROWS, ["All times in minutes"]],
        [*ROWS, ["", 0, 0, 0]],
    ],
)
def test_rows_that_are_no_jobs_are_left_out(table, rows):
    assert_is_the_shop(table(rows))


@pytest.mark.parametrize(
    ("row", "name"), [(4, "Total gym"), (2, "Total"), (4, "Max"), (1, "Order")]
)
def test_a_job_may_be_called_anything(table, row, name):
    problem = table(with_cell(row, 0, name))
    assert len(problem.jobs) == 4
    assert problem.jobs[row - 1] == name


def test_a_last_job_with_words_for_times_is_no_footnote(refusal):
    assert 'row 6, column "Saw"' in refusal([*ROWS, ["Desk", "tbd", "tbd", "tbd"]])
    assert 'row 7, column "Saw"' in refusal([*ROWS, [], ["Desk", "tbd", "tbd", "tbd"]])


def test_a_second_table_below_is_not_read_as_jobs(refusal):
    matrix = [["from", "red", "blue"], ["red", 0, 5], ["blue", 7, 0]]
    assert 'row 7, column "Saw"' in refusal([*ROWS, [], *matrix])


def test_other_shapes_get_a_message(refusal):
    assert "found no table of jobs" in refusal(BODY)
    assert "no job with times" in refusal([HEADER])
    assert "Transpose" in refusal(list(zip(*ROWS, strict=True)))
    assert "--changeovers" in refusal([["from", "a", "b"], ["a", 0, 5], ["b", 7, 0]])


def test_machines_may_be_numbered(table):
    assert_is_the_shop(table([["job", 1, 2, 3, "due"], *BODY], "xlsx"), ("1", "2", "3"))


def test_a_cell_merged_downwards_holds_for_each_row(tmp_path):
    path = write(tmp_path / "jobs.xlsx", ROWS)
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("E2:E4")
    book.save(path)
    assert values(read(path), "due") == [240, 240, 240, 400]


@pytest.mark.parametrize("kind", KINDS[1:])
def test_the_sheet_of_jobs_is_found(table, kind):
    notes, stock = [["Read me"], ["Ask first"]], [["Item", "Quantity"], ["Glue", 4]]
    problem = table({"Notes": notes, "Stock": stock, "Week 12": ROWS, "Empty": []}, kind)
    assert_is_the_shop(problem)
    assert 'sheet "Week 12"' in said(problem)


def test_a_fault_does_not_hand_the_choice_to_another_sheet(refusal):
    sheets = {"Crew": [["Team", "Heads"], ["Early", 4]], "Week": with_cell(0, 2, "Saw")}
    assert 'sheet "Week": the columns B and C' in refusal(sheets, "xlsx")


def test_two_sheets_of_jobs_need_a_choice(table, refusal):
    sheets = {"Week 11": ROWS[:3], "Week 12": ROWS}
    assert '"Week 11", "Week 12" all hold jobs' in refusal(sheets, "xlsx")
    assert_is_the_shop(table(sheets, "xlsx", sheet="week 12"))
    assert_is_the_shop(table(sheets, "xlsx", sheet="2"))
    assert 'no sheet "Week 13"' in refusal(sheets, "xlsx", sheet="Week 13")
