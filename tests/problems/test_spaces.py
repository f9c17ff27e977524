"""Subsets, choices and dicts of spaces, in every search and every output."""

import itertools
import zipfile

import numpy as np
import pytest
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.problem import Problem as VectorisedProblem

import hbmols
from hbmols.native.chance import Rng
from hbmols.problems import parts
from hbmols.problems.neighbours import basic_neighbours
from hbmols.problems.spaces.composite import as_space
from hbmols.run import ALGORITHMS
from hbmols.search.guided.features import Features
from hbmols.search.guided.variation import Variation, every_solution
from tests.problems.custom.helpers import front_of, is_compiled, plain, share

RNG = np.random.default_rng(4)
MINUTES, ENERGY = RNG.integers(5, 60, (2, 5, 3))
FAR = RNG.integers(1, 99, (2, 30, 40))
PLANT = {
    "order": hbmols.Permutation(5),
    "mode": hbmols.Choice(3, size=5),
    "crew": hbmols.Subset(5, 2),
}
SPACES = {
    "routes": hbmols.Routes(3, 3),
    "one route": hbmols.Routes(4, 1),
    "values": hbmols.Values([8, 0.5, 2], size=2),
    "texts": hbmols.Values(["a b", None, "c"], size=(2, 1)),
    "table": hbmols.Binary((2, 2)),
    "subset": hbmols.Subset(6, 3),
    "all": hbmols.Subset(3, 3),
    "choice": hbmols.Choice([3, 1, 4]),
    "dict": as_space(
        {
            "bit": hbmols.Binary(1),
            "order": hbmols.Permutation(3),
            "level": hbmols.Integer(-1, 1),
            "sites": hbmols.Subset(4, 2),
            "other bit": hbmols.Binary(1),
        }
    ),
}


def as_set(rows):
    return set(map(tuple, np.asarray(rows).tolist()))


@pytest.mark.parametrize("name", SPACES)
def test_every_way_to_list_or_draw_solutions_gives_the_same_ones(name):
    space, rng = SPACES[name], np.random.default_rng(0)
    sampled = space.sample(3000, rng)
    every = as_set(sampled)
    assert len(every) == space.count()
    assert sorted(every_solution(space.parts())) == sorted(every)

    state = parts.new_parts(space.parts(), np.zeros(space.size, np.int32), Rng(counter=1))
    listed, restart = [], parts.FIRST
    while parts.advance(state, restart):
        listed, restart = [*listed, tuple(state.solution.tolist())], 0
    assert sorted(listed) == sorted(every)
    for change in (parts.randomise, lambda state: parts.shake(state, 1)):
        seen = as_set([(change(state), state.solution.copy())[1] for _ in range(5 * len(every))])
        assert seen <= every and len(seen) > 0.8 * len(every)

    variation = Variation(space.parts(), rng)
    assert as_set(variation.mutate(sampled)) == every
    assert as_set(variation.cross(sampled, sampled[::-1])) <= every
    assert as_set(variation.corners()) <= every


def test_the_neighbours_of_a_subset_replace_one_item():
    found = basic_neighbours(SPACES["subset"].parts(), np.array([0, 2, 5]), 99, RNG)
    expected = [s for s in itertools.combinations(range(6), 3) if len({0, 2, 5} & set(s)) == 2]
    assert sorted(map(tuple, found.tolist())) == expected


@pytest.mark.parametrize(
    "space", [*SPACES.values(), hbmols.Permutation(400), hbmols.Integer(0, [99] * 5)]
)
def test_weighing_solutions_equals_the_product_with_their_features(space):
    features, solutions = Features(space.parts()), space.sample(20, RNG)
    weights = RNG.random((features.count, 2))
    np.testing.assert_allclose(features.weigh(solutions, weights), features.of(solutions) @ weights)


def plant(order, mode, crew):
    now = waiting = energy = 0
    for job in order:
        now += MINUTES[job, mode[job]] // (2 if job == crew[0] or job == crew[1] else 1)
        waiting, energy = waiting + now, energy + ENERGY[job, mode[job]]
    return waiting, energy


def plants(order, mode, crew):
    return [plant(*row) for row in zip(order, mode, crew, strict=True)]


