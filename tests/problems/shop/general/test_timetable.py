"""The timing rules, against the reference and on cases worked out on paper."""

from datetime import date, datetime

import numpy as np
import pytest

from hbmols import FlowShop, Job, JobShop, Step
from hbmols.problems.shop.general.overtaking import by_hand
from tests.fuzzing import rounds
from tests.problems.shop.general.reference import (
    KINDS,
    check_operations,
    exact_front,
    random_shop,
    rules_of,
    stated_shop,
    values_of,
)

MONDAY, HOUR, DAY = datetime(2027, 3, 1), 60, 1440


@pytest.mark.parametrize("overtaking", [True, False])
def test_schedules_and_objectives_follow_the_rules(overtaking):
    rng = np.random.default_rng(1)
    for _ in range(rounds(15)):
        problem = random_shop(rng, rng.integers(1, 8), rng.integers(1, 5), overtaking=overtaking)
        rules = rules_of(problem)
        for solution in [problem.baseline(), problem.baseline(True), *problem.space.sample(2, rng)]:
            schedule = problem.schedule(solution)
            assert rules.timetable(rules.sequence(solution))[0] == {
                (job, step): (machine, rules.minutes(start), rules.minutes(end))
                for job, step, machine, start, end in schedule.operations
            }
            assert problem.evaluate(solution).tolist() == values_of(problem, solution)
            assert (problem.earliest_completions() <= schedule.completion).all()
            assert schedule.completion.max() <= problem.workshops[0].horizon
        check_operations(problem, schedule.operations)


def test_the_check_on_operations_sees_a_step_that_starts_early():
    problem = stated_shop([Job("A", [Step({"Saw": 5})]), Job("B", [Step({"Saw": 5})])])
    first, second = problem.schedule([0, 1]).operations
    with pytest.raises(AssertionError):
        check_operations(problem, [first, second._replace(start=4, end=9)])


def test_the_enumeration_finds_a_front_worked_out_on_paper():
    jobs = [Job("A", [Step({"Saw": 4, "Laser": 6})]), Job("B", [Step({"Saw": 3})])]
    assert exact_front(stated_shop(jobs, objectives="makespan,workload")) == [(6, 9), (7, 7)]


def spans(jobs, start=MONDAY, unit="minutes", **options):
    """The (start, end) of each step, with the jobs one after the other."""
    problem = JobShop(jobs, start=start, unit=unit, **options)
    operations = problem.schedule(np.arange(problem.space.size)).operations
    return [(operation.start, operation.end) for operation in operations]


def on_saw(*times):
    return [Job(f"J{k}", [Step({"Saw": time})], family=f"F{k}") for k, time in enumerate(times)]


def test_a_shift_past_midnight_belongs_to_the_day_on_which_it_begins():
    nights = "Mon-Fri 22:00-06:00"
    assert spans(on_saw(9 * HOUR), shifts=nights) == [(22 * HOUR, DAY + 23 * HOUR)]
    saturday = datetime(2027, 3, 6, 5)
    assert spans(on_saw(90), saturday, shifts=nights) == [(0, 2 * DAY + 17 * HOUR + 30)]
    assert spans(on_saw(90), shifts="Sun 22:00-01:00") == [(0, 6 * DAY + 22 * HOUR + 30)]


def test_a_step_ends_with_its_shift_and_the_next_starts_with_the_next():
    expected = [(8 * HOUR, 16 * HOUR), (DAY + 8 * HOUR, DAY + 9 * HOUR)]
    assert spans(on_saw(8 * HOUR, HOUR), shifts="Mon-Fri 08:00-16:00") == expected


def test_a_step_of_no_time_happens_at_once_even_while_the_machine_stands():
    expected = [(0, 0), (8 * HOUR, 16 * HOUR), (16 * HOUR, 16 * HOUR)]
    assert spans(on_saw(0, 8 * HOUR, 0), shifts="Mon-Fri 08:00-16:00") == expected


def test_a_changeover_pauses_for_a_closure():
    shop = JobShop(
        on_saw(10, 10),
        changeovers={"F0": {"F1": 30}},
        closed=[(20, 120)],
        start=MONDAY,
        unit="minutes",
    )
    operations = shop.schedule([0, 1]).operations
    assert (operations.changeover_start[1], operations.changeover_end[1]) == (10, 140)
    assert operations[1][3:] == (140, 150)


def test_a_changeover_runs_before_the_job_arrives_and_a_wait_runs_on_the_clock():
    jobs = [
        Job("A", [Step({"Saw": 60})], family="a"),
        Job("B", [Step({"Oven": 60}, wait=DAY), Step({"Saw": 60})], family="b"),
    ]
    options = {"changeovers": {"a": {"b": 45}}, "shifts": "Mon-Fri 00:00-08:00"}
    assert spans(jobs, **options)[-1] == (DAY + 60, DAY + 120)


def test_work_goes_on_far_beyond_the_last_closure():
    tuesday = date(2027, 3, 2)
    found = spans(on_saw(40 * 500), unit="hours", shifts="Mon-Fri 8-16", closed=[(tuesday,) * 2])
    assert found == [(8, 500 * 168 + 16)]


def test_a_plan_can_start_in_the_middle_of_a_shift():
    start = datetime(2027, 3, 5, 15, 20)
    assert spans(on_saw(50), start, shifts="Mon-Fri 08:00-16:00") == [(0, 2 * DAY + 1010)]


def test_decimals_stay_exact():
    assert spans(on_saw(*[0.1] * 30), unit="hours")[-1] == (2.9, 3)
    assert spans(on_saw(0.1, 0.2), unit="hours", shifts="Mon 00:00-00:10")[1] == (0.1, 168 + 2 / 15)


@pytest.mark.parametrize("overtaking", [True, False])
def test_a_plain_line_has_the_values_of_a_flow_shop(overtaking):
    rng, kinds = np.random.default_rng(2), KINDS[:8]
    times, changeovers = rng.integers(0, 200, (7, 4)) / 10, rng.integers(0, 9, (3, 3))
    due, release, weight, family = rng.integers([0, -5, 0, 0], [90, 30, 4, 3], (7, 4)).T.tolist()
    table = {str(a): {str(b): changeovers[a, b] for b in range(3)} for a in range(3)}
    family = list(map(str, family))
    line = FlowShop(
        times,
        due=due,
        release=release,
        weight=weight,
        family=family,
        changeovers=table,
        objectives=kinds,
    )
    jobs = [
        Job(
            f"J{j}",
            [Step({f"M{m}": time}) for m, time in enumerate(times[j])],
            due=due[j],
            release=release[j],
            weight=weight[j],
            family=family[j],
        )
        for j in range(7)
    ]
    shop = JobShop(jobs, changeovers=table, objectives=kinds, overtaking=overtaking)
    for order in line.space.sample(20, rng):
        solution = np.add.outer(4 * order, range(4)).ravel() if overtaking else order
        assert shop.evaluate(solution).tolist() == line.evaluate(order).tolist()


def test_shared_queues_give_the_plan_of_a_queue_for_each_machine(monkeypatch):
    rng = np.random.default_rng(0)
    shops = [random_shop(rng, 12, 4) for _ in range(10)]
    plans = [shop.baseline(by_due_date=True).tolist() for shop in shops]
    for most in 0, 3:
        monkeypatch.setattr(by_hand, "_MOST_SHARED_QUEUES", most)
        assert [shop.baseline(by_due_date=True).tolist() for shop in shops] == plans
