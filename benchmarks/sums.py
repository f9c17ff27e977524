"""What finding a sum is worth, and what looking for one costs where there is none."""

import argparse
import logging
from collections.abc import Callable
from typing import Any
from unittest import mock

import functions
import moocore
import numpy as np
from scoring import print_table

import hbmols
from hbmols.problems.sums import probing

Draw = np.random.Generator


def plain(function: Callable[..., Any]) -> Callable[..., Any]:
    """Numba cannot read a list from outside."""
    held = [function]
    return lambda x: held[0](x)


def distances(rng: Draw, maps: int, cities: int) -> np.ndarray:
    places = rng.uniform(0, 1000, (maps, cities, 2))
    return np.linalg.norm(places[:, :, None] - places[:, None], axis=3)


def route(far: np.ndarray, first: int = 0, cap: float = np.inf) -> hbmols.Problem:
    """A closed tour or, from the first 1, a path."""

    def lengths(x: np.ndarray) -> np.ndarray:
        totals = np.zeros(len(far))
        for k in range(len(far)):
            for i in range(first, len(x)):
                totals[k] += far[k, x[i - 1], x[i]]
        if totals[0] < cap < np.inf:
            totals[0] -= 0.1 * (cap - totals[0])
        return totals

    return hbmols.Problem(lengths, hbmols.Permutation(far.shape[1]))


def assignment(rng: Draw, size: int, budget: float = np.inf) -> hbmols.Problem:
    costs = rng.uniform(1, 100, (3, size, size)).round(2)

    def totals(x: np.ndarray) -> tuple[float, float, float]:
        a = b = c = 0.0
        for i in range(size):
            a, b, c = a + costs[0, i, x[i]], b + costs[1, i, x[i]], c + costs[2, i, x[i]]
        return a, b, c - (budget if budget < np.inf else 0)

    return hbmols.Problem(totals, hbmols.Permutation(size), constraints=int(budget < np.inf))


def knapsacks(rng: Draw, space: Any, rows: int, room: float, cap: float = np.inf) -> hbmols.Problem:
    gains, weights = np.split(rng.integers(10, 100, (2 + rows, space.size)), [2])
    limits = (room * weights.sum(axis=1)).astype(int)
    caps = np.array([cap, np.inf])
    return hbmols.Problem(
        lambda x: np.minimum(gains @ x, caps),
        space,
        maximize=True,
        violation=lambda x: np.maximum(weights @ x - limits, 0).sum(),
    )


def team(rng: Draw) -> hbmols.Problem:
    skill, speed, wage = rng.integers(10, 100, (3, 300))
    return hbmols.Problem(
        lambda x: (skill[x].sum(), speed[x].sum()),
        hbmols.Subset(300, 40),
        maximize=True,
        violation=lambda x: wage[x].sum() - 1500,
    )


def machines(rng: Draw, jobs: int = 100, count: int = 5) -> hbmols.Problem:
    """The generalised assignment problem, in plain Python."""
    costs, hours = rng.integers(10, 50, (2, jobs, count)), rng.integers(5, 25, (jobs, count))
    room, every = 0.8 * hours.sum(axis=0) // count, np.arange(jobs)
    return hbmols.Problem(
        plain(lambda x: costs[:, every, x].sum(axis=1)),
        hbmols.Choice(count, size=jobs),
        violation=lambda x: np.maximum(np.bincount(x, hours[every, x], count) - room, 0).sum(),
    )


def cover(rng: Draw) -> hbmols.Problem:
    costs, rows = rng.integers(1, 100, (2, 400)), (rng.random((60, 400)) < 0.05).astype(int)
    return hbmols.Problem(lambda x: costs @ x, hbmols.Binary(400), violation=lambda x: 1 - rows @ x)


TASKS: dict[str, Callable[[Draw], hbmols.Problem]] = {
    "tour": lambda rng: route(distances(rng, 2, 300)),
    "tour-3-objectives": lambda rng: route(distances(rng, 3, 50)),
    "path": lambda rng: route(distances(rng, 2, 100), first=1),
    "asymmetric-tour": lambda rng: route(rng.integers(1, 1000, (2, 100, 100))),
    "assignment-3-objectives": lambda rng: assignment(rng, 40),
    "assignment-with-a-budget": lambda rng: assignment(rng, 60, 1500),
    "ten-knapsacks": lambda rng: knapsacks(rng, hbmols.Binary(250), 10, 0.25),
    "integer-knapsack": lambda rng: knapsacks(rng, hbmols.Integer(0, [20] * 100), 2, 5),
    "team": team,
    "machines": machines,
    "cover": cover,
    "near-sum-discount": lambda rng: route(distances(rng, 2, 100), cap=15_000),
    "near-sum-cap": lambda rng: knapsacks(rng, hbmols.Binary(250), 1, 0.5, cap=10_300),
    "no-sum": lambda rng: functions.as_problem(functions.landscape()),
}


def deficits(problem: hbmols.Problem, seconds: float) -> list[float]:
    """The percent of their pooled hypervolume that the fronts with and without probing lack."""
    results = [hbmols.solve(problem, time=seconds, seed=1, threads=1)]
    with mock.patch.object(probing, "fewest_calls", return_value=np.inf):
        results.append(hbmols.solve(problem, time=seconds, seed=1, threads=1))
    fronts = [result.objectives * (-1.0 if problem.maximize else 1.0) for result in results]
    pooled = moocore.filter_dominated(np.vstack(fronts))
    reference = pooled.max(axis=0) + np.ptp(pooled, axis=0) + 1
    whole, *parts = (moocore.hypervolume(f, ref=reference) for f in (pooled, *fronts))
    return [100 * (1 - part / whole) for part in parts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=TASKS, help=f"of {', '.join(TASKS)}")
    parser.add_argument("--seconds", type=float, default=2)
    options = parser.parse_args()
    logging.getLogger("hbmols").setLevel(logging.ERROR)
    problems = {name: TASKS[name](np.random.default_rng(1)) for name in options.names}
    rows = [
        [name, *(f"{deficit:.3f}" for deficit in deficits(problem, options.seconds))]
        for name, problem in problems.items()
    ]
    print_table(["Deficit in %", "auto", "Without probing"], rows)


if __name__ == "__main__":
    main()
