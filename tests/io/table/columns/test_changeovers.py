import pandas as pd
import pytest

from tests.io.table.forms import KINDS, ROWS, said, values, with_cell, with_column, write

COLOURS = ["Red", "blue", "RED ", "blue"]
JOBS = with_column("family", COLOURS, 1)
MATRIX = [["from", "blue", "green", "red"], ["red", 5, 1, 0], ["green", 2, 0, 3], ["blue", 0, 4, 7]]
EXPECTED = [[0, 5], [7, 0]]


@pytest.mark.parametrize(
    "rows",
    [
        MATRIX,
        with_cell(0, 0, "", with_cell(1, 3, "", with_cell(3, 1, "-", MATRIX))),
        [["Changeovers"], [], *(["", *row] for row in MATRIX), [], ["", "Checked in May"]],
        [["", "", "To"], ["", *MATRIX[0]], ["From", *MATRIX[1]], *(["", *r] for r in MATRIX[2:])],
        [["From", "To", "Time"], ["red", "blue", 5], ["blue", "red", 7]],
        [["Von (h)", "red", "blue"], ["red", "x", "0:05"], ["blue", "7 min", "x"]],
    ],
)
def test_forms_of_the_file(table, tmp_path, rows):
    problem = table(JOBS, changeovers=write(tmp_path / "setups.csv", rows), unit="minutes")
    assert values(problem, "changeovers") == EXPECTED
    assert problem._shops[0].families == ("Red", "blue")


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_sheet_of_the_same_workbook(table, kind):
    problem = table({"Tabelle1": MATRIX, "Tabelle2": JOBS}, kind)
    assert values(problem, "changeovers") == EXPECTED
    assert 'sheet "Tabelle1", from the row' in said(problem)


def test_the_user_chooses_among_sheets(table, refusal):
    sheets = {"Week": JOBS, "Summer": MATRIX, "Winter": with_cell(1, 1, 9, MATRIX)}
    assert "both hold changeovers" in refusal(sheets, "xlsx")
    assert values(table(sheets, "xlsx", changeovers="winter"), "changeovers")[0] == [0, 9]
    assert values(table(sheets, "xlsx", changeovers="none"), "changeovers")[0] == [0, 0]


def test_a_dict_or_a_dataframe(table):
    times = {"red": {"blue": 5}, "blue": {"red": 7}}
    for given in (times, pd.DataFrame.from_dict(times, orient="index")):
        assert values(table(JOBS, changeovers=given), "changeovers") == EXPECTED


@pytest.mark.parametrize("names", [(0, 1), (2, 1), ("A", "B")])
def test_families_may_be_numbers_or_letters(table, tmp_path, names):
    a, b = names
    path = write(tmp_path / "setups.csv", [["from", a, b], [a, 0, 5], [b, 7, 0]])
    problem = table(with_column("Family", [a, b, a, b]), changeovers=path)
    assert values(problem, "changeovers") == EXPECTED


def test_the_families_are_found_under_any_header(table, refusal, tmp_path):
    path = write(tmp_path / "setups.csv", MATRIX)
    problem = table(with_column("Farbe", COLOURS, 0), changeovers=path)
    assert values(problem, "changeovers") == EXPECTED
    assert "no column holds the families" in refusal(ROWS, changeovers=path)


@pytest.mark.parametrize(
    ("jobs", "rows", "expected"),
    [
        (with_cell(3, 1, "teal", JOBS), MATRIX, 'jobs.csv, row 4, column "family": "teal" is miss'),
        (with_cell(3, 1, "", JOBS), MATRIX, 'row 4, column "family": the family is empty'),
        (JOBS, with_cell(1, 1, "", MATRIX), 'setups.csv, row 2, column "blue": the time from'),
        (JOBS, with_cell(1, 1, -5, MATRIX), 'setups.csv, row 2, column "blue": "-5" is negative'),
        (JOBS, with_cell(1, 1, "long", MATRIX), '"long" is not a number'),
        (JOBS, [*MATRIX, MATRIX[1]], "comes twice"),
        (JOBS, MATRIX[:3], '"blue" is missing'),
        (JOBS, [["from", "red"], ["red", 0], ["blue", 7]], 'from "Red" to "blue" is missing'),
        (JOBS, ROWS, "setups.csv: found no changeover matrix"),
    ],
)
def test_faults(refusal, tmp_path, jobs, rows, expected):
    assert expected in refusal(jobs, changeovers=write(tmp_path / "setups.csv", rows))
