"""Calls the plain function for the points that the terms gave, and counts where they were wrong."""

import time
from collections.abc import Callable

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.sums.terms import Terms
from hbmols.search.archive_view import ArchiveView, Points
from hbmols.search.spread import spread

_CHUNK_SECONDS = 0.05
# Up to these, differences are rounding: of costs, in typical terms; and of a violation.
_COST_TOLERANCE, _VIOLATION_TOLERANCE = 1e-4, 1e-7


class Checker:
    """Of one archive. `report` gets solutions, their outcomes, and the calls that they took."""

    def __init__(
        self,
        calls: Calls,
        terms: Terms,
        view: ArchiveView,
        each: float,
        report: Callable[[Array, Array, int], None],
    ) -> None:
        self._calls, self._terms, self._view, self._report = calls, terms, view, report
        self._each = each  # the seconds of a call
        self._seen = np.zeros(view.archive.costs.shape)  # [slot]: the costs that were checked
        self._is_seen = np.zeros(len(self._seen), bool)
        self._current = 0  # the checked points that were in the archive at the last check
        self.checked = self.wrong = 0

    @property
    def unchecked(self) -> int:
        """The points that the last check left."""
        return self._view.archive.size - self._current

    def seconds_for(self, points: int) -> float:
        """About what is left to check of an archive of that size. Some points are replaced."""
        return max(points - self._current, points / 4) * 1.2 * self._each

    def agreeing(self, points: Points) -> Points:
        """Those to which the terms give the same costs, as the start of a search."""
        costs, solutions = points
        chunks = np.array_split(solutions, 1 + solutions.size // 2**18)
        sums = np.vstack([self._terms.sums(chunk)[:, : costs.shape[1]] for chunk in chunks])
        same = self._are_same(costs, sums)
        return Points(np.pad(costs[same], ((0, 0), (0, 1))), solutions[same])

    def check(self, seconds: float, count: float, goes_on: Callable[[], bool]) -> None:
        """All new points, or an even spread of as many as the seconds and the count allow."""
        view, archive, deadline = self._view, self._view.archive, time.perf_counter() + seconds
        changed = (self._seen[view.slots] != view.costs()).any(axis=1)
        slots = view.slots[changed | ~self._is_seen[view.slots]]
        self._current = archive.size - len(slots)
        most = int(min(len(slots), count, max(1, seconds / max(self._each, 1e-7))))
        if most < 1:
            return
        # In a random order, so that the front is even wherever the time ends.
        slots = np.random.default_rng(0).permutation(slots[spread(archive.costs[slots], most)])
        while len(slots):
            some, slots = np.split(slots, [1 + int(_CHUNK_SECONDS / max(self._each, 1e-5))])
            self._seen[some], self._is_seen[some] = archive.costs[some], True
            self._confirm(archive.costs[some], archive.solutions[some].astype(np.int64))
            self._current += len(some)
            if time.perf_counter() > deadline or not goes_on():
                return

    def _confirm(self, sums: Array, solutions: Array) -> None:
        calls, began = self._calls, time.perf_counter()
        known = [calls.memo.get(key) for key in keys_of(solutions)]
        new = np.array([outcome is None for outcome in known])
        if found := [outcome for outcome in known if outcome is not None]:
            self._compare(sums[~new], solutions[~new], np.array(found), 0)
        if not new.any():
            return
        answer = calls.function.answer(solutions[new])
        calls.record(solutions[new], answer, calls.memo)
        done = len(answer.outcomes)
        self._compare(sums[new][:done], solutions[new][:done], answer.outcomes, done)
        calls.heed_failures(answer)
        if done > 8 or answer.seconds > _CHUNK_SECONDS / 8:
            self._each = (time.perf_counter() - began) / done

    def _compare(self, sums: Array, solutions: Array, outcomes: Array, paid: int) -> None:
        costs, violations = outcomes[:, : sums.shape[1]], outcomes[:, sums.shape[1]]
        right = np.where(violations, violations < _VIOLATION_TOLERANCE, self._are_same(costs, sums))
        self.checked, self.wrong = self.checked + len(sums), self.wrong + int((~right).sum())
        self._report(solutions, outcomes, paid)

    def _are_same(self, costs: Array, sums: Array) -> Array:
        allowed = _COST_TOLERANCE * self._terms.scales[: costs.shape[1]] + 1e-9 * abs(sums)
        return np.asarray((abs(costs - sums) <= allowed).all(axis=1))
