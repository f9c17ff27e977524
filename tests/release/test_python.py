import inspect
from operator import attrgetter

import pytest

import hbmols
from tests.release.samples import RUNS

SIGNATURES = {
    "read": "*sources, objectives=None, changeovers=None, start=None, unit=None, sheet=None, "
    "machines=None, columns=None, dates=None, priority=None, decimal=None",
    "solve": "problem, *, time=None, evaluations=None, algorithm='auto', seed=None, threads=None, "
    "population=None, margin=None, initial=None, callback=None",
    "load": "path",
    "compare": "fronts, *, objectives=None, maximize=()",
    "from_pymoo": "problem, space, objectives=None",
    "FlowShop": "times, due=None, *, release=None, weight=None, family=None, changeovers=None, "
    "objectives=None, jobs=None, machines=None, unit=None, start=None, name='flow shop'",
    "FlowShop.join": "shops, objectives=None",
    "FlowShop.schedule": "self, order, shop=0",
    "FlowShop.evaluate": "self, solutions",
    "QAP": "distance, flows, *, objectives=None, name='QAP'",
    "QAP.evaluate": "self, solutions",
    "Problem": "function, space, objectives=None, *, maximize=(), violation=None, name=None",
    "Problem.evaluate": "self, solutions",
    "Permutation": "size",
    "Binary": "size",
    "Integer": "low, high",
    **{f"{space}.checked": "self, solutions" for space in ("Permutation", "Binary", "Integer")},
    **{f"{space}.sample": "self, count, rng" for space in ("Permutation", "Binary", "Integer")},
    "Pick": "point, title, best_in, comparison",
    "Result": "problem, settings, objectives, solutions, seconds, evaluations, stopped, "
    "history=(), notices=(), least_violating=None, least_violation=None",
    "Result.save": "self, path, point=None",
    "Result.picks": "self",
    "Result.schedule": "self, point, shop=0",
}


def broken_calls(released, function):
    """The arguments by which a call written for the released signature would now go wrong."""
    old = inspect.signature(eval(f"lambda {released}: None")).parameters
    new = inspect.signature(function).parameters
    broken = []
    for place, (name, was) in enumerate(old.items()):
        now = new.get(name)
        if was.kind is was.KEYWORD_ONLY:
            fits = now and now.kind in (now.KEYWORD_ONLY, now.POSITIONAL_OR_KEYWORD)
        else:
            fits = now and now.kind is was.kind and list(new).index(name) == place
        if not fits or was.default not in (was.empty, now.default):
            broken.append(name)
    for name, now in new.items():
        variadic = now.kind in (now.VAR_POSITIONAL, now.VAR_KEYWORD)
        if name not in old and now.default is now.empty and not variadic:
            broken.append(name)
    return broken


@pytest.mark.parametrize("name", SIGNATURES)
def test_released_calls_still_fit(name):
    assert name.split(".")[0] in hbmols.__all__
    assert not broken_calls(SIGNATURES[name], attrgetter(name)(hbmols))


@pytest.mark.parametrize(
    ("function", "broken"),
    [
        (lambda a, b=0, new=0, *, c=1, newer=0: 0, []),
        (lambda b, a, *, c=1: 0, ["a", "b"]),
        (lambda a, *, b, c=1: 0, ["b"]),
        (lambda a, b, *, c=2: 0, ["c"]),
        (lambda a, b, *, c: 0, ["c"]),
        (lambda a, b: 0, ["c"]),
        (lambda a, b, *, c=1, new: 0, ["new"]),
    ],
)
def test_only_additions_pass_for_compatible(function, broken):
    assert broken_calls("a, b, *, c=1", function) == broken


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


def test_the_error_and_the_version():
    assert issubclass(hbmols.InputError, ValueError)
    assert isinstance(hbmols.__version__, str)


def test_attributes_of_problems_and_spaces():
    shop = hbmols.FlowShop([[3, 2], [1, 4]])
    own = hbmols.Problem(lambda x: (x[0], x[1]), hbmols.Integer(0, [1, 2]))
    for problem in (shop, hbmols.QAP([[0, 2], [5, 0]], [[0, 1], [0, 0]]), own):
        assert not lacking(problem, "name objectives maximize space notices")
        assert problem.space.size == 2
    assert not lacking(shop, "jobs machines unit start")
    assert (own.space.low.tolist(), own.space.high.tolist()) == ([0, 0], [1, 2])
    assert (shop.objectives, own.objectives) == (("makespan", "flowtime"), ("f1", "f2"))


def test_a_schedule_has_a_row_for_each_place():
    changeovers = [[0, 1], [2, 0]]
    shop = hbmols.FlowShop([[3, 2], [1, 4]], due=[5, 6], family=[0, 1], changeovers=changeovers)
    schedule = shop.schedule([1, 0])
    assert schedule.order.tolist() == [1, 0]
    assert schedule.start.tolist() == [[0, 1], [3, 7]]
    assert schedule.end.tolist() == [[1, 5], [6, 9]]
    assert schedule.changeover.tolist() == [0, 2]
    assert schedule.tardiness.tolist() == [0, 4]


def test_attributes_of_a_result():
    result = hbmols.load(RUNS / "workshop.json")
    assert isinstance(result, hbmols.Result) and len(result) == 3
    assert not lacking(result, "objectives solutions problem seconds evaluations stopped notices")
    assert not lacking(result, "least_violating least_violation version")
    assert not lacking(result.settings, "algorithm time evaluations seed threads population margin")
    assert not lacking(result.history[0], "seconds evaluations points objectives")
    pick = result.picks()[0]
    assert isinstance(pick, hbmols.Pick) and not lacking(pick, "point title best_in comparison")
    assert result.schedule(pick).order.tolist() == result.solutions[pick.point].tolist()


def test_attributes_of_a_comparison():
    found = hbmols.compare({"a": [[0, 2], [1, 1], [2, 0]], "b": [[0, 2], [2, 0]]})
    assert (found.objectives, found.maximize) == (("f1", "f2"), ())
    assert not broken_calls("path", found.save)
    for table in (found.scores, found.means, found.p_values, found.bold):
        for indicator in ("hypervolume_difference", "igd_plus", "epsilon"):
            assert list(table[indicator]) == ["a", "b"]
