"""What `solve` knows of a search while it runs. A run is one such stage, or several in a row."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hbmols.native.state import Array
from hbmols.search.archive_view import Points


@dataclass(frozen=True)
class Budget:
    seconds: float | None
    evaluations: int | None
    # Of the seconds, those to leave for what follows the search, by the size of the front.
    reserve: Callable[[int], float] = lambda points: 0.0


class Stage(ABC):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        # Still None after the run if the next stage is to go on.
        self.stopped: str | None = None
        self.error: BaseException | None = None
        self._began: float | None = None

    @property
    def seconds(self) -> float:
        return 0.0 if self._began is None else time.perf_counter() - self._began

    def stop(self, reason: str, error: BaseException | None = None) -> None:
        """Safe in a signal handler: it takes no lock."""
        self.stopped, self.error = self.stopped or reason, self.error or error

    def handover(self) -> Points:
        """What the next stage begins with: the front, or else the nearest miss."""
        costs = np.pad(self.costs(), ((0, 0), (0, 1)))
        if len(costs):
            return Points(costs, self.solutions(slice(None)))
        nearest, violation = self.nearest()
        unknown = np.full(costs.shape[1] - 1, np.nan)
        return Points(np.append(unknown, violation)[np.newaxis], nearest[np.newaxis])

    @abstractmethod
    def run(self, start: Points, on_pause: Callable[[], None]) -> None:
        """Search, beginning with points whose costs are followed by their violation."""

    @property
    @abstractmethod
    def evaluations(self) -> int: ...

    @property
    @abstractmethod
    def thinned(self) -> bool: ...

    @abstractmethod
    def costs(self) -> Array:
        """Those of the front."""

    @abstractmethod
    def solutions(self, rows: Array | slice) -> Array:
        """Those of some rows of `costs`."""

    @abstractmethod
    def nearest(self) -> tuple[Array, float]:
        """The least violating solution, and its violation."""

    @abstractmethod
    def dissolve(self) -> None:
        """Free what it holds."""
