"""People, tools, ovens, lots and pins in tables."""

import pandas as pd
import pytest

import hbmols
from hbmols import InputError, Worker
from hbmols.cli.flags import as_flags
from hbmols.messages import worded
from tests.io.table.forms import read, reading_of, said, write

WHEN = {"start": "2027-03-01 06:00", "unit": "minutes"}
PEOPLE = "Name,Skills / Kim,Welding / Lee,Welding"


def shop(options=None, **files):
    return reading_of(options, **files).problem()


def refusal(options=None, **files):
    with pytest.raises(InputError) as caught:
        shop(options, **files)
    return worded(caught.value.message, as_flags)


def steps(problem, field="needs"):
    return [getattr(step, field) for job in problem.records.jobs for step in job.steps]


def staff(problem):
    return [(one.name, one.count, *one.skills) for one in problem.records.people]


def with_cells(header, *cells):
    rows = (f"{job},Saw {job},30,{cell}" for job, cell in zip("ABC", cells, strict=False))
    return " / ".join([f"Job,Machine,Time,{header}", *rows])


@pytest.mark.parametrize(
    ("header", "listed"),
    [
        ("Operator,People", "Name,Count"),
        ("Worker group,No. of operators", "Crew,Headcount"),
        ("Labour,Crew size", "Name,Qty"),
        ("Mitarbeiter,Anzahl Mitarbeiter", "Mitarbeiter,Anzahl"),
        ("Opérateur,Nombre d'opérateurs", "Nom,Nombre"),
        ("Operario,Personas", "Nombre,Cantidad"),
        ("Gang,Operators", "Name,Number"),
    ],
)
def test_crews_under_any_usual_header(header, listed):
    jobs = with_cells(header, "Fitters,2", "Fitters,50%", "fitters,")
    problem = shop(jobs=jobs, staff=f"{listed} / Fitters,3")
    assert steps(problem) == [{"Fitters": 2}, {"Fitters": 0.5}, {"Fitters": 1}]
    assert problem.records.people == [Worker("Fitters", count=3, skills=[])]


@pytest.mark.parametrize(
    "people",
    [
        'Name,Skills / Kim,"Cutting, Welding" / Lee,Welding',
        "Name,Skill / Kim,Cutting / Kim,Welding / Lee,Welding",
        "Name,Skill / Kim,Cutting / ,Welding / Lee,Welding",
        "Employee,Cutting,Welding / Kim,x,✓ / Lee,,yes",
        "ID,Name,Skill: Cutting,Skill: Welding / 7,Kim,3,1 / 8,Lee,0,2",
        "Name,Cutting,Welding / Kim,x,x / Lee,,x",
        "Name,Cutting,Welding / Kim,1,1 / Lee,0,1 / ```",
        "Name,Cutting,Welding,Other / Kim,x,x,x / Lee,,x,x",
        "Skill,Kim,Lee / Cutting,x, / Welding,x,x",
        "Who is here / Name,Cutting,Welding / Kim,TRUE,TRUE / Lee,FALSE,TRUE",
    ],
)
def test_skills_in_any_layout_and_under_any_name(people):
    problem = shop(jobs=with_cells("Skill", "Cutting", "Welding"), other=people)
    assert staff(problem) == [("Kim", 1, "Cutting", "Welding"), ("Lee", 1, "Welding")]


def test_entries_of_one_name_add_up_and_empty_shifts_are_the_usual_ones():
    people = "Name,Count,Shifts / Crew,3,Mon-Fri 6-14 / Crew,2,Mon-Fri 14-22 / Kim,,"
    options = WHEN | {"shifts": "Mon-Fri 6-22"}
    problem = shop(options, jobs=with_cells("Operator", "Crew"), people=people)
    assert [(one.count, one.shifts) for one in problem.records.people] == [
        (3, "Mon-Fri 6-14"),
        (2, "Mon-Fri 14-22"),
        (1, "Mon-Fri 6-22"),
    ]


