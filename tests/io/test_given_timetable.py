"""`evaluate --plan` for shops with people, tools, ovens, lots, pins or a plan in force."""

import csv
import dataclasses
from datetime import datetime

import numpy as np
import pytest

from hbmols import InputError, Job, JobShop, Step, Worker
from hbmols.io.given_plan import read_plan
from hbmols.io.operations_csv import dump_operations
from hbmols.io.wall_clock import wall_clock
from tests.fuzzing import mutations, rounds
from tests.problems.shop.general.resources.reference import Rules, random_shop

SHOP = JobShop(
    [
        Job("A", [Step({"Saw": 4}, needs={"Weld": 1, "Jig": 1}, lots=2), Step({"Mill": 2})]),
        Job("B", [Step({"Mill": 2}, needs={"Weld": 1}, wait=1), Step({"Oven": 3})], family="x"),
        Job("C", [Step({"Oven": 2}), Step(1, needs={"Jig": 1})], family="x", release=1),
        Job("D", [Step({"Oven": 1}, pin=20)], family="y", size=2),
        Job("E", [Step({"Saw": 1}, after=["C"])], family="y"),
    ],
    people=[Worker("Kim", skills=["Weld"]), Worker("Lee", skills=["Weld"]), Worker("Max")],
    tools={"Jig": 1},
    ovens={"Oven": 2},
    changeovers={"Oven": {"x": {"y": 2}}},
    closed=[(10, 12, "Kim"), (13, 14, "Mill")],
    start=datetime(2027, 3, 1),
    unit="hours",
    objectives="makespan,flowtime",
)
PLAN = """Job,Step,Machine,Start,People
A,1,Saw,0,Kim (Weld)
A,2,Mill,3,
B,1,Mill,0,lee
B,2,Oven,3,
C,1,Oven,3,
C,2,,6,
D,1,Oven,20,
E,1,Saw,7,
"""


