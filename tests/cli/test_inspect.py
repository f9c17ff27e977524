"""`hbmols inspect`, and the questions of `hbmols solve`."""

import io
import json
import shlex
from pathlib import Path

import pytest

FILES = ("orders.csv", "routes.csv")


@pytest.fixture(autouse=True)
def export(command):
    Path("orders.csv").write_text("Order,Item,Qty,Due\nFrame,P1,5,2027-03-04\n")
    Path("routes.csv").write_text(
        'Item,Step,Machine,Time (min)\nP1,1,Saw,11\nP1,2,"Weld 1, Weld 2",30\n'
    )


def test_it_shows_parts_roles_jobs_and_all_questions(command):
    status, out, _ = command("inspect", *FILES)
    assert status == 0
    assert "orders.csv: orders" in out and "routes.csv: routes" in out
    assert "2 open questions" in out and "--start" in out and "--no-per-piece" in out
    out = command("inspect", *FILES, "--start", "2027-03-01", "--per-piece").out
    assert "Frame: Saw for 55 min, then Weld 1 or Weld 2 for 2 h 30 min; due Thu 4 Mar\n" in out


def test_the_flags_of_its_json_answer_the_questions(command):
    data = json.loads(command("inspect", *FILES, "--json").out)
    flags = [word for one in data["questions"] for word in shlex.split(one["choices"][-1]["flags"])]
    data = json.loads(command("inspect", *FILES, "--json", *flags).out)
    assert (data["questions"], data["totals"]["work"], data["error"]) == ([], 41, None)
    assert data["tables"][0]["columns"][2]["role"] == "quantity"


def test_it_shows_what_it_can_beside_a_fault(command):
    Path("orders.csv").write_text("Order,Item,Qty\nFrame,P1,5\nCart,P2,1\n")
    status, out, err = command("inspect", *FILES, "--json")
    assert status == 2 and "row 3" in err and "row 3" in json.loads(out)["error"]


def test_it_names_a_wait_in_working_days(command):
    Path("a.csv").write_text("Job,Machine,Time (h),Wait\nA,Saw,1,2 working days\n")
    out = command("inspect", "a.csv", "--start=2027-03-01").out
    assert "A: Saw for 1 h, a wait of 2 working days" in out


def test_it_takes_a_benchmark(command):
    assert "20 jobs on 5 machines" in command("inspect", "ta001").out


def test_away_from_a_terminal_solve_lists_the_questions_and_solves_nothing(command):
    status, _, err = command("solve", *FILES, "--out", "plan.csv")
    assert status == 2 and "--start" in err and "--per-piece" in err
    assert not Path("plan.csv").exists()


def test_at_a_terminal_the_questions_are_asked_and_the_recipe_keeps_the_answers(
    command, monkeypatch
):
    monkeypatch.setattr("hbmols.cli.inputs.can_ask", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("soon\n2027-03-01 06:00\n\n7\n1\n"))
    status, _, err = command("evaluate", *FILES, "--recipe", "erp.toml", "--operations", "a.csv")
    assert status == 0 and "1. One piece (11, 30" in err and "is not a date" in err
    assert command("evaluate", *FILES, "--recipe", "erp.toml", "--operations", "b.csv").status == 0
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert "2027-03-01 06:55,2027-03-04," in Path("a.csv").read_text()  # the due date as typed
    assert command("evaluate", *FILES).status == 2  # the input has ended
