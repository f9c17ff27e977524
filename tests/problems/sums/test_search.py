"""Runs on sums: the moves against the function, the budget, and guesses that turn out wrong."""

import itertools
import signal

import numpy as np
import pytest

import hbmols
from hbmols.problems.sums import probing
from hbmols.problems.sums.partitions import is_partition
from hbmols.search.archive_view import Points
from hbmols.search.stage import Budget
from hbmols.search.sums.two_phase import two_phase_search
from hbmols.search.team import Team
from tests.problems.custom.helpers import are_distinct, front_of, share
from tests.problems.sums.forms import along, distances, problem_of, terms_of

RNG = np.random.default_rng(1)
COSTS, WEIGHTS = -RNG.integers(10, 99, (2, 40)), RNG.integers(1, 20, 40)
ORDERS = np.array(list(itertools.permutations(range(7))))


def knapsack(function=lambda x: COSTS @ x, **options):
    return problem_of(function, hbmols.Binary(40), lambda x: WEIGHTS @ x - 150, **options)


def knapsack_front():
    """By dynamic programming."""
    states = np.zeros((1, 3))
    for item in np.column_stack([COSTS.T, WEIGHTS]):
        states = np.vstack([states, states + item])
        states = np.array(front_of(states[states[:, 2] <= 150]))
    return front_of(states[:, :2])


def front_on_terms(problem):
    """The search alone, whose costs no function has corrected."""
    terms = terms_of(problem)
    team = Team(
        problem.new_kernel, lambda *held: two_phase_search(*held, terms), Budget(None, 10**7), 1, 1
    )
    team.run(Points(np.empty((0, 3)), np.empty((0, problem.space.size), int)), lambda: None)
    costs, solutions = team.costs(), problem.space.checked(team.solutions(slice(None)))
    assert (problem.prepared(False).calls.evaluate(solutions)[:, 2] == 0).all()
    assert np.allclose(costs, problem.compute_costs(solutions), rtol=0, atol=1e-3)
    return front_of(problem.compute_costs(solutions).round(6))


@pytest.mark.parametrize("form", ["closed", "open", "depot"])
@pytest.mark.parametrize("symmetric", [False, True])
def test_the_moves_of_tours_give_true_costs_and_the_exact_front(form, symmetric):
    small = along(distances(np.random.default_rng(3), 7, symmetric), form)
    exact = front_of(np.round([small(x) for x in ORDERS], 6))
    assert front_on_terms(problem_of(small, hbmols.Permutation(7))) == exact
    large = along(distances(np.random.default_rng(4), 30, symmetric), form)
    assert len(front_on_terms(problem_of(large, hbmols.Permutation(30)))) > 10


@pytest.mark.parametrize("limit", [999, 300])
def test_the_moves_of_assignments_give_the_exact_front(limit):
    table = np.random.default_rng(5).integers(1, 99, (3, 7, 7))
    values = table[:, np.arange(7), ORDERS].sum(axis=2).T

    def totals(x):
        return table[:, np.arange(7), x].sum(axis=1) - [0, 0, limit]

    problem = problem_of(totals, hbmols.Permutation(7), constraints=1)
    assert front_on_terms(problem) == front_of(values[values[:, 2] <= limit, :2])


def test_the_moves_of_variables_give_the_exact_front():
    def totals(some, ways):
        table = np.vstack([COSTS, WEIGHTS])
        options = np.r_[some, 10 + 3 * np.arange(3) + ways]
        return table[:, options].sum(axis=1) - [0, 0, 60]

    space = {"some": hbmols.Subset(10, 3), "ways": hbmols.Choice(3, size=3)}
    every = itertools.product(itertools.combinations(range(10), 3), np.ndindex(3, 3, 3))
    values = np.array([totals(np.array(some), np.array(ways)) for some, ways in every])
    exact = front_of(values[values[:, 2] <= 0, :2])
    assert exact != front_of(values[:, :2])
    assert front_on_terms(problem_of(totals, space, constraints=1)) == exact