@pytest.fixture(scope="module")
def plant_front():
    values, jobs = [], np.arange(5)
    for mode, crew in itertools.product(
        every_solution(PLANT["mode"].parts()), every_solution(PLANT["crew"].parts())
    ):
        values.append(
            plant(np.argsort(MINUTES[jobs, mode] // (1 + np.isin(jobs, crew))), mode, crew)
        )
    return front_of(values)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("form", ["compiled", "plain", "batch"])
def test_every_algorithm_searches_a_dict_of_spaces(form, algorithm, plant_front):
    function = {"compiled": plant, "plain": plain(plant), "batch": plants}[form]
    problem = hbmols.Problem(function, PLANT, batch=form == "batch")
    budget = 50_000 if form == "compiled" else 800 if algorithm == "auto" else 1500
    result = hbmols.solve(problem, evaluations=budget, algorithm=algorithm, seed=1, threads=1)
    assert is_compiled(result) == (form != "plain")
    assert [
        list(plant(**problem.space.split(x))) for x in result.solutions
    ] == result.objectives.tolist()
    assert share(result, plant_front) > 0.9
    assert (form, algorithm) != ("compiled", "auto") or result.objectives.tolist() == plant_front


def test_exactly_k():
    def ways(chosen):
        return FAR[:, :, chosen].min(axis=2).sum(axis=1)

    every = np.array(list(itertools.combinations(range(40), 3)))
    result = hbmols.solve(
        hbmols.Problem(plain(ways), hbmols.Subset(40, 3)), evaluations=1500, seed=1
    )
    assert share(result, front_of(FAR[:, :, every].min(axis=3).sum(axis=1).T)) > 0.97


def test_parts_are_shown_by_name_and_come_back(tmp_path):
    problem = hbmols.Problem(plain(plant), PLANT)
    start = {"order": [4, 3, 2, 1, 0], "mode": [0, 1, 2, 1, 0], "crew": [3, 1]}
    text = "order: 4 3 2 1 0; mode: 0 1 2 1 0; crew: 1 3"
    assert problem.format_solutions(problem.space.checked(start)) == [text]
    assert problem.evaluate(start).tolist() == list(plant(**start))
    result = hbmols.solve(problem, evaluations=30, seed=1, initial=start)
    for name in ("run.json", "front.csv", "book.xlsx"):
        result.save(tmp_path / name)
    with zipfile.ZipFile(tmp_path / "book.xlsx") as book:
        assert any(b"; crew: " in book.read(name) for name in book.namelist())
    for name in ("run.json", "front.csv"):
        again = hbmols.solve(problem, evaluations=1, seed=1, initial=tmp_path / name)
        assert as_set(again.solutions) >= as_set(result.solutions)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hbmols.Subset(4, 40), "The number of items comes first"),
        (lambda: hbmols.Subset(9, 2).checked([3, 3]), "chosen twice"),
        (lambda: hbmols.Choice([2, 0]), r"options\[1\] is 0"),
        (lambda: hbmols.Choice([2, 3], size=5), "2 counts, and the size is 5"),
        (lambda: hbmols.Choice(["steel", "wood"]), "numbers only"),
        (lambda: as_space({"a": 3}), 'the part "a" must be'),
        (lambda: as_space({"a;b": hbmols.Binary(1)}), "cannot name a part"),
        (lambda: as_space(PLANT).parse("order: 0 1 2 3 4"), "name each part once"),
        (lambda: hbmols.Problem(lambda x: 0, PLANT), r"under its name \(order, mode, crew\)"),
    ],
)
def test_bad_spaces_are_refused(make, message):
    with pytest.raises(hbmols.InputError, match=message):
        make()


def beam(x):
    assert type(x["painted"]) is bool
    price = {"steel": 9, "wood": 2}[x["stuff"]]
    return [price * x["depth"] + x["painted"], -price - x["depth"] - 2 * x["painted"]]


@pytest.mark.parametrize("base", [ElementwiseProblem, VectorisedProblem])
def test_a_pymoo_problem_brings_its_own_variables(base):
    sizes = []

    class Beam(base):
        def _evaluate(self, x, out):
            sizes.append(1 if isinstance(x, dict) else len(x))
            out["F"] = beam(x) if isinstance(x, dict) else np.array([beam(one) for one in x])

    kinds = {
        "stuff": variable.Choice(options=["steel", "wood"]),
        "depth": variable.Integer(bounds=(2, 5)),
        "painted": variable.Binary(),
    }
    result = hbmols.solve(hbmols.from_pymoo(Beam(vars=kinds, n_obj=2)), evaluations=99)
    every = itertools.product(["steel", "wood"], range(2, 6), [False, True])
    assert result.objectives.tolist() == front_of(
        [beam(dict(zip(kinds, x, strict=True))) for x in every]
    )
    assert max(sizes) == (1 if base is ElementwiseProblem else 16)
    with pytest.raises(hbmols.InputError, match=r'"width": it needs both of its bounds'):
        hbmols.from_pymoo(Beam(vars={"width": variable.Real(bounds=(0, None))}, n_obj=2))
