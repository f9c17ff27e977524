"""What a planner reads in the terminal, and the operations that go out."""

import re
from pathlib import Path

import pytest

from hbmols.result import load
from tests import sample_runs

JOBS = "job,Saw,Sand,due\nDesk,30,20,45\nStool,10,40,60\nShelf,25,5,30\n"
DATED = ("--start", "2027-03-01 06:00", "--unit", "hours", "--threads", 1)


def test_with_a_start_the_terminal_has_dates_days_and_hours(command):
    Path("jobs.csv").write_text(JOBS)
    status, out, _ = command("solve", "jobs.csv", *DATED, "--operations", "steps.csv")
    assert status == 0
    assert re.search(r"1 +Thu 4 Mar 09:00 +2 d 22 h +Stool > Desk > Shelf", out)
    assert "Earliest finish. Finishes Thu 4 Mar 09:00, 2 of 3 jobs late." in out
    assert "Worst: Shelf (1 d 21 h), Desk (1 d 1 h)." in out
    assert "Against earliest due date first: finishes 1 d 16 h sooner" in out
    assert re.search(r"1 job cannot be on time.*Desk +Wed 3 Mar 03:00 +Wed 3 Mar 08:00", out, re.S)
    assert re.search(r"steps.csv holds point \d", out)
    assert len(Path("steps.csv").read_text().splitlines()) == 1 + 6


def test_the_operations_are_those_of_the_point_or_of_the_balanced_pick(command):
    sample_runs.workshop().save("run.json")
    result, files = load("run.json"), []
    first, *_, balanced = result.picks()
    for point, flags in ((first, ["--point", first.point + 1]), (balanced, [])):
        assert command("report", "run.json", "--operations", "a.csv", *flags).status == 0
        result.save_operations("b.csv", point)
        files.append(Path("a.csv").read_bytes())
        assert files[-1] == Path("b.csv").read_bytes()
    assert files[0] != files[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["jobs.csv"], "never overwritten"),
        (["a.csv", "--out", "./a.csv"], "the same file"),
        (["a.xlsx"], "must end in .csv"),
        (["no/a.csv"], "there is no folder"),
    ],
)
def test_operations_are_checked_before_the_search(command, monkeypatch, flags, message):
    monkeypatch.setattr("hbmols.solver.solve", lambda *_, **__: pytest.fail("it searched"))
    Path("jobs.csv").write_text(JOBS)
    status, _, err = command("solve", "jobs.csv", "--operations", *flags)
    assert status == 2 and message in err
    assert [path.read_text() for path in Path().iterdir()] == [JOBS]


def test_only_a_shop_has_operations(command):
    sample_runs.assignment().save("run.json")
    status, _, err = command("report", "run.json", "--operations", "a.csv")
    assert status == 2 and "only a shop has operations" in err


def test_a_recommended_point_is_chosen_by_its_letter(command):
    sample_runs.workshop().save("run.json")
    for letter, pick in zip("AbC", load("run.json").picks(), strict=True):
        assert (
            f"point {pick.point + 1} of 3" in command("report", "run.json", "--point", letter).out
        )
    for wrong in ("D", "0", "4", "1.5"):
        status, _, err = command("report", "run.json", "--point", wrong)
        assert status == 2 and "its points are 1 to 3. Recommended: A, B, C." in err


@pytest.mark.parametrize(
    ("name", "heading"), [("parts", "solution"), ("knapsack", "order"), ("assignment", "order")]
)
def test_solutions_are_called_what_they_are(command, name, heading):
    getattr(sample_runs, name)().save("run.json")
    out = command("report", "run.json").out
    assert re.search(rf"^point .* {heading}$", out, re.MULTILINE)
    assert " \n" not in out
    assert f"\n{heading}: " in command("report", "run.json", "--point", 1).out


def test_a_published_job_shop_keeps_the_words_of_the_literature_when_saved(command):
    Path("shop.txt").write_text("2 3\n0 5 1 9 2 2\n2 7 0 1 1 8\n")
    Path("shop.csv").write_text("Job,Machine,Time\nJ1,M1,5\nJ1,M2,9\nJ2,M2,7\nJ2,M1,1\n")
    for source, title in (("shop.txt", "Lowest makespan"), ("shop.csv", "Earliest finish")):
        command("solve", source, "--objectives", "makespan", "--time", 0.05, "--out", "run.json")
        assert load("run.json").picks()[0].title == title
        assert re.search(r"^J2 +0 +\d+$", command("report", "run.json", "--point", 1).out, re.M)


def test_jobs_that_cannot_be_on_time_show_the_other_columns_that_fit(command):
    rows = f"Desk,30,20,Oak,Ferro,{'long ' * 50}\nBin,1,9,Ash,Bolt,\n"
    Path("jobs.csv").write_text(f"job,Saw,due,Item,Customer,Remark\n{rows}")
    out = command("solve", "jobs.csv", "--time", 0.05).out
    assert re.search(r"^Desk .* Oak +Ferro$", out, re.MULTILINE)


@pytest.mark.parametrize("rest", ["--start 2027-03-01 06:00", "--shifts Mon-Fri 6-22"])
def test_a_value_without_its_quotes_is_recognised(command, rest):
    Path("jobs.csv").write_text(JOBS)
    status, _, err = command("solve", "jobs.csv", *rest.split())
    assert status == 2 and "Put a value with spaces in quotes" in err
