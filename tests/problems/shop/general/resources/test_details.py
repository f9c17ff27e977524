"""Holds, waits and bounds, against the rules minute by minute."""

import dataclasses
from collections import Counter, defaultdict

import numpy as np

from hbmols import InputError, Job, JobShop, Step, Worker
from hbmols.problems.shop.details import Cause
from hbmols.report.loads import loads_in
from hbmols.report.reasons import reasons_for_delays
from hbmols.report.times import Times
from tests.fuzzing import rounds
from tests.problems.shop.general.resources.reference import MINUTES, Rules, random_shop


def random_schedules(seed, count):
    rng = np.random.default_rng(seed)
    for number in range(count):
        shop, stated = random_shop(rng, jobs=7, dated=number % 4 > 0, line=number % 5 == 0)
        plan = shop.space.sample(1, rng)[0]
        if not shop.violation_in_words(plan):
            yield Rules(stated), shop.schedule(plan)


def usage(rules, schedule):
    """By machine, worker and tool, how much is in use in each minute; and each step's amounts."""
    used, amounts = defaultdict(lambda: np.zeros(MINUTES)), []
    for job, place, machine, start, end in schedule.operations:
        step = rules.jobs[job].steps[place]
        time, *held = rules.held(step, machine, [u for u in schedule.uses if u[:2] == (job, place)])
        if machine in rules.ovens:
            minutes = start + np.flatnonzero(rules.there[machine][start:end])
        else:
            minutes = rules.minutes(machine, start, time, step.setup, *held)
            for name, own in rules.taken(step, minutes, *held):
                used[name] += own
        used[machine][minutes] = 1
        amounts.append(held[0])
    return used, amounts


def test_loads_are_those_of_each_minute():
    for rules, schedule in random_schedules(0, rounds(12)):
        operations, (used, _) = schedule.operations, usage(rules, schedule)
        edges = np.array([0, 50, 130, 1500, 6000])
        loads = loads_in(schedule, edges.astype(float))
        for name, work, capacity in zip(loads.names, loads.work, loads.capacity, strict=True):
            there = rules.there[name]
            users = {use[:2] for use in schedule.uses if use.resource == name}
            if name in rules.tools and users:
                on = [one.machine for one in operations if one[:2] in users and one.end > one.start]
                there = there * np.max([rules.there[machine] for machine in on or [None]], axis=0)
            assert np.allclose(work, np.add.reduceat(used[name] * (there > 0), edges)[:-1]), name
            assert np.allclose(capacity, np.add.reduceat(there, edges)[:-1]), name


def test_waits_add_up_and_each_cause_was_there():
    seen = Counter()
    for rules, schedule in random_schedules(1, rounds(25)):
        operations, (used, amounts) = schedule.operations, usage(rules, schedule)
        rows, names, total = operations[:], operations.workshop.resources.names, Counter()
        for row, cause, subject, time in np.column_stack(schedule.details.waits).tolist():
            own, span = rows[row], slice(operations.ready[row], operations.start[row])
            works, seen[cause] = rules.there[own.machine], seen[cause] + time
            total[row] += time * (cause != Cause.PAUSE)
            ahead = [
                o for o in rows if o.machine == own.machine and span.start < o.end <= own.start
            ]
            if cause >= Cause.BUSY:
                there, amount = rules.there[names[subject]], amounts[row][names[subject]]
            if cause == Cause.TIME_OFF:
                assert time == (works[span] == 0).sum()
            elif cause == Cause.MACHINE:
                assert ahead
            elif cause == Cause.PIN_AHEAD:
                assert rows[subject].machine == own.machine and rows[subject].end <= own.start
                assert rules.jobs[rows[subject].job].steps[rows[subject].step].pin is not None
            elif cause == Cause.PIN:
                assert rules.jobs[own.job].steps[own.step].pin == own.start
            elif cause == Cause.LOAD:
                assert sum(one[2:] == own[2:] for one in rows) > 1
            elif cause == Cause.BUSY:
                assert ((there >= amount) & (there - used[names[subject]] < amount))[span].any()
            elif cause in (Cause.ABSENT, Cause.PAUSE):
                span = span if cause == Cause.ABSENT else slice(own.start, own.end)
                assert time <= ((there < amount) * works)[span].sum()
        assert [total[row] for row in range(len(rows))] == list(operations.start - operations.ready)
    assert set(Cause) - set(seen) <= {Cause.NOTHING, Cause.FROZEN}
    assert seen[Cause.NOTHING] < seen.total() / 100


def test_a_late_job_names_the_person_tool_pin_load_or_frozen_start():
    def reason(first, late, **more):
        jobs = [Job("A", first), Job("B", late, due=0)]
        shop = JobShop(jobs, people=[Worker("Kim")], tools={"Jig": 1}, **more)
        return reasons_for_delays(shop.schedule(shop.baseline()), Times()).get(1)

    for need in "Kim", "Jig":
        steps = ([Step({machine: 5}, needs={need: 1})] for machine in "XY")
        assert reason(*steps) == f"5 for {need}"
    assert reason([Step({"X": 5}, pin=2)], [Step({"X": 3})]) == "7 for the pin of A"
    assert reason([Step({"X": 5})], [Step({"Y": 3}, pin=4)]) == "4 for its pin"
    oven = Step({"Oven": 9})
    assert reason([Step({"X": 5}), oven], [oven], ovens={"Oven": 2}) == "5 for its load in Oven"
    frozen = {"current": [("B", 0, "Y", 6, 9)], "freeze": 7}
    assert reason([Step({"X": 5})], [Step({"Y": 3})], **frozen) == "6 for its frozen start"


def test_no_plan_with_every_feature_beats_a_bound_or_a_jobs_earliest_finish():
    rng, tight = np.random.default_rng(2), 0
    for number in range(rounds(40)):
        shop, stated = random_shop(rng, jobs=1 + number % 3, line=number % 5 == 0)
        jobs = [
            dataclasses.replace(
                job,
                steps=[
                    dataclasses.replace(s, wait_days=int(rng.random() < 0.15)) for s in job.steps
                ],
            )
            for job in stated["jobs"]
        ]
        try:
            shop = shop.replace(jobs=jobs)
            if number % 2 and number % 5:
                shop = shop.replace(current=shop.schedule(shop.baseline()), freeze=100)
        except InputError:  # a pin cannot be kept
            continue
        bounds, earliest = shop.in_user_units(shop.cost_bounds()), shop.earliest_completions()
        for plan in shop.baseline(), *shop.space.sample(3, rng):
            if not shop.violation_in_words(plan):
                completion = shop.schedule(plan).completion
                assert (bounds <= shop.evaluate(plan)).all() and (earliest <= completion).all()
                tight += (earliest == completion).any()
    assert tight > 5
