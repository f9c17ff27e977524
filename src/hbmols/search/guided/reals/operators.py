"""Makes children of a population. Steps follow the differences between its members, and so
shrink and turn as it closes in, or follow the steps that have lately worked.
"""

import numpy as np
from numpy.random import Generator

from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space
from hbmols.search.guided.reals.normal_steps import NormalSteps
from hbmols.search.guided.reals.population import Population
from hbmols.search.guided.reals.tuning import TUNING
from hbmols.search.guided.variation import Variation

# A move of one variable; Deb and Agrawal's simulated binary crossover; Storn and Price's
# differential evolution, in a few variables, in all, and towards a better member; a point on the
# line through a neighbour; and a normal step in all variables.
MOVE, SBX, DE_FEW, DE_ALL, DE_BEST, LINE, NORMAL = OPERATORS = range(7)


class Operators:
    def __init__(self, space: Space, variation: Variation, rng: Generator) -> None:
        self._variation, self._rng, parts = variation, rng, space.parts()
        self._numeric = np.concatenate([np.full(part.size, part.numeric) for part in parts])
        spans = np.concatenate([part.high - part.low for part in parts]) * self._numeric
        self._normal = NormalSteps(spans, rng)
        self._former = np.empty((0, space.size))

    def learn(self, steps: Floats, parents: Array, operators: Integers, worked: np.ndarray) -> None:
        """From the children that were evaluated, and whether each beat its parent."""
        self._normal.adapt_length(worked[operators == NORMAL])
        self._normal.adapt_shape(steps[worked & np.isin(operators, (DE_ALL, DE_BEST, NORMAL))])
        self._former = np.vstack([self._former, parents[worked]])[-TUNING.sizes[1] :]

    def children(
        self, population: Population, operators: Integers, end_share: float
    ) -> tuple[Array, Integers]:
        """One by each operator, and the rows of their parents."""
        rng, members, count = self._rng, population.solutions, len(operators)
        rows = self._tournament(population, count, 2)
        if len(population.front) > 1:
            ends = np.flatnonzero(rng.random(count) < end_share)
            costs = np.where(population.violations[:, np.newaxis], np.inf, population.costs)
            rows[ends] = rng.choice(costs.argmin(axis=0), len(ends))
        children, mates = members[rows], members[self._neighbours(population, rows)]
        for operator in np.unique(operators[operators != MOVE]):
            own = operators == operator
            steps = self._steps(operator, population, rows[own], mates[own])
            children[own] += steps * self._numeric
        crossed = np.flatnonzero((operators == SBX) | (operators == DE_FEW))
        if not self._numeric.all() and len(crossed):
            mixed = self._variation.cross(members[rows[crossed]], mates[crossed])
            children[crossed] = np.where(self._numeric, children[crossed], mixed)
        children = self._variation.repaired(children)
        moved = (operators == MOVE) | (children == members[rows]).all(axis=1)
        moved |= (operators == SBX) & (rng.random(count) < TUNING.mutation)
        children[moved] = self._variation.mutate(children[moved])
        return children, rows

    def _steps(self, operator: int, population: Population, rows: Integers, mates: Array) -> Floats:
        rng, members = self._rng, population.solutions
        parents, count = members[rows], len(rows)
        if operator == LINE:
            return (mates - parents) * rng.uniform(-1, 1, (count, 1))
        if operator == NORMAL:
            return self._normal.draw(count)
        if operator == SBX:
            draws = rng.uniform(1e-9, 1, mates.shape)
            spread = np.where(draws < 0.5, 2 * draws, 0.5 / (1 + 1e-9 - draws)) ** (
                1 / (TUNING.distribution_index + 1)
            )
            side = rng.choice((-1, 1), mates.shape)
            return (mates - parents) * (1 + side * spread) / 2 * (rng.random(mates.shape) < 0.5)
        factors = rng.uniform(*TUNING.factors, (count, 1))
        subtracted = members[self._neighbours(population, rows)]
        if len(self._former) and population.objectives == 1:
            former = np.flatnonzero(rng.random(count) < TUNING.former_share)
            subtracted[former] = rng.choice(self._former, len(former))
        differences = mates - subtracted
        if operator == DE_BEST:
            better = members[self._tournament(population, count, 6)]
            return factors * (better - parents + differences)
        if operator == DE_ALL:
            return factors * differences
        draws = rng.random(mates.shape)
        changed = (
            draws
            <= np.maximum(draws.min(axis=1), TUNING.few_share * rng.random(count))[:, np.newaxis]
        )
        others = members[rng.integers(0, len(members), count)]
        return (others - parents + factors * differences) * changed

    def _tournament(self, population: Population, count: int, entrants: int) -> Integers:
        drawn = self._rng.integers(0, len(population), (count, entrants))
        return drawn[np.arange(count), population.ranks[drawn].argmin(axis=1)]

    def _neighbours(self, population: Population, rows: Integers) -> Integers:
        """For each row the nearest in the objectives of a few, or often just any."""
        entrants = 1 if population.objectives == 1 else 2 + min(len(population) // 6, 8)
        drawn = self._rng.integers(0, len(population), (len(rows), entrants))
        costs = np.nan_to_num(population.costs) / population.ranges
        far = abs(costs[drawn] - costs[rows, np.newaxis]).sum(axis=2)
        far[self._rng.random(len(rows)) < TUNING.far_share] = 0
        far[drawn == rows[:, np.newaxis]] = np.inf
        return drawn[np.arange(len(rows)), far.argmin(axis=1)]