def test_peoples_shifts_in_columns_or_in_a_table_of_their_own():
    jobs, early = with_cells("Operator", "Kim"), "Mon-Fri,06:00,14:00"
    for files in (
        {"people": f"Operator,Days,From,To / Kim,{early}"},
        {"people": "Name,Shift / Kim,Early", "shifts": f"Shift,Days,From,To / Early,{early}"},
    ):
        (kim,) = shop(WHEN, jobs=jobs, **files).records.people
        assert kim.shifts == "Mon-Fri 06:00-14:00"


def test_people_with_a_first_and_a_last_name():
    people = "First name,Last name,Skills / Kim,Ash,Welding / Kim,Oak,Welding"
    problem = shop(jobs=with_cells("Operator", "Kim Ash", "Oak"), people=people)
    assert steps(problem) == [{"Kim Ash": 1}, {"Kim Oak": 1}]


def test_amounts_under_the_names_of_crews_and_tools():
    jobs = "Task,Duration,Masons,Crane / Dig,4,2,0 / Pour,2,,x"
    problem = shop(jobs=jobs, people="Name,Count / Masons,3", tools="Tool / Crane")
    assert (steps(problem), problem.machines) == ([{"Masons": 2}, {"Crane": 1}], ())


@pytest.mark.parametrize(("unit", "header"), [("kg", "Weight (kg)"), ("pcs", "Qty")])
def test_sizes_are_known_by_the_unit_of_the_oven(unit, header):
    problem = shop(jobs=with_cells(header, 30), machines=f"Machine,Holds ({unit}) / Saw A,90")
    assert problem.records.jobs[0].size == 30


def test_several_names_in_a_cell():
    jobs = with_cells("Operator,People", "Kim or Lee,", "Kim + Lee,", '"Kim, Lee",1')
    either = {"Kim or Lee": 1}
    assert steps(shop(jobs=jobs, people=PEOPLE)) == [either, {"Kim": 1, "Lee": 1}, either]


def test_an_operator_meets_the_skill_and_a_number_alone_is_anybody():
    jobs = with_cells("Operator,Skill,People", "Kim,Welding,", ",Welding,2", ",,1")
    assert steps(shop(jobs=jobs, people=PEOPLE)) == [{"Kim": 1}, {"Welding": 2}, {"anybody": 1}]


def test_a_matrix_can_go_by_the_machines():
    problem = shop(jobs=with_cells("Due", 9, 9), people="Name,Saw A,Saw B / Kim,x,x / Lee,,x")
    assert steps(problem) == [{"Saw A": 1}, {"Saw B": 1}]


def test_a_time_that_depends_on_who_does_it():
    jobs = "Job,Step,Machine,Time,Operator / A,1,Bench,30,Kim / A,1,Bench,45,Lee"
    times = {("Bench", "Kim"): 30, ("Bench", "Lee"): 45}
    assert steps(shop(jobs=jobs, people=PEOPLE), "times") == [times]


def test_tasks_need_no_machine():
    jobs = "Task,Duration,Predecessors,Skill / Dig,4,,Welding / Pour,2,Dig,Welding"
    problem = shop(jobs=jobs, people=PEOPLE)
    assert (steps(problem, "times"), steps(problem, "after")) == ([4, 2], [(), ("Dig",)])


def test_a_setter_is_there_for_the_setup():
    jobs = with_cells("Setup,Setter,Operator", "10,Kim,Lee", "10,Kim,Kim", "0,Kim,")
    problem = shop(jobs=jobs, people=PEOPLE)
    assert steps(problem, "setup_needs") == [{"Kim": 1}, None, None]
    assert (steps(problem, "setup")[0], steps(problem, "times")[0]) == (10, {"Saw A": 40})


def test_tools_add_up_over_columns_and_numbers_stay_apart_from_peoples():
    jobs = with_cells("Mould no.,Fixture,Operator ID", "1,2 x Jig,1", "1,Clamp,")
    problem = shop(jobs=jobs, tools="Tool,Qty / 1,1 / Jig,2", people="Employee ID / 1 / 2")
    assert steps(problem) == [{"Worker 1": 1, "Tool 1": 1, "Jig": 2}, {"Tool 1": 1, "Clamp": 1}]
    assert problem.records.tools == {"Tool 1": 1, "Jig": 2, "Clamp": 1}
    assert 'counts once: "Clamp"' in said(problem)


