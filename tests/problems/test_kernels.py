"""Each kernel's scores equal the plain definition's, along random walks through all its scans."""

import numpy as np
import pytest

from hbmols.native.chance import Rng
from hbmols.native.linker import link
from hbmols.native.state import Foreign
from hbmols.problems import moves
from hbmols.problems.kernel import ALL, VOID, step_to, write_neighbour
from hbmols.problems.meter import Meter
from hbmols.problems.qap.model import QAP
from hbmols.problems.shop.flow.layout import lane_types
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.flow.objectives import KINDS


def kernel_of(problem):
    meter = Meter(pause=Foreign(lambda: 0), pause_at_work=2**62, pause_at_evaluations=2**62)
    kernel = problem.new_kernel(meter, Rng(counter=1))
    link(kernel)
    return kernel


def neighbours_in(kernel):
    block = kernel.block
    used = np.flatnonzero(block.scores[max(0, kernel.current.focus), : block.size] != VOID)
    solutions = np.empty((len(used), len(kernel.current.solution)), np.int32)
    for lane, solution in zip(used.tolist(), solutions, strict=True):
        write_neighbour(kernel, lane, solution)
    return used, solutions.astype(np.int64)


def check_walk(problem, rng, steps=25):
    kernel = kernel_of(problem)
    current, block, count = kernel.current, kernel.block, len(problem.objectives)
    for step in range(steps):
        if step % 8 == 0 or step > 0.7 * steps:
            current.focus = int(rng.integers(count)) if rng.random() < 0.3 else ALL
            current.solution[:] = problem.space.sample(1, rng)[0]
            kernel.reset(1)
            assert (
                current.costs[:count].tolist()
                == problem.compute_costs(current.solution[None])[0].tolist()
            )
        kernel.scan(int(rng.integers(len(kernel.blocks))), int(rng.integers(problem.space.size)), 0)
        used, solutions = neighbours_in(kernel)
        assert len(used) == block.count
        assert (block.scores[:count, block.size : -(-block.size // 8) * 8] == VOID).all()
        if len(used):
            wanted = slice(count) if current.focus == ALL else [current.focus]
            np.testing.assert_array_equal(
                block.scores[wanted][:, used].T, problem.compute_costs(solutions)[:, wanted]
            )
            if rng.random() < 0.6:
                step_to(kernel, int(rng.choice(used)))


def random_shop(rng, jobs, machines, longest, extras, objectives):
    due = rng.integers(-longest, longest * (jobs + machines) // 2 + 1, jobs).astype(float)
    due[1:][rng.random(jobs - 1) < 0.1] = np.nan
    more = {}
    if extras:
        more = {
            "release": rng.integers(-longest, longest * jobs // 3 + 1, jobs),
            "family": np.append(2, rng.integers(0, 3, jobs - 1)),
            "changeovers": rng.integers(1, longest + 1, (3, 3)),
        }
    times = rng.integers(0, longest + 1, (jobs, machines))
    return FlowShop(times, due, weight=rng.integers(0, 9, jobs), objectives=objectives, **more)


def wide(*values):
    return pytest.param(*values, marks=pytest.mark.widths)


@pytest.mark.parametrize(
    ("longest", "extras"), [(99, False), (99, True), wide(10**6, True), wide(10**10, False)]
)
def test_flow_shop_scores_equal_the_definition(longest, extras):
    rng = np.random.default_rng(longest + extras)
    kinds = KINDS if extras else KINDS[:-1]
    for jobs in (1, 2, 3, 7, 16, 17, 33, 70) if longest < 100 else (40, 45):
        for objectives in (kinds, ["makespan"], rng.permutation(kinds)[:2]):
            objectives = kinds if longest == 10**6 else objectives
            check_walk(
                random_shop(rng, jobs, int(rng.integers(1, 7)), longest, extras, objectives), rng
            )


def test_joined_flow_shops_score_each_objective_on_its_own_shop():
    rng = np.random.default_rng(1)
    shops = [random_shop(rng, 40, 4, 99, False, None) for _ in range(3)]
    check_walk(FlowShop.join(shops, "makespan:3,tardiness,flowtime:3,makespan"), rng, steps=80)


@pytest.mark.parametrize(
    ("bound", "dtype"),
    [
        (2**16 - 1, np.uint16),
        wide(2**16, np.uint32),
        wide(2**32 - 1, np.uint32),
        wide(2**32, np.uint64),
    ],
)
def test_lanes_widen_exactly_where_the_bound_needs_it(bound, dtype):
    # The bound is the work of the jobs plus the longest job.
    times = np.ones((8, 1), int)
    times[0], times[1] = (bound - 8) // 2, 2 + bound % 2
    problem = FlowShop(times, objectives="makespan,flowtime")
    assert problem._shops[0].horizon == bound
    assert lane_types(problem._shops, problem._goals)[0] == dtype
    check_walk(problem, np.random.default_rng(2))


def test_completion_times_may_fill_their_lanes():
    # Equal times bring the makespan to within one operation of the bound, and past 2^15.
    problem = FlowShop(
        np.full((250, 5), 257), np.arange(250) * 255, objectives="makespan,tardiness"
    )
    assert problem._shops[0].horizon == 2**16 - 1
    check_walk(problem, np.random.default_rng(3), steps=8)


@pytest.mark.parametrize(("weight", "dtype"), [(26_000, np.int32), wide(27_000, np.int64)])
def test_sums_widen_before_they_overflow(weight, dtype):
    problem = FlowShop(
        np.full((40, 1), 50), weight=np.full(40, weight), objectives="weighted-flowtime"
    )
    assert lane_types(problem._shops, problem._goals)[1] == dtype
    check_walk(problem, np.random.default_rng(4))


def test_partial_orders_are_scored_as_shorter_problems():
    rng = np.random.default_rng(5)
    times, due = rng.integers(1, 99, (45, 4)), rng.integers(0, 2000, 45)
    for objectives in ("makespan", "makespan,tardiness"):
        kernel = kernel_of(FlowShop(times, due, objectives=objectives))
        for length in range(2, 45):
            kernel.current.length = length
            kernel.reset(0)
            kernel.scan(0, length - 1, 0)
            used, orders = neighbours_in(kernel)
            for lane, jobs in zip(used, orders[:, :length], strict=True):
                expected = FlowShop(times[jobs], due[jobs], objectives=objectives).evaluate(
                    range(length)
                )
                assert kernel.block.scores[:-1, lane].tolist() == expected.tolist()
            step_to(kernel, int(rng.choice(used)))


@pytest.mark.parametrize("symmetric", ["distance", "flows", "neither"])
@pytest.mark.parametrize(("low", "high"), [(0, 9), (-50, 50), (0, 10**6)])
def test_qap_scores_equal_the_definition(symmetric, low, high):
    rng = np.random.default_rng(high)
    for size in (1, 2, 5, 16, 17, 35):
        distance = rng.integers(low, high, (size, size))
        flows = rng.integers(low, high, (3, size, size)) * (rng.random((3, size, size)) < 0.5)
        distance = distance + distance.T if symmetric == "distance" else distance
        flows = flows + flows.transpose(0, 2, 1) if symmetric == "flows" else flows
        check_walk(QAP(distance, flows), rng)


@pytest.mark.parametrize("cost", [2**31 - 1, 2**31, -(2**31) + 1, -(2**31) - 1, 2**53 - 1])
def test_qap_costs_at_the_edge_of_their_lanes_are_exact(cost):
    distance, flow = np.zeros((2, 4, 4), int)
    distance[0, 1], distance[1, 0], flow[2, 3] = cost, -cost, 1
    check_walk(QAP(distance, flow), np.random.default_rng(6), steps=100)


@pytest.mark.parametrize("size", [2, 5, 34])
def test_the_first_scan_lists_each_of_the_papers_neighbours_once(size):
    ones = np.ones((size, size), int)
    for problem, kind, count in (
        (FlowShop(ones), moves.INSERT, (size - 1) ** 2),
        (QAP(ones, ones), moves.RELABEL, size * (size - 1) // 2),
    ):
        kernel, found = kernel_of(problem), []
        kernel.reset(1)
        for anchor in range(size):
            kernel.scan(0, anchor, 0)
            found += map(tuple, neighbours_in(kernel)[1].tolist())
        assert kernel.block.kind == kind
        assert len(found) == len(set(found)) == count
        assert tuple(range(size)) not in found
