import pytest

from hbmols.errors import InputError
from tests.io.table.forms import ROWS, assert_is_the_shop, said, values, with_column
from tests.io.table.shops import routes, rows

GAPS = "Job,Saw,Drill\nA,,2\nB,3,4"


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("Job,Qty,Saw,Drill\nA,3,1,2", {"per_piece": True}, [3, 6]),
        ("Job,Menge,Saw (min/Stk),Oven (min)\nA,3,1,2", {}, [3, 2]),
        ("Job,Setup,Saw,Drill,Paint\nA,10,1,0,2", {}, [11, 0, 12]),
        ("Job,Saw setup,Saw run,Drill setup,Drill run\nA,10,1,20,2", {}, [11, 22]),
        ("Job,Setup 1,M1,Setup 2,M2\nA,10,1,20,2", {}, [11, 22]),
        ("Job,Saw,Drill,Done\nA,1,2,\nB,3,4,x", {}, [1, 2]),
        ("Job,Saw（min）,Oven（h）\nA,1,2", {}, [1, 120]),
        ("Job,Saw,Drill,Unit\nA,1,2,h", {"unit": "minutes"}, [60, 120]),
        ("Job,Route,Saw,Drill\nA,Saw > Drill,1,2", {}, [1, 2]),
        ("job,p1,p2,d,w\nA,1,2,9,3", {}, [1, 2]),
        ("Job,A,B,C,D\nX,1,2,3,4", {}, [1, 2, 3, 4]),
    ],
)
def test_the_times_of_a_flow_shop(table, text, options, times):
    assert values(table(text, **options), "times") == [times]


def test_the_order_is_kept_unless_jobs_may_overtake(table):
    assert "add --overtaking" in said(table(GAPS))
    assert routes(table(GAPS, overtaking=True))["A"] == "Drill 2"
    for options in (
        {"shifts": "24/5", "start": "2027-03-01", "unit": "h"},
        {"objectives": "workload"},
    ):
        problem = table(GAPS, **options)
        assert problem.workshops[0].one_order
        assert routes(problem)["A"] == "Saw 0 > Drill 2"


def test_a_running_job_is_first_and_a_job_can_come_after_another(table):
    problem = table("Job,Saw,Drill,Status,After\nA,1,2,,B\nB,3,4,in progress,")
    assert routes(problem) == {"A": "Saw 1 after B > Drill 2", "B": "*Saw 3 > Drill 4"}


def test_other_columns_are_carried(table):
    problem = table(with_column("Customer", ["Mill", "Inn", "", "Farm"]))
    assert problem.workshops[0].carried["Customer"][::3] == ("Mill", "Inn", "", "Farm")


@pytest.mark.parametrize("header", ["Plant", "Werk", "Oven temp", "Cost centre", "Speed (rpm)"])
def test_facts_of_a_job_are_no_machines(table, header):
    assert_is_the_shop(table(with_column(header, [20, 30, 20, 40], 2)))


@pytest.mark.parametrize(
    ("header", "cells", "at"),
    [
        ("Zakład", [1100, 1100, 1200, 1100], 1),
        ("Machine", [1, 2, 1, 3], 1),
        ("Kat", [1, 2, 1, 2], 4),
        ("Foo", [30, 41, 52, 63], 5),
        ("Wait", [30, 41, 52, 63], 2),
    ],
)
def test_doubt_is_a_question_with_both_answers(table, header, cells, at):
    doubtful = with_column(header, cells, at)
    with pytest.raises(InputError) as caught:
        table(doubtful)
    ((none, one),) = (question.choices for question in caught.value.questions)
    assert_is_the_shop(table(doubtful, **none.options))
    assert header in table(doubtful, **one.options).machines


def test_due_dates_under_an_unknown_header_are_asked_about(refusal):
    assert '--column "due=Határidő"' in refusal([[*ROWS[0][:4], "Határidő"], *ROWS[1:]])


def test_a_sheet_of_other_things_is_no_table_of_machines(table):
    paints = rows("Colour,Type,Litres\nred,gloss,4\nblue,matt,5")
    assert_is_the_shop(table({"Paints": paints, "Week": ROWS}, "xlsx"))


def test_due_dates_on_another_sheet(table):
    due = [[row[0], row[4]] for row in (ROWS[0], *ROWS[:0:-1])]
    assert_is_the_shop(table({"Orders": due, "Times": [row[:4] for row in ROWS]}, "xlsx"))


def test_routes_in_a_column_or_on_another_sheet(table, refusal):
    expected = {"A": "Drill 2 > Saw 1", "B": "Saw 3 > Drill 4"}
    times = rows("Job,Saw,Drill\nA,1,2\nB,3,4")
    assert routes(table(with_column("Route", ["Drill-Saw", "Saw, Drill"], rows=times))) == expected
    named = rows("Job,First,Second\nB,Saw,Drill\nA,Drill,Saw")
    assert routes(table({"Times": times, "Sheet2": named}, "xlsx")) == expected
    numbered = {"Times": times, "Routes": rows("Job,Saw,Drill\nA,2,1\nB,1,2")}
    assert 'sheet "Routes" seems to give the routes' in refusal(numbered, "xlsx", sheet="Times")
    assert "does not name each" in refusal(with_column("Route", ["2-1", "1-2"], rows=times))


def test_a_setup_of_no_clear_machine_is_refused(refusal):
    assert "on which machine" in refusal("Job,Saw,Setup,Drill,Setup\nA,1,2,3,4")
