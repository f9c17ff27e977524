"""The compiled kernels of general shops, against the plain timetable and known answers."""

import numpy as np
import pytest

import hbmols
from hbmols.problems.shop.objectives import KINDS
from hbmols.run import ALGORITHMS
from tests.problems.shop.general.reference import check_operations, exact_front, random_shop
from tests.problems.shop.general.search.test_moves import (
    CHANGEOVERS,
    dated_shop,
    parallel_shop,
    undated_shop,
)
from tests.problems.test_kernels import kernel_of, neighbours_in, step_to


def check_true(result):
    assert result.objectives.tolist() == result.problem.evaluate(result.solutions).tolist()


@pytest.mark.parametrize("overtaking", [True, False])
def test_scans_equal_the_definition(overtaking):
    rng, scored = np.random.default_rng(1), 0
    for _ in range(10):
        problem = random_shop(rng, jobs=int(rng.integers(1, 16)), overtaking=overtaking)
        kernel = kernel_of(problem)
        for turn in range(100):
            if turn % 25 == 0:
                kernel.shake(3) if turn == 50 else kernel.randomise()
                kernel.reset(1)
                plain = problem.compute_costs(problem.space.checked(kernel.current.solution))
                assert kernel.current.costs[:-1].tolist() == plain[0].tolist()
            which = int(rng.integers(len(kernel.blocks)))
            kernel.scan(which, *rng.integers([problem.space.size, kernel.blocks[which]]).tolist())
            if kernel.block.count:
                plain = problem.compute_costs(problem.space.checked(neighbours_in(kernel)[1]))
                assert kernel.block.scores[:-1, 0].tolist() == plain[0].tolist()
                scored += 1
                if rng.random() < 0.5:
                    step_to(kernel, 0)
    assert scored > 100


@pytest.mark.parametrize("seed", range(12))
def test_fronts_of_tiny_shops_equal_enumeration(seed):
    rng = np.random.default_rng(seed)
    problem = random_shop(rng, 3, 3, rng.permutation(KINDS)[:3], overtaking=seed < 10, steps=2)
    result = hbmols.solve(problem, evaluations=1_000_000, threads=1)
    assert result.stopped == "exhausted"
    assert result.objectives == pytest.approx(np.array(exact_front(problem), float))


def test_the_search_finds_the_fronts_that_enumeration_proves():
    rng, compared = np.random.default_rng(2), 0
    while compared < 8:
        problem = random_shop(rng, 4, 3, rng.permutation(KINDS)[:2])
        if 60_000 < kernel_of(problem).solutions < 500_000:
            proven = hbmols.solve(problem, evaluations=500_000, threads=1)
            found = hbmols.solve(problem, evaluations=60_000, seed=1, threads=1)
            assert (proven.stopped, found.stopped) == ("exhausted", "evaluations")
            assert found.objectives.tolist() == proven.objectives.tolist()
            compared += 1


@pytest.mark.parametrize("overtaking", [True, False])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_point_of_every_algorithm_is_true_and_runs_repeat(algorithm, overtaking):
    rng = np.random.default_rng(3)
    for _ in range(4):
        objectives = rng.permutation(KINDS)[: rng.integers(1, 5)]
        problem = random_shop(rng, 14, 4, objectives, overtaking)
        options = {"evaluations": 20_000, "algorithm": algorithm, "seed": 1, "threads": 2}
        result = hbmols.solve(problem, **options)
        check_true(result)
        check_operations(problem, result.schedule(0).operations)
        assert result.evaluations == 20_000
        assert hbmols.solve(problem, **options).solutions.tolist() == result.solutions.tolist()


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: undated_shop(rng, 15),
        lambda rng: undated_shop(rng, 15, changeovers=True),
        lambda rng: undated_shop(rng, 15, stages=3),
        lambda rng: dated_shop(rng, 15, "makespan,tardiness", linked=True, changeovers=CHANGEOVERS),
        lambda rng: dated_shop(rng, 15, "tardiness,changeover", 1, (1, 2), changeovers=CHANGEOVERS),
        lambda rng: parallel_shop(rng, 25, 4),
    ],
)
def test_each_method_gives_true_points_under_any_budget(make):
    rng = np.random.default_rng(4)
    for evaluations in (1, 2, 9, 40, 700, 30_000):
        problem = make(rng)
        result = hbmols.solve(problem, evaluations=evaluations, seed=1, threads=1)
        check_true(result)
        assert result.evaluations == evaluations or result.stopped == "bound"


def test_a_shop_in_which_nothing_can_move_still_ends():
    steps = [hbmols.Step({"Saw": 1})] * 30
    jobs = [hbmols.Job("A", steps), hbmols.Job("B", [hbmols.Step({"Saw": 1}, after=["A"]), *steps])]
    for algorithm in ALGORITHMS:
        result = hbmols.solve(hbmols.JobShop(jobs), evaluations=3000, algorithm=algorithm, seed=1)
        assert result.objectives.tolist() == [[61, 91]]


@pytest.mark.parametrize(
    ("name", "objectives", "front"),
    [
        ("jobshop/ft06", "makespan", [[55]]),
        ("flexible/mk01", "makespan", [[40]]),
        ("flexible/kacem4", "makespan,workload,max-workload", [[11, 91, 11], [11, 93, 10]]),
    ],
)
def test_published_optima_are_found(data, name, objectives, front):
    problem = hbmols.read(data / f"shops/{name}.txt", objectives=objectives)
    result = hbmols.solve(
        problem, evaluations=3_000_000 // 30 ** (len(front) == 1), seed=1, threads=1
    )
    assert result.objectives.tolist() == front
