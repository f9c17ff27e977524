"""The compiled builder equals the plain one, and every plan of a search keeps the rules."""

import functools
import itertools
from dataclasses import replace

import numpy as np
import pytest

import hbmols
from hbmols.problems.kernel import step_to
from hbmols.problems.shop.general.resources.plans import MARKS, Plan
from hbmols.problems.shop.general.resources.variation import NEIGHBOURS
from hbmols.search.fronts import nondominated
from tests.fuzzing import SEED, rounds
from tests.problems.shop.general.resources.reference import Rules, random_shop
from tests.problems.test_kernels import kernel_of, neighbours_in


def chances(quick):
    return (np.random.default_rng([SEED, number]) for number in range(rounds(quick)))


def outcomes(shop, solutions):
    solutions = shop.space.checked(solutions)
    return np.column_stack([shop.compute_costs(solutions), shop.compute_violations(solutions)])


def check_points(shop, stated, result, count=4):
    rules = Rules(stated)
    for point in np.unique(np.linspace(0, len(result) - 1, count).astype(int))[: len(result)]:
        values = rules.check(result.schedule(point))
        assert [values[name] for name in shop.objectives] == result.objectives[point].tolist()


def test_any_move_is_timed_as_the_plain_timetable_does():
    moved = set()
    for rng in chances(12):
        shop, stated = random_shop(rng, jobs=9, dated=rng.random() < 0.8, line=rng.random() < 0.15)
        if "start" in stated:
            steps = [replace(one, wait_days=3, pin=None) for one in stated["jobs"][-1].steps]
            shop = shop.replace(
                jobs=[*stated["jobs"][:-1], replace(stated["jobs"][-1], steps=steps)]
            )
        kernel, steps = kernel_of(shop), shop.workshops[0].first_step[-1]
        current = kernel.current
        current.solution[:] = shop.space.sample(1, rng)[0]
        for vary in (int, functools.partial(kernel.shake, 5), kernel.randomise):
            vary()
            kernel.reset(1)
            assert current.costs.tolist() == outcomes(shop, current.solution)[0].tolist()
            for number in rng.permutation(NEIGHBOURS).tolist():
                kernel.scan(0, int(rng.integers(steps)), number)
                if kernel.block.count:
                    neighbour = neighbours_in(kernel)[1]
                    assert (
                        kernel.block.scores[:, 0].tolist() == outcomes(shop, neighbour)[0].tolist()
                    )
                    moved.add(number)
                    if rng.random() < 0.7:
                        step_to(kernel, 0)
                        assert current.solution.tolist() == neighbour[0].tolist()
    assert len(moved) >= NEIGHBOURS - 4


def test_any_plan_of_a_search_keeps_the_rules():
    found = []
    for rng in chances(12):
        shop, stated = random_shop(rng, jobs=10, dated=rng.random() < 0.7, line=rng.random() < 0.15)
        shop = shop.replace(objectives=rng.permutation(shop.objectives)[: rng.integers(1, 4)])
        result = hbmols.solve(shop, evaluations=8000, seed=int(rng.integers(99)), threads=1)
        found.append(len(result))
        if len(result):
            assert shop.evaluate(result.solutions).tolist() == result.objectives.tolist()
            assert not shop.compute_violations(result.solutions).any()
            assert (result.bounds <= result.objectives).all()
            check_points(shop, stated, result, 2)
        else:
            assert "is pinned to" in result.notices[0]
    assert np.count_nonzero(found) > 0.7 * len(found)


def test_any_plan_that_is_built_backwards_too_keeps_the_rules():
    for rng in chances(6):
        jobs = [
            hbmols.Job(
                f"J{job}",
                [
                    hbmols.Step(
                        {"A": time, "B": 9} if time % 3 == 0 else time,
                        needs={"Weld": 1 + time % 2, "Jig": time % 3},
                        wait=time % 4,
                        after=[f"J{rng.integers(job)}"] if job and time % 5 == 0 else [],
                    )
                    for time in rng.integers(0, 20, 2).tolist()
                ],
                release=int(rng.integers(9)),
            )
            for job in range(12)
        ]
        people = [hbmols.Worker(name, skills=["Weld"]) for name in "KLMN"]
        stated = {"jobs": jobs, "people": people, "tools": {"Jig": 3}, "machines": ["A", "B"]}
        shop = hbmols.JobShop(**stated, objectives="makespan")
        result = hbmols.solve(shop, evaluations=2000, seed=1, threads=1)
        check_points(shop, stated, result)
        assert result.objectives[0, 0] < shop.evaluate(shop.baseline())[0]


def every_plan(shop):
    """Also with the marks that the kernel takes for useless."""
    listing = shop._encoding.listing
    data, demands = listing.shop, listing.resources.demands
    orders = {
        tuple(listing.in_order(np.array(p))) for p in itertools.permutations(range(data.steps))
    }
    for order, modes, crews in itertools.product(
        orders,
        itertools.product(*map(data.modes_of, range(data.steps))),
        itertools.product(*(itertools.product(*(d.able for d in own)) for own in demands)),
    ):
        for marks in itertools.product((0, MARKS - 1), repeat=data.steps):
            row = listing.row_of(Plan([modes[step] for step in order], list(marks), list(crews)))
            if not shop.space._fault(row):
                yield row


def test_any_tiny_front_is_that_of_all_plans():
    for rng in chances(6):
        while True:
            shop = random_shop(rng, jobs=3, steps=1)[0].replace(objectives="makespan,flowtime")
            if 12 < kernel_of(shop).solutions < 100:
                break
        found = outcomes(shop, np.array(list(every_plan(shop))))
        costs = np.unique(found[found[:, -1] == 0, :-1], axis=0)
        result = hbmols.solve(shop, evaluations=1000, seed=1, threads=1)
        assert result.stopped == "exhausted"
        assert result.objectives.tolist() == costs[nondominated(costs, exact=True)].tolist()


@pytest.mark.parametrize("algorithm", ["auto", "hbmols", "ibmols-eps", "ibmols-hyp"])
def test_every_algorithm_keeps_pins_and_repeats_itself_on_two_threads(algorithm):
    rng = np.random.default_rng(5)
    while True:
        shop, stated = random_shop(rng, jobs=8)
        pinned = any(step.pin for job in stated["jobs"] for step in job.steps[1:])
        if pinned and not shop.violation_in_words(shop.baseline()):
            break
    shop = shop.replace(objectives="makespan,weighted-tardiness")
    first, second = (
        hbmols.solve(shop, evaluations=4000, seed=2, threads=2, algorithm=algorithm) for _ in "ab"
    )
    assert len(first)
    assert first.solutions.tolist() == second.solutions.tolist()
    check_points(shop, stated, first)
