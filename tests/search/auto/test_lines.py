"""Features of a line that could send a short search off a cliff, each beside what is possible."""

import itertools

import numpy as np

import hbmols
from hbmols.problems.shop.flow.starts import moore_hodgson
from tests.problems.test_changeover_moves import random_line


def front(problem, evaluations):
    return hbmols.solve(problem, evaluations=evaluations, seed=1, threads=1).objectives


def test_the_earliest_finish_beats_running_each_family_once():
    rng = np.random.default_rng(1)
    family, due = rng.integers(0, 6, 130), rng.integers(500, 5000, 130)
    changeovers = rng.integers(200, 400, (6, 6)) * (1 - np.eye(6, dtype=int))
    times = rng.integers(5, 50, (130, 3))
    shop = hbmols.FlowShop(times, due, family=family.tolist(), changeovers=changeovers)
    by_hand = [np.lexsort((due, np.take(p, family))) for p in itertools.permutations(range(6))]
    assert front(shop, 300_000)[:, 0].min() <= shop.evaluate(by_hand)[:, 0].min()


def test_late_jobs_are_as_few_as_on_the_bottleneck_alone():
    rng = np.random.default_rng(2)
    times, due = rng.integers(5, [30, 99, 30], (600, 3)), rng.integers(200, 20_000, 600)
    shop = hbmols.FlowShop(times, due, objectives="late-jobs,makespan")
    # No order of the line does better than the best one of its middle machine.
    alone = hbmols.FlowShop(times[:, [1]], due - times[:, 2], objectives="late-jobs")
    bound = alone.evaluate(moore_hodgson(times[:, 1], due - times[:, 2]))[0]
    assert bound <= front(shop, 200_000)[:, 0].min() <= 1.03 * bound


def test_a_line_with_changeovers_by_machine_gets_far_in_a_short_run():
    shop = random_line(np.random.default_rng(3), 60, 4, 4, ["makespan"])
    assert front(shop, 300_000).min() <= 1.02 * front(shop, 10_000_000).min()


def test_the_tardiness_end_is_as_good_as_a_run_for_tardiness_alone():
    rng = np.random.default_rng(4)
    data = rng.integers(1, 99, (150, 8)), rng.integers(200, 7000, 150)
    weight = rng.integers(1, 9, 150)
    alone = hbmols.FlowShop(*data, weight=weight, objectives="weighted-tardiness")
    both = hbmols.FlowShop(*data, weight=weight, objectives="weighted-tardiness,makespan")
    assert front(both, 6_000_000)[:, 0].min() <= 1.03 * front(alone, 2_000_000).min()


def test_a_line_without_a_bottleneck_keeps_most_jobs_on_time():
    rng = np.random.default_rng(5)
    times, due = rng.integers(1, 99, (300, 5)), rng.integers(200, 11_000, 300)
    # By hand: give up the longest third, and take the others by due date.
    work = times.sum(axis=1)
    shop = hbmols.FlowShop(times, due, objectives="late-jobs")
    by_hand = shop.evaluate(np.lexsort((due, work > np.quantile(work, 2 / 3))))[0]
    assert front(shop, 300_000).min() <= 0.95 * by_hand
