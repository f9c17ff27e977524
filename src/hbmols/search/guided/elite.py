"""The solutions worth changing: the front, and some that are nearly as good or nearly feasible."""

import numpy as np
from numpy.random import Generator

from hbmols.problems.numbers import Floats, Integers
from hbmols.search.fronts import nondominated
from hbmols.search.guided.tuning import TUNING
from hbmols.search.spread import spread

_MOST_ON_FRONT, _LANDMARKS = 3000, 100


class Elite:
    """Row by row. `costs` has an estimate wherever an outcome has none."""

    def __init__(self, size: int, objectives: int, width: int, neighbours: float) -> None:
        self.objectives, self._neighbours = objectives, neighbours
        self.solutions = np.empty((0, size), np.int64)
        self.outcomes, self.costs = np.empty((0, width)), np.empty((0, objectives))
        self.children = np.empty(0)
        self.front = np.empty(0, np.intp)  # rows
        self.steps = np.zeros(objectives + 1)  # a move's typical change of a cost, or the violation
        self.ranges = np.ones(objectives)  # of the front, plus a step
        self._most_on_front = min(_MOST_ON_FRONT, max(50, 2_000_000 // size))

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def violations(self) -> Floats:
        return self.outcomes[:, self.objectives]

    def measure_steps(self, changes: Floats) -> None:
        for column, change in enumerate(abs(changes.T)):
            if len(seen := change[np.isfinite(change) & (change > 0)]):
                trust = min(0.5, 0.05 * len(seen)) if self.steps[column] else 1
                self.steps[column] += trust * (np.median(seen) - self.steps[column])

    def add(self, solutions: Integers, outcomes: Floats, costs: Floats) -> None:
        first = len(self)
        self.solutions = np.vstack([self.solutions, solutions])
        self.outcomes, self.costs = (
            np.vstack([self.outcomes, outcomes]),
            np.vstack([self.costs, costs]),
        )
        self.children = np.append(self.children, np.zeros(len(costs)))
        # Of equal points the newest stays, so that the search drifts over plateaus.
        rivals = np.append(self.front, first + np.flatnonzero(self.violations[first:] == 0))[::-1]
        self.front = np.sort(rivals[nondominated(self.costs[rivals])])
        if len(self.front) > self._most_on_front:
            self.front = self.front[spread(self.costs[self.front], self._most_on_front * 3 // 4)]
        extent = np.ptp(self.costs[self.front], axis=0) if len(self.front) else 0
        self.ranges = np.where(extent + self.steps[:-1] > 0, extent + self.steps[:-1], 1)
        if len(self) > len(self.front) + 2 * TUNING.others:
            self._prune()

    def _prune(self) -> None:
        lag = self.penalty(self.violations) + self._wear()
        if len(self.front):
            step = max((self.steps[:-1] / self.ranges).mean(), 1e-12)
            lag += np.maximum(-self.lead(self.costs, self.landmarks()), 0) / step
        lag[self.front] = -np.inf
        order = np.lexsort((-np.arange(len(self)), lag))
        kept = np.sort(order[: len(self.front) + TUNING.others])
        self.front = np.searchsorted(kept, self.front)
        self.solutions, self.outcomes = self.solutions[kept], self.outcomes[kept]
        self.costs, self.children = self.costs[kept], self.children[kept]

    def landmarks(self) -> Floats:
        """The costs of the front, or of a spread of a long one."""
        costs = self.costs[self.front]
        return costs[spread(costs, _LANDMARKS)]

    def lead(self, costs: Floats, rivals: Floats) -> Floats:
        """By how much each point is ahead of the rivals, in ranges. Below 0 it is dominated.

        This is the additive ε indicator. Rivals are [..., rival, objective].
        """
        ahead = np.full((*costs.shape[:-1], rivals.shape[-2]), -np.inf)
        for k, extent in enumerate(self.ranges):
            gaps = rivals[..., np.newaxis, :, k] / extent - costs[..., k, np.newaxis] / extent
            np.maximum(ahead, gaps, out=ahead)
        return ahead.min(axis=-1)

    def penalty(self, violations: Floats) -> Floats:
        """In typical steps."""
        return violations / (self.steps[-1] or 1)

    def _wear(self) -> Floats:
        return TUNING.wear * self.children / self._neighbours

    def best_for(self, weights: Floats, strictness: Floats, rng: Generator) -> Integers:
        """For each row of weights, the row to change next. One that has had its turn gives way."""
        penalties = self.penalty(self.violations) * strictness[:, np.newaxis]
        noise = 1e-3 * rng.random(penalties.shape)
        sums = weights @ (self.costs - self.costs[0]).T
        return (sums + penalties + self._wear() + noise).argmin(axis=1)

    def weights_for(self, directions: Floats) -> Floats:
        """Weights under which a typical step is 1. Until something is feasible, they are slight."""
        weights = directions / self.ranges
        step = (weights @ self.steps[:-1])[:, np.newaxis]
        return weights / np.where(step > 0, step, 1) * (1 if len(self.front) else 1e-3)
