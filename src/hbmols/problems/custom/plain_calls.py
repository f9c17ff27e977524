"""The calls of a plain function that the compiled search makes on one thread."""

import time
from concurrent.futures import CancelledError

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.meter import Meter
from hbmols.problems.neighbours import basic_neighbours
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space

# A solution that the memo knows costs no evaluation. So that a search ends even where it finds
# nothing new, it gets only so many for each call, and so many to begin with.
_FREE_REPEATS, _FIRST_FREE_REPEATS = 4, 5000
# After a call that takes longer, the search looks at the clock.
_SLOW_SECONDS = 0.001
_MOST_AHEAD = 512


class PlainCalls:
    def __init__(self, calls: Calls, space: Space, meter: Meter, seed: int) -> None:
        self._calls, self._meter, self._parts = calls, meter, space.parts()
        self._rng, self._credit = np.random.default_rng(seed), _FIRST_FREE_REPEATS
        self._padding = [np.nan] * calls.function.width
        self.current = np.zeros(space.size, np.int32)  # the solution whose neighbours are asked for

    def __call__(self, solution: Array) -> Floats:
        try:
            return self._outcome(solution)
        except CancelledError:
            if self._calls.waits():  # the function's own
                raise
            self._meter.evaluations -= 1
            impossible = self._calls.function.impossible
            return np.array(impossible + self._padding[len(impossible) :])

    def _outcome(self, solution: Array) -> Floats:
        calls, key = self._calls, solution.tobytes()
        if (known := calls.memo.get(key)) is not None:
            if calls.free_repeats and self._credit:
                self._credit -= 1
                self._meter.evaluations -= 1
            return known
        self._credit += _FREE_REPEATS
        began = time.perf_counter()
        if calls.looks_ahead:
            outcome = self._with_neighbours(solution)
        elif calls.workers or calls.function.skips or calls.shared:
            outcome = calls.outcome(solution, key)
        else:  # the same, with less ado
            values = calls.function.outcome(solution)
            calls.memo.put(key, outcome := np.array(values + self._padding[len(values) :]))
        if time.perf_counter() - began > _SLOW_SECONDS:
            self._meter.pause_at_work = 0
        return outcome

    def _with_neighbours(self, solution: Array) -> Floats:
        """Add to the batch what is likely to be asked next, while rows cost less than a call."""
        call, row = self._calls.timing.per_call_and_row()
        count = int(min(_MOST_AHEAD, call / max(row, 1e-7)) * self._rng.uniform(0.5, 1))
        ahead = basic_neighbours(self._parts, self.current, max(1, count), self._rng)
        rows = np.vstack([solution, ahead])
        fresh = {
            key: at for at, key in enumerate(keys_of(rows)) if not at or key not in self._calls.memo
        }
        self._meter.evaluations += len(fresh) - 1
        return self._calls.evaluate(rows[list(fresh.values())])[0]
