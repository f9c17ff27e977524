"""What the searches of discrete and of real variables share: they are asked, and told."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space
from hbmols.search.archive_view import Points
from hbmols.search.guided.tuning import TUNING
from hbmols.search.guided.variation import Variation

# In place of an operator, for a solution that has no parent.
SAMPLE = -1


class Proposals(NamedTuple):
    """A row each."""

    solutions: Array
    parents: Array
    parent_outcomes: Floats
    estimates: Floats  # of the costs
    operators: Integers
    guided: np.ndarray  # whether the surrogate has a part in it, and learns from it

    def rows(self, chosen: slice | np.ndarray) -> "Proposals":
        return Proposals._make(column[chosen] for column in self)


def joined(many: list[Proposals]) -> Proposals:
    return Proposals(*map(np.concatenate, zip(*many, strict=True)))


class Credit:
    """Gives operators proposals in line with the progress that they have lately brought."""

    def __init__(self, operators: int) -> None:
        self._gains, self._uses = np.zeros((2, operators))

    def add(self, operators: Integers, gains: Floats, outcomes: int) -> None:
        """What was before fades by so many outcomes."""
        fading = np.exp(-outcomes / max(TUNING.memory, 10 * outcomes))
        self._gains, self._uses = self._gains * fading, self._uses * fading
        np.add.at(self._gains, operators, np.sqrt(np.maximum(gains, 0)))
        np.add.at(self._uses, operators, 1)

    def shares(self, offered: Integers) -> Floats:
        gains, uses = self._gains[offered], self._uses[offered]
        usual = gains.sum() / max(uses.sum(), 1) + 1e-12
        merits = ((gains + 5 * usual) / (uses + 5)) ** 2
        shares = merits / merits.sum() + TUNING.least_share
        return shares / shares.sum()


class Proposer(ABC):
    """Proposes solutions in rounds, and learns from their outcomes in whatever order they come.

    Args:
        width: Of an outcome, as `problems/custom/function.py` defines it.
        tried: The keys of the solutions that are not to be proposed.
    """

    def __init__(
        self, space: Space, objectives: int, width: int, tried: Container[bytes], seed: int
    ) -> None:
        self._space, self._rng = space, np.random.default_rng(seed)
        self._objectives, self._width, self._tried = objectives, width, tried
        self._variation = Variation(space.parts(), self._rng)
        self._pending: set[bytes] = set()
        self._feasible: deque[bool] = deque(maxlen=TUNING.latest_children)
        self.told = 0
        self.barren = 0  # outcomes since the last that brought progress

    @abstractmethod
    def begin_with(self, known: Points) -> None:
        """Take in outcomes from before, the oldest first."""

    @abstractmethod
    def ask(self, count: int, guided: int) -> Proposals:
        """Up to `count` solutions that were never proposed, `guided` of them with the surrogate."""

    def tell(self, proposals: Proposals, outcomes: Floats) -> None:
        self._pending.difference_update(keys_of(proposals.solutions))
        self.told += len(outcomes)
        self._learn(proposals, outcomes)

    @abstractmethod
    def _learn(self, proposals: Proposals, outcomes: Floats) -> None: ...

    def is_hemmed_in(self, ending: bool = False) -> bool:
        """Whether nearly every move breaks a constraint, as under an equality."""
        known = ending or len(self._feasible) >= TUNING.fewest_children
        return known and sum(self._feasible) <= TUNING.rare * len(self._feasible)

    def parentless(self, solutions: Array) -> Proposals:
        """Samples, or solutions that come from elsewhere."""
        count = len(solutions)
        unknown = np.full((count, self._width), np.nan)
        estimates, operators = unknown[:, : self._objectives], np.full(count, SAMPLE)
        return Proposals(solutions, solutions, unknown, estimates, operators, np.ones(count, bool))

    def _samples(self, count: int, blind: bool) -> Proposals:
        """If `blind`, no solution so far was possible."""
        solutions = self._space.sample(count, self._rng)
        if self.told + len(self._pending) or count > 1:
            solutions[count > 1 :] = self._variation.thin_out(solutions[count > 1 :])
        if blind and self.told >= TUNING.first_samples // 2:
            # With nothing to steer by, all or nothing is the likeliest to be possible.
            corners = self._variation.corners()
            corners = corners[[self._is_new(key) for key in keys_of(corners)]]
            solutions = np.vstack([corners, solutions])[:count]
        return self._new(self.parentless(solutions))

    def _is_new(self, key: bytes) -> bool:
        return key not in self._tried and key not in self._pending

    def _new(self, proposals: Proposals) -> Proposals:
        fresh = np.zeros(len(proposals.solutions), bool)
        for row, key in enumerate(keys_of(proposals.solutions)):
            if self._is_new(key):
                fresh[row] = True
                self._pending.add(key)
        return proposals.rows(fresh)
