"""Batches, failures, and that no call is wasted."""

import itertools
import math
import time

import numpy as np
import pandas as pd
import pytest

import hbmols
from hbmols import limits
from hbmols.problems.custom.memo import Memo
from hbmols.problems.custom.timing import Timing
from hbmols.run import ALGORITHMS
from hbmols.search.guided.pacing import Pacing
from hbmols.search.stage import Budget
from tests.problems.custom.helpers import (
    are_distinct,
    every_bits,
    front_of,
    is_compiled,
    plain,
    share,
)

RNG = np.random.default_rng(3)
COSTS, WEIGHT = RNG.integers(-50, 50, (2, 24)), RNG.integers(5, 60, 24)


def costs(x):
    return x @ COSTS[:, : x.shape[-1]].T


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_no_solution_is_paid_for_twice_even_in_a_run_that_goes_on(algorithm):
    calls = []
    problem = hbmols.Problem(plain(costs, calls), hbmols.Binary(24), "a,b")
    first = hbmols.solve(problem, evaluations=300, algorithm=algorithm, seed=1)
    assert len(calls) == 300 and are_distinct(calls)
    second = hbmols.solve(problem, evaluations=10, algorithm=algorithm, seed=2, initial=first)
    assert len(calls) == 310 and are_distinct(calls[:300] + calls[303:])
    assert all((second.objectives <= point).all(axis=1).any() for point in first.objectives)


def test_a_run_of_other_data_is_evaluated_again():
    table = [COSTS]
    problem = hbmols.Problem(lambda x: table[0] @ x, hbmols.Binary(24))
    first = hbmols.solve(problem, evaluations=100, seed=1)
    table[0] = COSTS + 1
    second = hbmols.solve(problem, evaluations=10, seed=1, initial=first)
    np.testing.assert_array_equal(second.objectives, second.solutions @ table[0].T)
    assert "no longer hold" in second.notices[0]


def test_the_memo_keeps_the_latest_within_its_bounds(monkeypatch):
    monkeypatch.setattr(limits, "MEMO_BYTES", 20_000)
    memo, solutions = Memo(hbmols.Binary(1), 2), np.arange(1000)[:, np.newaxis]
    memo.put_all(solutions, solutions * [1.0, 2.0])
    assert 50 < len(memo) < 120
    outcomes, kept = memo.latest(3)
    assert (outcomes[-1].tolist(), kept.ravel().tolist()) == ([999, 1998], [997, 998, 999])


@pytest.mark.parametrize("budget", [{}, {"evaluations": 10**6}])
@pytest.mark.parametrize("space", [hbmols.Binary(18), hbmols.Permutation(9)])
def test_a_slow_function_is_searched_and_not_counted_through(space, budget):
    calls = []
    slow = plain(lambda x: time.sleep(0.002) or costs(x), calls)
    problem = hbmols.Problem(slow, space, "a,b")
    hbmols.solve(problem, time=60, seed=1, callback=lambda _: len(calls) > 30, **budget)
    assert (np.ptp(calls, axis=0) > 0).all()


def test_the_callback_sees_the_solutions():
    for problem in (hbmols.Problem(plain(costs), hbmols.Binary(24)), hbmols.read("ta011")):
        seen = []
        hbmols.solve(
            problem, time=60, callback=lambda now, seen=seen: seen.append(now) or now.points
        )
        np.testing.assert_array_equal(problem.evaluate(seen[-1].solutions), seen[-1].objectives)


BATCH_FORMS = {
    "rows": lambda rows: np.column_stack([costs(rows), rows @ WEIGHT[:14] - 200]),
    "columns": lambda rows: (*costs(rows).T.astype(np.float32), rows @ WEIGHT[:14] - 200),
    "frame": lambda rows: pd.DataFrame(
        {"heavy": rows @ WEIGHT[:14] - 200, "b": costs(rows)[:, 1], "a": costs(rows)[:, 0]}
    ),
}


@pytest.mark.parametrize("form", BATCH_FORMS)
def test_a_batch_gives_objectives_and_constraints_in_one_call(form):
    calls, every = [], every_bits(14)
    problem = hbmols.Problem(
        plain(BATCH_FORMS[form], calls), hbmols.Binary(14), "a,b", batch=True, constraints=1
    )
    result = hbmols.solve(problem, evaluations=800, seed=1)
    assert sum(map(len, calls)) == 800 > 5 * len(calls) and are_distinct(calls)
    assert share(result, front_of(costs(every[every @ WEIGHT[:14] <= 200]))) > 0.99
    assert (result.solutions @ WEIGHT[:14] <= 200).all()


