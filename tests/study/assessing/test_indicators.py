import itertools

import numpy as np
import pytest

from hbmols.study.assessing import curves
from hbmols.study.assessing.indicators import Assessment, rank
from hbmols.study.storing.outcome import Outcome


def fronts(**runs):
    return {name: [np.array(run, float) for run in own] for name, own in runs.items()}


def counted_hypervolume(front, low, high):
    """The share of the unit cells between two corners of a whole-number grid that it dominates."""
    cells = np.array(list(itertools.product(*map(range, low, high))))
    return (np.asarray(front)[:, None] <= cells).all(axis=2).any(axis=0).mean()


def test_a_case_worked_out_by_hand():
    # The box is [10, 14] × [100, 500], or 4 × 4 cells. PO* adds (11, 300) and (12, 200) to the
    # extremes, and dominates 2 + 3 + 3 cells.
    found = Assessment(
        fronts(
            a=[[[10, 500], [11, 300], [14, 100]], [[12, 200]]],
            b=[[[13, 400]], [[10, 500], [14, 100]]],
        )
    )
    assert found.best_hypervolume == 8 / 16
    scores = found.hypervolume_differences()
    assert scores["a"].values.tolist() == [(8 - 6) / 16, (8 - 6) / 16]
    assert scores["b"].values.tolist() == [(8 - 1) / 16, 8 / 16]
    assert (scores["a"].mean, scores["a"].best, scores["b"].best) == (2 / 16, True, False)
    # (12, 200) lacks 2, 1, 0 and 1 cells to the four points of PO*.
    assert found.igd_plus()["a"].values[1] == pytest.approx((2 + 1 + 0 + 1) / 4 / 4)
    assert found.epsilon()["a"].values[1] == 2 / 4


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_differences_equal_a_count_of_cells(objectives):
    rng = np.random.default_rng(objectives)
    for _ in range(10):
        runs = {name: list(rng.integers(-3, 4, (4, 5, objectives)) * 1.0) for name in "ab"}
        runs["b"] += [np.full((1, objectives), 4.0)]
        points = np.vstack(runs["a"] + runs["b"]).astype(int)
        box = points.min(axis=0), points.max(axis=0)
        for name, scores in Assessment(runs).hypervolume_differences().items():
            volumes = np.array([counted_hypervolume(run, *box) for run in runs[name]])
            assert scores.values == pytest.approx(counted_hypervolume(points, *box) - volumes)


def test_a_dominated_point_does_not_move_the_reference_point():
    found = Assessment(fronts(a=[[[0, 2], [1, 1], [2, 0], [90, 90]]]))
    assert found.best_hypervolume == 0.25


@pytest.mark.parametrize("front", [[[1, 7]], [[0.1, 0.7, 0.3], [0.3, 0.1, 0.7], [0.2, 0.3, 0.4]]])
def test_when_all_runs_tie_all_are_best_and_bold(front):
    found = Assessment(fronts(a=[front] * 5, b=[front[::-1]] * 5))
    for table in (found.hypervolume_differences(), found.igd_plus(), found.epsilon()):
        assert [(own.mean, own.best, own.bold) for own in table.values()] == [(0, True, True)] * 2


def test_an_objective_without_spread_does_not_hide_the_others():
    scores = Assessment(fronts(a=[[[1, 5]]], b=[[[2, 5]]])).hypervolume_differences()
    assert (scores["a"].mean, scores["b"].mean) == (0, 1)


def test_bold_follows_the_one_sided_test():
    # Of the 70 ways to rank two samples of four, 1 has no inversion, 2 have at most one, and 4 at
    # most two. A two-sided test would double these, and leave "near" bold.
    scores = rank(
        {"best": [1, 2, 3, 4], "far": [5, 6, 7, 8], "near": [3.5, 6, 7, 8], "close": [2.5, 6, 7, 8]}
    )
    assert [own.p_value for own in scores.values()] == pytest.approx([None, 1 / 70, 2 / 70, 4 / 70])
    assert [own.bold for own in scores.values()] == [True, False, False, True]


def test_many_objectives_are_estimated_and_say_so():
    points = np.random.default_rng(0).dirichlet(np.ones(12), 60)
    found = Assessment({"all": [points], "half": [points[::2]]})
    scores = found.hypervolume_differences()
    assert not found.exact
    assert scores["all"].mean == 0 < scores["half"].mean < found.best_hypervolume


def test_the_attainment_grid_equals_a_count_of_runs():
    rng, grid = np.random.default_rng(1), np.arange(-1, 8, 0.5)
    for count in (1, 2, 3, 7, 20):
        runs = Assessment({"a": list(rng.integers(0, 7, (count, 4, 2)) * 1.0)}).runs["a"]
        counted = [
            [np.mean([(run <= (x, y)).all(axis=1).any() for run in runs]) for x in grid]
            for y in grid
        ]
        surfaces = curves.attainment_surfaces(runs)
        assert curves.attained_share(surfaces, grid, grid) == pytest.approx(np.array(counted))


def test_progress_holds_each_snapshot_until_the_next():
    early, late = np.array([[0.0, 2], [2, 0]]), np.array([[0.0, 2], [1, 1], [2, 0]])
    runs = [Outcome(late, ((1, early), (2, late))), Outcome(late, ((1, early), (4, late)), True)]
    curve = curves.progress(
        Assessment({"a": [late], "b": [late]}), {"a": runs, "b": [Outcome(late)]}
    )
    expected = [0 if t < 2 else 0.125 if t < 4 else 0.25 for t in curve["seconds"]]
    assert curve["means"] == [["a", expected]]
    assert (curve["seconds"][0], curve["seconds"][-1], curve["thinned"]) == (1, 4, True)
