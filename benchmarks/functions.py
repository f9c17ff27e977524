"""Three kinds of problem as users would write them: plain functions of one solution."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import hbmols


class Task(NamedTuple):
    """Objectives to minimise, and a violation that is 0 or less where a solution is feasible."""

    space: Any
    function: Callable[[np.ndarray], Any]
    violation: Callable[[np.ndarray], Any] | None = None
    objectives: int = 2


def tour(cities: int = 100, seed: int = 1) -> Task:
    """Two Euclidean maps of the same cities."""
    places = np.random.default_rng(seed).uniform(0, 1000, (2, cities, 2))
    first, second = np.linalg.norm(places[:, :, None] - places[:, None], axis=3).astype(np.int64)

    def lengths(x: np.ndarray) -> tuple[int, int]:
        a = b = 0
        for i in range(len(x)):
            a += first[x[i - 1], x[i]]
            b += second[x[i - 1], x[i]]
        return a, b

    return Task(hbmols.Permutation(cities), lengths)


def knapsack(items: int = 250, seed: int = 1) -> Task:
    """Two gains, and room for half of the total weight."""
    first, second, weight = np.random.default_rng(seed).integers(10, 101, (3, items))
    room = weight.sum() // 2

    def losses(x: np.ndarray) -> tuple[int, int]:
        return -(first * x).sum(), -(second * x).sum()

    def overweight(x: np.ndarray) -> int:
        return (weight * x).sum() - room

    return Task(hbmols.Binary(items), losses, overweight)


def landscape(bits: int = 100, links: int = 4, seed: int = 1) -> Task:
    """Two of Kauffman's NK landscapes: each bit's worth depends on `links` random others."""
    rng = np.random.default_rng(seed)
    others = rng.integers(0, bits, (2, bits, links))
    worth = rng.integers(0, 1000, (2, bits, 2 ** (links + 1)))

    def depths(x: np.ndarray) -> np.ndarray:
        totals = np.zeros(2, np.int64)
        for k in range(2):
            for i in range(bits):
                pattern = x[i]
                for j in range(links):
                    pattern = 2 * pattern + x[others[k, i, j]]
                totals[k] -= worth[k, i, pattern]
        return totals

    return Task(hbmols.Binary(bits), depths)


def as_problem(task: Task) -> hbmols.Problem:
    return hbmols.Problem(task.function, task.space, violation=task.violation)
