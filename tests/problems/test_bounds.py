"""No solution beats a bound, and each kind of bound is met where it should be."""

import itertools
from datetime import datetime

import numpy as np
import pytest

from hbmols import QAP, FlowShop, Job, JobShop, Step, solve
from hbmols.problems.qap import bounds as qap_bounds
from hbmols.problems.shop import bounds, objectives
from tests.problems.shop.general.reference import exact_front, random_shop
from tests.problems.test_kernels import random_shop as random_flow_shop

DAY = 1440


def bounds_of(problem):
    return problem.in_user_units(problem.cost_bounds()).tolist()


def best_of_all_orders(problem):
    return problem.evaluate(list(itertools.permutations(range(problem.space.size)))).min(axis=0)


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_of_a_general_shop_with_every_feature_beats_a_bound(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    jobs, machines, steps = [(2, 3, 3), (3, 2, 2), (4, 2, 1), (4, 1, 1), (3, 2, 0)][seed % 5]
    shop = random_shop(rng, jobs, machines, overtaking=steps > 0, steps=steps)
    best = np.min(np.array(exact_front(shop), float), axis=0)
    assert (bounds_of(shop) <= best + 1e-9).all()
    monkeypatch.setattr(bounds, "MOST_VISITS", 2)  # as on a large shop
    assert (bounds_of(shop) <= best + 1e-9).all()


@pytest.mark.parametrize("seed", range(30))
def test_no_order_of_a_flow_shop_beats_a_bound(seed):
    rng = np.random.default_rng(seed)
    shop = random_flow_shop(rng, 2 + seed % 5, 1 + seed % 4, 20, True, objectives.KINDS[:8])
    assert (bounds_of(shop) <= best_of_all_orders(shop)).all()


def test_each_joined_flow_shop_has_its_own_bound():
    shops = [FlowShop([[1, 2], [3, 4]]), FlowShop([[10, 20], [30, 40]])]
    assert bounds_of(FlowShop.join(shops, "makespan:2,makespan")) == [70, 7]


@pytest.mark.parametrize("seed", range(20))
def test_no_assignment_beats_a_bound(seed, monkeypatch):
    rng, size = np.random.default_rng(seed), 1 + seed % 6
    low = -9 * (seed % 2)
    qap = QAP(rng.integers(low, 10, (size, size)) / 4, rng.integers(low, 10, (2, size, size)))
    full = bounds_of(qap)
    monkeypatch.setattr(qap_bounds, "_MOST_FACILITIES", 0)
    assert (np.array(bounds_of(qap)) <= full).all() and (full <= best_of_all_orders(qap)).all()
    if size <= 2:
        assert full == best_of_all_orders(qap).tolist()


@pytest.mark.parametrize("seed", range(30))
def test_the_critical_steps_are_the_worst_of_all_subsets(seed):
    heads, work, tails = np.random.default_rng(seed).integers(0, [[40], [12], [40]], (3, 7))
    load = bounds.Load([None], np.zeros(1), np.arange(7), np.arange(7), heads, work, tails)

    def span(rows):
        return heads[rows].min() + work[rows].sum() + tails[rows].min()

    subsets = list(itertools.product([False, True], repeat=7))[1:]
    assert span(bounds.critical_steps(load)) == max(span(list(rows)) for rows in subsets)


def jobs_of(*routes, **facts):
    return [Job(f"J{at}", route, **facts) for at, route in enumerate(routes)]


def test_a_group_shares_its_load_and_each_machine_has_a_head():
    routes = [[Step({f"Saw {n}": 5 * n}), Step({"Lathe": 100})] for n in (1, 3, 4, 4.2)]
    shop = JobShop(
        jobs_of(*routes),
        groups={"Lathe": ["L1", "L2"]},
        objectives="makespan,workload,max-workload",
    )
    assert bounds_of(shop) == [210, 461, 200]


def test_loads_and_tails_count_in_working_time():
    # Two days of sawing end on Friday evening, and the last job is painted on Monday.
    shop = JobShop(
        jobs_of(*[[Step({"Saw": 480}), Step({"Paint": 60})]] * 2),
        shifts="Mon-Fri 08:00-16:00",
        start=datetime(2027, 3, 4),
        unit="minutes",
        objectives="makespan",
    )
    assert bounds_of(shop) == [4 * DAY + 9 * 60]


def test_a_job_that_waits_for_others_lengthens_their_tails():
    parts = jobs_of([Step({"Saw": 10})], [Step({"Saw": 10})])
    whole = Job("Whole", [Step({"Bench": 7}, after=["J0", "J1"])])
    assert bounds_of(JobShop([whole, *parts], objectives="makespan")) == [27]


def test_each_family_but_the_first_needs_a_changeover():
    shop = FlowShop(
        [[10, 0]] * 4,
        family=[0, 1, 2, 2],
        changeovers=[[0, 3, 4], [5, 0, 4], [5, 3, 0]],
        objectives="makespan,changeover",
    )
    assert bounds_of(shop) == [47, 14]


def test_jobs_that_are_on_time_alone_can_be_late_together():
    kinds = "max-tardiness,tardiness,weighted-tardiness,late-jobs"
    shop = FlowShop([[10]] * 3, due=[12, 12, 12], weight=[2, 3, 0], objectives=kinds)
    assert bounds_of(shop) == [18, 18, 16, 1]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_with_one_objective_stops_at_its_bound_with_the_same_solution(threads):
    shop = FlowShop(np.random.default_rng(1).integers(1, 100, (40, 2)), objectives="makespan")
    first, again = (solve(shop, evaluations=10**8, seed=1, threads=threads) for _ in range(2))
    assert first.stopped == "bound" and first.evaluations < 10**8
    assert first.objectives[0] == first.bounds
    assert first.solutions.tolist() == again.solutions.tolist()
