import moocore
import numpy as np
import pandas as pd
import pytest

from hbmols.errors import InputError
from hbmols.problems.custom.outline import Outline
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.spaces import Binary
from hbmols.report.picks import recommend
from hbmols.run import minimised
from hbmols.suggestion import REFERENCE, normalised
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


def test_beside_a_point_that_is_good_in_all_the_balanced_pick_is_not_a_lopsided_one():
    run = run_with([[0, 6, 9], [6, 0, 90], [100, 100, 0], [37, 60, 1], [1, 5, 12]])
    assert run.objectives[recommend(run)[-1].point].tolist() == [1, 5, 12]


def test_much_lateness_is_not_taken_for_a_finish_that_is_hardly_sooner():
    points = [[10_000, 900], [10_002, 300], [10_005, 130], [10_006, 105], [10_020, 100]]
    assert [pick.point for pick in recommend(run_with(points))] == [0, 4, 3]


@pytest.mark.parametrize(
    ("points", "titles"),
    [
        ([[100, 1000], [300, 999]], ["Lowest b", "Lowest a"]),
        ([[100, 1000], [200, 999.5], [300, 999]], ["Lowest b", "Balanced"]),
    ],
)
def test_the_suggestion_comes_last_even_if_it_is_an_end_of_the_front(points, titles):
    picks = recommend(run_with(points))
    assert [pick.title for pick in picks] == titles
    assert (picks[-1].point, picks[-1].best_in) == (0, ("a",))


@pytest.mark.parametrize("seed", range(30))
def test_no_point_gains_a_tenth_on_the_suggestion_for_a_hundredth(seed):
    rng = np.random.default_rng(seed)
    directions = abs(rng.normal(size=(50 if seed > 2 else 3_000, 2 + seed % 3)))
    shape = 1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)
    run = run_with(100 + shape * 10 ** rng.uniform(-1, 3, shape.shape[1]))
    ours = run.objectives[recommend(run)[-1].point]
    for other in run.objectives:
        assert not (any(1.1 * other < ours) and all(other < 1.01 * ours))


def test_the_suggestion_is_as_good_as_the_due_date_rule_where_a_plan_is():
    shop = runs.benchmark(8, 3)
    rule = shop.evaluate(shop.baseline(by_due_date=True))
    shares = np.array([[0.5, 3], [0.6, 1.2], [0.9, 1.1], [0.99, 0.98], [1.5, 0.9]])
    run = runs.run_of(shop, rule * shares, np.tile(np.arange(8), (5, 1)))
    assert recommend(run)[-1].point == 3


def test_the_due_date_rule_goes_before_a_clear_gain():
    shop = runs.benchmark(8, 3)
    values = shop.evaluate(shop.baseline(by_due_date=True)) * np.array([[1, 0.9], [1.005, 0.1]])
    assert recommend(runs.run_of(shop, values, np.tile(np.arange(8), (2, 1))))[-1].point == 0


def test_the_suggestion_rather_has_no_more_late_jobs_than_the_due_date_rule():
    # By due date, only the long job is late.
    shop = FlowShop([[1], [1], [100]], due=[1, 2, 3])
    values = np.array([[40, 90], [60, 60], [75, 50], [90, 40]])
    for point in (1, 2):
        orders = np.tile([2, 1, 0], (4, 1))
        orders[point] = [0, 1, 2]
        assert recommend(runs.run_of(shop, values, orders))[-1].point == point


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


def test_picks_are_compared_with_earliest_due_date_first():
    shop = FlowShop([[5, 2], [1, 4]], due=[7, 5], jobs=["a", "b"], unit="minutes")
    orders = np.array([[0, 1]])
    (pick,) = recommend(runs.run_of(shop, shop.evaluate(orders), orders))
    assert pick.due_date_comparison == ("finishes 3 min later, 5 min more total lateness")
    assert "row 0 in Python, number 1 in the command" in repr(pick)


@pytest.mark.parametrize(
    ("weights", "point"),
    [
        ([1, 0], 0),
        ([0, 1], 10),
        ([1, 1], 5),
        ([2, 1], 3),
        ([2e300, 1e300], 3),
        ({"b": 1, "a": 2}, 3),
        (pd.Series({"b": 1, "a": 2}), 3),
    ],
)
def test_weights_choose_from_a_concave_front_too(weights, point):
    angles = np.linspace(0, np.pi / 2, 11)
    run = run_with(np.column_stack([np.sin(angles), -1000 * np.cos(angles)]), maximize="b")
    first, *others = (pick.point for pick in recommend(run, weights))
    assert first == point
    assert others == [pick.point for pick in recommend(run) if pick.point != point]


def test_an_objective_without_weight_still_breaks_ties():
    run = run_with([[1, 2, 9], [1, 4, 3], [5, 1, 1]])
    assert recommend(run, [1, 0, 0])[0].point == 1


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1], "a number for each of a, b"),
        ([1, -1], "not negative"),
        ([0, 0], "not all 0"),
        ([1, np.nan], "finite"),
        (["1", "x"], "numbers only"),
        (2, "dimensions"),
        ({"a": 1}, 'lacks "b"'),
        ({"a": 1, "b": 1, "c": 1}, 'names "c"'),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(InputError, match=message):
        recommend(run_with([[1, 2], [2, 1]]), weights)
