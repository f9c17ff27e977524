"""Evolves a population, by operators and by running the same evolution on a surrogate.

Each way to make a child gets proposals in line with the progress that it brings. The population
grows with the outcomes so far and knows no budget, so a run may end at any time.
"""

import copy
import math
from collections.abc import Container

import numpy as np

from hbmols import limits
from hbmols.native.state import Array
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space
from hbmols.search.archive_view import Points
from hbmols.search.guided.proposer import SAMPLE, Credit, Proposals, Proposer, joined
from hbmols.search.guided.reals.operators import OPERATORS, Operators
from hbmols.search.guided.reals.population import Population, beat, leads, most_leading
from hbmols.search.guided.reals.surrogate import Surrogate
from hbmols.search.guided.reals.tuning import TUNING

# Besides the operators: the best by the surrogate after one generation, and after several.
SCREENED, EVOLVED = len(OPERATORS), len(OPERATORS) + 1
_MOST_AXES, _ATTEMPTS = 300, 4
_FAR = 1e6  # in ranges of the front


class RealSearch(Proposer):
    def __init__(
        self, space: Space, objectives: int, width: int, tried: Container[bytes], seed: int
    ) -> None:
        super().__init__(space, objectives, width, tried, seed)
        self._credit = Credit(EVOLVED + 1)
        self._surrogate = Surrogate(self._variation.coordinates, objectives)
        axes = self._variation.coordinates(self._variation.corners().astype(float)).shape[1]
        self._modelled = axes <= _MOST_AXES
        self._owed = np.zeros(2)  # the proposals that are due to the surrogate's two operators
        self._expected: dict[bytes, Floats] = {}  # the costs of its proposals that are still out
        self._begin()

    def _begin(self) -> None:
        """With an empty population. Whoever asks keeps the front."""
        self._population = Population(self._space.size, self._objectives, self._width)
        self._operators = Operators(self._space, self._variation, self._rng)
        self._latest = Points(self._population.outcomes, self._population.solutions)
        self._began, self.barren = self.told, 0

    @property
    def _size(self) -> int:
        grown = TUNING.growth * math.sqrt(self.told * max(1, self._objectives - 1))
        return int(np.clip(grown, *TUNING.sizes))

    def begin_with(self, known: Points) -> None:
        self.told += len(known.costs)
        for first in range(0, len(known.costs), 4096):
            self._keep(*(rows[first : first + 4096] for rows in known))

    def _keep(self, outcomes: Floats, solutions: Array) -> None:
        self._population.add(solutions, outcomes, self._size)
        both = zip(self._latest, (outcomes, solutions), strict=True)
        self._latest = Points(*(np.vstack(rows)[-TUNING.window :] for rows in both))

    def _learn(self, proposals: Proposals, outcomes: Floats) -> None:
        population, operators = self._population, proposals.operators
        for key in keys_of(proposals.solutions) if self._expected else ():
            self._expected.pop(key, None)
        gains, made = population.gains(outcomes), operators != SAMPLE
        if len(population.front):
            self._feasible.extend((outcomes[:, self._objectives] == 0).tolist())
        self._credit.add(operators[made], gains[made], len(outcomes))
        bred = made & (operators < SCREENED)
        worked = beat(outcomes, proposals.parent_outcomes, self._objectives)
        steps = proposals.solutions - proposals.parents
        self._operators.learn(steps[bred], proposals.parents[bred], operators[bred], worked[bred])
        # One point has no range, so its gains count against its own size.
        alone = len(population.front) == 1
        scale = (abs(population.front[0]) / population.ranges).min() if alone else 1
        self.barren = 0 if (gains > TUNING.least_gain * scale).any() else self.barren + len(gains)
        self._keep(outcomes, proposals.solutions)
        idle = TUNING.idle_generations * self._size
        if self.barren > max(idle, TUNING.patience * (self.told - self._began)):
            self._begin()

    def ask(self, count: int, guided: int) -> Proposals:
        population, drawn = self._population, self.told - self._began + len(self._pending)
        if len(population) < 2 or drawn < self._size:
            return self._samples(count, not len(population))
        modelled = guided and self._modelled and self.told <= TUNING.model_calls
        found = self._guided(min(guided, count, TUNING.brood)) if modelled else []
        for _ in range(_ATTEMPTS):
            if missing := count - sum(len(some.solutions) for some in found):
                found.append(self._bred(missing))
        proposals = joined(found)
        return proposals if len(proposals.solutions) else self._samples(count, False)

    def _bred(self, count: int) -> Proposals:
        population, least = self._population, np.array(TUNING.least_shares)
        shares = least + (1 - least.sum()) * self._credit.shares(np.array(OPERATORS))
        operators = self._rng.choice(len(OPERATORS), count, p=shares)
        children, rows = self._operators.children(population, operators)
        parents, outcomes = population.solutions[rows], population.outcomes[rows]
        proposals = self.parentless(children)
        return self._new(
            proposals._replace(parents=parents, parent_outcomes=outcomes, operators=operators)
        )

    def _guided(self, count: int) -> list[Proposals]:
        """The surrogate's share of so many proposals, once that is worth fitting it."""
        shares = self._credit.shares(np.arange(EVOLVED + 1))
        shares[SCREENED:] *= TUNING.model_weight
        self._owed += count * shares[SCREENED:] / shares.sum()
        due = min(count, int(self._owed.sum()))
        if due < min(count, max(1, int(self.told * TUNING.model_round))) or not self._fit():
            return []
        wanted = self._rng.multinomial(due, self._owed / self._owed.sum())
        self._owed *= max(0, 1 - due / self._owed.sum())
        generations = self._imagined(TUNING.depth if wanted[1] else 1, max(TUNING.brood, 2 * due))
        found = []
        for operator, many, seen in zip(
            (EVOLVED, SCREENED), wanted[::-1], (generations, generations[:1]), strict=True
        ):
            rivals = np.vstack([self._population.front, *self._expected.values()])
            predicted, children = self._best(
                Points(*map(np.vstack, zip(*seen, strict=True))), many, rivals
            )
            self._expected.update(
                zip(keys_of(children), predicted[:, : self._objectives], strict=True)
            )
            operators = np.full(len(children), operator)
            found.append(self._new(self.parentless(children)._replace(operators=operators)))
        return found

    def _fit(self) -> bool:
        """To the population, and then to the latest outcomes."""
        population, latest = self._population, self._latest
        solutions = np.vstack([population.solutions, latest.solutions[::-1]])
        outcomes = np.vstack([population.outcomes, latest.costs[::-1]])
        firsts = {key: row for row, key in reversed(list(enumerate(keys_of(solutions))))}
        rows = sorted(firsts.values())[: TUNING.window]
        return self._surrogate.fit(solutions[rows], outcomes[rows], self.told)

    def _imagined(self, depth: int, brood: int) -> list[Points]:
        """Generations of children whose outcomes are predicted."""
        population, generations = copy.copy(self._population), list[Points]()
        optimism = TUNING.optimism * self._rng.random()
        for _ in range(depth):
            if generations:
                population.add(*generations[-1][::-1], self._size)
            operators = self._rng.integers(0, len(OPERATORS), brood)
            children = self._operators.children(population, operators)[0]
            generations.append(Points(self._surrogate.predict(children, optimism), children))
        return generations

    def _best(self, candidates: Points, count: int, rivals: Floats) -> Points:
        """New ones that lead the rivals and each other most, or else are the least infeasible."""
        new = [self._is_new(key) for key in keys_of(candidates.solutions)]
        predicted, children = (rows[new] for rows in candidates)
        costs = predicted[:, : self._objectives] / self._population.ranges
        ahead = leads(costs, rivals / self._population.ranges).clip(-_FAR, _FAR)
        violations = np.minimum(predicted[:, self._objectives], limits.MAGNITUDE)
        chosen = most_leading(costs, count, np.where(violations, -_FAR * (2 + violations), ahead))
        return Points(predicted[chosen], children[chosen])
