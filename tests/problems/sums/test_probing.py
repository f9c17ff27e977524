"""The terms that probing finds give what the function gives, on solutions that it never saw."""

import numpy as np
import pytest

import hbmols
from hbmols.problems.sums.prober import NoSum
from hbmols.problems.sums.program import holds
from tests.problems.sums.forms import along, distances, problem_of, terms_of

RNG = np.random.default_rng(1)
GAINS, WEIGHTS = RNG.integers(10, 99, (2, 60)), RNG.integers(10, 99, (3, 60))
LIMITS = WEIGHTS.sum(axis=1) // 3
SETS = (RNG.random((30, 60)) < 0.06).astype(int)
# Items 0 to 3 are a partition, and so are items 4 to 7.
PARTS = np.hstack([np.eye(4)[np.arange(12) % 4], np.eye(4)[np.arange(12) // 3], SETS[:12, 8:]])
BITS = hbmols.Binary(60)


def assert_same_costs(terms, problem):
    solutions = problem.space.sample(50, np.random.default_rng(7))
    assert np.allclose(terms.sums(solutions)[:, :2], problem.compute_costs(solutions), atol=1e-7)


def assert_same_feasibility(terms, violation, solutions):
    feasible = [np.max(violation(x)) <= 1e-9 for x in solutions]
    assert 0 < sum(feasible) < len(feasible)
    assert holds(terms.options, terms.rows, solutions).tolist() == feasible


@pytest.mark.parametrize("form", ["closed", "open", "depot"])
@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("size", [10, 13])
def test_sums_over_neighbours(form, symmetric, size):
    far = distances(np.random.default_rng(size), size, symmetric)
    problem = problem_of(along(far, form), hbmols.Permutation(size))
    terms = terms_of(problem)
    assert (terms.symmetric, len(terms.terms)) == (symmetric, size + (form != "closed"))
    assert_same_costs(terms, problem)


def test_sums_over_places_and_items_in_a_dict():
    rng = np.random.default_rng(3)
    cost = {(i, j): rng.uniform(-9, 9, 2) for i in range(11) for j in range(11)}

    def total(x):
        return dict(zip("ba", sum(cost[pair] for pair in enumerate(x)), strict=True))

    problem = problem_of(total, hbmols.Permutation(11), maximize="a")
    assert_same_costs(terms_of(problem), problem)


def test_sums_over_variables_of_every_kind():
    table = np.random.default_rng(4).normal(size=(2, 4, 20))

    def total(bits, some, amounts, ways):
        chosen = table[:, 1, some].sum(axis=1) + table[:, 3, 5 * np.arange(4) + ways].sum(axis=1)
        return table[:, 0, :6] @ bits + chosen + table[:, 2, :3] @ amounts**2 + 7

    space = {
        "bits": hbmols.Binary(6),
        "some": hbmols.Subset(20, 5),
        "amounts": hbmols.Integer([-3, 2, 4], [3, 9, 4]),
        "ways": hbmols.Choice([5, 2, 1, 3]),
    }
    problem = problem_of(total, space)
    assert_same_costs(terms_of(problem), problem)


CONSTRAINTS = {
    "as it is": lambda x: WEIGHTS @ x - LIMITS,
    "cut off": lambda x: np.maximum(0, (WEIGHTS @ x - LIMITS) / 10),
    "at least": lambda x: np.maximum(0, LIMITS - WEIGHTS @ x),
    "a distance": lambda x: abs(WEIGHTS[0] @ x - 900) - 100,
    "a range": lambda x: max(0, 5 - x.sum()) + max(0, x.sum() - 20),
    "one needs another": lambda x: np.maximum(0, x[:10] - x[5:15]),
    "many": lambda x: SETS @ x - 1,
    "total of capacities": lambda x: np.maximum(0, WEIGHTS @ x - LIMITS).sum(),
    "worst of capacities": lambda x: (WEIGHTS @ x - LIMITS).max(),
    "total of a packing": lambda x: np.maximum(0, SETS @ x - 1).sum(),
    "any of a packing": lambda x: int((SETS @ x > 1).any()),
    "total of a cover": lambda x: np.maximum(0, 1 - PARTS @ x).sum(),
    "total of a partition": lambda x: abs(PARTS @ x - 1).sum(),
}


@pytest.mark.parametrize("form", CONSTRAINTS)
def test_constraints(form):
    problem = problem_of(lambda x: GAINS @ x, BITS, CONSTRAINTS[form])
    terms, rng = terms_of(problem), np.random.default_rng(2)
    solutions = (rng.random((600, 60)) < rng.uniform(0, 0.7, (600, 1))).astype(int)
    solutions[:2] = np.arange(60) // 4 == [[0], [1]]
    assert_same_costs(terms, problem)
    assert_same_feasibility(terms, CONSTRAINTS[form], solutions)


@pytest.mark.parametrize("seed", range(4))
def test_the_total_overload_of_machines(seed):
    def overload(x):
        return np.maximum(0, np.bincount(x, WEIGHTS[x, np.arange(60)], 3) - 1200).sum()

    problem = problem_of(lambda x: GAINS @ (x == 1), hbmols.Choice(3, size=60), overload)
    terms = terms_of(problem, seed)
    assert_same_costs(terms, problem)
    assert_same_feasibility(terms, overload, problem.space.sample(300, np.random.default_rng(2)))


def test_a_plain_function_sees_nothing_that_violation_rejects():
    weights, calls = np.r_[5000, WEIGHTS[0, 1:]], []
    terms_of(problem_of(lambda x: GAINS @ x, BITS, lambda x: weights @ x - 900, calls))
    assert len(calls) > 60 and (np.array(calls) @ weights <= 900).all()


@pytest.mark.parametrize(
    ("function", "space"),
    [
        (lambda x: (GAINS @ x) ** 2, BITS),
        (lambda x: GAINS @ (x * np.roll(x, 1)), BITS),
        (lambda x: GAINS @ x + np.random.default_rng().random(), BITS),
        (lambda x: GAINS[:, x].max(axis=1) * GAINS[:, x].sum(axis=1), hbmols.Subset(60, 9)),
        (lambda x: GAINS @ np.cumsum(GAINS[0, x]) ** 2, hbmols.Permutation(60)),
        (lambda x: GAINS @ abs(x - np.roll(x, 1)), hbmols.Permutation(60)),
    ],
)
def test_a_few_calls_show_that_a_function_is_no_sum(function, space):
    calls = []
    with pytest.raises(NoSum):
        terms_of(problem_of(function, space, calls=calls))
    assert len(calls) <= 16


def test_a_constraint_that_is_no_sum():
    with pytest.raises(NoSum):
        terms_of(problem_of(lambda x: GAINS @ x, BITS, lambda x: (WEIGHTS @ x).prod() - 10**9))
