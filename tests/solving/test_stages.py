"""Which searches a function gets, and what the run says of it."""

import itertools

import numpy as np

import hbmols


def test_a_larger_budget_keeps_what_a_smaller_one_found():
    def design(x):
        far = 1 + (((x[1:] - 400) / 300) ** 2).sum()
        return x[0], far - np.sqrt(x[0] / 1000 * far)

    problem = hbmols.Problem(design, hbmols.Integer(0, 1000, 6))
    less, more = (hbmols.solve(problem, evaluations=n, seed=1, threads=1) for n in (2000, 2100))
    kept = [(more.objectives <= point).all(axis=1).any() for point in less.objectives]
    assert np.mean(kept) > 0.9  # the last round of the smaller budget is cut short


def simulation(x):
    return x.sum() + np.random.default_rng().normal()


def test_noise_is_named_and_no_front_is_called_exact():
    ticks = itertools.count()
    drifting = hbmols.Problem(lambda x: (x.sum() + next(ticks) / 99, -x.sum()), hbmols.Binary(4))
    rng = np.random.default_rng(0)
    drawing = hbmols.Problem(lambda x: (x.sum() + rng.normal(), -x.sum()), hbmols.Binary(30))
    calling = hbmols.Problem(lambda x: (1e9 * (1 + x.sum()), simulation(x)), hbmols.Binary(30))
    for problem in (drifting, drawing, calling):
        result = hbmols.solve(problem, evaluations=30, seed=1)
        assert "noisy" in result.notices[-1]
        assert "exact" not in str(result)


def test_sums_are_not_sought_if_told_so_or_over_wide_ranges_and_a_costly_miss_is_explained():
    def run(high, violation=None, **options):
        def total(x):
            return x.sum(axis=1), -x @ np.arange(x.shape[1])

        space = hbmols.Integer(0, high)
        problem = hbmols.Problem(total, space, batch=True, violation=violation)
        return " ".join(hbmols.solve(problem, evaluations=1000, seed=1, **options).notices)

    assert "is a sum" in run([1] * 30)
    assert not run([1] * 30, sums=False)
    assert not run([1] * 30 + [150])
    assert "sums=False" in run([1] * 30, lambda x: x.sum(axis=1) ** 2 - 400)


def test_a_cover_is_a_sum_with_its_rows_in_violation_too():
    covers = np.eye(24, dtype=int) + np.eye(24, k=1, dtype=int)  # one row has a single member

    def missing(x):
        return 1 - x @ covers

    problem = hbmols.Problem(
        lambda x: (x.sum(), x[::2].sum()), hbmols.Binary(24), violation=missing
    )
    assert "is a sum" in hbmols.solve(problem, evaluations=600, seed=1, threads=1).notices[0]
