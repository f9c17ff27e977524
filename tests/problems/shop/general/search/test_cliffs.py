"""A feature that changes nothing, or little, must not make the search much worse."""

from datetime import datetime

import numpy as np
import pytest

import hbmols
from hbmols import Job, JobShop, Step

DATED = {"start": datetime(2027, 3, 1), "unit": "minutes"}


def job_shop(objective):
    rng = np.random.default_rng(1)
    times = rng.integers(1, 100, (12, 10))
    jobs = [
        Job(
            f"J{job}",
            [Step({f"M{m}": own[m]}) for m in rng.permutation(10)],
            due=int(1.3 * own.sum()),
            weight=1 + job % 3,
        )
        for job, own in enumerate(times)
    ]
    return JobShop(jobs, objectives=objective), jobs


def least(shop, evaluations, seeds=(1, 2)):
    runs = (hbmols.solve(shop, evaluations=evaluations, seed=seed, threads=1) for seed in seeds)
    return np.mean([result.objectives[:, 0].min() for result in runs])


@pytest.mark.parametrize(
    ("objective", "margin"), [("makespan", 1.01), ("weighted-tardiness", 1.05)]
)
def test_a_late_closure_and_a_slack_link_cost_nothing(objective, margin):
    shop, jobs = job_shop(objective)
    last = Step(jobs[0].steps[-1].times, after=["Tiny"])
    first = Job("J0", [*jobs[0].steps[:-1], last], due=jobs[0].due)
    linked = shop.replace(jobs=[first, *jobs[1:], Job("Tiny", [Step({"X": 1})])])
    closed = shop.replace(closed=[(90_000, 91_000)], **DATED)
    plain = least(shop, 150_000)
    assert least(closed, 150_000) <= margin * plain
    assert least(linked, 150_000) <= margin * plain


def test_a_plan_with_no_late_job_is_found_across_nights():
    """Each job is due at the end of the day on which a known plan completes it."""
    rng = np.random.default_rng(2)
    centres = {f"C{centre}": [f"C{centre}a", f"C{centre}b"] for centre in range(4)}
    shifts = {"C0": "Mon-Fri 06:00-22:00", "C1": "Mon-Fri 07:00-15:00", "C3": "Mon-Fri 07:00-15:00"}
    routes = [
        [Step({f"C{c}": rng.integers(30, 200)}) for c in rng.permutation(4)] for _ in range(40)
    ]
    jobs = [Job(f"J{job}", route) for job, route in enumerate(routes)]
    shop = JobShop(jobs, groups=centres, shifts=shifts, **DATED)
    known = hbmols.solve(shop.replace(objectives="flowtime"), evaluations=30_000, seed=1, threads=1)
    days = known.schedule(0).completion // 1440 + 1
    jobs = [Job(job.name, job.steps, due=1440 * day) for job, day in zip(jobs, days, strict=True)]
    assert least(shop.replace(jobs=jobs, objectives="tardiness"), 300_000) == 0


def test_a_hidden_chain_of_free_changeovers_is_found():
    rng = np.random.default_rng(3)
    times, chain = rng.integers(5, 50, (40, 40)), rng.permutation(40)
    times[chain[:-1], chain[1:]] = 0
    changeovers = {str(a): dict(enumerate(row)) for a, row in enumerate(times.tolist())}
    jobs = [
        Job(str(job), [Step({"Press": 100})], due=100 * max(place + 1, 30), family=str(job))
        for place, job in enumerate(chain)
    ]
    jobs.sort(key=lambda job: job.name)
    assert least(JobShop(jobs, changeovers=changeovers, objectives="makespan"), 3_000_000) == 4000


def test_each_end_of_the_front_is_polished():
    shop, _ = job_shop("makespan,weighted-tardiness")
    result = hbmols.solve(shop, evaluations=200_000, seed=1, threads=1)
    earliest = result.objectives[:, 0].argmin()
    schedule = result.schedule(earliest)
    sequences = [
        (10 * schedule.operations.job + schedule.operations.step)[schedule.operations.machine == m]
        for m in range(10)
    ]
    better = 0
    for machine, place in np.ndindex(10, 11):
        swapped = [steps.tolist() for steps in sequences]
        swapped[machine][place : place + 2] = swapped[machine][place : place + 2][::-1]
        try:
            values = shop.evaluate(shop.solution_of(swapped))
        except hbmols.InputError:  # the swap closes a circle
            continue
        better += (values <= result.objectives[earliest]).all() and (
            values < result.objectives[earliest]
        ).any()
    assert not better


def line(**more):
    rng = np.random.default_rng(4)
    times, due = rng.integers(1, 100, (60, 5)), rng.integers(200, 3000, 60)
    jobs = [
        Job(f"J{job}", [Step({f"M{m}": time}) for m, time in enumerate(own)], due=due[job])
        for job, own in enumerate(times)
    ]
    return JobShop(jobs, objectives="tardiness,makespan", **more)


@pytest.mark.parametrize(
    "more", [{}, {"overtaking": False, "closed": [(90_000, 91_000)], **DATED}], ids=str
)
def test_a_line_with_overtaking_or_a_late_closure_does_as_well_as_the_plain_one(more):
    assert least(line(**more), 300_000) <= 1.02 * least(line(overtaking=False), 300_000)


@pytest.mark.parametrize("stop_at", [1, np.inf])
def test_a_line_reports_true_values_while_its_plain_likeness_is_searched(stop_at):
    shop, seen = line(shifts={"M1": "Mon-Fri 06:00-22:00"}, **DATED), []

    def look(progress):
        seen.append(progress)
        return len(seen) >= stop_at

    result = hbmols.solve(shop, evaluations=30_001, seed=1, threads=2, callback=look)
    assert result.stopped == ("callback" if stop_at == 1 else "evaluations")
    assert stop_at == 1 or result.evaluations == 30_001
    for found in seen[0], result:
        assert (shop.evaluate(found.solutions) == found.objectives).all()


@pytest.fixture(scope="module")
def after_a_breakdown():
    """A plan is in force, and one of two alike machines breaks for a long time."""
    rng = np.random.default_rng(5)
    centres = {f"C{centre}": [f"C{centre}a", f"C{centre}b"] for centre in range(4)}
    jobs = [
        Job(f"J{job}", [Step({f"C{c}": rng.integers(30, 100 + 50 * c)}) for c in range(4)], due=due)
        for job, due in enumerate(rng.integers(300, 2500, 40))
    ]
    shop = JobShop(jobs, groups=centres, objectives="tardiness", **DATED)
    current = hbmols.solve(shop, evaluations=50_000, seed=1, threads=1).schedule(0)
    broken = shop.replace(closed=[(200, 900, "C0a")])
    today = broken.replace(current=current, freeze=60, objectives="tardiness,changes")
    return least(broken, 50_000), hbmols.solve(today, evaluations=30_000, seed=1, threads=1)


def test_a_few_changes_undo_most_of_a_breakdown(after_a_breakdown):
    free, result = after_a_breakdown
    tardiness, changes = result.objectives.T
    lost = tardiness[changes == 0].min() - free
    assert lost > free and tardiness[changes <= 25].min() - free < 0.4 * lost


def test_a_plan_in_force_does_not_spoil_the_least_tardiness(after_a_breakdown):
    free, result = after_a_breakdown
    assert result.objectives[:, 0].min() <= 1.1 * free
    assert (result.problem.evaluate(result.solutions) == result.objectives).all()
