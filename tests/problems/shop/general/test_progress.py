"""Going on from where the plan in force has got to."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from hbmols import InputError, Job, JobShop, Step, Worker
from hbmols.problems.shop.general.progress import as_planned
from hbmols.problems.shop.general.resources.in_force import Rows
from tests.problems.shop.general.resources.reference import START, random_shop


def later(stated, minutes):
    """The arguments of the same shop, with a later start."""

    def moved(job):
        steps = [replace(step, running=False, lots=1) for step in job.steps]
        return replace(job, steps=steps, release=job.release - minutes, due=job.due - minutes)

    return stated | {
        "jobs": list(map(moved, stated["jobs"])),
        "closed": [(a - minutes, b - minutes, *rest) for a, b, *rest in stated["closed"]],
        "start": stated["start"] + timedelta(minutes=minutes),
    }


def test_any_frozen_plan_goes_on_to_the_same_ends_with_the_same_people():
    rng, running = np.random.default_rng(1), 0
    for _ in range(12):
        stated = later(random_shop(rng, pins=False)[1], 0)
        shop = JobShop(**stated)
        old = shop.schedule(shop.space.sample(1, rng)[0])
        now = int(rng.choice([one.start + (one.end - one.start) // 2 for one in old.operations]))
        today = as_planned(JobShop(**later(stated, now)), old, freeze=10**6)
        new = today.schedule(today.baseline())
        steps = {job.name: job.steps for job in today.records.jobs}
        running += sum(own[0].running for own in steps.values())

        def named(row, steps=steps):
            return row.job, int(steps[row.job][row.step].name) - 1

        left = {o[:2]: (o.machine, o.end - now) for o in old.operations if o.end > now}
        assert {named(o): (o.machine, o.end) for o in new.operations if o.end > 0} == left
        people = {use[:4] for use in old.uses if use[:2] in left}
        assert {(*named(use), *use[2:4]) for use in new.uses if named(use) in left} <= people
    assert running > 10


def steps_left(jobs, rows, marks=None, **more):
    today = as_planned(JobShop(jobs, **more), rows, marks)
    return {job.name: job for job in today.records.jobs}


FRAME = Job("Frame", [Step({"Saw": 60}, wait=100), Step({"Weld 1": 50, "Weld 2": 50})])


def test_the_wait_of_a_step_that_is_done_still_holds():
    rows = [("Frame", 0, "Saw", -90, -30), ("Frame", 1, "Weld 2", 70, 120)]
    assert steps_left([FRAME], rows)["Frame"].release == 70


def test_a_step_before_all_that_the_plan_has_was_done_earlier():
    frame = steps_left([FRAME], [("Frame", 1, "Weld 2", 40, 90)])["Frame"]
    assert ([step.name for step in frame.steps], frame.release) == (["2"], 40)


def test_a_mark_wins_and_holds_back_what_follows():
    rows = [("Frame", 0, "Saw", -200, -140), ("Frame", 1, "Weld 2", -40, 10)]
    assert steps_left([FRAME], rows)["Frame"].steps[0].times == {"Weld 2": 10}
    steps = steps_left([FRAME], rows, {("Frame", 0): "open"})["Frame"].steps
    assert [(step.running, step.times) for step in steps] == [(False, s.times) for s in FRAME.steps]
    with pytest.raises(InputError, match="every step is done"):
        steps_left([FRAME], rows, {("Frame", 1): "done"})


def test_a_step_that_is_known_to_run_has_its_machine():
    jobs = [Job("A", [Step({"Saw": 60})]), Job("B", [Step({"Saw": 60})])]
    rows = [("A", 0, "Saw", -80, -20), ("B", 0, "Saw", -20, 40)]
    left = steps_left(jobs, rows, {("A", 0): "running"})
    assert [(job.steps[0].running, job.steps[0].times["Saw"]) for job in left.values()] == [
        (True, 60),
        (False, 60),
    ]


def test_a_breakdown_does_not_shorten_a_running_step():
    jobs, rows = [Job("A", [Step({"Saw": 60})])], [("A", 0, "Saw", -20, 40)]
    left = steps_left(jobs, rows, closed=[(0, 500, "Saw")], **START)
    assert left["A"].steps[0].times == {"Saw": 40}


def test_lots_and_the_setup_that_are_left():
    step = Step({"Saw": 100}, setup=20, setup_needs={"Ali": 1}, lots=4)
    for start, expected in {-5: (15, {"Ali": 1}, 4), -65: (0, None, 4)}.items():
        rows = [("A", 0, "Saw", start, start + 100)]
        (rest,) = steps_left([Job("A", [step])], rows, people=[Worker("Ali")])["A"].steps
        assert (rest.setup, rest.setup_needs, rest.lots) == expected


def test_working_days_count_from_the_planned_end():
    job = Job("A", [Step({"Saw": 1}, wait_days=2), Step({"Saw": 1})])
    monday = {"start": datetime(2027, 3, 8, 6), "unit": "hours", "shifts": "Mon-Fri 06:00-14:00"}
    rows = [("A", 0, "Saw", -70, -69), ("A", 1, "Saw", 27, 28)]
    assert steps_left([job], rows, **monday)["A"].release == 27


def test_without_a_freeze_another_takes_over_from_one_who_is_away():
    people = [Worker(name, skills=["Welding"]) for name in ("Kim", "Lee")]
    job = Job("A", [Step({"Weld": 60}, needs={"Welding": 1})])
    rows = Rows([("A", 0, "Weld", -20, 40)], [("A", 0, "Welding", "Kim", 1)])
    shop = JobShop([job], people=people, closed=[(0, 500, "Kim")], **START)
    for freeze, expected in {None: ("Lee", 40), 60: ("Kim", 540)}.items():
        today = as_planned(shop, rows, freeze=freeze)
        plan = today.schedule(today.baseline())
        assert (plan.uses[0].resource, plan.operations[0].end) == expected
        assert "closure holds up" in " ".join(today.notices)
