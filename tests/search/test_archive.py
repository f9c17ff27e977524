import moocore
import numpy as np
import pytest

import hbmols
from hbmols import limits
from hbmols.native.chance import Rng
from hbmols.native.linker import link
from hbmols.native.state import Foreign
from hbmols.problems.meter import Meter
from hbmols.search import tree
from hbmols.search.archive_view import ArchiveView, Points
from hbmols.search.spread import spread


def keeper_for(objectives):
    problem = hbmols.QAP([[1]], np.ones((objectives, 1, 1)))
    view = ArchiveView(problem.new_kernel(Meter(pause=Foreign(lambda: 0)), Rng()))
    link(*view.routines)
    view.open()
    return view


def numbered(costs):
    return Points(costs, np.arange(len(costs))[:, None])


def on_a_simplex(rng, count, objectives, total=10**6):
    return rng.multinomial(total, rng.dirichlet(np.ones(objectives), count)).astype(float)


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 10])
@pytest.mark.parametrize("total", [12, 10**4])
def test_the_archive_keeps_the_first_of_each_non_dominated_point(objectives, total):
    rng = np.random.default_rng(objectives)
    # The front advances, so that whole branches of the tree die and grow again.
    lag = np.linspace(total / 3, 0, 6000).round()[:, None] * rng.integers(1, 3, (6000, 1))
    costs = on_a_simplex(rng, 6000, objectives, total) + lag
    view = keeper_for(objectives)
    view.take_in(numbered(costs))
    found = view.points()
    expected = [
        i
        for i in np.flatnonzero(
            moocore.is_nondominated(np.pad(costs, ((0, 0), (0, 1))), keep_weakly=True)
        )
        if not (costs[:i] == costs[i]).all(axis=1).any()
    ]
    assert sorted(found.solutions[:, 0]) == expected
    np.testing.assert_array_equal(found.costs, costs[found.solutions[:, 0]])

    for weights in rng.random((5, objectives)):
        slot = tree.cheapest(view.archive.tree, weights)
        assert view.archive.costs[slot] @ weights == pytest.approx((costs @ weights).min())


def test_a_crowded_archive_is_thinned_evenly_and_keeps_its_extremes(monkeypatch):
    monkeypatch.setattr(limits, "POINTS", 1000)
    costs = on_a_simplex(np.random.default_rng(1), 20_000, 3)
    view = keeper_for(3)
    view.take_in(numbered(costs))
    view.thin_if_crowded()
    kept = view.costs()
    assert view.thinned
    assert 700 <= len(kept) <= 1000
    assert kept.min(axis=0).tolist() == costs.min(axis=0).tolist()
    assert moocore.avg_hausdorff_dist(kept, costs) < 0.03 * 10**6


@pytest.mark.parametrize("objectives", [2, 3, 10])
def test_a_spread_covers_the_sparse_parts_of_a_front_better_than_chance(objectives):
    rng = np.random.default_rng(2)
    crowd = 0.9 * on_a_simplex(rng, 1, objectives) + 0.1 * on_a_simplex(rng, 9000, objectives)
    sparse = on_a_simplex(rng, 1000, objectives)
    costs = np.vstack([crowd, sparse])
    chosen = spread(costs, 200)
    assert 190 <= len(chosen) == len(set(chosen)) <= 200
    assert set(costs.argmin(axis=0)) <= set(chosen)
    assert moocore.igd(costs[chosen], sparse) < 0.8 * moocore.igd(rng.choice(costs, 200), sparse)
