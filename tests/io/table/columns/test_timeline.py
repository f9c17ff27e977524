from datetime import date, datetime, time, timedelta

import pytest

from tests.io.table.forms import KINDS, said, values

PLAN = {"start": "2026-03-02 06:00", "unit": "minutes"}


def shop(header, *cells):
    rows = ([f"J{number}", 30, cell] for number, cell in enumerate(cells))
    return [["job", "Saw", header], *rows]


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-13 14:30",
        "2026-03-13T14:30:00",
        "2026/3/13 14:30",
        "13.03.2026 14:30 Uhr",
        "13.3.26, 14:30",
        "13/03/2026 14h30",
        "3/13/2026 2:30 PM",
        "3/13/26 2:30:00 p.m.",
        "13-Mar-26 14:30",
        "13 March 2026 14:30",
        "March 13th, 2026 at 2:30pm",
        "Fri 13 Mar 2026 14:30",
        "13. März 2026 14:30",
        "13 mars 2026 à 14h30",
        "13 de marzo de 2026 14:30",
        "Mar 13, 2026 14:30",
        "2026-03-13T14:30:00+01:00",
    ],
)
def test_spellings_of_a_date(table, cell):
    problem = table(shop("due", cell), **PLAN)
    assert values(problem, "due") == [11 * 1440 + 510]
    assert (problem.start, problem.unit) == (datetime(2026, 3, 2, 6), "minutes")
    assert "Time runs without breaks" in said(problem)


@pytest.mark.parametrize("kind", KINDS)
def test_typed_cells_in_every_format(table, kind):
    rows = [
        ["job", "Saw", "release", "due"],
        ["A", time(1, 30), date(2026, 3, 3), datetime(2026, 3, 2, 14, 10)],
        ["B", "26:30" if kind == "csv" else timedelta(hours=26.5), "", date(2026, 3, 3)],
    ]
    problem = table(rows, kind, start="2026-03-02 06:00")
    assert values(problem, "times") == [[90], [1590]]
    assert (values(problem, "release"), values(problem, "due")) == ([1080, 0], [490, 2520])
    assert "means the end of that day" in said(problem)


def test_day_and_month_are_never_guessed(table, refusal):
    rows = shop("due", "03/04/2026 06:00")
    assert 'row 2, column "due": "03/04/2026 06:00" could have the day' in refusal(rows, **PLAN)
    assert values(table(rows, dates="day-first", **PLAN), "due") == [32 * 1440]
    assert values(table(rows, dates="month-first", **PLAN), "due") == [2 * 1440]
    shown = table(shop("due", "03/04/2026 06:00", "03/13/2026 06:00"), **PLAN)
    assert values(shown, "due") == [2 * 1440, 11 * 1440]
    assert "in one way" in refusal(shop("due", "13/03/2026", "03/13/2026"), **PLAN)
    assert "--dates" in refusal(shop("due", 5), start="02/03/2026", unit="hours")


def test_dates_need_a_start_a_unit_and_to_exist(refusal):
    rows = shop("due", "2026-03-04")
    assert "--start" in refusal(rows)
    assert "--unit" in refusal(rows, start="2026-03-02")
    assert "is not a date" in refusal(rows, start="Monday", unit="hours")
    assert "year 26" in refusal(rows, start="0026-03-02", unit="hours")
    assert "no date of the calendar" in refusal(shop("due", "2026-02-30"), **PLAN)
    assert "is not a number" in refusal(shop("Drill", 1, 2, "2026-03-04"))


@pytest.mark.parametrize("cell", [20260303, 46084])
def test_dates_that_were_saved_as_numbers(table, refusal, cell):
    assert values(table(shop("due", cell), **PLAN), "due") == [2520]
    assert "No job can be late" in said(table(shop("due", cell)))


def test_a_day_and_its_time_in_two_columns(table):
    rows = [["job", "Saw", "Due date", "Due time"], ["A", 5, date(2026, 3, 2), time(14)]]
    assert values(table(rows, "xlsx", **PLAN), "due") == [480]


def test_a_due_time_without_a_date(table):
    assert values(table(shop("due", "14:00", "9:30"), **PLAN), "due") == [480, 210]
    assert values(table(shop("due", "14:00", "4:00"), **PLAN), "due") == [840, 240]
    assert values(table(shop("due", "14:00", "30:00"), **PLAN), "due") == [840, 1800]


@pytest.mark.parametrize(
    "cell", ["1:30", "01:30:00", "90 min", "1,5 h", "1h30", "1h 30m", "1.5 Std."]
)
def test_spellings_of_a_duration(table, cell):
    assert values(table(shop("Drill", cell), unit="min"), "times") == [[30, 90]]
    assert values(table(shop("Drill", cell), unit="hours"), "times") == [[30, 1.5]]


def test_units_in_headers_are_converted(table):
    problem = table([["job", "Saw (min)", "Oven [h]", "Due in days"], ["A", 30, 1.5, 2]])
    assert (problem.machines, problem.unit) == (("Saw", "Oven"), "minutes")
    assert (values(problem, "times"), values(problem, "due")) == ([[30, 90]], [2880])


def test_units_are_never_guessed(refusal):
    assert '"1:30" stands among plain numbers' in refusal(shop("Drill", "1:30"))
    assert "--unit" in refusal(shop("Due (days)", 3))
    assert "--unit" in refusal(shop("Oven (h)", 3))
    assert "0:01:30" in refusal(shop("Drill", "1:30"), unit="seconds")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("job;A;B\nx;1.250;2,5", {}, [1250, 2.5]),
        ("job;A;B\nx;1,250;2,5", {}, [1.25, 2.5]),
        ("job;A;B\nx;1.250;0.125", {}, [1.25, 0.125]),
        ("job,A,B\nx,1.250,2", {}, [1.25, 2]),
        ('job,A,B\nx,"1,250","1,000.5"', {}, [1250, 1000.5]),
        ("job;A;B\nx;1\u202f250;1'000.5", {}, [1250, 1000.5]),
        ("job;A;B\nx;1.250;2", {"decimal": "comma"}, [1250, 2]),
    ],
)
def test_decimal_marks(table, text, options, expected):
    assert values(table(text, **options), "times") == [expected]


def test_a_mark_that_could_be_either_gets_a_message(refusal):
    assert '"1.250" could have a decimal mark' in refusal("job;A;B\nx;1.250;2")
