"""From a planner's odd tables through to every file that is handed on."""

import csv
import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest

from hbmols.errors import InputError
from hbmols.io.given_plan import read_plan
from hbmols.io.table.options import TableOptions
from hbmols.result import Result, load
from hbmols.run import GIVEN, Settings
from tests import fuzzing
from tests.io.table.cells.test_bad_files import ODD_CELLS
from tests.io.table.forms import read, write
from tests.io.table.shop.test_job_shop import STEPS
from tests.io.table.shops import rows

WHEN = {"start": "2027-03-01 06:00", "unit": "minutes"}
MINUTES_TO_THE_YEAR_9999 = 7_973 * 365.25 * 1_440
TABLES = {
    "jobs": [
        [*row, family]
        for row, family in zip(rows(STEPS), ["Family", "red", "", "", "blue", "red"], strict=True)
    ],
    "resources": rows(
        "Machine,Group,Count,Shifts\nWeld,,2,Mon-Fri 6-14\nPaint,,,24/5\nBench,,2,\nSaw,Cut,,"
    ),
    "closed": rows("Machine,From,To\n,2027-03-02,2027-03-02\nWeld,2027-03-01 06:10,07:00"),
    "changeovers": rows("Machine,From,To,Time\nPaint,red,blue,3\nBench,*,red,4"),
}
WORDS = [
    *ODD_CELLS,
    *("Frame", "Cart", "Weld", "Weld 1", "Bench/Weld", "Cut", "blue", "*", "all", "running"),
    *("done", "Step", "Machine", "Start", "Sun 22-6", "2046-12-31", "1e9", "0.0001", "=A1", "'"),
]


def as_given(problem):
    solutions = problem.baseline()[np.newaxis]
    settings = Settings(GIVEN, time=None, evaluations=None, seed=0, threads=1)
    return Result(problem, settings, problem.evaluate(solutions), solutions, 0.0, 0, "evaluations")


def shop_in(folder, tables):
    paths = {name: write(folder / f"{name}.csv", table) for name, table in tables.items()}
    return read(paths.pop("jobs"), **paths, **WHEN)


def test_any_cells_give_every_output_or_our_error(tmp_path):
    rng, read_well = random.Random(fuzzing.SEED), 0
    for _ in range(fuzzing.rounds(120)):
        tables = {name: list(map(list, table)) for name, table in TABLES.items()}
        for _ in range(rng.randint(1, 3)):
            row = rng.choice(tables[rng.choice(["jobs", *tables])])
            row[rng.randrange(len(row))] = rng.choice(WORDS)
        try:
            problem = shop_in(tmp_path, tables)
        except InputError as error:
            assert ".csv" in str(error)
            continue
        result, read_well = as_given(problem), read_well + 1
        result.save(tmp_path / "run.json")
        assert load(tmp_path / "run.json").schedule(0).operations == result.schedule(0).operations
        assert "makespan" in repr(result)
        if result.objectives[0, 0] > MINUTES_TO_THE_YEAR_9999:
            with pytest.raises(InputError, match="past the year 9999"):
                result.save_operations(tmp_path / "plan.csv")
            continue
        result.save_operations(tmp_path / "plan.csv")
        _, plan = read_plan(tmp_path / "plan.csv", problem, TableOptions())
        assert problem.evaluate(plan).tolist() == result.objectives[0].tolist()
        if read_well % 8 == 0:
            result.save(tmp_path / "run.xlsx")
            result.save(tmp_path / "run.html")
    assert read_well > 8


def test_a_plan_too_long_for_dates_still_prints(table):
    problem = table("Job,Machine,Time\nA,Saw,9000000000", shifts="24/7", **WHEN)
    assert "makespan  9,000,000,000" in repr(as_given(problem))


def test_names_stay_text_and_files_lose_their_folders(tmp_path):
    folder = tmp_path / "private"
    folder.mkdir()
    names = ["=1+1", "+A1", "@SUM(A1)", "-B2*2", "&D&P", "{=A1}", "mailto:a", "A1'!B2"]
    steps = [["Job", "Step", "Machine", "Time", "Family", "=Note"]]
    steps += [[name, f"{name}x", name, 5, name, name] for name in names]
    tables = {
        "jobs": steps,
        "resources": [["Machine", "Count", "Power"], *([name, 1, 9] for name in names[1:])],
        "closed": [["Machine", "From", "To"], [names[1], "2027-03-02", "2027-03-02"]],
        "changeovers": [["From", "To", "Time"], [names[0], names[1], 2]],
    }
    result = as_given(shop_in(folder, tables))
    for suffix in ("json", "html", "xlsx", "csv"):
        result.save(tmp_path / f"run.{suffix}")
    result.save_operations(tmp_path / "plan.csv")

    with zipfile.ZipFile(tmp_path / "run.xlsx") as archive:
        workbook = b"".join(map(archive.read, archive.namelist()))
    for content in (workbook, *((tmp_path / f"run.{s}").read_bytes() for s in ("json", "html"))):
        assert b"resources.csv" in content and tmp_path.name.encode() not in content
    for name in ("run.csv", "plan.csv"):
        lines = csv.reader(io.StringIO((tmp_path / name).read_text()))
        assert not [cell for line in lines for cell in line if cell.startswith(tuple("=+-@"))]
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    for name, sheet in zip(names, book.worksheets[3 : 3 + len(names)], strict=True):
        assert sheet["A1"].value == f"Work list: {name}" and sheet.print_title_rows == "$1:$4"
        assert (sheet.oddFooter.left.text, sheet.oddHeader.left.text) == ("&F, &A", None)
    (_, *operations) = book["Operations"].values
    assert [(*row[:3], row[-1]) for row in operations] == [(n, f"{n}x", n, n) for n in names]
