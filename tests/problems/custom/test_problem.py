import functools
import itertools
import traceback

import moocore
import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.problem import Problem as VectorisedProblem

import hbmols
from hbmols.run import ALGORITHMS, minimised
from tests.problems.custom.helpers import is_compiled, plain

RNG = np.random.default_rng(1)
MAPS = RNG.integers(1, 99, (2, 9, 9))
MAPS += MAPS.transpose(0, 2, 1)
GAINS, WEIGHTS = RNG.integers(5, 60, (2, 16)), RNG.integers(5, 40, 16)
LOW, HIGH = np.array([-5, 0, 3, -40, 7]), np.array([5, 9, 12, -30, 7])


def tour(x):
    km = toll = 0
    for i in range(len(x)):
        km += MAPS[0, x[i - 1], x[i]]
        toll += MAPS[1, x[i - 1], x[i]]
    return km, toll


def gains(x):
    return GAINS @ x


def overweight(x):
    return WEIGHTS @ x - 150


def bowls(x):
    return [((x - LOW) ** 2).sum() / 4, np.abs(x - HIGH).sum() - 0.5 * x[0] * x[1]]


CASES = {
    "tour": lambda wrap: hbmols.Problem(wrap(tour), hbmols.Permutation(9), ["km", "toll"]),
    "knapsack": lambda wrap: hbmols.Problem(
        wrap(gains), hbmols.Binary(16), ["a", "b"], maximize=["a", "b"], violation=overweight
    ),
    "integers": lambda wrap: hbmols.Problem(wrap(bowls), hbmols.Integer(LOW, HIGH)),
}


@functools.cache
def exact_front(name):
    if name == "tour":
        values = [tour((0, *rest)) for rest in itertools.permutations(range(1, 9))]
    elif name == "knapsack":
        packs = np.array(list(itertools.product((0, 1), repeat=16)))
        values = packs[packs @ WEIGHTS <= 150] @ GAINS.T
    else:
        values = [bowls(np.array(x)) for x in itertools.product(*map(range, LOW, HIGH + 1))]
    return sorted(
        moocore.filter_dominated(np.array(values, float), maximise=name == "knapsack").tolist()
    )


@pytest.mark.parametrize("wrap", [lambda function: function, plain], ids=["compiled", "plain"])
@pytest.mark.parametrize(
    ("name", "budget"), [("tour", 40_000), ("knapsack", 40_000), ("integers", 10_000)]
)
def test_the_search_finds_the_exact_front(name, budget, wrap):
    result = hbmols.solve(CASES[name](wrap), evaluations=budget, seed=1, threads=1)
    assert result.stopped == "evaluations"
    assert sorted(result.objectives.tolist()) == exact_front(name)
    assert is_compiled(result) == (wrap is not plain)
    assert result.objectives.dtype == (float if name == "integers" else np.int64)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", CASES)
def test_every_algorithm_runs_every_space(name, algorithm):
    problem = CASES[name](lambda function: function)
    result = hbmols.solve(problem, evaluations=10_000, algorithm=algorithm, seed=1, threads=2)
    np.testing.assert_array_equal(problem.evaluate(result.solutions), result.objectives)
    assert name != "knapsack" or (result.solutions @ WEIGHTS <= 150).all()
    found, exact = (
        minimised(problem, result.objectives),
        minimised(problem, np.array(exact_front(name))),
    )
    reference = exact.max(axis=0) + np.ptp(exact, axis=0)
    assert moocore.hypervolume(found, ref=reference) > 0.85 * moocore.hypervolume(
        exact, ref=reference
    )


def test_a_plain_function_is_called_once_an_evaluation_and_one_notice_says_why(caplog):
    calls = []

    def counted(x):
        calls.append(x)
        return tour(x)

    result = hbmols.solve(
        hbmols.Problem(counted, hbmols.Permutation(9), "km,toll"), evaluations=500
    )
    assert len(calls) == result.evaluations == 500
    assert result.settings.threads == 1
    assert caplog.text.count("runs as plain Python") == 1
    assert "'calls'" in caplog.text or "list" in caplog.text


def test_a_closure_is_compiled_again_when_its_data_changes():
    worth = np.arange(1, 31)

    def total(x):
        return (worth * x).sum()

    problem = hbmols.Problem(lambda x: (total(x), 0.5), hbmols.Binary(30), maximize=True)
    for best in (465, 930):
        result = hbmols.solve(problem, evaluations=5000, seed=1)
        assert is_compiled(result)
        assert result.objectives.tolist() == [[best, 0.5]]
        worth *= 2


@pytest.mark.filterwarnings("ignore:overflow")
def test_narrow_integers_give_pythons_answers():
    narrow = np.full(30, 100, np.int8)

    def wraps(x):
        return narrow[0] * narrow[1] + x.sum(), -x.sum()

    result = hbmols.solve(hbmols.Problem(wraps, hbmols.Binary(30)), evaluations=1000, seed=1)
    assert not is_compiled(result)
    assert result.objectives.tolist() == [list(wraps(x)) for x in result.solutions]


