"""A population with its operators. Each operator gets children in line with its gains."""

import math

import numpy as np
from numpy.random import Generator

from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space
from hbmols.search.guided.proposer import SAMPLE, Credit, Proposals
from hbmols.search.guided.reals.operators import OPERATORS, Operators
from hbmols.search.guided.reals.population import Population, beat, leads
from hbmols.search.guided.reals.tuning import TUNING
from hbmols.search.guided.variation import Variation

# Besides the operators: the best by the surrogate after one generation, and after several.
SCREENED, EVOLVED = len(OPERATORS), len(OPERATORS) + 1


class Evolution:
    """The population grows with its outcomes, from `least_size` on."""

    def __init__(
        self,
        space: Space,
        variation: Variation,
        objectives: int,
        width: int,
        least_size: int,
        rng: Generator,
    ) -> None:
        self._objectives, self._least_size, self._rng = objectives, least_size, rng
        self.population = Population(space.size, objectives, width)
        self.operators, self.credit = Operators(space, variation, rng), Credit(EVOLVED + 1)
        self.told = 0
        self.pace = math.inf  # how far its latest generations advanced
        self._earlier = self.told, self.population.front, math.inf

    @property
    def size(self) -> int:
        grown = TUNING.growth * math.sqrt(self.told * max(1, self._objectives - 1))
        return int(min(max(grown, self._least_size), TUNING.sizes[1]))

    def children(self, count: int, end_share: float) -> tuple[Array, Integers, Integers]:
        """With the rows of their parents, and their operators."""
        least = np.array(TUNING.least_shares)
        shares = least + (1 - least.sum()) * self.credit.shares(np.array(OPERATORS))
        operators = self._rng.choice(len(OPERATORS), count, p=shares)
        return *self.operators.children(self.population, operators, end_share), operators

    def learn(self, proposals: Proposals, outcomes: Floats) -> None:
        """From the outcomes of its own proposals, before they are kept."""
        operators = proposals.operators
        made = operators != SAMPLE
        self.credit.add(operators[made], self.population.gains(outcomes)[made], len(outcomes))
        bred = made & (operators < SCREENED)
        worked = beat(outcomes, proposals.parent_outcomes, self._objectives)
        steps = proposals.solutions - proposals.parents
        self.operators.learn(steps[bred], proposals.parents[bred], operators[bred], worked[bred])

    def keep(self, solutions: Array, outcomes: Floats) -> None:
        self.told += len(outcomes)
        self.population.add(solutions, outcomes, self.size)
        then, front, violation = self._earlier
        if self.told - then >= max(TUNING.pace_generations * self.size, TUNING.pace_share * then):
            self.pace = _advance(self.population, front, violation)
            least = self.population.violations.min(initial=math.inf)
            self._earlier = self.told, self.population.front, least


def _advance(population: Population, earlier: Floats, violation: float) -> float:
    """How far a population is ahead of an earlier front, or of an earlier least violation.

    A front always gains by filling its gaps. That does not count, since it may be a local one.
    """
    front = population.front
    if not len(earlier):
        least = population.violations.min(initial=math.inf)
        return 1.0 if violation == math.inf else float(1 - least / violation)
    # One point has no range, so its gains count against its own size.
    ranges = population.ranges if len(front) > 1 else np.maximum(abs(front[0]), 1e-300)
    behind = -leads(earlier / ranges, front / ranges)
    return float(
        max(behind.clip(0).mean(), ((earlier.min(axis=0) - front.min(axis=0)) / ranges).max())
    )
