"""What JobShop takes, what it refuses, and its solutions as text."""

from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

from hbmols import InputError, Job, JobShop, Step, limits
from tests.problems.shop.general.reference import random_shop

MONDAY = datetime(2027, 3, 1)
DATED = {"start": MONDAY, "unit": "minutes"}
SAW = Step({"Saw": 5})


def job(name="A", *steps, **facts):
    return Job(name, list(steps or [SAW]), **facts)


def after(name, *others):
    return job(name, Step({"Saw": 5}, after=others))


RUNNING = Step({"Saw": 5}, running=True)
RED = [job(family="red"), job("B", family="red")]


@pytest.mark.parametrize(
    ("jobs", "options", "message"),
    [
        ([], {}, "there are no jobs"),
        (["A"], {}, "each job must be a Job"),
        ([Job("A", [])], {}, 'job "A" needs a list of one or more steps'),
        ([job("A", {"Saw": 5})], {}, "step 1: it must be like Step"),
        ([job(), job()], {}, 'the job "A" is named twice'),
        ([job("A", SAW, Step({}, name="Paint"))], {}, 'step "Paint": it has no machine'),
        ([job("A", Step({"Saw": -1}))], {}, "step 1: the time is -1: it cannot be negative"),
        ([job("A", Step({"Saw": "5"}))], {}, "the time is '5': a number is needed"),
        ([job("A", Step({"Saw": 5}, wait=np.nan))], {}, "the wait is nan"),
        ([job("A", Step({"Saw": 2**52}), Step({"Saw": 2**52}))], {}, "could pass the limit"),
        ([job(due=pd.NA)], {}, 'job "A": the due date is <NA>'),
        ([job(weight=-1)], {}, "the weight is -1"),
        ([after("A", "Z")], {}, 'after "Z", and there is no such job'),
        ([job("A", Step({"Saw": 5}, after=1.5))], {}, 'after "1.5", and there is no such job'),
        ([after("A", "A")], {}, 'circle: "A" comes after "A"'),
        (
            [after("A", "B"), after("B", "C"), after("C", "A")],
            {},
            '"A" comes after "B", which comes after "C", which comes after "A"',
        ),
        ([job("A", SAW, RUNNING)], {}, "step 2: it is running, so the steps before it are done"),
        ([job("A", RUNNING), job("B", RUNNING)], {}, 'running on "Saw", and so is job'),
        ([job()], {"machines": ["Oven"]}, 'there is no machine "Saw"'),
        ([job()], {"machines": ["Saw", "Saw"]}, 'the machine "Saw" is named twice'),
        ([job()], {"machines": 3}, "machines must be a list"),
        ([job()], {"groups": {"Saw": 3}}, "groups must be like"),
        ([job()], {"shifts": "Mon-Fri 6-22"}, "need the plan's start and a unit"),
        ([job()], {"shifts": "Mon-Fri", **DATED}, 'machine "Saw": the shifts "Mon-Fri"'),
        ([job()], {"shifts": ["Mon 6-22"], **DATED}, "shifts must be a text"),
        ([job()], {"shifts": {"Sew": "Mon 6-22"}, **DATED}, 'there is no machine "Sew"'),
        ([job()], {"closed": 5, **DATED}, "closed must be a list"),
        ([job()], {"closed": (1, 2), **DATED}, r"closed\[0\]: a closure is \(from, to\)"),
        ([job()], {"closed": [(9, 2)], **DATED}, "it ends before it begins"),
        ([job()], {"closed": [(0, pd.NaT)], **DATED}, "the time is NaT"),
        ([job()], {"closed": [(MONDAY, date.max)], **DATED}, "a machine that never works"),
        ([job()], {"changeovers": {"a": {"b": 1}}}, "go by family, and the jobs have none"),
        (RED, {"changeovers": {"a": {"b": 1}}}, "name none of the jobs' families"),
        (RED, {"changeovers": [[1]]}, "changeovers must be like"),
        (RED, {"changeovers": {"red": {"red": -1}}}, 'from "red" to "red" is -1'),
        ([job()], {"objectives": "tardiness"}, "needs due dates"),
        ([job()], {"objectives": "changeover"}, "needs changeover times"),
        ([job()], {"objectives": "worklod"}, 'Did you mean "workload"'),
        ([job(), job("B", Step({"Oven": 1}))], {"overtaking": False}, '"A" does not'),
        ([job(), after("B", "A")], {"overtaking": False}, "need overtaking"),
    ],
)
def test_a_fault_is_named(jobs, options, message):
    with pytest.raises(InputError, match=message):
        JobShop(jobs, **options)


