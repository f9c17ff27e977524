"""What every problem offers to the rest of the package."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hbmols import limits
from hbmols.errors import InputError
from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space


class BaseProblem(ABC):
    """A space of solutions, and objectives on it.

    The search minimises *costs*. An objective, in the user's units and sign, is its cost divided
    by its entry in `_divisors`.
    """

    name: str
    space: Space
    objectives: tuple[str, ...]
    # What the user should know of how the data was taken.
    notices: tuple[str, ...] = ()
    _divisors: tuple[int, ...]

    @property
    def maximize(self) -> tuple[str, ...]:
        """The objectives in which more is better."""
        pairs = zip(self.objectives, self._divisors, strict=True)
        return tuple(name for name, divisor in pairs if divisor < 0)

    def evaluate(self, solutions: ArrayLike) -> NDArray:
        """The objectives of a 0-based solution, or a row of them for each of several solutions."""
        values = self._in_user_units(self._costs(self.space.checked(solutions)))
        return values[0] if np.ndim(solutions) == 1 else values

    @abstractmethod
    def _costs(self, solutions: Integers) -> Floats:
        """The costs of checked solutions, by the plain definition."""

    @abstractmethod
    def _kernel(self, meter: Meter, rng: Rng) -> Kernel:
        """A new kernel, for one thread of a search."""

    @abstractmethod
    def _size_in_words(self) -> str:
        """Such as "50 jobs on 20 machines"."""

    def _assess(self, solutions: Integers) -> Floats:
        """The costs of checked solutions, and last their violation of the constraints."""
        return np.pad(self._costs(solutions), ((0, 0), (0, 1)))

    def _ready(self) -> Self:
        """The problem as one search will use it. Its new notices are for the user."""
        return self

    def _runs_in_parallel(self) -> bool:
        """Whether more threads are safe, and pay."""
        return True

    def _disagreement(self, solutions: Integers) -> str | None:
        """Where the kernel's costs are not proven, a solution on which they are wrong."""
        return None

    def _in_user_units(self, costs: Floats) -> NDArray:
        values = costs / self._divisors + 0.0  # adding zero turns −0 into 0
        return values.astype(np.int64) if self._has_whole_objectives(costs) else values

    def _has_whole_objectives(self, costs: Floats) -> bool:
        return all(abs(divisor) == 1 for divisor in self._divisors)

    def _paper_cells(self) -> int:
        """The size c by which the paper sets the population (Eqs. 8 and 12)."""
        return self.space.size**2


def objective_names(objectives: str | Iterable[str]) -> tuple[str, ...]:
    """Names from a list or from text with commas: at least one, and none twice."""
    given = objectives.split(",") if isinstance(objectives, str) else objectives
    if not isinstance(given, Iterable):
        raise InputError(f"objectives must be a list of names, and is {objectives!r}.")
    names = tuple(str(name).strip() for name in given)
    limits.check_count("objectives", len(names), limits.OBJECTIVES)
    if "" in names:
        raise InputError("an objective has an empty name.")
    check_distinct("objective", names)
    return names


def check_distinct(what: str, names: Iterable[str]) -> None:
    """Refuse a name that comes twice."""
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f'the {what} "{name}" is named twice.')
        seen.add(name)