def test_the_papers_algorithms_fill_a_batch_with_neighbours_under_a_time():
    calls = []
    problem = hbmols.Problem(plain(costs, calls), hbmols.Permutation(24), "a,b", batch=True)
    result = hbmols.solve(problem, algorithm="hbmols", time=60, callback=lambda _: len(calls) > 30)
    assert result.evaluations == sum(map(len, calls)) > len(calls) and are_distinct(calls)
    np.testing.assert_array_equal(costs(result.solutions), result.objectives)


@pytest.mark.parametrize(
    ("call", "row", "least", "most"), [(0.02, 1e-5, 1500, 3000), (0, 0.01, 1, 2)]
)
def test_the_size_of_a_batch_follows_the_cost_of_a_call_and_of_a_row(call, row, least, most):
    timing = Timing()
    pacing = Pacing(Budget(60, None), timing, 20, batch=True)
    for _ in range(30):
        rows = pacing.round(0, 1)
        timing.record(rows, call + row * rows)
    assert least <= rows <= most


def test_a_batch_of_the_wrong_shape_is_explained():
    problem = hbmols.Problem(lambda rows: costs(rows).T, hbmols.Binary(24), "a,b", batch=True)
    with pytest.raises(hbmols.InputError, match=r"got 4 solutions.*\(2, 4\).*a row for each"):
        hbmols.solve(problem, evaluations=100)


def flaky(x):
    if x[0] and x[1]:
        return math.nan, 0
    return None if x[2] and x[3] else costs(x) + 0 * math.log(1 - x[4] * x[5])


def flaky_batch(rows):
    return [(math.nan, 0) if (values := flaky(row)) is None else values for row in rows]


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
@pytest.mark.parametrize("function", [flaky, flaky_batch])
def test_failures_are_skipped_and_counted(function, algorithm):
    problem = hbmols.Problem(
        function, hbmols.Binary(8), batch=function is flaky_batch, on_failure="skip"
    )
    result = hbmols.solve(problem, evaluations=2000, algorithm=algorithm, seed=1)
    allowed = [x for x in every_bits(8) if not (x[:6:2] & x[1:6:2]).any()]
    assert result.objectives.tolist() == front_of(costs(np.array(allowed)))
    count = "148 " if algorithm == "auto" else ""
    assert f"{count}calls failed, and were skipped. The first was for [" in result.notices[0]


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_if_every_call_fails_the_search_ends_early(algorithm, caplog):
    calls = []
    problem = hbmols.Problem(
        plain(lambda x: {}["key"], calls), hbmols.Binary(30), "a,b", on_failure="skip"
    )
    with pytest.raises(hbmols.InputError, match=r"every call of the function failed.*KeyError"):
        hbmols.solve(problem, evaluations=10**6, algorithm=algorithm)
    assert len(calls) < 200
    assert "Each of the first 10 calls failed" in caplog.text


def test_failures_of_a_compiled_function_are_skipped_however_many():
    def patchy(x):
        return math.nan if x[0] else -1.0 * x.sum()

    problem = hbmols.Problem(patchy, hbmols.Binary(24), "a", on_failure="skip")
    result = hbmols.solve(problem, evaluations=20_000, seed=1, threads=1)
    assert is_compiled(result) and result.objectives.tolist() == [[-23]]
    assert int(result.notices[0].split()[0].replace(",", "")) > 100


def test_a_failure_in_a_batch_is_raised_with_the_front_so_far():
    count = itertools.count()
    problem = hbmols.Problem(
        lambda rows: costs(rows) / (next(count) < 5 or 1 // 0), hbmols.Binary(24), "a,b", batch=True
    )
    with pytest.raises(ZeroDivisionError) as caught:
        hbmols.solve(problem, evaluations=1000, seed=1)
    assert len(caught.value.result) and caught.value.result.stopped == "error"


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_fixes_the_front_of_a_small_budget(threads):
    problem = hbmols.Problem(plain(costs), hbmols.Permutation(24))
    first, again = (hbmols.solve(problem, evaluations=150, seed=1, threads=threads) for _ in "12")
    np.testing.assert_array_equal(first.solutions, again.solutions)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"batch": 64}, "True or False"),
        ({"constraints": costs}, "goes in violation="),
        ({"constraints": 2}, "leaves no objective"),
        ({"on_failure": "skipp"}, 'Did you mean "skip"'),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(hbmols.InputError, match=message):
        hbmols.Problem(costs, hbmols.Binary(24), **options)