@pytest.mark.parametrize(
    ("header", "cell", "cure"),
    [
        ("Operator", "Kim", '--column "operator=Operator"'),
        ("Skill", "Welding", "--people"),
        ("Setter", "Kim", "--people"),
        ("People", 2, "--people"),
        ("Mould", "M7", "--tools"),
        ("Size", 2, '"Holds"'),
        ("Locked", "x", "--current"),
    ],
)
def test_a_column_that_is_not_planned_is_named_with_its_cure(header, cell, cure):
    for jobs in (with_cells(header, cell), f"Job,Saw,Drill,{header} / A,5,6,{cell} / B,4,3,"):
        problem = shop(jobs=jobs)
        notice = next(one for one in said(problem).split("\n") if f'account of "{header}"' in one)
        assert cure in notice and len(problem.machines) <= 2


def test_with_a_role_alone_each_name_counts_once():
    problem = shop({"columns": {"operator": "Hand"}}, jobs=with_cells("Hand", "Kim", "kim", "Lee"))
    assert staff(problem) == [("Kim", 1), ("Lee", 1)]


def test_ovens_and_unlimited_machines():
    jobs = "Job,Machine,Time,Size / A,Oven,30,2 / A,Plater,600, / B,Oven,20,"
    problem = shop(
        jobs=jobs, machines="Machine,Count,Batch capacity / Oven,2,4 / Plater,unlimited,"
    )
    assert problem.records.ovens == {"Oven 1": 4, "Oven 2": 4}
    assert [job.size for job in problem.records.jobs] == [2, 1]
    assert steps(problem, "times")[1] == 600
    assert problem.workshops[0].carried == {"Done at": ("", "Plater", "")}


def test_a_capacity_beside_sizes_is_a_question():
    files = {"jobs": with_cells("Size", 2), "machines": "Machine,Capacity / Saw A,4"}
    (question,) = reading_of(**files).questions
    room, count = (shop(one.options, **files) for one in question.choices[:2])
    assert (room.records.ovens, len(count.machines)) == ({"Saw A": 4}, 4)


@pytest.mark.parametrize("header", ["Transfer qty", "Send-Ahead Quantity", "Weitergabemenge"])
def test_lots_are_rounded_up(header):
    jobs = f"Job,Machine,Time,Qty,{header} / A,Saw,9,25,10 / A,Mill,9,25,0 / A,Pack,9,25,5"
    assert steps(shop(jobs=jobs), "lots") == [3, 1, 1]


@pytest.mark.parametrize(
    "header", ["Fixed start", "Start (fixed)", "Pinned", "Must start on", "Fixtermin"]
)
def test_a_fixed_start_is_a_pin_and_no_release(header):
    problem = shop(WHEN, jobs=with_cells(header, "2027-03-01 07:30", ""))
    assert (steps(problem, "pin"), problem.records.jobs[0].release) == ([90, None], 0)


@pytest.mark.parametrize("header", ["Machine", "Employee", "Name"])
def test_an_absence_is_no_closure_of_the_shop(header):
    away = f"{header},From,To / kim,2027-03-02,2027-03-02"
    problem = shop(WHEN, jobs=with_cells("Skill", "Welding"), people=PEOPLE, away=away)
    assert [one[2] for one in problem.records.closed] == ["Kim"]
    assert not shop(WHEN, jobs=with_cells("Due", 9), people=PEOPLE, away=away).records.closed
    assert not shop(WHEN, jobs=with_cells("Due", 9), away=away).records.closed


def test_absences_in_a_spreadsheets_day_numbers():
    away = "Machine,From,To / Kim,46448.25,46448.5"
    problem = shop(WHEN, jobs=with_cells("Skill", "Welding"), people=PEOPLE, away=away)
    assert [(str(one[0]), one[2]) for one in problem.records.closed] == [
        ("2027-03-02 06:00:00", "Kim")
    ]


def test_needs_and_sizes_come_through_joins():
    problem = shop(
        orders="Order,Item,Qty,Size / A,P1,10,2",
        routes="Item,Seq,Machine,Cycle time,Skill / P1,1,Saw,4,Welding / P1,2,Oven,5,",
        items="Item,Mould / P1,M7",
        machines="Machine,Holds / Saw, / Oven,3",
        people=PEOPLE,
        tools="Tool / M7",
    )
    assert (steps(problem), problem.records.jobs[0].size) == ([{"Welding": 1, "M7": 1}, None], 2)