@pytest.mark.parametrize(("power", "notice"), [(1, "nearly a sum"), (2, "evaluated again")])
def test_a_disagreement_that_only_the_front_shows_is_corrected(power, notice):
    def huge_at_the_top(x):
        return -(x.sum() ** power + (int(x.sum() == 40) * 2**62 * 4) // 2**60)  # 64 bits overflow

    result = hbmols.solve(
        hbmols.Problem(huge_at_the_top, hbmols.Binary(40)), evaluations=9000, seed=1
    )
    assert result.objectives.tolist() == [[-(40**power) - 16]]
    assert notice in result.notices[0]


@pytest.mark.parametrize("wrap", [lambda function: function, plain], ids=["compiled", "plain"])
def test_a_function_may_change_its_argument(wrap):
    def spoils(x):
        total = x.sum()
        x[:] = 0
        return total

    problem = hbmols.Problem(
        wrap(spoils), hbmols.Binary(25), maximize=True, violation=lambda x: x.sum() - 20
    )
    result = hbmols.solve(problem, evaluations=3000, seed=1)
    assert result.objectives.tolist() == [[20]]
    assert result.solutions.sum() == 20


def test_an_index_out_of_range_is_pythons_own_error_and_keeps_the_front():
    table = np.arange(28.0)

    def looks_up(x):
        return -table[x.sum()]

    with pytest.raises(IndexError) as caught:
        hbmols.solve(hbmols.Problem(looks_up, hbmols.Binary(30)), evaluations=50_000, seed=1)
    assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "looks_up"
    assert is_compiled(caught.value.result)
    assert caught.value.result.objectives.tolist() == [[-27]]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: (np.nan if x.sum() == 0 else x.sum(), 1.0), r"NaN.*solution was \[0, 0, 0"),
        (plain(lambda x: (-np.inf, 1)), "violation=.*solution was"),
        (plain(lambda x: None), "must return numbers"),
        (
            lambda x: (1, 2, 3),
            r"returned 3 values, and there are 2 objectives. The solution was \[",
        ),
    ],
)
def test_bad_values_name_the_solution(function, message):
    with pytest.raises(hbmols.InputError, match=message):
        hbmols.solve(hbmols.Problem(function, hbmols.Binary(30), "a,b"), evaluations=50_000, seed=1)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_the_search_starts_from_infeasible_solutions(algorithm):
    problem = hbmols.Problem(
        plain(lambda x: (x[:20].sum(), x[20:].sum())),
        hbmols.Binary(40),
        violation=lambda x: abs(x.sum() - 37),
    )
    result = hbmols.solve(problem, evaluations=20_000, algorithm=algorithm, seed=1)
    assert result.objectives.tolist() == [[17, 20], [18, 19], [19, 18], [20, 17]]


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_with_nothing_feasible_the_least_violating_is_offered(algorithm, tmp_path):
    problem = hbmols.Problem(
        plain(lambda x: x[:2]), hbmols.Binary(30), violation=lambda x: x.sum() + 2
    )
    hbmols.solve(problem, evaluations=10_000, algorithm=algorithm, seed=1).save(
        tmp_path / "run.json"
    )
    result = hbmols.load(tmp_path / "run.json")
    assert (len(result), result.least_violation, result.least_violating.sum()) == (0, 2, 0)
    assert "No feasible solution" in repr(result)


def test_sums_that_differ_by_rounding_alone_are_one_point():
    maps = MAPS * np.pi

    def lengths(x):
        return [sum(maps[k, x[i - 1], x[i]] for i in range(9)) for k in range(2)]

    result = hbmols.solve(
        hbmols.Problem(plain(lengths), hbmols.Permutation(9)), evaluations=40_000, seed=1
    )
    np.testing.assert_allclose(result.objectives / np.pi, exact_front("tour"))


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_the_scale_of_the_objectives_does_not_matter(scale):
    problem = hbmols.Problem(plain(lambda x: np.array(tour(x)) * [scale, 1]), hbmols.Permutation(9))
    result = hbmols.solve(problem, evaluations=40_000, seed=1)
    np.testing.assert_allclose(result.objectives / [scale, 1], exact_front("tour"))


def test_a_saved_run_opens_without_the_function_and_goes_back_in(tmp_path):
    problem = CASES["knapsack"](plain)
    first = hbmols.solve(problem, evaluations=3000, seed=1)
    for name in ("run.json", "front.csv", "page.html"):
        first.save(tmp_path / name)
    assert hbmols.load(tmp_path / "run.json").objectives.tolist() == first.objectives.tolist()
    for name in ("run.json", "front.csv"):
        again = hbmols.solve(problem, evaluations=1, initial=tmp_path / name, seed=1)
        assert again.objectives.tolist() == first.objectives.tolist()


class Packing:
    def __init__(self):
        super().__init__(n_var=16, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x, out, *args, **kwargs):
        assert x.dtype == bool
        out["F"], out["G"], out["H"] = -(x @ GAINS.T), x @ WEIGHTS - 150, x.sum(axis=-1) - 6


@pytest.mark.parametrize("base", [ElementwiseProblem, VectorisedProblem])
def test_pymoo_problems_keep_their_constraints(base):
    original = type("Pack", (Packing, base), {})()
    packs = np.array(list(itertools.product((0, 1), repeat=16)))
    exact = moocore.filter_dominated(
        -1.0 * packs[(packs @ WEIGHTS <= 150) & (packs.sum(axis=1) == 6)] @ GAINS.T
    )
    result = hbmols.solve(
        hbmols.from_pymoo(original, hbmols.Binary(16)), evaluations=20_000, seed=1
    )
    assert result.objectives.tolist() == sorted(exact.tolist())
    with pytest.raises(hbmols.InputError, match="16 variables"):
        hbmols.from_pymoo(original, hbmols.Binary(15))
