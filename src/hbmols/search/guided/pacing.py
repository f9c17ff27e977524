"""How many solutions to propose at once, to hand to a call, and to think about.

With a budget of evaluations, what is proposed depends on counts alone, so that a run repeats.
With a time it depends on what the calls and the search itself are measured to cost.
"""

import math

from hbmols.problems.custom.timing import Timing
from hbmols.search.guided.tuning import TUNING
from hbmols.search.stage import Budget

_LARGEST_BATCH, _MOST_NUMBERS, _FEWEST_BATCHES = 8192, 2**21, 40
# About what the search itself spends on an unguided round, a solution in it, and a number in that.
_ROUND_SECONDS, _SOLUTION_SECONDS, _NUMBER_SECONDS = 1e-3, 5e-6, 3e-8
# A task of several calls lasts about this long, and with a time, a round's calls at least this.
_TASK_SECONDS, _SHORTEST_ROUND_SECONDS = 0.03, 0.15


class Pacing:
    def __init__(self, budget: Budget, timing: Timing, size: int, batch: bool) -> None:
        self._budget, self._timing, self._batch = budget, timing, batch
        self._largest = max(1, min(_LARGEST_BATCH, _MOST_NUMBERS // size))
        self._rows = 4  # of the last batch
        self._guided = 0
        self._thinking = 0.0  # seconds, in guided rounds
        self._row_seconds = _SOLUTION_SECONDS + size * _NUMBER_SECONDS

    def round(self, told: int, workers: int) -> int:
        """How many solutions to propose."""
        natural = min(TUNING.largest_round, 1 + int(told * TUNING.round_share))
        if self._batch:
            self._rows = min(self._largest, max(natural, self._batch_rows(workers)))
            return self._rows
        if self._budget.evaluations is None and self._timing.count:
            # A round has a cost of its own, which quick calls must share.
            shared = int(_SHORTEST_ROUND_SECONDS / max(self._timing.per_solution(), 1e-7))
            natural = max(natural, min(shared, max(told // 2, 1), self._largest, 1024))
        return natural

    def _batch_rows(self, workers: int) -> int:
        evaluations, seconds = self._budget.evaluations, self._budget.seconds
        if evaluations is not None:
            return min(2 * self._rows, max(4, evaluations // (_FEWEST_BATCHES * 2 * workers)))
        assert seconds is not None
        call, row = self._timing.per_call_and_row()
        # Rows that cost twice the call leave a third of the time to calls.
        rows = 2 * (call + _ROUND_SECONDS) / (row + self._row_seconds)
        if row:
            rows = min(rows, max(seconds / _FEWEST_BATCHES - call, 0.5 * call) / row)
        # The sizes must differ, or the two costs could not be told apart.
        return int(min(2 * self._rows, rows * (0.7 if self._timing.count % 2 else 1)) + 1)

    def guided(self, count: int, seconds: float, pooled: bool, barren: int) -> int:
        """How many of a round the surrogate is to guide."""
        if self._budget.evaluations is not None:
            if barren >= TUNING.barren:
                return count // 10
            share = min(1.0, TUNING.most_guided / self._budget.evaluations)
            return math.ceil(count * share) if self._guided > TUNING.most_guided // 4 else count
        share = TUNING.thinking_share_with_workers if pooled else TUNING.thinking_share
        return min(count, TUNING.largest_round) if self._thinking <= share * seconds else 0

    def note(self, guided: int, seconds: float) -> None:
        """What a round cost the search."""
        self._guided += guided
        self._thinking += seconds if guided else 0

    def task(self) -> int:
        """How many solutions go to a worker, or are evaluated between two looks at the clock."""
        if self._batch:
            return self._largest
        each = self._timing.per_solution()
        return max(1, min(int(_TASK_SECONDS / each), 4**self._timing.count, 1024)) if each else 1

    def seconds_for(self, rows: int) -> float:
        """What a task of so many is expected to take."""
        if self._batch:
            call, row = self._timing.per_call_and_row()
            return call + row * rows
        return self._timing.per_solution() * rows
