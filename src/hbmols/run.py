"""The record of one search: plain data, which the writers show and the readers restore."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Floats, Integers
from hbmols.version import __version__

ALGORITHMS = ("auto", "hbmols", "ibmols-eps", "ibmols-hyp")
GIVEN = "given"  # in place of an algorithm, for a solution that no search found

# "exhausted": every solution was tried, so the front is exact.
# "enumerated": every solution was tried, but by a noisy function, or by a compiled form alone.
# "checkpoint": the search was still running when this was saved.
# "bound": the only objective met its bound, so no solution is better.
Stop = Literal[
    "time",
    "evaluations",
    "callback",
    "interrupt",
    "error",
    "exhausted",
    "enumerated",
    "checkpoint",
    "bound",
]


@dataclass(frozen=True)
class Settings:
    """What a search was asked to do, with the defaults filled in."""

    algorithm: str
    time: float | None
    evaluations: int | None
    seed: int
    threads: int
    population: int | None = None  # for the paper's algorithms
    margin: float | None = None  # for `hbmols`


@dataclass(frozen=True, eq=False)
class Progress:
    """A search at one moment."""

    seconds: float
    evaluations: int
    points: int  # the size of the front
    # The front in the user's units. A long one is a spread that holds the best in each objective.
    objectives: NDArray
    solutions: Integers | None = None  # of those rows; a run's history keeps none


class Tried(NamedTuple):
    """The latest calls of a plain function, which a run that goes on does not make again."""

    outcomes: Floats  # as `problems/custom/function.py` defines them
    solutions: Integers


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A front, and how it was found."""

    problem: BaseProblem
    settings: Settings
    # A row a point, in the user's units and signs, from the best first objective to the worst.
    objectives: NDArray
    solutions: Integers  # a row a point, 0-based
    seconds: float  # the search alone
    evaluations: int
    stopped: Stop
    history: tuple[Progress, ...] = ()  # at growing intervals; the last is the end of the run
    notices: tuple[str, ...] = ()  # of the search; the problem has its own
    # Only where no solution was feasible, and so the front is empty.
    least_violating: Integers | None = None
    least_violation: float | None = None
    version: str = __version__
    tried: Tried | None = None  # of the saved runs, only a checkpoint holds them

    def __len__(self) -> int:
        return len(self.objectives)

    @cached_property
    def bounds(self) -> NDArray | None:
        """For each objective a value that no solution can beat. None for a user's function."""
        costs = self.problem.cost_bounds()
        return None if costs is None else self.problem.in_user_units(costs)


def minimised(problem: BaseProblem, objectives: NDArray) -> Floats:
    """The objectives as floats, negated where more is better."""
    return objectives * np.sign(problem.cost_divisors).astype(np.float64)
