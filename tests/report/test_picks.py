import moocore
import numpy as np
import pytest

from hbmols.problems.custom.outline import Outline
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.spaces import Binary
from hbmols.report.picks import REFERENCE, normalised, recommend
from hbmols.run import minimised
from tests.report import runs


def run_with(points, maximize=()):
    points = np.array(points, float)
    problem = Outline(Binary(3), list("abcdefgh")[: points.shape[1]], maximize)
    return runs.run_of(problem, points, np.zeros((len(points), 3), int))


@pytest.mark.parametrize("objectives", range(2, 8))
def test_the_balanced_pick_adds_the_most_hypervolume(objectives):
    run = runs.sphere(60, objectives, maximize=["f2"])
    *leaders, balanced = recommend(run)
    costs = minimised(run.problem, run.objectives)
    scaled, taken = normalised(costs, costs), [pick.point for pick in leaders]
    reference = [REFERENCE] * objectives
    volumes = [moocore.hypervolume(scaled[[*taken, row]], ref=reference) for row in range(60)]
    assert (balanced.title, balanced.point) == ("Balanced", np.argmax(volumes))
    assert taken == costs.argmin(axis=0)[:4].tolist()


def test_a_maximised_objective_is_best_at_its_highest():
    run = run_with([[1, 10], [2, 19], [9, 20]], maximize="b")
    assert [(pick.title, pick.point, pick.best_in, pick.comparison) for pick in recommend(run)] == [
        ("Lowest a", 0, ("a",), ""),
        ("Highest b", 2, ("b",), ""),
        ("Balanced", 1, (), ""),
    ]


def test_a_point_that_is_best_twice_is_picked_once():
    run = run_with([[1, 2, 8], [1, 1, 9], [5, 5, 1], [3, 3, 3]])
    assert [pick.best_in for pick in recommend(run)] == [("a", "b"), ("c",), ()]


def test_short_fronts_give_each_point_once():
    assert recommend(runs.infeasible(Binary(3))) == []
    assert [pick.title for pick in recommend(run_with([[4]]))] == ["Lowest a"]
    assert [pick.title for pick in recommend(run_with([[4, 4]]))] == ["Best in every objective"]
    assert [pick.point for pick in recommend(run_with([[1, 2], [2, 1]]))] == [0, 1]


def test_the_scale_of_an_objective_does_not_matter():
    points = np.array([[-1, 1], [-0.8, -0.5], [0.5, -0.6], [1, -1]])
    for scale in ([1, 1], [1e308, 1e-300]):
        assert [pick.point for pick in recommend(run_with(points * scale))] == [0, 3, 1]


def test_picks_are_compared_with_the_order_as_typed():
    # As typed the jobs end at 7 and 11, and the other way round at 5 and 8.
    shop = FlowShop([[5, 2], [1, 4]], due=[7, 5], jobs=["a", "b"], unit="minutes")
    orders = np.array([[1, 0]])
    (pick,) = recommend(runs.run_of(shop, shop.evaluate(orders), orders))
    assert pick.comparison == "finishes 3 min sooner, 5 min less total lateness"

    shop = FlowShop([[5, 2], [1, 4]], due=[7, 11], jobs=["a", "b"], unit="hours")
    (pick,) = recommend(runs.run_of(shop, shop.evaluate(orders), orders))
    assert pick.comparison == "finishes 3 h sooner, 1 h more total lateness, 1 more late job"

    orders = np.array([[0, 1]])
    (pick,) = recommend(runs.run_of(shop, shop.evaluate(orders), orders))
    assert pick.comparison == "the same results"
