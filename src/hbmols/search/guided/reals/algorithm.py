"""Evolves a population, by operators and by running the same evolution on a surrogate.

That is quick, and can end on a local front. So a second, wider population evolves apart, as an
island, and begins anew whenever it slows. The main one hears all outcomes, and never begins anew.
Neither knows a budget, so a run may end at any time.
"""

import copy
from collections.abc import Container

import numpy as np

from hbmols import limits
from hbmols.native.state import Array
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space
from hbmols.search.archive_view import Points
from hbmols.search.guided.proposer import Proposals, Proposer, joined
from hbmols.search.guided.reals.evolution import EVOLVED, SCREENED, Evolution
from hbmols.search.guided.reals.operators import OPERATORS
from hbmols.search.guided.reals.population import leads, most_leading
from hbmols.search.guided.reals.surrogate import Surrogate
from hbmols.search.guided.reals.tuning import TUNING

_MOST_AXES, _ATTEMPTS = 300, 4
_FAR = 1e6  # in ranges of the front


class RealSearch(Proposer):
    def __init__(
        self, space: Space, objectives: int, width: int, tried: Container[bytes], seed: int
    ) -> None:
        super().__init__(space, objectives, width, tried, seed)
        self._surrogate = Surrogate(self._variation.coordinates, objectives)
        axes = self._variation.coordinates(self._variation.corners().astype(float)).shape[1]
        self._modelled = axes <= _MOST_AXES
        self._owed = np.zeros(2)  # the proposals that are due to the surrogate's two operators
        self._expected: dict[bytes, Floats] = {}  # the costs of its proposals that are still out
        self._main = self._evolution(TUNING.sizes[0])
        self._population = self._main.population
        self._latest = Points(self._population.outcomes, self._population.solutions)
        self._inherited = 0  # outcomes from before
        self._restart()

    def _evolution(self, least_size: int) -> Evolution:
        shape = self._objectives, self._width
        return Evolution(self._space, self._variation, *shape, least_size, self._rng)

    def _restart(self) -> None:
        self._island = self._evolution(TUNING.island_size)
        self._islanders: set[bytes] = set()  # the keys of its proposals that are still out

    @property
    def _is_late(self) -> bool:
        """Outcomes from before do not count: an island must have the time to grow."""
        return self.told - self._inherited > TUNING.early_calls

    @property
    def _island_share(self) -> float:
        least, most = TUNING.island_shares
        if self._is_late:
            return most if self._main.pace < TUNING.slow_pace else least
        return most if self._main.pace < TUNING.stuck_pace else 0

    @property
    def _end_share(self) -> float:
        """The middle of a front fills up, while an end may still lie in the wrong valley."""
        return TUNING.end_shares[self._is_late]

    def begin_with(self, known: Points) -> None:
        self.told = self._inherited = len(known.costs)
        for first in range(0, len(known.costs), 4096):
            self._keep(*(rows[first : first + 4096] for rows in known))

    def _keep(self, outcomes: Floats, solutions: Array) -> None:
        self._main.keep(solutions, outcomes)
        both = zip(self._latest, (outcomes, solutions), strict=True)
        self._latest = Points(*(np.vstack(rows)[-TUNING.window :] for rows in both))

    def _learn(self, proposals: Proposals, outcomes: Floats) -> None:
        keys = keys_of(proposals.solutions)
        for key in keys if self._expected else ():
            self._expected.pop(key, None)
        apart = np.array([key in self._islanders for key in keys], bool)
        self._islanders.difference_update(keys)
        if len(self._population.front):
            self._feasible.extend((outcomes[:, self._objectives] == 0).tolist())
        self.barren = 0 if self._population.gains(outcomes).any() else self.barren + len(keys)
        self._main.learn(proposals.rows(~apart), outcomes[~apart])
        self._keep(outcomes, proposals.solutions)
        if apart.any():
            self._island.learn(proposals.rows(apart), outcomes[apart])
            self._island.keep(proposals.solutions[apart], outcomes[apart])
            if self._island.pace < TUNING.slow_pace:
                self._restart()

    def ask(self, count: int, guided: int) -> Proposals:
        if len(self._population) < 2 or self.told + len(self._pending) < self._main.size:
            return self._samples(count, not len(self._population))
        modelled = guided and self._modelled and self.told <= TUNING.model_calls
        found = self._guided(min(guided, count, TUNING.brood)) if modelled else []
        if apart := self._rng.binomial(count - _count(found), self._island_share):
            found.append(self._of_island(apart))
        for _ in range(_ATTEMPTS):
            if missing := count - _count(found):
                found.append(self._bred(self._main, missing))
        return joined(found) if _count(found) else self._samples(count, False)

    def _of_island(self, count: int) -> Proposals:
        island = self._island
        young = len(island.population) < 2 or island.told + len(self._islanders) < island.size
        found = self._samples(count, False) if young else self._bred(island, count)
        self._islanders.update(keys_of(found.solutions))
        return found

    def _bred(self, evolution: Evolution, count: int) -> Proposals:
        children, rows, operators = evolution.children(count, self._end_share)
        population = evolution.population
        parents, outcomes = population.solutions[rows], population.outcomes[rows]
        proposals = self.parentless(children)
        return self._new(
            proposals._replace(parents=parents, parent_outcomes=outcomes, operators=operators)
        )

    def _guided(self, count: int) -> list[Proposals]:
        """The surrogate's share of so many proposals, once that is worth fitting it."""
        shares = self._main.credit.shares(np.arange(EVOLVED + 1))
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
                population.add(*generations[-1][::-1], self._main.size)
            operators = self._rng.integers(0, len(OPERATORS), brood)
            children = self._main.operators.children(population, operators, self._end_share)[0]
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


def _count(found: list[Proposals]) -> int:
    return sum(len(some.solutions) for some in found)
