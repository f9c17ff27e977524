"""Replanning: the objective "changes", and frozen steps."""

import dataclasses
from datetime import timedelta

import numpy as np
import pytest

import hbmols
from hbmols import InputError, Job, JobShop, Step, load
from hbmols.io.run_json import dump_run, load_run, parse_run
from hbmols.problems.kinds import problem_data
from hbmols.problems.shop.general.resources import saved
from tests.io import test_run_json as runs
from tests.problems.shop.general.resources.reference import START, Rules, random_shop
from tests.problems.shop.general.resources.test_kernel import chances, outcomes
from tests.problems.shop.general.resources.test_saved import SAMPLE, staffed_run
from tests.problems.test_kernels import kernel_of
from tests.sample_runs import result_with


def changes(old, new):
    shared = {one[:2] for one in old} & {one[:2] for one in new}

    def places(operations):
        found = {}
        for machine in {one.machine for one in operations} - {None}:
            steps = [one[:2] for one in operations if one.machine == machine and one[:2] in shared]
            found |= {
                step: (machine, steps[at - 1 : at] * (at > 0)) for at, step in enumerate(steps)
            }
        return found

    return sum(places(old).get(step) != place for step, place in places(new).items())


def test_any_replanned_shop_keeps_the_rules_and_its_frozen_steps():
    frozen = 0
    for rng in chances(10):
        shop, stated = random_shop(rng, jobs=7, pins=False)
        old = shop.schedule(shop.space.sample(1, rng)[0])
        stated["jobs"].append(Job("Rush", [Step({"A": 9, "B": 20}, needs={"Weld": 1})], due=0))
        freeze, names = int(rng.choice([0, 60, 150])), ["weighted-tardiness", "changes"]
        today = JobShop(**stated, current=old, freeze=freeze, objectives=names)
        kernel = kernel_of(today)
        kernel.randomise()
        kernel.reset(1)
        assert kernel.current.costs.tolist() == outcomes(today, kernel.current.solution)[0].tolist()
        result = hbmols.solve(today, evaluations=1000, seed=1, threads=1)
        assert result.objectives[-1, 1] == 0
        assert problem_data(parse_run(dump_run(result).decode(), "run").problem) == problem_data(
            today
        )
        for point in {0, len(result) - 1}:
            new = result.schedule(point)
            values = Rules(stated).check(new, idle_before=freeze)
            assert [values[names[0]], changes(old.operations, new.operations)] == result.objectives[
                point
            ].tolist()
            for one in (one for one in old.operations if one.start < freeze):
                frozen += 1
                assert one in new.operations
                assert {use for use in old.uses if use[:2] == one[:2]} <= set(new.uses)
    assert frozen > 20


def two_machines(**more):
    jobs = [Job(name, [Step({"X": 30, "Y": 50}), Step({"Z": 10})], due=0) for name in "AB"]
    return JobShop(**{"jobs": jobs, **START} | more)


ROWS = [("A", 0, "X", 5, 35), ("B", 0, "X", 35, 65), ("A", 1, "Z", 35, 45), ("B", 1, "Z", 65, 75)]


def test_the_front_shows_what_each_change_buys():
    result = hbmols.solve(two_machines(current=ROWS), evaluations=500)
    assert result.problem.objectives == ("makespan", "tardiness", "changes")
    assert result.objectives.tolist() == [[60, 100, 1], [70, 110, 0]]
    assert result.problem.replace(current=None).objectives == ("makespan", "tardiness")


def test_a_frozen_step_on_a_broken_machine_waits_for_it_and_is_named():
    shop = two_machines(current=ROWS, freeze=10, closed=[(0, 200, "X")])
    assert shop.notices == (
        'These frozen steps must start later than in the plan in force: job "A", step 1.',
    )
    result = hbmols.solve(shop, evaluations=500)
    assert all(("A", 0, "X", 200, 230) in result.schedule(k).operations for k in range(len(result)))


def test_a_step_that_now_waits_for_a_new_one_is_not_frozen():
    steps = [Step({"Y": 5}, name="new"), Step({"X": 30}, name="cut")]
    shop = JobShop([Job("A", steps)], current=[("A", "cut", "X", 0, 30)], freeze=10)
    assert 'not frozen: job "A", step cut' in shop.notices[0]
    assert shop.schedule(shop.baseline()).operations[1].start == 5


def test_a_schedule_is_moved_to_todays_start_and_its_done_steps_are_dropped():
    shop = two_machines(current=ROWS, freeze=99)
    jobs = [Job("A", [Step({"Z": 10})]), shop._records.jobs[1]]
    later = START["start"] + timedelta(minutes=30)
    today = shop.replace(jobs=jobs, start=later, current=shop.schedule(shop.baseline()))
    starts = {one[:2]: one.start for one in today.schedule(today.baseline()).operations}
    assert starts == {("A", 0): 5, ("B", 0): 5, ("B", 1): 35}


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"current": [("C", 0, "X", 0, 5)]}, "current has no step of this shop"),
        ({"current": "run.json"}, "current must be a schedule, or rows"),
        ({"current": [ROWS[0][:4]]}, r"current\[0\]: current must be"),
        ({"current": [ROWS[0]] * 2}, r"current\[1\]: .* listed twice"),
        ({"current": ROWS, "freeze": -1}, "freeze is -1"),
        ({"freeze": 60}, "freeze needs a plan in force"),
        ({"objectives": "changes"}, '"changes" needs a plan in force'),
    ],
)
def test_bad_input_is_refused(more, message):
    with pytest.raises(InputError, match=message):
        two_machines(**more)


def replanned_run():
    earlier = staffed_run()
    rush = dataclasses.replace(
        earlier.problem._records.jobs[1], name="Rush", steps=[Step(5, wait_days=2)]
    )
    jobs, names = [*earlier.problem._records.jobs, rush], "makespan,changes"
    shop = earlier.problem.replace(
        jobs=jobs, current=earlier.schedule(0), freeze=1000, objectives=names
    )
    plans = np.array([shop.baseline()])
    return result_with(shop, shop.evaluate(plans), plans)


def test_the_kept_sample_still_opens(tmp_path, monkeypatch):
    """This file stands for what users have saved. Never write it again."""
    # The sample lacks the field "earlier", which only outputs read.
    monkeypatch.setattr(saved, "earlier_data", lambda _: {})
    runs.assert_same(load_run(SAMPLE.with_name("in_force.json")), replanned_run())
    for suffix in "html", "xlsx":
        load(SAMPLE.with_name("in_force.json")).save(tmp_path / f"run.{suffix}")
        assert (tmp_path / f"run.{suffix}").stat().st_size
