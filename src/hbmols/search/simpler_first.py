"""The stage that searches a simpler problem, and reports the true costs of what it finds."""

from collections.abc import Callable

import numpy as np

from hbmols.native.chance import Rng
from hbmols.native.linker import link
from hbmols.native.state import Array, Foreign
from hbmols.problems.base import BaseProblem
from hbmols.problems.local_search import WORK_OF_A_MOVE
from hbmols.problems.meter import Meter
from hbmols.problems.simpler import Simpler
from hbmols.search.archive_view import Points
from hbmols.search.auto.algorithm import auto_search
from hbmols.search.fronts import Front
from hbmols.search.spread import spread
from hbmols.search.stage import Budget, Stage
from hbmols.search.team import Team

# The numbers of the solutions that are evaluated truly: for a look at the front, and at the end.
_NUMBERS_TO_LOOK, _NUMBERS_TO_KEEP = 30_000, 500_000


class SimplerFirst(Stage):
    def __init__(
        self, problem: BaseProblem, simpler: Simpler, budget: Budget, seed: int, threads: int
    ) -> None:
        super().__init__(budget)
        self._problem, self._lift = problem, simpler.lift
        self._kernel = problem.new_kernel(Meter(pause=Foreign(0)), Rng(counter=0))
        link(self._kernel)
        self._team = Team(simpler.new_kernel, auto_search, _part(budget, simpler), seed, threads)
        self._additions, self._numbers = -1, _NUMBERS_TO_LOOK

    def stop(self, reason: str, error: BaseException | None = None) -> None:
        super().stop(reason, error)
        self._team.stop(reason, error)

    def run(self, start: Points, on_pause: Callable[[], None]) -> None:
        self._start = start
        self._team.run(Points(start.costs[:0], np.empty((0, 1), np.int32)), on_pause)
        self._additions, self._numbers = -1, _NUMBERS_TO_KEEP
        self._true_front()
        if self._team.error is not None:
            self.stop("error", self._team.error)

    @property
    def seconds(self) -> float:
        return self._team.seconds

    @property
    def evaluations(self) -> int:
        return self._team.evaluations

    @property
    def thinned(self) -> bool:
        return False

    def costs(self) -> Array:
        return self._true_front().points().costs

    def solutions(self, rows: Array | slice) -> Array:
        return self._true_front().points().solutions[rows]

    def nearest(self) -> tuple[Array, float]:
        return self._true_front().nearest

    def dissolve(self) -> None:
        self._team.dissolve()

    def _true_front(self) -> Front:
        team, space, current = self._team, self._problem.space, self._kernel.current
        objectives = self._kernel.objectives
        if self._additions != team.view.archive.additions:
            self._additions, self._front = team.view.archive.additions, Front(space, objectives)
            self._front.add(*self._start)
            rows = spread(team.costs(), max(objectives, self._numbers // space.size))
            for solution in team.solutions(rows):
                current.solution[:] = self._lift(solution)
                self._kernel.reset(1)
                self._front.add(np.array([current.costs]), np.array([current.solution]))
        return self._front


def _part(budget: Budget, simpler: Simpler) -> Budget:
    seconds, evaluations = budget.seconds, budget.evaluations
    enough = 1e9 * simpler.seconds / WORK_OF_A_MOVE
    return Budget(
        seconds and min(simpler.most * seconds, simpler.seconds),
        evaluations and max(1, int(min(simpler.most * evaluations, enough))),
    )
