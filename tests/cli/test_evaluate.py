"""`hbmols evaluate --plan`, and the reader behind it."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from hbmols import FlowShop, InputError, Job, JobShop, Step, load
from hbmols.io.given_plan import read_plan
from tests.fuzzing import mutations, rounds
from tests.problems.shop.general.reference import random_shop
from tests.sample_runs import result_with, workshop

SHOP = JobShop(
    [
        Job("0012", [Step({"Saw": 5}, name="10"), Step({"Oven": 7, "Kiln": 9}, name="20")]),
        Job("=Cart", [Step({"Oven": 2}, name="10"), Step({"Saw": 3}, name="20")]),
    ],
    objectives="makespan,workload",
    start=datetime(2027, 3, 1),
    unit="days",
)
ROWS = "0012,10,Saw,{}\n0012,20,Oven,{}\n'=Cart,10,Oven,{}\n'=Cart,20,Saw,{}\n"
HEADER = "Job,Step,Machine,Start\n"
PLAN = HEADER + ROWS.format(0, 5, 12, 14)


@pytest.fixture
def scored(tmp_path):
    def score(content, problem=SHOP, **options):
        path = tmp_path / "plan.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return problem.evaluate(read_plan(path, problem, options)[1]).tolist()

    return score


def test_our_own_lists_score_as_their_plans_did(tmp_path):
    rng = np.random.default_rng(1)
    problems = [random_shop(rng, 7, overtaking=k % 3 > 0) for k in range(rounds(15))]
    problems += [workshop().problem, FlowShop(rng.integers(0, 2, (9, 3)))]
    for number, problem in enumerate(problems):
        solutions = problem.space.sample(1, rng)
        run = result_with(problem, problem.evaluate(solutions), solutions)
        path = tmp_path / ("plan.csv" if number else "plan.xlsx")
        (run.save_operations if number else run.save)(path, 0)
        found = problem.schedule(read_plan(path, problem, {})[1])
        assert sorted(found.operations) == sorted(run.schedule(0).operations)


@pytest.mark.parametrize(
    "content",
    [
        PLAN,
        PLAN.replace(",", ";").replace(";5", ";5,5").encode("utf-16"),
        "Monday's plan\n\n" + PLAN.replace("0012", "12").lower().replace("0,", "0.0,") + "Signed\n",
        HEADER + "".join(PLAN.splitlines(keepends=True)[:0:-1]),
        HEADER + ROWS.format(1, 1, 1, 1),
        HEADER + ROWS.format("1.3.27 06:00", "6.3.27", "1.4.27", "2.4.27"),
        HEADER + ROWS.format("3/1/2027 6:00 AM", "3/6/2027", "3/13/2027", "1 April 2027"),
        "Machine,Start (d),Job\nSaw,0,0012\nOven,5,0012\nOven,6,=Cart\nSaw,9,=Cart\n",
        PLAN.replace("Oven", "Ｏｖｅｎ") + "Total,60,,\n",
    ],
    ids=range(9),
)
def test_a_plan_is_read_however_it_was_saved(scored, content):
    assert scored(content) == [17, 17]


def test_edits_change_the_machine_and_the_sequence(scored):
    assert scored(HEADER + ROWS.format(0, 5, 1, 14)) == [12, 17]
    assert scored(PLAN.replace("20,Oven", "20,Kiln")) == [14, 19]


def test_dates_that_sort_either_way_need_their_order(scored):
    text = HEADER + ROWS.format("01/01/2027", "02/03/2027", "03/02/2027", "04/04/2027")
    with pytest.raises(InputError, match=r'row 3, column "Start": .* dates="day-first"'):
        scored(text)
    assert [scored(text, dates=way)[0] for way in ("day-first", "month-first")] == [12, 17]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Start", "When", "needs the columns Job, Step, Machine and Start"),
        ("0012,20", "13,20", 'row 3, column "Job": "13" is no job'),
        ("0012,20", "0012,30", 'row 3, column "Step": job "0012" has no step "30"'),
        ("20,Oven", "20,Ofen", 'row 3, column "Machine": "Ofen" is no machine'),
        ("20,Oven", "20,Saw", 'row 3, column "Machine": .* cannot run .* Use "Oven", "Kiln"'),
        ("0012,20,Oven", "0012,10,Saw", 'row 3, column "Step": .* is in row 2 too'),
        ("0012,20,Oven,5\n", "", 'no row for job "0012", step 20'),
        ("Oven,5", "Oven,", 'row 3, column "Start": the start is missing'),
        ("Oven,5", "Oven,soon", 'row 3, column "Start": "soon"'),
        ("Oven,5", "Oven,2027-03-06", 'row 2, column "Start": "0" is no date'),
        ("Saw,0", "Saw,99", 'block each other: .*"0012", step 20 is before .* on "Oven"'),
    ],
)
def test_a_fault_is_named_with_its_place(scored, old, new, message):
    with pytest.raises(InputError, match=rf"plan\.csv.*{message}"):
        scored(PLAN.replace(old, new))


def test_a_running_step_stays_first(scored):
    shop = JobShop([Job("A", [Step({"Saw": 5}, running=True)]), Job("B", [Step({"Saw": 5})])])
    with pytest.raises(InputError, match='job "A", step 1 is running'):
        scored(HEADER + "A,1,Saw,9\nB,1,Saw,0\n", shop)


def test_a_line_keeps_one_order_where_it_has_work(scored):
    text = HEADER + "1,1,M1,0\n2,1,M1,1\n1,2,M2,9\n2,2,M2,5\n"
    with pytest.raises(InputError, match=r'"2" is before "1" on "M2".* overtaking=True'):
        scored(text, FlowShop([[1, 2], [3, 4]]))
    assert scored(text, FlowShop([[0, 2], [3, 4]], objectives="makespan")) == [9]


def test_any_damage_gives_a_plan_or_our_error(scored):
    for text in (PLAN, HEADER + ROWS.format("1/3/27", "6/3/27", "13/3/27", "2027-04-01 06:00")):
        for content in mutations(text.encode(), 100):
            try:
                assert scored(content)[0] >= 12
            except InputError as error:
                assert "plan.csv" in str(error)


def test_the_command_writes_every_output_and_never_an_input(command):
    Path("shop.txt").write_text("2 2\n0 5 1 7\n1 2 0 3\n")
    assert command("evaluate", "shop.txt", "--operations", "plan.csv").status == 0
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("J2,1,M2,0", "J2,1,M2,6"))
    given = "evaluate", "shop.txt", "--plan", "plan.csv"
    outputs = [f"--out=new.{suffix}" for suffix in ("json", "html", "xlsx", "csv")]
    assert command(*given, *outputs).status == 0
    result = load("new.json")
    assert result.objectives.tolist() == [[17, 29]]
    assert (result.settings.algorithm, result.evaluations) == ("given", 0)
    assert "17" in command("evaluate", "shop.txt", "--plan", "new.xlsx#Operations").out
    assert command("report", "new.json").status == 0
    for option in ("--out", "--operations"):
        assert "never overwritten" in command(*given, option, "plan.csv").err
    assert command(*given, "--order", "J1 J2").status == 2
