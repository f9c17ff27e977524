import json
import logging
import os
import signal
import subprocess
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest

import hbmols
from hbmols import limits
from hbmols.run import ALGORITHMS
from hbmols.search.population import paper_population


def random_qap(size, flows, seed=0):
    rng = np.random.default_rng(seed)
    distance = rng.integers(0, 50, (size, size))
    return hbmols.QAP(distance + distance.T, rng.integers(0, 50, (flows, size, size)))


def assert_true_front(result):
    np.testing.assert_array_equal(result.problem.evaluate(result.solutions), result.objectives)
    assert len(result)
    assert moocore.is_nondominated(np.pad(result.objectives, ((0, 0), (0, 1))).astype(float)).all()


PROBLEMS = {
    "one objective": lambda: hbmols.read("ta011", objectives="makespan"),
    "flow shop": lambda: hbmols.read("ta011"),
    "two shops": lambda: hbmols.read("ta001", "ta002"),
    "qap": lambda: random_qap(14, 3),
    "ten objectives": lambda: random_qap(11, 10),
    "one job": lambda: hbmols.FlowShop([[3, 4]]),
    "all alike": lambda: hbmols.FlowShop(np.ones((15, 3))),
}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_every_algorithm_gives_a_true_front_of_every_problem(name, algorithm):
    budget = 300 if name == "ten objectives" else 300_000 if algorithm == "auto" else 20_000
    result = hbmols.solve(
        PROBLEMS[name](), evaluations=budget, algorithm=algorithm, seed=1, threads=1
    )
    assert_true_front(result)
    assert result.evaluations == (1 if result.stopped == "exhausted" else budget)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_beats_ten_times_as_many_random_orders(algorithm):
    problem = hbmols.read("ta011")
    sampled = problem.evaluate(problem.space.sample(200_000, np.random.default_rng(0)))
    found = hbmols.solve(problem, evaluations=20_000, algorithm=algorithm, seed=1, threads=1)
    assert (found.objectives.min(axis=0) < sampled.min(axis=0)).all()


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_seed_and_a_budget_of_evaluations_fix_the_front(algorithm, threads):
    problem = hbmols.read("ta011", "ta012")
    budget = 1_500_000 if algorithm == "auto" else 100_000
    options = {"evaluations": budget, "algorithm": algorithm, "threads": threads}
    first = hbmols.solve(problem, seed=3, **options)
    # A time limit that is not reached, and a callback, change when the search pauses.
    again = hbmols.solve(problem, seed=3, time=600, callback=lambda _: None, **options)
    other = hbmols.solve(problem, seed=4, **options)
    np.testing.assert_array_equal(first.solutions, again.solutions)
    assert first.objectives.tolist() != other.objectives.tolist()
    assert first.evaluations == budget
    assert_true_front(first)


_FRONTS = """
import json, sys, hbmols
from hbmols.native.target import vector_bytes
from tests.test_solver import random_qap
shops = hbmols.read("ta041", "ta042", objectives="makespan,tardiness,makespan:2")
problems = shops, random_qap(21, 2)
runs = [
    hbmols.solve(problem, evaluations=budget, algorithm=algorithm, seed=1, threads=1)
    for problem in problems
    for algorithm, budget in (("auto", 2_000_000), ("hbmols", 100_000), ("ibmols-hyp", 100_000))
]
json.dump([vector_bytes(), [run.solutions.tolist() for run in runs]], sys.stdout)
"""


@pytest.mark.widths
def test_results_are_the_same_at_every_vector_width():
    from hbmols.native.target import vector_bytes

    # The narrowest also checks the bounds of every access.
    targets = [{}, {"NUMBA_CPU_NAME": "generic", "NUMBA_BOUNDSCHECK": "1"}]
    if vector_bytes() == 64:
        targets.append({"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2"})
    root = Path(__file__).parents[1]
    outputs = [
        json.loads(
            subprocess.check_output(
                [sys.executable, "-c", _FRONTS], env=os.environ | target, cwd=root
            )
        )
        for target in targets
    ]
    assert [width for width, _ in outputs] == [vector_bytes(), 16, 32][: len(targets)]
    assert all(fronts == outputs[0][1] for _, fronts in outputs)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