@pytest.mark.parametrize(
    "limit",
    "JOBS OPERATIONS SHOP_MACHINES MODES FAMILIES CHANGEOVERS CLOSURES WINDOWS".split(),  # noqa: SIM905
)
def test_each_limit_is_kept(limit, monkeypatch):
    jobs = [job(name, Step({name: 1}), family=name) for name in "ABC"]
    options = {"changeovers": {"A": {"B": 1}}, "closed": [(1, 2), (3, 4), (5, 6)], **DATED}
    JobShop(jobs, **options)
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="past the limit of 2"):
        JobShop(jobs, **options)


def end_of(jobs, **options):
    shop = JobShop(jobs, objectives="makespan", **options)
    return shop.evaluate(shop.baseline()).item()


def test_a_machine_counts_before_its_group():
    shop = JobShop([job("A", Step({"Saw 2": 9, "Saw": 5}))], groups={"Saw": ["Saw 1", "Saw 2"]})
    ends = {shop.schedule([mode]).operations[0][2::2] for mode in range(2)}
    assert ends == {("Saw 1", 5), ("Saw 2", 9)}


def test_running_steps_share_out_the_machines_of_a_group():
    jobs = [job("A", RUNNING), job("B", Step({"Saw 1": 5}, running=True))]
    assert end_of(jobs, groups={"Saw": ["Saw 1", "Saw 2"]}) == 5


def test_changeovers_may_list_more_than_todays_jobs_need():
    assert end_of(RED, changeovers={"grey": {"red": 9}}) == 10
    assert end_of(RED, changeovers={"Saw": {}}) == end_of(RED, changeovers={"Saw": None}) == 10
    frame = pd.DataFrame({"red": {"red": 2}})
    assert end_of(RED, changeovers=frame) == end_of(RED, changeovers={"Saw": frame}) == 12


def test_a_closure_in_another_time_zone_is_put_on_the_plans_clock():
    start = MONDAY.replace(tzinfo=timezone(timedelta(hours=1)))
    closed = [(start, MONDAY.replace(tzinfo=UTC))]
    assert end_of([job()], closed=closed, start=start, unit="minutes") == 65


def test_closures_that_are_past_change_nothing():
    shop = JobShop([job()], closed=[(-1e15, -0.25)], **DATED)
    assert shop.fingerprint() == JobShop([job()], **DATED).fingerprint()


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ([0, 1, 9], "no step on a machine"),
        ([0, 0, 2], "each step once"),
        ([1, 0, 2], "before one that it waits for"),
        ([2, 0, 1], "a running step must be the first"),
    ],
)
def test_a_list_that_is_no_plan_is_refused(solution, message):
    with pytest.raises(InputError, match=message):
        JobShop([job("A", RUNNING, SAW), job("B")]).evaluate(solution)


@pytest.mark.parametrize("overtaking", [True, False])
def test_solutions_come_back_from_their_text(overtaking):
    rng = np.random.default_rng(3)
    problem = random_shop(rng, 8, overtaking=overtaking)
    solutions = problem.space.sample(5, rng)
    texts = problem.format_solutions(solutions)
    assert np.array_equal([problem.parse_solution(text) for text in texts], solutions)


def test_odd_names_come_back_from_the_text():
    names = ["a", "a @ b", "b @ a", "@", " > ", '"', " a", "=1"]
    problem = JobShop([job(name, Step(dict.fromkeys(names, 1))) for name in names])
    solutions = problem.space.sample(20, np.random.default_rng(4))
    texts = problem.format_solutions(solutions)
    assert np.array_equal([problem.parse_solution(text) for text in texts], solutions)


def test_an_order_of_jobs_stands_for_the_plan_with_those_priorities():
    problem = JobShop([job("A", SAW, Step({"Oven": 1})), job("B")])
    text = problem.format_solutions(problem.parse_solution("B > A")[np.newaxis])
    assert text == ["B @ Saw > A @ Saw > A @ Oven"]
