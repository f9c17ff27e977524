"""Stages that keep their front in NumPy, and the one among them that has nothing left to do."""

from collections.abc import Callable

from hbmols.native.state import Array
from hbmols.problems.base import BaseProblem
from hbmols.problems.spaces import Space
from hbmols.search.archive_view import Points
from hbmols.search.fronts import Front
from hbmols.search.stage import Budget, Stage


class FrontStage(Stage):
    def __init__(self, budget: Budget, space: Space, objectives: int) -> None:
        super().__init__(budget)
        self._front, self._evaluations = Front(space, objectives), 0

    @property
    def evaluations(self) -> int:
        return self._evaluations

    @property
    def thinned(self) -> bool:
        return self._front.thinned

    def costs(self) -> Array:
        return self._front.points().costs

    def solutions(self, rows: Array | slice) -> Array:
        return self._front.points().solutions[rows]

    def nearest(self) -> tuple[Array, float]:
        return self._front.nearest


class Finished(FrontStage):
    def __init__(self, budget: Budget, problem: BaseProblem, reason: str) -> None:
        super().__init__(budget, problem.space, len(problem.objectives))
        self.stopped, self._front.exact = reason, reason == "exhausted"

    def run(self, start: Points, on_pause: Callable[[], None]) -> None:
        self._front.add(*start)

    def dissolve(self) -> None:
        pass