@pytest.fixture
def read(tmp_path):
    def read(content, shop=SHOP):
        (path := tmp_path / "plan.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return read_plan(path, shop, {})

    return read


def dumped(schedule, dated=True):
    return dump_operations(schedule, wall_clock([schedule.operations.workshop] * dated))


def random_plans(seed, count):
    """Of shops with every feature, a third of them with a frozen plan in force."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        shop, stated = random_shop(rng, jobs=6, dated=number % 4 > 0, line=number % 5 == 0)
        for plan in shop.space.sample(2, rng):
            if not shop.violation_in_words(plan):
                yield shop, stated, shop.schedule(plan)
                if number % 3 == 1 and number % 5:
                    today = shop.replace(current=shop.schedule(plan), freeze=80)
                    if not today.violation_in_words(other := today.space.sample(1, rng)[0]):
                        yield today, None, today.schedule(other)


def test_our_own_lists_are_accepted_with_their_times_and_people(read):
    for shop, _, schedule in random_plans(0, rounds(25)):
        found, solution = read(dumped(schedule), shop)
        again = found.schedule(solution)
        assert set(again.operations) == set(schedule.operations)
        assert set(again.uses) == set(schedule.uses)


def test_times_finer_than_a_files_seconds_are_accepted(read):
    jobs = [
        Job(f"J{k}", [Step({"Saw": 0.10007 * k}, needs={"Jig": 1}), Step(0.3)]) for k in (1, 2, 4)
    ]
    shop = JobShop(jobs, tools={"Jig": 1}, start=datetime(2027, 3, 1), unit="hours")
    found, solution = read(dumped(shop.schedule(shop.baseline())), shop)
    assert found is shop and list(shop.evaluate(solution)) == list(shop.evaluate(shop.baseline()))


def test_a_moved_step_is_accepted_just_where_the_plain_rules_accept_it(read):
    rng, verdicts = np.random.default_rng(1), []
    for shop, stated, schedule in random_plans(1, rounds(25)):
        if stated is None:
            continue
        rules, rows = Rules(stated), list(csv.reader(dumped(schedule, False).decode().splitlines()))
        row = rows[rng.integers(1, len(rows))]
        if row[2] in stated["ovens"] or row[3] == row[4]:
            continue
        old = next(o for o in schedule.operations if (o.job, o.step + 1) == (row[0], int(row[1])))
        step, start = rules.jobs[old.job].steps[old.step], max(0, old.start + rng.integers(-9, 30))
        uses = [use for use in schedule.uses if use[:2] == old[:2]]
        time, *amounts = rules.held(step, old.machine, uses)
        end = rules.minutes(old.machine, start, time, step.setup, *amounts)[-1] + 1
        row[3:5] = str(start), str(end)
        edited = [
            old._replace(start=start, end=end) if o is old or o == old else o
            for o in schedule.operations
        ]
        edited.sort(key=lambda one: one[3:])
        try:
            values = rules.check(dataclasses.replace(schedule, operations=edited), np.inf)
        except AssertionError:
            values = None
        verdicts.append(values is None)
        text = "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)
        if values is None:
            with pytest.raises(InputError, match=r"row \d+: job"):
                read(text, shop)
        else:
            found, solution = read(text, shop)
            assert found.evaluate(solution).tolist() == [values[name] for name in shop.objectives]
    assert len(set(verdicts)) == 2


def test_a_valid_plan_has_its_own_values_also_where_it_waits_for_nothing(read, caplog):
    for start, flowtime in (7, 46), (9, 48), (7.5, 46.5):
        found, solution = read(PLAN.replace("Saw,7", f"Saw,{start}"))
        assert found.evaluate(solution).tolist() == [21, flowtime]
        assert ("row 9" in caplog.text) == (start > 7) == (found is not SHOP)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,2,Mill", "A,2,Saw", 'row 3: job "A", step 2 cannot run on "Saw"'),
        ("Kim (Weld)", "Max", 'row 2: .* needs 1 of "Weld", not "Max". Name one of "Kim", "Lee"'),
        ("Kim (Weld)", "", 'row 2: .* needs 1 of "Weld"'),
        ("Mill,3,", "Mill,3,Max", 'row 3: .* no need for "Max"'),
        ("lee", "Kim", r'row 4: .* needs "Kim" .* job "A", step 1 \(row 2\)'),
        ("C,2,,6", "C,2,,3", r'row 7: .* needs "Jig" .* job "A"'),
        ("Saw,0", "Saw,10", 'row 2: .* "Kim" is not there'),
        ("Saw,0", "Saw,-1", "row 2: .* before the plan"),
        ("Mill,3", "Mill,13", 'row 3: .* "Mill" does not work'),
        ("Mill,3", "Mill,1", r'row 3: .* \(row 4\) has "Mill" until 2'),
        ("Mill,3", "Mill,2", 'row 3: .* until 3 for the lots of job "A", step 1'),
        ("B,1,Mill,0", "B,1,Mill,1", "row 5: .* until 4 .* the wait after it"),
        ("C,1,Oven,3", "C,1,Oven,0", "row 6: .* release"),
        ("Saw,7", "Saw,6", 'row 9: .* until 7 for job "C"'),
        ("Oven,20", "Oven,21", "row 8: .* pinned to 20"),
        ("B,2,Oven,3", "B,2,Oven,16", "row 8: .* changeover .* until 21"),
        ("B,2,Oven,3", "B,2,Oven,20", 'row 8: .* one family.\n.* add up to 3, and "Oven" holds 2'),
    ],
)
def test_each_broken_rule_is_named_with_its_row(read, old, new, message):
    with pytest.raises(InputError, match=rf"(?s)plan\.csv.*{message}"):
        read(PLAN.replace(old, new))


def test_frozen_steps_stay_and_come_first(read):
    shop = SHOP.replace(current=SHOP.schedule(read(PLAN)[1]), freeze=4)
    for old, new, message in (
        ("Mill,3", "Mill,4", "row 3: .* frozen at 3"),
        ("Kim (Weld)", "Lee", 'row 2: .* frozen .* from "Kim"'),
        ("Saw,0", "Saw,8", "row 9: .* goes before .* frozen"),
    ):
        with pytest.raises(InputError, match=message):
            read(PLAN.replace(old, new), shop)


def test_any_damage_gives_a_plan_or_our_error(read):
    for content in mutations(PLAN.encode(), 100):
        try:
            found, solution = read(content)
            assert found.evaluate(solution)[0] >= 21
        except InputError as error:
            assert "plan.csv" in str(error)
