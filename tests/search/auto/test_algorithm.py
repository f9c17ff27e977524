"""`auto` against known answers, with budgets too small to try every solution."""

import itertools

import moocore
import numpy as np
import pytest

import hbmols
from hbmols.problems.shop.flow.objectives import KINDS
from tests.problems.test_kernels import random_shop


def exact_front(problem):
    values = problem.evaluate(list(itertools.permutations(range(problem.space.size))))
    return sorted(values[moocore.is_nondominated(values.astype(float))].tolist())


def test_the_published_exact_fronts_are_found_whole(data):
    files = sorted((data / "mqap").glob("*.PO"))
    assert len(files) == 8
    for file in files:
        exact = np.unique(np.loadtxt(file, int, ndmin=2)[:, -2:], axis=0)
        result = hbmols.solve(
            hbmols.read(file.with_suffix(".dat")), evaluations=20_000_000, seed=1, threads=1
        )
        assert result.objectives.tolist() == exact.tolist(), file.name


@pytest.mark.parametrize("seed", range(4))
def test_fronts_of_shops_with_all_extras_equal_enumeration(seed):
    rng = np.random.default_rng(seed)
    problem = random_shop(rng, 8, 4, 99, True, rng.permutation(KINDS)[:3])
    exact = exact_front(problem)
    # No thread has the 40,320 evaluations that would let it try every order.
    searched = hbmols.solve(problem, evaluations=160_000, seed=1, threads=4)
    assert (searched.stopped, searched.objectives.tolist()) == ("evaluations", exact)
    listed = hbmols.solve(problem, evaluations=50_000, threads=1)
    assert (listed.stopped, listed.evaluations, listed.objectives.tolist()) == (
        "exhausted",
        40320,
        exact,
    )


def test_one_objective_reaches_a_proven_optimum():
    result = hbmols.solve(
        hbmols.read("ta011", objectives="makespan"), evaluations=20_000_000, seed=1, threads=1
    )
    assert result.objectives.tolist() == [[1582]]  # Taillard, 1993


def test_a_large_shop_gets_a_constructed_solution_from_a_small_budget():
    result = hbmols.solve(hbmols.read("ta111"), evaluations=400_000, seed=1, threads=1)
    assert result.objectives[0, 0] < 1.035 * 26040  # a random order is 15 % above the best known
