import csv
import dataclasses
from datetime import datetime, timedelta

import pytest

from hbmols.io.operations_csv import dump_operations
from hbmols.io.wall_clock import wall_clock
from hbmols.problems.shop.flow.model import FlowShop
from tests.report.general import GeneralShop, sequence


def dumped(problem):
    schedule = problem.schedule(problem.baseline())
    return dump_operations(schedule, wall_clock(problem.workshops)).decode("utf-8-sig")


def test_without_a_start_times_are_exact_numbers():
    shop = FlowShop([[0.1, 0], [0.2, 1]], due=[None, 1], jobs=["=a", "b;"], unit="hours")
    assert dumped(shop).splitlines() == [
        "Job,Step,Machine,Start,End,Due (h),Late by (h)",
        "'=a,1,M1,0,0.1,,0",
        '"b;",1,M1,0.1,0.3,1,0.3',
        "'=a,2,M2,0.1,0.1,,0",
        '"b;",2,M2,0.3,1.3,1,0.3',
    ]


@pytest.mark.parametrize(
    ("hours", "dates"),
    [
        (18, "2027-03-01 06:00,2027-03-02 00:00"),
        (0.01, "2027-03-01 06:00:00,2027-03-01 06:00:36"),
    ],
)
def test_dates_have_seconds_only_in_a_file_that_needs_them(hours, dates):
    shop = FlowShop([[hours]], unit="hours", start=datetime(2027, 3, 1, 6))
    assert dumped(shop) == f"Job,Step,Machine,Start,End\n1,1,M1,{dates}\n"


@pytest.mark.parametrize("seed", range(3))
def test_a_general_shop_is_listed_machine_after_machine(seed):
    problem = GeneralShop(seed=seed, scale=4)
    shop, schedule = problem.shop, problem.schedule(problem.baseline())
    rows = list(csv.DictReader(dumped(problem).splitlines()))
    operations = [one for machine in shop.machines for one in sequence(schedule, machine)]
    for row, (name, step, machine, start, end) in zip(rows, operations, strict=True):
        job = shop.jobs.index(name)
        assert list(row.values())[:5] == [
            name,
            f"0{step + 1}0" if step < 3 else "4",
            machine,
            *(str(shop.start + timedelta(minutes=time)) for time in (start, end)),
        ]
        assert float(row["Late by (min)"]) == schedule.late_by[job] / 4
        assert row["Drawing"] == f"00{job}.{step}"
    changeovers = sum(float(row["Changeover (min)"]) for row in rows)
    assert changeovers == problem.evaluate(problem.baseline())[2]


def test_a_carried_column_never_takes_one_of_our_headings():
    problem = GeneralShop()
    texts = problem.shop.carried["Drawing"]
    carried = dict.fromkeys(("start", "Start", "Late by (min)"), texts)
    problem.shop = dataclasses.replace(problem.shop, carried=carried)
    assert dumped(problem).splitlines()[0].split(",")[-3:] == [
        "start (source)",
        "Start (source) (source)",
        "Late by (min) (source)",
    ]