def test_the_moves_of_partitions_give_the_exact_front():
    rng = np.random.default_rng(6)
    sets = [rows for _ in range(15) for rows in np.split(rng.permutation(12), [2, 5, 8])]
    matrix = np.array([np.bincount(rows, minlength=12) for rows in sets + np.split(np.r_[:12], 12)])
    costs = rng.integers(1, 99, (len(matrix), 2))

    def covers(free):
        if not free.any():
            return [(0, 0)]
        items = np.flatnonzero(matrix[:, free.argmax()] & (matrix <= free).all(axis=1))
        return front_of(np.vstack([costs[item] + covers(free - matrix[item]) for item in items]))

    space = hbmols.Binary(len(matrix))
    problem = problem_of(lambda x: x @ costs, space, lambda x: abs(x @ matrix - 1))
    assert is_partition(np.full(space.size, 2), terms_of(problem).rows)
    assert front_on_terms(problem) == covers(np.ones(12, int))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_evaluation_is_a_call_and_a_run_repeats(threads):
    calls = []
    first = hbmols.solve(knapsack(calls=calls), evaluations=350, seed=1, threads=threads)
    assert first.evaluations == 350 >= len(calls) and are_distinct(calls)
    assert first.objectives.tolist() == knapsack_front()
    assert "is a sum over the variables" in first.notices[0]
    second = hbmols.solve(knapsack(), evaluations=350, seed=1, threads=threads)
    assert second.solutions.tolist() == first.solutions.tolist()


def test_a_compiled_function_and_a_batch():
    compiled = hbmols.Problem(
        lambda x: COSTS @ x, hbmols.Binary(40), violation=lambda x: WEIGHTS @ x - 150
    )
    table = np.vstack([COSTS, WEIGHTS]).T
    batch = hbmols.Problem(
        lambda rows: rows @ table - [0, 0, 150], hbmols.Binary(40), batch=True, constraints=1
    )
    for problem in (compiled, batch):
        assert (
            hbmols.solve(problem, evaluations=350, seed=1).objectives.tolist() == knapsack_front()
        )


@pytest.mark.parametrize("bend", [-3, 1, 2])
def test_a_function_that_bends_near_the_front(bend):
    """A discount, a cap, and a penalty, from the middle of the front on."""
    exact = np.array(knapsack_front())
    border = np.median(exact[:, 0])

    def bent(costs):
        return costs[0] + bend * max(0, border - costs[0]), costs[1]

    problem = knapsack(lambda x: bent(COSTS @ x))
    result = hbmols.solve(problem, evaluations=400, seed=1)
    assert "nearly a sum" in result.notices[0] and result.evaluations == 400
    assert result.objectives.tolist() == problem.evaluate(result.solutions).tolist()
    assert share(result, front_of([bent(costs) for costs in exact])) >= 1


def test_a_constraint_that_shows_only_near_the_front():
    least = np.median(np.array(knapsack_front())[:, 0])

    def violation(x):
        return WEIGHTS @ x - 150, int(COSTS[0] @ x < least and WEIGHTS @ x <= 150)

    problem = problem_of(lambda x: COSTS @ x, hbmols.Binary(40), violation)
    result = hbmols.solve(problem, evaluations=400, seed=1)
    assert "nearly a sum" in result.notices[0] and result.objectives[:, 0].min() >= least
    assert share(result, [costs for costs in knapsack_front() if costs[0] >= least]) >= 1


def test_a_small_budget_is_not_spent_on_probes(monkeypatch):
    monkeypatch.setattr(probing, "variable_terms", lambda *_: pytest.fail("it probed"))
    assert not hbmols.solve(knapsack(), evaluations=100, seed=1).notices


def test_a_function_that_fails_at_a_corner_is_searched_as_it_is():
    problem = problem_of(lambda x: COSTS @ x + 0 // int(x.sum()), hbmols.Binary(40))
    defined = problem_of(lambda x: COSTS @ x, hbmols.Binary(40))
    assert hbmols.solve(defined, evaluations=310, seed=1).notices
    result = hbmols.solve(problem, evaluations=310, seed=1)
    assert result.evaluations == 310 and not result.notices


@pytest.mark.parametrize("call", [10, 75])
def test_ctrl_c_while_probing_or_confirming(call):
    calls = []

    def costs(x):
        if len(calls) == call:
            signal.raise_signal(signal.SIGINT)
        return COSTS @ x

    result = hbmols.solve(knapsack(costs, calls=calls), time=600, seed=1)
    assert result.stopped == "interrupt" and len(result)
    assert result.objectives.tolist() == (result.solutions @ COSTS.T).tolist()