def test_a_wide_table():
    jobs = "Job,Saw,Drill,Qty,Transfer qty,Tool,Fixed start / A,5,6,4,2,Jig,20 / B,4,,4,,Jig,"
    problem = shop(jobs=jobs, tools="Tool / Jig")
    assert steps(problem) == [{"Jig": 1}] * 3 + [None]
    assert (steps(problem, "lots"), steps(problem, "pin")[:2]) == ([2, 1, 1, 1], [20, None])


def test_sheets_frames_and_recipes(tmp_path):
    jobs = [["Job", "Machine", "Time", "Skill", "Tool"], ["A", "Saw", 5, "Welding", "Jig"]]
    people, tools = [["Name", "Welding"], ["Kim", "x"]], [["Name", "Count"], ["Jig", 2]]
    book = write(tmp_path / "shop.xlsx", {"1": tools, "2": jobs, "3": people})
    jobs, people, tools = (pd.DataFrame(one[1:], columns=one[0]) for one in (jobs, people, tools))
    recipe, file = tmp_path / "erp.toml", tmp_path / "list.csv"
    people.to_csv(file, index=False)
    hbmols.read(jobs, people=file, columns={"tool": "Tool"}, recipe=recipe)
    shops = read(book), read(jobs, people=people, tools=tools), hbmols.read(tools, jobs, people)
    for problem in (*shops, read(jobs, recipe=recipe, tools=tools)):
        assert (staff(problem), problem.records.tools) == ([("Kim", 1, "Welding")], {"Jig": 2})
    assert read(book, people="none").records.people is None


@pytest.mark.parametrize(
    ("jobs", "others", "words"),
    [
        (with_cells("Skill", "Welding", "Weldin"), {}, ("row 3", "nobody has", '"Welding"?')),
        (with_cells("Operator", "Kim", "Max"), {}, ("row 3", '"Max"', "people.csv")),
        (with_cells("Skill,People", "Welding,2", "Welding,3"), {}, ("row 3:", "never more than 2")),
        (
            with_cells("Operator", "", "Kim"),
            {
                "people": "Name,Shifts / Kim,Sat 6-14",
                "machines": "Machine,Shifts / Saw A, / Saw B,Mon 6-14",
            },
            ("row 3:", "never there", "shifts"),
        ),
        (
            with_cells("Size", 1, 5),
            {"machines": "Machine,Holds / Saw A, / Saw B,4"},
            ("row 3:", "Split the job"),
        ),
        (
            "Job,Machine,Time,Fixed start / A,Saw,30,10 / B,Saw,30, / C,Saw,30,20",
            {},
            ("rows 2, 4:", "drop a pin"),
        ),
        (with_cells("Fixed start", "2027-02-01 06:00"), {}, ("row 2", "before the plan's start")),
        (with_cells("Tool", "Jig"), {"tools": "Tool / M7"}, ("none of the steps' tools",)),
        (with_cells("Transfer qty", 5), {}, ("Transfer qty", "no column holds the quantity")),
        (with_cells("Skill", "Cut"), {"people": "Name,Cut / Kim,x / Lee,soon"}, ("row 3", "mark")),
        (with_cells("Operator", "Kim"), {"people": "Name,Count / Kim,1.5"}, ("row 2", "no count")),
    ],
)
def test_a_refusal_names_the_row_and_the_cure(jobs, others, words):
    message = refusal(WHEN, jobs=jobs, **{"people": PEOPLE} | others)
    assert all(word in message for word in (".csv", *words)), message


def test_working_days_after_a_step_that_is_done():
    jobs = (
        "Job,Machine,Time,Wait,Status,Actual end / "
        "A,Saw,5,2 working days,done,2027-02-26 09:00 / A,Mill,5,,,"
    )
    (job,) = shop(WHEN | {"shifts": "Mon-Fri 6-14"}, jobs=jobs).records.jobs
    assert job.release == 27 * 60  # from Friday to Tuesday
