import numpy as np
import pytest
from scipy.optimize import approx_fprime

import hbmols
from hbmols.search.archive_view import Points
from hbmols.search.guided.reals import algorithm
from hbmols.search.guided.reals.gaussian_process import GaussianProcess, _misfit
from hbmols.search.guided.reals.population import leads, most_leading


@pytest.fixture
def without_surrogate(monkeypatch):
    monkeypatch.setattr(algorithm, "TUNING", algorithm.TUNING._replace(model_calls=0))


def test_the_gradient_of_the_likelihood_equals_its_differences():
    rng = np.random.default_rng(0)
    points, values, logs = rng.random((20, 3)), rng.normal(size=20), np.array([0, -1, 0.5, -3])
    slow = approx_fprime(logs, lambda at: _misfit(at, points, values)[0], 1e-6)
    np.testing.assert_allclose(_misfit(logs, points, values)[1], slow, atol=1e-4)


def test_a_gaussian_process_learns_which_variables_matter():
    points, process = np.random.default_rng(0).random((80, 8)), GaussianProcess(8)
    values = np.sin(5 * points[:, 0])
    process.fit(points[:40], values[:40], tuning=True)
    assert abs(process.predict(points[40:], 0) - values[40:]).mean() < 0.05


def test_each_chosen_point_leads_those_before_it_most():
    costs = np.random.default_rng(0).dirichlet([1, 1, 1], 40)
    chosen = most_leading(costs, 12).tolist()
    assert set(chosen[:3]) == set(costs.argmin(axis=0))
    for count in range(3, 12):
        slow = [min(max(costs[row] - point) for row in chosen[:count]) for point in costs]
        np.testing.assert_allclose(leads(costs, costs[chosen[:count]]), slow)
        assert chosen[count] == np.argmax(slow)


@pytest.mark.usefixtures("without_surrogate")
def test_steps_shrink_to_any_precision_along_a_border():
    def bowl(x):
        return ((x - np.pi) ** 2).sum(axis=1), x.sum(axis=1) - 3

    problem = hbmols.Problem(bowl, hbmols.Real(-100, 100, 3), ["f"], constraints=1, batch=True)
    result = hbmols.solve(problem, evaluations=6000, seed=1, threads=1)
    assert result.objectives[0, 0] == pytest.approx(3 * (np.pi - 1) ** 2, rel=1e-5)


def test_the_surrogate_finds_a_front_in_few_calls_where_some_fail():
    def convex(x):
        far = 1 + 9 * ((x[:, 1:] - 0.3) ** 2).sum(axis=1)
        return x[:, 0], np.where(x[:, 1] > 0.8, np.nan, far - np.sqrt(x[:, 0] * far))

    problem = hbmols.Problem(convex, hbmols.Real(0, 1, 5), batch=True, on_failure="skip")
    first, second = hbmols.solve(problem, evaluations=120, seed=1, threads=1).objectives.T
    assert len(first) > 15
    assert np.median(second - 1 + np.sqrt(first)) < 0.05


@pytest.mark.parametrize(("shares", "least"), [((0, 0), 2), (algorithm.TUNING.island_shares, 1)])
def test_only_the_island_leaves_a_deceptive_valley(shares, least, monkeypatch):
    def outcomes(x):
        costs = np.minimum(2 + abs(x - 0.9).sum(axis=1), 1 + 3 * ((x - 0.25) ** 2).sum(axis=1))
        return np.column_stack([costs, 0 * costs])

    monkeypatch.setattr(algorithm, "TUNING", algorithm.TUNING._replace(island_shares=shares))
    search = algorithm.RealSearch(hbmols.Real(0, 1, 8), 1, 2, set(), seed=1)
    start, found = np.random.default_rng(0).normal(0.9, 1e-9, (200, 8)), []
    search.begin_with(Points(outcomes(start), start))
    for _ in range(30):
        proposals = search.ask(100, 0)
        found.append(outcomes(proposals.solutions))
        search.tell(proposals, found[-1])
    assert np.vstack(found)[:, 0].min() == pytest.approx(least, abs=0.1)
