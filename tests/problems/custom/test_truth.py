"""Every reported point is what the user's own plain function says."""

import collections

import numpy as np
import pandas as pd
import pytest

import hbmols
from hbmols.solving import stages
from hbmols.solving.confirmation import confirm
from tests.problems.custom.helpers import every_bits, front_of, is_compiled, plain, share

RNG = np.random.default_rng(2)
GAINS, WEIGHT = -RNG.integers(1, 99, (2, 40)), RNG.integers(5, 60, 40)
PRICE, PLACES = RNG.integers(1, 10, 40) / 10, np.arange(1, 41)
SIZES = np.array([3, 5, 7, 11, 13, 17, 19, 23, 29, 31])


def gains(x):
    first = second = 0
    for i in range(len(x)):
        first, second = first + GAINS[0, i] * x[i], second + GAINS[1, i] * x[i]
    return first, second


def over_budget(x):
    return PRICE[: len(x)] @ x - 3.0


def test_only_the_plain_function_makes_a_front_exact(monkeypatch):
    problem = hbmols.Problem(gains, hbmols.Binary(12), violation=over_budget)
    result = hbmols.solve(problem, evaluations=5000, seed=1, threads=1)
    exact = front_of([gains(x) for x in every_bits(12) if over_budget(x) <= 0])
    assert (result.stopped, result.objectives.tolist()) == ("exhausted", exact)

    monkeypatch.setattr(stages, "_PROOF_SECONDS", 0)
    result = hbmols.solve(problem, evaluations=5000, seed=1, threads=1)
    assert (result.stopped, result.objectives.tolist()) == ("enumerated", exact)
    assert "exact" not in repr(result)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_a_point_on_the_border_of_a_sum_of_decimals_is_judged_before_it_is_kept(algorithm):
    problem = hbmols.Problem(gains, hbmols.Binary(40), violation=over_budget)
    result = hbmols.solve(problem, evaluations=50_000, algorithm=algorithm, seed=1)
    excess = np.array([over_budget(x) for x in result.solutions])
    assert is_compiled(result) and len(result.notices) == (algorithm == "auto")
    assert all("is a sum over" in notice for notice in result.notices)
    assert -1e-9 < excess.max() <= 0


def test_ties_in_a_sort_are_the_plain_functions():
    def ranked(keys):
        order, first, second = np.argsort(keys), 0, 0
        for place in range(40):
            first += GAINS[0, order[place]] * place
            second += GAINS[1, order[place]] * place
        return first, second

    # NumPy breaks ties by the processor, so a tie among the samples might stop the compiling.
    problem = hbmols.Problem(ranked, hbmols.Integer(0, [10**6] * 40))
    result = hbmols.solve(problem, evaluations=100_000, seed=1, threads=1)
    assert is_compiled(result) and len(result) > 20
    assert result.objectives.tolist() == [list(ranked(x)) for x in result.solutions]


def test_without_time_to_confirm_all_points_the_ends_stay_and_no_other_is_reported():
    ready = hbmols.Problem(plain(lambda x: (x[0], -x[0])), hbmols.Integer(0, 999)).prepared()
    solutions = np.arange(1000)[:, np.newaxis]
    points, notices = confirm(ready.calls, (solutions * [1.0, -1.0], solutions), 0)
    assert points.solutions.tolist() == [[0], [999]]
    assert "2 of the front's 1,000" in notices[0]


def test_an_equality_is_met_with_every_seed():
    problem = hbmols.Problem(
        gains, hbmols.Integer(0, [15] * 10), violation=lambda x: abs(SIZES @ x - 900)
    )
    for seed in range(10):
        result = hbmols.solve(problem, evaluations=20_000, seed=seed, threads=1)
        assert len(result) and (result.solutions @ SIZES == 900).all()


def test_several_equalities_are_met_within_a_small_budget():
    def off(x):
        return abs(x[:20].sum() - 3), abs(x[20:].sum() - 17), abs(x[::2].sum() - 10)

    problem = hbmols.Problem(plain(gains), hbmols.Binary(40), violation=off)
    result = hbmols.solve(problem, evaluations=400, seed=1)
    assert len(result) and not np.any([off(x) for x in result.solutions])


@pytest.mark.parametrize("wrap", [lambda function: function, plain], ids=["compiled", "plain"])
def test_the_objectives_may_be_undefined_where_the_constraints_fail(wrap):
    def dearest(x):
        return -x.sum(), PLACES[x.sum() + 25]  # IndexError from 15 ones on

    problem = hbmols.Problem(wrap(dearest), hbmols.Binary(40), violation=lambda x: x.sum() - 14)
    result = hbmols.solve(problem, evaluations=3000, seed=1)
    assert result.objectives.tolist() == front_of([(-k, k + 26) for k in range(15)])


@pytest.mark.parametrize("seed", [1, 52, 63])
def test_a_costly_function_never_sees_a_solution_that_breaks_an_inequality(seed):
    calls = []
    problem = hbmols.Problem(
        plain(gains, calls), hbmols.Binary(40), violation=lambda x: WEIGHT @ x - 500
    )
    hbmols.solve(problem, evaluations=300, seed=seed)
    assert len(calls) > 50 and (np.array(calls) @ WEIGHT <= 500).all()


@pytest.mark.parametrize(("algorithm", "budget"), [("auto", 300), ("auto", 9000), ("hbmols", 9000)])
def test_infinity_in_the_worse_direction_rules_a_solution_out(algorithm, budget):
    def packed(x):
        first, second = gains(x)
        return (-1.0 * first, 1.0 * second) if WEIGHT[:14] @ x <= 150 else (-np.inf, 0.0)

    problem = hbmols.Problem(packed, hbmols.Binary(14), "a,b", maximize="a")
    result = hbmols.solve(problem, evaluations=budget, algorithm=algorithm, seed=1, threads=1)
    assert is_compiled(result) and result.evaluations == budget
    result.objectives[:, 0] *= -1
    assert (
        share(result, front_of([gains(x) for x in every_bits(14) if WEIGHT[:14] @ x <= 150])) > 0.9
    )


@pytest.mark.parametrize("budget", [100, 5000])
def test_all_or_nothing_is_tried_where_no_random_solution_is_possible(budget):
    def few(x):
        return -1.0 * x.sum() if x.sum() < 3 else np.inf

    result = hbmols.solve(hbmols.Problem(few, hbmols.Binary(200), "a"), evaluations=budget, seed=1)
    assert result.objectives.tolist() == [[-2]]


Pair = collections.namedtuple("Pair", "time cost")


@pytest.mark.parametrize("kind", [dict, pd.Series, lambda values: Pair(**values)])
def test_labelled_values_are_read_by_their_labels(kind):
    def labelled(x):
        return kind({"time": 9 - int(x.sum()), "cost": 100 * int(x.sum())})

    problem = hbmols.Problem(plain(labelled), hbmols.Binary(2), ["cost", "time"])
    assert hbmols.solve(problem).objectives.tolist() == [[0, 9], [100, 8], [200, 7]]
    assert hbmols.Problem(labelled, hbmols.Binary(2)).objectives == ("time", "cost")
    with pytest.raises(hbmols.InputError, match='labels time, cost, and none is "price"'):
        hbmols.Problem(labelled, hbmols.Binary(2), ["price", "time"]).evaluate([0, 1])
