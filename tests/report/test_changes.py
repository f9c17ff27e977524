from datetime import datetime, timedelta

import numpy as np

from hbmols import Job, JobShop, Step
from hbmols.io.run_json import dump_run, parse_run
from hbmols.report.changes import changes_to_current, compare_schedules
from tests.problems.shop.general.resources.reference import random_shop
from tests.sample_runs import result_with

MONDAY = datetime(2027, 3, 1)


def job(name, due=None):
    return Job(name, [Step({"Saw": 2}, name="cut", wait=1)], due=due)


def replanned():
    """Two hours on, "Done" is done, "Off" is cancelled, and "B" goes before "Rush" and "A"."""
    jobs = [job("Done"), job("A", 5), job("Off"), job("B", 8)]
    shop = JobShop(jobs, start=MONDAY, unit="hours")
    before = shop.schedule(shop.baseline())
    jobs = [job("B", 6), job("Rush"), job("A", 3)]
    today = shop.replace(jobs=jobs, start=MONDAY + timedelta(hours=2), current=before)
    return before, today, today.baseline()


def test_steps_are_moved_new_or_gone_and_jobs_become_late_or_on_time():
    before, today, plan = replanned()
    changes = compare_schedules(before, today.schedule(plan))
    assert [(one.job, one.before.start, one.after.start) for one in changes.moved] == [
        ("B", 4, 0),
        ("A", 0, 4),
    ]
    assert [one[1:3] for one in changes.new + changes.gone] == [("Rush", "cut"), ("Off", "cut")]
    assert changes.became_late == [("A", 3, 7, 0, 4)]
    assert changes.became_on_time == [("B", 7, 3, 1, 0)]
    assert changes_to_current(today.schedule(plan)) == changes


def test_a_saved_run_knows_the_same_changes():
    _, today, plan = replanned()
    run = result_with(today, today.evaluate([plan]), plan[np.newaxis])
    loaded = parse_run(dump_run(run).decode(), "run").problem
    assert changes_to_current(loaded.schedule(plan)) == changes_to_current(today.schedule(plan))


def test_the_moved_steps_are_those_that_the_objective_counts():
    rng, counts = np.random.default_rng(0), []
    for number in range(12):
        shop, _ = random_shop(rng, pins=False, line=number < 2)
        before = shop.schedule(shop.space.sample(1, rng)[0])
        assert compare_schedules(before, before).steps == []
        today = shop.replace(current=before, objectives="changes")
        plan = today.space.sample(1, rng)[0]
        counts.append(len(changes_to_current(today.schedule(plan)).moved))
        assert counts[-1] == today.evaluate(plan)[0]
    assert max(counts) > 3
