"""Each limit of a general shop's tables, made small: input at it is read, and past it refused."""

import csv

import pytest

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.given_plan import read_plan
from hbmols.io.sources import read
from hbmols.io.table.cells import zip_archive
from hbmols.io.table.options import TableOptions
from tests.io.table.forms import write
from tests.io.table.shops import rows

STEPS = "Job,Machine,Time,Family\nA,Saw,5,red\nA,Lathe,6,\nB,Lathe,7,blue\nC,Saw,1,red"
SIDES = {
    "resources": "Machine,Count\nSaw,1\nLathe,3",
    "closed": "Machine,From,To\nLathe,2027-03-02,2027-03-02\n,2027-03-04,2027-03-04",
    "changeovers": "Machine,From,To,Time\nLathe,*,*,3\nSaw,*,red,4",
}


@pytest.mark.parametrize(
    ("limit", "size", "message"),
    [
        ("JOBS", 3, "jobs.csv: 3 jobs are past the limit of 2"),
        ("OPERATIONS", 4, "jobs.csv: 4 operations are past"),
        ("SHOP_MACHINES", 4, "jobs.csv: 4 machines are past"),
        ("MODES", 8, "jobs.csv: 8 pairs of a step and a machine are past"),
        ("FAMILIES", 2, "jobs.csv: 2 families are past"),
        ("CLOSURES", 4, "jobs.csv: 4 closures are past"),
        ("CHANGEOVERS", 12, "changeovers.csv: 12 changeover times are past"),
        ("WINDOWS", 7, "jobs.csv: 7 shifts and closures in all calendars are past"),
        ("FILLED_ROWS", 5, "jobs.csv: the rows are past"),
    ],
)
def test_a_shop_at_a_limit_and_past_it(table, refusal, tmp_path, monkeypatch, limit, size, message):
    options = {name: write(tmp_path / f"{name}.csv", rows(text)) for name, text in SIDES.items()}
    options |= {"start": "2027-03-01 06:00", "unit": "minutes"}
    monkeypatch.setattr(limits, limit, size)
    assert table(STEPS + "\n,,,\n \n", **options).jobs == ("A", "B", "C")
    monkeypatch.setattr(limits, limit, size - 1)
    assert message in refusal(STEPS, **options)


def test_a_group_s_closure_counts_for_each_machine(refusal, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CLOSURES", 2)
    options = {name: write(tmp_path / f"{name}.csv", rows(text)) for name, text in SIDES.items()}
    message = refusal(STEPS, start="2027-03-01 06:00", unit="minutes", **options)
    assert 'closed.csv, row 2, column "Machine": the closures are past the limit of 2' in message


def test_jobs_that_are_done_and_empty_cells_do_not_count(table, refusal, monkeypatch):
    monkeypatch.setattr(limits, "JOBS", 2)
    monkeypatch.setattr(limits, "OPERATIONS", 3)
    assert table("Job,Machine,Time,Status\nA,Saw,1,done\nB,Saw,2,\nC,Saw,3,").jobs == ("B", "C")
    assert table("Job,Saw,Mill\nA,1,-\nB,2,3", overtaking=True).space.size == 3
    assert "4 operations are past" in refusal("Job,Saw,Mill\nA,1,1\nB,2,3", overtaking=True)


@pytest.mark.parametrize(("limit", "size"), [("FILLED_ROWS", 5), ("CELLS", 19)])
def test_a_sheet_is_counted_while_it_is_unpacked(tmp_path, monkeypatch, limit, size):
    data = write(tmp_path / "jobs.xlsx", rows(STEPS)).read_bytes()
    for chunk in range(20, 40):
        monkeypatch.setattr(zip_archive, "_CHUNK", chunk)
        for most in (size, size - 1):
            monkeypatch.setattr(limits, limit, most)
            assert (b"#TOO MANY" in zip_archive.unpacked(data, "jobs.xlsx")) == (most < size)


def test_too_many_lines_and_too_long_a_cell(refusal):
    assert "past the limit of 1,048,577 lines" in refusal(STEPS + "\n" * 2**20)
    usual = csv.field_size_limit(100)
    try:
        message = refusal(STEPS + "x" * 100)
    finally:
        csv.field_size_limit(usual)
    assert "row 5: a cell does not end, or is past the limit of 100 characters" in message


def test_a_plan_and_a_published_shop_past_a_limit(table, tmp_path, monkeypatch):
    problem, plan = table(STEPS), rows("Job,Machine,Start" + "\nA,Saw,0" * 5)
    monkeypatch.setattr(limits, "OPERATIONS", 4)
    with pytest.raises(InputError, match=r"plan\.csv: 5 operations are past the limit of 4"):
        read_plan(write(tmp_path / "plan.csv", plan), problem, TableOptions())
    monkeypatch.setattr(limits, "MODES", 3)
    (tmp_path / "mk.txt").write_text("2 2\n1 2 1 5 2 6\n1 2 1 7 2 8\n")
    with pytest.raises(InputError, match=r"mk\.txt: 4 pairs of a step and a machine are past"):
        read(tmp_path / "mk.txt", layout="flexible")
