import io
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import typer

from hbmols.cli import terminal
from hbmols.cli.program import app
from hbmols.errors import tell
from hbmols.io.sources import read
from hbmols.version import __version__
from tests import sample_runs


def test_the_version(command):
    assert command("--version") == (0, f"hbmols {__version__}\n", "")


@pytest.mark.parametrize("name", ["solve", "evaluate", "report", "template"])
def test_the_manual_has_every_option(name):
    manual = (Path(__file__).parents[2] / "docs/commands.md").read_text("utf-8")
    options = typer.main.get_command(app).commands[name].params
    flags = [flag for option in options for flag in option.opts if flag.startswith("--")]
    assert flags and not [flag for flag in flags if not re.search(f"{flag}[ `]", manual)]


def test_evaluate_takes_numbers_from_1(command):
    Path("in.txt").write_text("2 2\n3 1\n2 4\n")
    status, out, _ = command("evaluate", "in.txt", "--order", "2 1")
    assert status == 0 and re.search(r"makespan +7\nflowtime +12\n", out)
    status, _, err = command("evaluate", "in.txt", "--order", "1 1")
    assert status == 2 and "in.txt, --order: the order lists 1 more than once" in err
    status, _, err = command("evaluate", "in.txt", "--order", "2", "1")
    assert status == 2 and "in quotes" in err


def test_evaluate_lists_a_planners_jobs_in_calendar_time(command):
    Path("jobs.csv").write_text("job,Saw,Sand,due\nDesk,3,2,5\nStool,1,4,6\n")
    options = ("--start", "2026-03-02 06:00", "--unit", "hours")
    status, out, _ = command("evaluate", "jobs.csv", "--order", "Stool > Desk", *options)
    assert status == 0
    assert re.search(r"Desk +Mon 2 Mar 07:00 +Mon 2 Mar 13:00 +Mon 2 Mar 11:00 +2 h", out)


@pytest.mark.parametrize("make", sample_runs.ALL)
def test_report_shows_and_writes_every_kind_of_run(command, make):
    make().save("run.json")
    names = ("a.json", "a.csv", "a.html", "a.xlsx")
    status, out, _ = command("report", "run.json", *(f"--out={name}" for name in names))
    assert status == 0 and make().problem.name in out
    assert all(Path(name).stat().st_size for name in names)
    assert Path("a.json").read_bytes() == Path("run.json").read_bytes()


def test_report_counts_points_from_1(command):
    sample_runs.knapsack().save("run.json")
    status, out, _ = command("report", "run.json", "--point", "2", "--out", "a.csv")
    assert status == 0 and "order: 0 0 1" in out
    assert Path("a.csv").read_text() == "a,b,order\n3,-4,0 0 1\n"
    for point in (0, 3):
        status, _, err = command("report", "run.json", "--point", point)
        assert status == 2 and "its points are 1 to 2" in err
    assert "never overwritten" in command("report", "run.json", "--out", "run.json").err


def test_a_long_front_is_shown_as_a_spread_with_the_best_of_each_objective(command):
    problem = read("ta011", objectives="makespan,tardiness,flowtime,max-tardiness,late-jobs")
    solutions = problem.space.sample(500, np.random.default_rng(0))
    result = sample_runs.result_with(problem, problem.evaluate(solutions), solutions)
    result.save("run.json")
    lines = re.findall(r"^ *\d+ .*", command("report", "run.json").out, re.MULTILINE)
    shown = np.array([line.split()[1:6] for line in lines], int)
    assert len(shown) == 12
    assert np.array_equal(shown.min(axis=0), result.objectives.min(axis=0))


def test_the_template_can_be_read_and_never_replaces_a_file(command):
    assert command("template").status == 0
    assert read("jobs.xlsx").jobs
    Path("jobs.xlsx").write_text("my jobs")
    for arguments in ([], ["jobs.xlsx"], ["--out", "jobs.xlsx"], ["jobs.csv"]):
        assert command("template", *arguments).status == 2
    assert [path.read_text() for path in Path().iterdir()] == ["my jobs"]


def test_users_text_reaches_the_terminal_as_text(command):
    result = sample_runs.workshop()
    result.problem.name = "[/bold]\x1b[2J\x9b\u202e"
    result.problem.jobs = ("[red]a", "b\x1b]0;x\x07", ":smile:", "c\rd")
    result.problem.notices = ("\x1b[31m[/]",)
    result.save("run.json")
    for extra in ([], ["--point", "1"]):
        status, out, err = command("report", "run.json", *extra)
        assert status == 0 and (out + err).replace("\n", "").isprintable()
        assert all(text in out for text in (r"[/bold]\x1b[2J", "[red]a", ":smile:"))


def test_a_terminal_without_unicode_still_gets_the_result(command, monkeypatch):
    sample_runs.workshop().save("run.json")
    screen = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr(sys, "stdout", screen)
    assert command("report", "run.json").status == 0
    assert b"Gr??e 4" in screen.buffer.getvalue()


def test_a_notice_is_printed_once(capsys):
    with terminal.showing_notices():
        for text in ("one", "two\nlines", "one"):
            tell(text)
    assert capsys.readouterr() == ("", "Note: one\nNote: two\n      lines\n")