@pytest.mark.parametrize("budget", [{"time": 1e-9}, {"evaluations": 1}, {"evaluations": 7}])
def test_the_smallest_budget_still_gives_a_solution(algorithm, budget):
    result = hbmols.solve(hbmols.read("ta051"), algorithm=algorithm, threads=3, **budget)
    assert_true_front(result)
    assert result.evaluations == budget.get("evaluations", result.evaluations)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
@pytest.mark.parametrize("form", ["result", "array", "run.json", "front.csv"])
def test_a_run_that_goes_on_is_never_worse_than_its_start(algorithm, form, tmp_path):
    problem = hbmols.read("ta021")
    start = hbmols.solve(problem, evaluations=500_000, seed=1)
    initial = {"result": start, "array": start.solutions}.get(form, tmp_path / form)
    if "." in form:
        start.save(initial)
    result = hbmols.solve(problem, evaluations=3000, algorithm=algorithm, initial=initial)
    assert all((result.objectives <= point).all(axis=1).any() for point in start.objectives)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initial": [[0, 1, 2]]}, "must have 20 numbers"),
        ({"initial": [list(range(1, 21))]}, "lacks 0"),
        ({"algorithm": "hbmol"}, 'Did you mean "hbmols"'),
        ({"time": 0}, "time must be"),
        ({"time": float("nan")}, "time must be"),
        ({"evaluations": 2.5}, "whole number"),
        ({"threads": 0}, "threads must be"),
        ({"seed": -1}, "seed must be"),
        ({"population": 10}, "paper's algorithms"),
        ({"algorithm": "hbmols", "population": 10**6}, "population must be"),
        ({"algorithm": "ibmols-eps", "margin": 2}, "alone"),
        ({"callback": 3}, "callback must be"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(hbmols.InputError, match=message):
        hbmols.solve(hbmols.read("ta001"), **options)


@pytest.mark.parametrize(
    ("name", "size"), [("20_20_01", 10), ("50_10_01", 20), ("50_20_01", 30), ("100_20_01", 40)]
)
def test_the_population_follows_the_paper(name, size):
    assert paper_population(hbmols.read(name)) == size


def test_a_callback_sees_progress_and_can_stop_the_run():
    seen = []
    result = hbmols.solve(
        hbmols.read("ta051"), time=600, callback=lambda p: seen.append(p) or len(seen) == 3
    )
    assert result.stopped == "callback"
    assert len(seen) == 3
    assert 0 < seen[0].evaluations < seen[2].evaluations <= result.evaluations
    assert (seen[2].objectives.min(axis=0) >= result.objectives.min(axis=0)).all()


def test_an_error_in_a_callback_reaches_the_caller_with_the_front():
    with pytest.raises(ZeroDivisionError) as caught:
        hbmols.solve(hbmols.read("ta051"), time=600, callback=lambda _: 1 / 0)
    assert_true_front(caught.value.result)


def test_ctrl_c_returns_the_front_so_far():
    before = signal.getsignal(signal.SIGINT)
    result = hbmols.solve(
        hbmols.read("ta051"), time=600, callback=lambda _: signal.raise_signal(signal.SIGINT)
    )
    assert result.stopped == "interrupt"
    assert_true_front(result)
    assert signal.getsignal(signal.SIGINT) is before


def test_a_front_past_the_limit_is_thinned_and_says_so(monkeypatch, caplog):
    monkeypatch.setattr(limits, "POINTS", 300)
    with caplog.at_level(logging.WARNING, "hbmols"):
        result = hbmols.solve(random_qap(15, 5), evaluations=100_000, seed=1, threads=2)
    assert 200 < len(result) <= 300
    assert "thinned" in result.notices[0]
    assert result.notices[0] in caplog.text
    assert_true_front(result)
