"""Lines whose machines differ in their changeovers, and the rules that a flow shop starts from."""

import itertools

import numpy as np
import pytest

import hbmols
from hbmols.problems.shop.flow.objectives import KINDS
from hbmols.problems.shop.flow.starts import moore_hodgson, shortest_path
from tests.problems.test_kernels import check_walk, kernel_of


def random_line(rng, jobs, machines, tables, objectives, released=False, wait=0):
    """Machines share the tables in turn. With more than two, the first machine has none."""
    matrices, names = rng.integers(1, 60, (tables, 4, 4)), [f"M{i}" for i in range(machines)]
    as_dicts = [
        {str(a): {str(b): int(m[a, b]) for b in range(4)} for a in range(4)} for m in matrices
    ]
    changeovers = {name: as_dicts[i % tables] for i, name in enumerate(names) if i or tables <= 2}
    rows = [
        hbmols.Job(
            f"J{job}",
            [hbmols.Step({name: int(rng.integers(99))}, wait=wait) for name in names],
            release=int(rng.integers(-20, 30 * jobs)) * released,
            due=int(rng.integers(-50, 70 * jobs)),
            weight=int(rng.integers(1, 9)),
            family=str(job if job < 4 else rng.integers(4)),
        )
        for job in range(jobs)
    ]
    return hbmols.JobShop(rows, changeovers=changeovers, objectives=objectives, overtaking=False)


@pytest.mark.parametrize("objectives", [KINDS, ["makespan"], ["makespan", "changeover"]])
@pytest.mark.parametrize(("jobs", "tables"), [(4, 2), (7, 1), (17, 3), (40, 4)])
def test_a_lines_scores_equal_its_timetables(jobs, tables, objectives):
    rng = np.random.default_rng(jobs)
    for released in (False, True):
        problem = random_line(rng, jobs, 4, tables, objectives, released)
        assert kernel_of(problem).buildable  # as only a flow shop's kernel is
        check_walk(problem, rng, steps=16)


def test_a_line_with_more_than_a_flow_shop_has_keeps_its_own_kernel():
    rng = np.random.default_rng(1)
    for objectives, wait in ((["makespan"], 5), (["makespan", "workload"], 0)):
        assert not kernel_of(random_line(rng, 6, 3, 2, objectives, wait=wait)).buildable


def test_moore_and_hodgsons_order_has_the_fewest_late_jobs():
    rng, orders = np.random.default_rng(1), list(itertools.permutations(range(6)))
    for _ in range(30):
        times, due = rng.integers(0, 20, 6), rng.integers(-5, 50, 6)
        problem = hbmols.FlowShop(times[:, None], due, objectives="late-jobs")
        assert problem.evaluate(moore_hodgson(times, due)) == problem.evaluate(orders).min()


@pytest.mark.parametrize("count", [1, 2, 3, 7])
def test_the_order_of_a_few_families_has_the_least_changeover(count):
    costs = np.random.default_rng(count).integers(0, 99, (count, count))
    paths = itertools.permutations(range(count))
    lengths = {path: sum(costs[pair] for pair in itertools.pairwise(path)) for path in paths}
    assert lengths[tuple(shortest_path(costs))] == min(lengths.values())


def test_many_families_follow_their_nearest_neighbours():
    chain, costs = np.random.default_rng(1).permutation(30), np.full((30, 30), 9)
    costs[chain[:-1], chain[1:]] = 1
    assert shortest_path(costs) == chain.tolist()
