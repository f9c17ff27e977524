"""The plan in force, as the reader takes it."""

import pytest

from hbmols import InputError
from hbmols.io.run_json import dump_run
from hbmols.io.text import Upload
from tests.io.table.forms import said
from tests.io.table.shop.test_equipment import PEOPLE, refusal, shop, steps
from tests.sample_runs import result_with

MONDAY = {"start": "2027-03-01 06:00", "unit": "minutes"}
AT_EIGHT = MONDAY | {"start": "2027-03-01 08:00"}
JOBS = (
    "Job,Step,Machine,Time,Skill,Status,Locked / A,10,Saw,60,,{}, / "
    'A,20,"Weld 1, Weld 2",100,Welding,{}, / B,10,Saw,30,,, / B,20,"Weld 1, Weld 2",40,Welding,,{}'
)
PLAN = """Job,Step,Machine,Start,End,People
A,10,Saw,2027-03-01 06:00,2027-03-01 07:00,
B,10,Saw,2027-03-01 08:10,2027-03-01 08:40,
A,20,Weld 2,2027-03-01 07:00,2027-03-01 08:40,Lee (Welding)
B,20,Weld 2,2027-03-01 09:00,2027-03-01 09:40,Kim (Welding)
"""


def replanned(options, cells=("", "", ""), plan=PLAN, read=shop):
    current = Upload("plan.csv", plan.encode()) if isinstance(plan, str) else plan
    return read(options | {"current": current}, jobs=JOBS.format(*cells), people=PEOPLE)


def test_frozen_steps_keep_their_machines_starts_and_people():
    problem = replanned(MONDAY | {"freeze": "4h"})
    plan = problem.schedule(problem.baseline())
    assert problem.objectives[-1] == "changes"
    assert sorted(one[2:4] for one in plan.operations) == [
        ("Saw", 0),
        ("Saw", 130),
        ("Weld 2", 60),
        ("Weld 2", 180),
    ]
    assert [use.resource for use in plan.uses] == ["Lee", "Kim"]


def test_as_planned():
    problem = replanned(AT_EIGHT | {"as_planned": True})
    assert (steps(problem, "name"), steps(problem, "running")[0]) == (["20", "10", "20"], True)
    assert steps(problem, "times")[0] == {"Weld 2": 40}
    assert problem.schedule(problem.baseline()).uses[0].resource == "Lee"
    assert "--as-planned" in said(replanned(AT_EIGHT))


def test_a_status_wins():
    options = AT_EIGHT | {"as_planned": True}
    assert steps(replanned(options, ("open", "", "")), "running") == [False] * 4
    assert steps(replanned(options, ("running", "", "")), "running") == [True] + [False] * 3
    assert steps(replanned(options, ("", "running", "")), "times")[0] == {"Weld 2": 40}


def test_a_locked_step_keeps_its_machine_and_start():
    problem = replanned(MONDAY, ("", "", "x"))
    assert (steps(problem, "times")[3], steps(problem, "pin")[3]) == ({"Weld 2": 40}, 180)


def test_a_saved_run_gives_its_suggested_plan():
    frozen = replanned(MONDAY | {"freeze": 240})
    plans = frozen.baseline()[None]
    run = Upload("run.json", dump_run(result_with(frozen, frozen.evaluate(plans), plans)))
    options = AT_EIGHT | {"as_planned": True}
    assert replanned(options, plan=run).fingerprint() == replanned(options).fingerprint()


def test_a_line_goes_by_its_machines_and_needs_overtaking_to_be_frozen():
    plan = "Job,Machine,Start,End\nB,Saw,0,4\nA,Saw,4,9\nB,Drill,4,7\nA,Drill,9,15"
    options = {"current": Upload("plan.csv", plan.encode())}
    jobs = "Job,Saw,Drill / A,5,6 / B,4,3"
    line = shop(options, jobs=jobs)
    assert line.evaluate(line.baseline())[-1] == 4
    assert "--overtaking" in refusal(options | {"freeze": 5}, jobs=jobs)
    frozen = shop(options | {"freeze": 5, "overtaking": True}, jobs=jobs)
    assert frozen.evaluate(frozen.baseline())[-1] == 0


@pytest.mark.parametrize(
    ("options", "plan", "words"),
    [
        ({}, PLAN.replace("A,", "X,").replace("B,", "Y,"), ("plan.csv", "no step of this shop")),
        ({}, PLAN.replace("Saw", "M1").replace("Weld", "M"), ("plan.csv", "another shop")),
        ({}, PLAN.replace("B,10", "A,10"), ("plan.csv, row 3", "row 2 too")),
        ({"freeze": "soon"}, PLAN, ("--freeze soon", "4h")),
        ({"as_planned": True}, "Job,Step,Machine,Start,End\nA,10,Saw,0,60", ("no dates",)),
        ({"freeze": "4h"}, None, ("--freeze", "--current")),
    ],
)
def test_refusals(options, plan, words):
    message = replanned(MONDAY | options, plan=plan, read=refusal)
    assert all(word in message for word in words), message


def test_a_plan_with_dates_asks_for_the_start():
    with pytest.raises(InputError) as caught:
        replanned({"unit": "minutes"})
    assert caught.value.questions[0].option == "start"


def test_a_saved_run_remembers_the_jobs_that_were_finished():
    run = PLAN
    for start in ("08:45", "09:10"):
        today = replanned(
            {"start": f"2027-03-01 {start}", "unit": "min", "as_planned": True}, plan=run
        )
        plans = today.baseline()[None]
        run = Upload("run.json", dump_run(result_with(today, today.evaluate(plans), plans)))
        assert today.jobs == ("B",)


def test_a_step_that_is_marked_done_waits_from_its_planned_end():
    jobs = "Job,Step,Machine,Time,Wait,Status / A,10,Saw,60,200,done / A,20,Weld 2,100,,"
    options = AT_EIGHT | {"as_planned": True, "current": Upload("plan.csv", PLAN.encode())}
    (job,) = shop(options, jobs=jobs).records.jobs
    assert (job.release, job.steps[0].running) == (0, True)
    (job,) = shop(options, jobs=jobs + "open").records.jobs
    assert job.release == 140


def test_a_plan_that_went_through_a_spreadsheet():
    plan = "Job,Step,Machine,Start,End,People\na,20.0,WELD 2,46447.3125,46447.375,LEE (welding)"
    problem = replanned(AT_EIGHT | {"as_planned": True}, plan=plan)
    assert steps(problem, "times")[0] == {"Weld 2": 60}
    assert problem.schedule(problem.baseline()).uses[0].resource == "Lee"
