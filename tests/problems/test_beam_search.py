"""The flow shop's beam search against the plain timing rules, and its guide's plain formula."""

import numpy as np
import pytest

import hbmols
from hbmols.problems.shop.flow import ranking
from hbmols.problems.shop.flow.model import FlowShop
from tests.problems.test_kernels import kernel_of, random_shop

SUMS = ["makespan", "tardiness", "weighted-tardiness", "flowtime", "weighted-flowtime"]


def built(problem, rng, quota, until=1.0):
    kernel = kernel_of(problem)
    kernel.meter.quota = quota
    kernel.current.solution[:] = rng.permutation(problem.space.size)
    kernel.reset(1)
    kernel.beam.weights[:] = rng.random(len(problem.objectives))
    kernel.beam.until[0] = until
    return kernel, kernel.beam.build()


def order_of(search, level, node):
    order = []
    for steps in search.steps[:level][::-1]:
        node, job = divmod(int(steps[node]), len(search.steps))
        order.insert(0, job)
    return order


def plain_node(problem, guide, order):
    """Its front, in the guide's unit, and the cost of its jobs."""
    shop, shift = problem._shops[0], int(guide.line.heads[0, 0])
    orders = np.array([order])
    ends = (np.vstack(list(shop.ends_by_machine(orders))) + shift) / guide.unit
    late = np.maximum(0, ends[-1] - (shop.due[order] + shift) / guide.unit)
    changing = shop.changeovers_before(orders).sum() / guide.unit
    cost = guide.flow[order] @ ends[-1] + guide.tardy[order] @ late + guide.changing * changing
    return ends[:, -1], cost


@pytest.mark.parametrize("extras", [False, True])
@pytest.mark.parametrize(("jobs", "machines"), [(1, 3), (2, 1), (9, 4), (32, 2), (70, 5)])
def test_built_orders_differ_and_cost_what_the_beam_thinks(jobs, machines, extras):
    rng = np.random.default_rng(jobs)
    problem = random_shop(rng, jobs, machines, 99, extras, SUMS + ["changeover"] * extras)
    kernel, count = built(problem, rng, 20_000, 0.9)
    search, orders = kernel.beam.build.state, set()
    assert count > 0
    assert kernel.meter.evaluations <= 20_000
    for node in range(count):
        kernel.beam.fetch(node)
        order = kernel.current.solution.tolist()
        assert sorted(order) == list(range(jobs))
        orders.add(tuple(order))
        front, cost = plain_node(problem, search.guide, order)
        last = search.levels[jobs % 2]
        np.testing.assert_allclose(last.fronts[node], front, atol=0.01)
        assert last.costs[node] == pytest.approx(cost, abs=0.01)
    assert len(orders) == count


@pytest.mark.parametrize("extras", [False, True])
def test_children_score_as_the_guides_formula_says(extras):
    rng = np.random.default_rng(3)
    problem = random_shop(rng, 45, 4, 99, extras, SUMS + ["changeover"] * extras)
    # The quota ends the run within a level, whose children are then still there.
    kernel, count = built(problem, rng, 5_001, 3.0)
    search = kernel.beam.build.state
    guide, found = search.guide, search.ranking
    level = 45 - int(np.unpackbits(search.best_left.view(np.uint8)).sum())
    assert count == 0
    assert found.count > 10
    expected = []
    for item in found.items[: found.count].tolist():
        order = [*order_of(search, level, item >> 16), int(search.candidates.jobs[item & 0xFFFF])]
        assert len(set(order)) == level + 1
        front, cost = plain_node(problem, guide, order)
        shortage = (np.maximum(0, guide.buffers[1:] - np.diff(front)) ** 2).sum()
        left = np.delete(guide.job_prices[:45], order).sum()
        expected.append(cost + guide.idle_prices @ front + guide.buffer_price * shortage + left)
    assert np.ptp(expected) > 0.05
    assert np.ptp(found.scores[: found.count] - expected) < 0.002


def test_a_ranking_keeps_the_best_to_within_a_bin():
    rng = np.random.default_rng(0)
    for count, most in [(1, 1), (5, 9), (200, 20), (500, 499)]:
        scores, kept = rng.normal(size=count).round(1).astype(np.float32), ranking.new_ranking(500)
        ranking.clear(kept)
        for item, score in enumerate(scores):
            ranking.add(kept, score, item)
        ranking.keep_best(kept, most)
        assert kept.count == len(set(kept.items[: kept.count])) == min(count, most)
        assert kept.scores[: kept.count].tolist() == sorted(scores.tolist())[:most]
        assert (scores[kept.items[: kept.count]] == kept.scores[: kept.count]).all()


@pytest.mark.parametrize("longest", [0, pytest.param(10**10, marks=pytest.mark.widths)])
def test_times_of_nothing_and_huge_times_still_give_orders(longest):
    rng = np.random.default_rng(1)
    problem = FlowShop(rng.integers(0, longest + 1, (40, 3)), objectives="makespan,flowtime")
    kernel, count = built(problem, rng, 5_000, 0.9)
    assert count > 0
    kernel.beam.fetch(0)
    assert sorted(kernel.current.solution) == list(range(40))


def test_a_short_run_on_200_jobs_comes_close_to_the_published_flow_time():
    problem = hbmols.read("ta101", objectives="makespan,flowtime")
    result = hbmols.solve(problem, evaluations=1_000_000, seed=1, threads=1)
    assert result.evaluations == 1_000_000
    assert result.objectives[:, 1].min() < 1.005 * 1_219_341  # the published value
