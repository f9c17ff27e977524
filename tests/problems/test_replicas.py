"""The replicas' scores against the plain definition, while its lanes drift apart."""

import numpy as np
import pytest

from hbmols.problems.replicas import LANES
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.flow.objectives import KINDS
from tests.problems.test_kernels import kernel_of, random_shop


def check_replicas(problem, rng):
    kernel, size = kernel_of(problem), problem.space.size
    replicas, proposal = kernel.replicas, kernel.replicas.proposal
    assert replicas.offered
    orders = problem.space.sample(LANES, rng)
    for step in range(60):
        for lane in range(LANES) if step == 0 else [step % LANES] * (step % 9 == 0):
            kernel.current.solution[:] = orders[lane] = rng.permutation(size)
            replicas.load(lane)
        first, last = sorted(rng.choice(size, 2, replace=False).tolist())
        proposal.first, proposal.last = first, last
        proposal.sources[first : last + 1] = rng.permutation(np.arange(first, last + 1))
        proposed = orders[:, proposal.sources[:size]]
        replicas.score()
        np.testing.assert_array_equal(proposal.scores.T, problem.compute_costs(proposed))
        replicas.fetch(step % LANES)
        assert kernel.current.solution.tolist() == proposed[step % LANES].tolist()
        taken = rng.random(LANES) < rng.choice([0, 0.05, 0.5])
        if taken.any():
            replicas.accept(sum(1 << lane for lane in np.flatnonzero(taken).tolist()))
        orders[taken] = proposed[taken]
        proposal.sources[:size] = np.arange(size)


@pytest.mark.parametrize("objectives", [KINDS[:-1], ["makespan"]])
@pytest.mark.parametrize(
    ("jobs", "longest"),
    [(2, 99), (7, 99), (41, 99), pytest.param(40, 10**10, marks=pytest.mark.widths)],
)
def test_scores_equal_the_definition(jobs, longest, objectives):
    rng = np.random.default_rng(jobs)
    check_replicas(random_shop(rng, jobs, 5, longest, False, objectives), rng)


def test_replicas_of_joined_shops():
    rng = np.random.default_rng(1)
    shops = [random_shop(rng, 22, 3, 99, False, None) for _ in range(2)]
    check_replicas(FlowShop.join(shops, "makespan:2,tardiness,makespan"), rng)


@pytest.mark.parametrize("jobs", [2, 7, 41])
def test_scores_with_releases_and_changeovers_equal_the_definition(jobs):
    rng = np.random.default_rng(jobs)
    for objectives in (KINDS, ["makespan"]):
        check_replicas(random_shop(rng, jobs, 4, 99, True, objectives), rng)
    times, release = rng.integers(0, 99, (jobs, 3)), rng.integers(0, 40 * jobs, jobs)
    check_replicas(FlowShop(times, release=release, objectives="makespan,flowtime"), rng)
