"""Four kinds of problem for a budget of calls. None has objectives that are plain sums alone.

Each function returns two objectives, and last a constraint that is 0 or less where it is kept.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import hbmols


class Task(NamedTuple):
    space: Any
    function: Callable[..., tuple[float, float, float]]


def sensors(seed: int = 1, sites: int = 50) -> Task:
    """Bits: which sensors to buy, for the targets missed and the price, within a limit of power."""
    rng = np.random.default_rng(seed)
    far = np.linalg.norm(rng.random((sites, 1, 2)) - rng.random((200, 2)), axis=2)
    misses = np.log(1 - 0.9 * np.exp(-((far / rng.uniform(0.08, 0.25, (sites, 1))) ** 2)))
    price, power = rng.integers(10, 100, (2, sites))
    return Task(
        hbmols.Binary(sites),
        lambda x: (np.exp(x @ misses).sum(), price @ x, power @ x - 0.35 * power.sum()),
    )


def machine(seed: int = 1, jobs: int = 25) -> Task:
    """An order: changeovers and weighted tardiness on one machine. Three jobs have deadlines."""
    rng = np.random.default_rng(seed)
    minutes, weight = rng.integers(10, 60, jobs), rng.integers(1, 6, jobs)
    setup = rng.integers(1, 30, (jobs, jobs))
    due = rng.uniform(0.2, 0.9, jobs) * minutes.sum()

    def plan(order: np.ndarray) -> tuple[float, float, float]:
        changes = np.append(0, setup[order[:-1], order[1:]])
        ends = np.empty(jobs)
        ends[order] = np.cumsum(minutes[order] + changes)
        return changes.sum(), weight @ np.maximum(ends - due, 0), ends[:3].max() - minutes.sum() / 2

    return Task(hbmols.Permutation(jobs), plan)


def depots(seed: int = 1, sites: int = 80, count: int = 8) -> Task:
    """A subset: the way to the nearest depot for two sets of customers, within a limit of rent."""
    rng = np.random.default_rng(seed)
    far = np.linalg.norm(rng.random((2, 60, 1, 2)) - rng.random((2, 1, sites, 2)), axis=3)
    rent = rng.integers(10, 100, sites)
    return Task(
        hbmols.Subset(sites, count),
        lambda chosen: (*far[:, :, chosen].min(2).sum(1), rent[chosen].sum() - 42 * count),
    )


def system(seed: int = 1, stages: int = 8) -> Task:
    """Mixed: each stage's make, number of units and cooling, for risk and price, by a weight."""
    rng = np.random.default_rng(seed)
    failure = rng.uniform(0.05, 0.4, (stages, 5))
    price = rng.uniform(0.5, 1.5, (stages, 5)) / failure
    weight, each = rng.integers(2, 10, (stages, 5)), np.arange(stages)

    def design(make: np.ndarray, units: np.ndarray, cooled: np.ndarray) -> tuple:
        risk = 1 - np.prod(1 - (failure[each, make] * (1 - 0.4 * cooled)) ** units)
        cost = price[each, make] @ (units + np.exp(units / 4)) + 6 * cooled.sum()
        return np.log10(risk), cost, weight[each, make] @ units + 3 * cooled.sum() - 17 * stages

    space = {
        "make": hbmols.Choice(5, size=stages),
        "units": hbmols.Integer(1, [8] * stages),
        "cooled": hbmols.Binary(stages),
    }
    return Task(space, design)


TASKS = {"bits": sensors, "order": machine, "subset": depots, "mixed": system}
